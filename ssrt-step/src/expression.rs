//! Arithmetic, on bytes and on numbers alike.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

/// It computes a value of the type `V`, which says what each operator means, from operands `O`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Expression<V, O> {
    Literal(V),
    Operand(O),
    Binary(Box<Self>, Operator, Box<Self>),
    /// That byte of the string.
    Index(Arc<[u8]>, Box<Self>),
}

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

/// A type of values. Each function gives `None` where the type has no such result.
pub trait Arithmetic: Copy {
    fn apply(self, operator: Operator, right: Self) -> Option<Self>;

    /// The byte of a string at this index.
    fn index_in(self, _string: &[u8]) -> Option<Self> {
        None
    }
}

/// Bytes wrap modulo 256.
impl Arithmetic for u8 {
    #[inline]
    fn apply(self, operator: Operator, right: Self) -> Option<Self> {
        Some(match operator {
            Operator::Multiply => self.wrapping_mul(right),
            Operator::Add => self.wrapping_add(right),
            Operator::Subtract => self.wrapping_sub(right),
            Operator::ShiftLeft => self.wrapping_shl(right.into()),
            Operator::ShiftRight => self.wrapping_shr(right.into()),
            Operator::And => self & right,
            Operator::Xor => self ^ right,
            Operator::Or => self | right,
        })
    }

    #[inline]
    fn index_in(self, string: &[u8]) -> Option<Self> {
        string.get(usize::from(self)).copied()
    }
}

impl<V, O> Expression<V, O> {
    pub fn binary(left: Self, operator: Operator, right: Self) -> Self {
        Self::Binary(Box::new(left), operator, Box::new(right))
    }

    /// How many operators and indices it has.
    pub fn operations(&self) -> usize {
        match self {
            Self::Literal(_) | Self::Operand(_) => 0,
            Self::Binary(left, _, right) => 1 + left.operations() + right.operations(),
            Self::Index(_, index) => 1 + index.operations(),
        }
    }

    /// Each use of an operand, from left to right.
    pub fn leaves(&self) -> Vec<&O> {
        match self {
            Self::Literal(_) => Vec::new(),
            Self::Operand(operand) => Vec::from([operand]),
            Self::Binary(left, _, right) => [left.leaves(), right.leaves()].concat(),
            Self::Index(_, index) => index.leaves(),
        }
    }

    /// The distinct operands, in order.
    pub fn operands(&self) -> Vec<O>
    where
        O: Copy + Ord,
    {
        let mut operands: Vec<_> = self.leaves().into_iter().copied().collect();
        operands.sort();
        operands.dedup();
        operands
    }

    /// The same operations on other literals, with an expression in the place of each operand.
    pub fn map<W, P>(
        &self,
        literal: &impl Fn(&V) -> W,
        operand: &mut impl FnMut(&O) -> Expression<W, P>,
    ) -> Expression<W, P> {
        let mut inner = |inner: &Self| Box::new(inner.map(literal, operand));
        match self {
            Self::Literal(value) => Expression::Literal(literal(value)),
            Self::Binary(left, operator, right) => {
                Expression::Binary(inner(left), *operator, inner(right))
            }
            Self::Index(string, index) => Expression::Index(string.clone(), inner(index)),
            Self::Operand(own) => operand(own),
        }
    }
}

impl<V: Copy, O> Expression<V, O> {
    /// Computes in the type `W`. `None` stands for an absent value, in the operands and in the result.
    #[inline(always)]
    pub fn value<W: Arithmetic + From<V>>(&self, operand: &impl Fn(&O) -> Option<W>) -> Option<W> {
        // Most expressions are one leaf, and these need no recursive call.
        match self {
            Self::Literal(value) => Some((*value).into()),
            Self::Operand(own) => operand(own),
            _ => self.value_by_parts(operand),
        }
    }

    fn value_by_parts<W: Arithmetic + From<V>>(
        &self,
        operand: &impl Fn(&O) -> Option<W>,
    ) -> Option<W> {
        match self {
            Self::Literal(_) | Self::Operand(_) => self.value(operand),
            Self::Binary(left, operator, right) => {
                operator.apply(left.value(operand), right.value(operand))
            }
            Self::Index(string, index) => index.value(operand)?.index_in(string),
        }
    }
}

impl<V: Arithmetic, O> Expression<V, O> {
    /// As [`Self::value`], for operands that are never absent.
    pub fn evaluate(&self, operand: &impl Fn(O) -> V) -> Option<V>
    where
        O: Copy,
    {
        self.value(&|&own| Some(operand(own)))
    }

    /// Its value as a literal, if it has no operand.
    pub fn evaluated_if_constant(self) -> Self {
        let value = self.leaves().is_empty().then(|| self.value::<V>(&|_| None));
        value.flatten().map_or(self, Self::Literal)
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

    /// The result is absent if an operand is.
    #[inline(always)]
    pub fn apply<V: Arithmetic>(self, left: Option<V>, right: Option<V>) -> Option<V> {
        left?.apply(self, right?)
    }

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
}
