//! What an arm asks of the value being read, the registers and the counters.

use std::sync::Arc;

use super::{CounterTest, RegisterId, RegisterSet, Test};

/// Chains of `&&` and `||` are flat, so a guard is no deeper than its nesting in the source.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Guard {
    Constant(bool),
    /// `curr == register`, which is false while the register is unset.
    Equal(RegisterId),
    Count(CounterTest),
    /// Only where the input alphabet is `for` a type or `from` a format.
    Test(Arc<Test>),
    Not(Box<Guard>),
    All(Vec<Guard>),
    Any(Vec<Guard>),
}

impl Guard {
    pub const TRUE: Self = Self::Constant(true);

    /// As [`Self::holds_counting`], for a guard that tests no counter.
    pub fn holds(&self, equal: RegisterSet) -> bool {
        self.holds_counting(equal, &[])
    }

    pub fn holds_counting(&self, equal: RegisterSet, counters: &[u64]) -> bool {
        let holds = |part: &Self| part.holds_counting(equal, counters);
        match self {
            Self::Constant(value) => *value,
            Self::Equal(register) => equal.contains(*register),
            Self::Count(test) => test.holds(counters[test.counter.0 as usize]),
            Self::Test(_) => unreachable!("only `holds_if` can decide a test of fields"),
            Self::Not(inner) => !holds(inner),
            Self::All(parts) => parts.iter().all(holds),
            Self::Any(parts) => parts.iter().any(holds),
        }
    }

    /// Asks `decide` about each `Equal`, `Count` and `Test`, left to right and no further than needed.
    pub fn holds_if(&self, decide: &mut impl FnMut(&Self) -> bool) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Equal(_) | Self::Count(_) | Self::Test(_) => decide(self),
            Self::Not(inner) => !inner.holds_if(decide),
            Self::All(parts) => parts.iter().all(|part| part.holds_if(decide)),
            Self::Any(parts) => parts.iter().any(|part| part.holds_if(decide)),
        }
    }

    /// Each `Equal`, `Count` and `Test` in it, in order.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Equal(_) | Self::Count(_) | Self::Test(_) => vec![self],
            Self::Not(inner) => inner.leaves(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::leaves).collect(),
        }
    }

    /// The tests of fields and order in it.
    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        self.leaves().into_iter().filter_map(|leaf| match leaf {
            Self::Test(test) => Some(&**test),
            _ => None,
        })
    }

    pub fn reads_curr(&self) -> bool {
        self.leaves().iter().any(|leaf| match leaf {
            Self::Equal(_) => true,
            Self::Test(test) => test.accesses().iter().any(|it| it.register().is_none()),
            _ => false,
        })
    }

    /// How many operators and leaves it has.
    pub fn size(&self) -> usize {
        1 + match self {
            Self::Constant(_) | Self::Equal(_) | Self::Count(_) | Self::Test(_) => 0,
            Self::Not(inner) => inner.size(),
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::size).sum(),
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Not(inner) => *inner,
            guard => Self::Not(Box::new(guard)),
        }
    }

    /// The tests of counters in it.
    pub fn counter_tests(&self) -> Vec<CounterTest> {
        match self {
            Self::Constant(_) | Self::Equal(_) | Self::Test(_) => Vec::new(),
            Self::Count(test) => vec![*test],
            Self::Not(inner) => inner.counter_tests(),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().flat_map(Self::counter_tests).collect()
            }
        }
    }

    /// The registers that it mentions.
    pub fn registers(&self) -> RegisterSet {
        match self {
            Self::Constant(_) | Self::Count(_) => RegisterSet::default(),
            Self::Equal(register) => RegisterSet::from_iter([*register]),
            Self::Test(test) => test.registers(),
            Self::Not(inner) => inner.registers(),
            Self::All(parts) | Self::Any(parts) => {
                RegisterSet(parts.iter().fold(0, |set, part| set | part.registers().0))
            }
        }
    }
}
