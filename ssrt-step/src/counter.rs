//! Counters: what a guard asks of one, and what a block makes of one.

use crate::CounterId;

/// Holds if the counter is from `min` to `max`, both included. `n != 3` is the negation of one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CounterTest {
    pub counter: CounterId,
    pub min: u64,
    pub max: u64,
}

/// A counter's new value, in terms of its value before the block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Change {
    Set(u64),
    /// Stops at the largest value.
    Add(u64),
}

impl CounterTest {
    #[inline]
    pub fn holds(self, value: u64) -> bool {
        (self.min..=self.max).contains(&value)
    }
}

impl Change {
    /// This one and then the `next`, as one.
    pub fn then(self, next: Self) -> Self {
        match (self, next) {
            (_, Self::Set(_)) => next,
            (Self::Set(value), _) => Self::Set(next.apply(value)),
            (Self::Add(amount), _) => Self::Add(next.apply(amount)),
        }
    }

    #[inline]
    pub fn apply(self, value: u64) -> u64 {
        match self {
            Self::Set(value) => value,
            Self::Add(amount) => value.saturating_add(amount),
        }
    }
}
