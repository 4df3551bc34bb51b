//! Bytes that a block computes, and texts that it takes from the match.

use std::sync::Arc;

use super::{CaptureId, RegisterId, RegisterSet, TransducerItem};

/// One byte. Registers stand for their values before the block.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Computed {
    Literal(u8),
    Operand(Operand),
    Binary(Box<Computed>, Operator, Box<Computed>),
    /// That byte of the string. The `range` check has shown that there is one.
    Index(Arc<[u8]>, Box<Computed>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operand {
    /// The byte being read; in an `end` word, the last one.
    Curr,
    Register(RegisterId),
    /// A capture that is always one byte.
    Capture(CaptureId),
}

/// All wrap modulo 256. The right side of a shift is a literal below 8.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
    Multiply,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    And,
    Xor,
    Or,
}

/// Any number of bytes that come from the match, or from a record.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Text {
    /// All that the arm matched. For a byte arm, or in an `end` word, that is the last byte read.
    Match,
    Capture(CaptureId),
    Call(super::CallId),
    /// Records of text only, where it stands for `curr` and for registers too.
    Reading(super::ReadingId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Call {
    pub callee: super::CalleeId,
    pub argument: Text,
}

/// A total `bytes -> bytes` transducer of the same source, or a built-in one.
#[derive(Debug, Clone)]
pub struct Callee {
    pub item: Arc<TransducerItem>,
    pub built_in: bool,
}

impl PartialEq for Callee {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.item, &other.item) || self.item.transducer == other.item.transducer
    }
}

impl Eq for Callee {}

impl std::hash::Hash for Callee {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.item.transducer.name.hash(state);
    }
}

impl Computed {
    /// `None` if an index passes the end of its string.
    pub fn evaluate(&self, value: &impl Fn(Operand) -> u8) -> Option<u8> {
        Some(match self {
            Self::Literal(byte) => *byte,
            Self::Operand(operand) => value(*operand),
            Self::Binary(left, operator, right) => {
                operator.apply(left.evaluate(value)?, right.evaluate(value)?)
            }
            Self::Index(string, index) => *string.get(usize::from(index.evaluate(value)?))?,
        })
    }

    /// Its value as a literal, if it has no operand.
    pub fn evaluated_if_constant(self) -> Self {
        let value = self.operands().is_empty().then(|| self.evaluate(&|_| 0));
        value.flatten().map_or(self, Self::Literal)
    }

    /// How many operators and indices it has.
    pub fn operations(&self) -> usize {
        match self {
            Self::Literal(_) | Self::Operand(_) => 0,
            Self::Binary(left, _, right) => 1 + left.operations() + right.operations(),
            Self::Index(_, index) => 1 + index.operations(),
        }
    }

    /// The distinct operands, in order.
    pub fn operands(&self) -> Vec<Operand> {
        let mut operands = match self {
            Self::Literal(_) => Vec::new(),
            Self::Operand(operand) => vec![*operand],
            Self::Binary(left, _, right) => [left.operands(), right.operands()].concat(),
            Self::Index(_, index) => index.operands(),
        };
        operands.sort();
        operands.dedup();
        operands
    }

    pub fn registers(&self) -> RegisterSet {
        let registers = self
            .operands()
            .into_iter()
            .filter_map(|operand| match operand {
                Operand::Register(register) => Some(register),
                _ => None,
            });
        registers.collect()
    }
}

impl Operator {
    const SYMBOLS: [(Self, &str); 8] = [
        (Self::Multiply, "*"),
        (Self::Add, "+"),
        (Self::Subtract, "-"),
        (Self::ShiftLeft, "<<"),
        (Self::ShiftRight, ">>"),
        (Self::And, "&"),
        (Self::Xor, "^"),
        (Self::Or, "|"),
    ];

    pub fn of(symbol: &str) -> Option<Self> {
        let found = Self::SYMBOLS.iter().find(|entry| entry.1 == symbol);
        found.map(|entry| entry.0)
    }

    pub fn symbol(self) -> &'static str {
        Self::SYMBOLS[self as usize].1
    }

    /// As in Rust: the higher binds first.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Multiply => 5,
            Self::Add | Self::Subtract => 4,
            Self::ShiftLeft | Self::ShiftRight => 3,
            Self::And => 2,
            Self::Xor => 1,
            Self::Or => 0,
        }
    }

    pub fn apply(self, left: u8, right: u8) -> u8 {
        match self {
            Self::Multiply => left.wrapping_mul(right),
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::ShiftLeft => left.wrapping_shl(right.into()),
            Self::ShiftRight => left.wrapping_shr(right.into()),
            Self::And => left & right,
            Self::Xor => left ^ right,
            Self::Or => left | right,
        }
    }
}
