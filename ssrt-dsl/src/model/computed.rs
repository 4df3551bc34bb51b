//! Bytes that a block computes, and texts that it takes from the match.

use std::sync::Arc;

use super::{CaptureId, Expression, RegisterId, TransducerItem};

/// One byte. Registers stand for their values before the block.
///
/// The checks have shown that each index is inside its string, and each shift is by a literal below 8.
pub type Computed = Expression<u8, Operand>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operand {
    /// The byte being read; in an `end` word, the last one.
    Curr,
    Register(RegisterId),
    /// A capture that is always one byte.
    Capture(CaptureId),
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

impl Operand {
    pub fn register(self) -> Option<RegisterId> {
        match self {
            Self::Register(register) => Some(register),
            Self::Curr | Self::Capture(_) => None,
        }
    }
}
