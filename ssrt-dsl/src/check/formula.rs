//! Guards in the form that the solver works on: negations pushed down, tests held as bit masks.

use crate::limits::{Budget, Exhausted};
use crate::model::Guard;

/// Tests of `curr` against registers, one bit a register.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Tests {
    pub equal: u64,
    pub unequal: u64,
}

impl Tests {
    pub fn registers(self) -> u64 {
        self.equal | self.unequal
    }

    pub fn negated(self) -> Self {
        Self {
            equal: self.unequal,
            unequal: self.equal,
        }
    }

    pub fn with(self, other: Self) -> Self {
        Self {
            equal: self.equal | other.equal,
            unequal: self.unequal | other.unequal,
        }
    }

    pub fn contradicts(self, other: Self) -> bool {
        (self.equal & other.unequal) | (self.unequal & other.equal) != 0
    }

    pub fn only(self, registers: u64) -> Self {
        Self {
            equal: self.equal & registers,
            unequal: self.unequal & registers,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Join {
    All,
    Any,
}

impl Join {
    fn dual(self) -> Self {
        match self {
            Self::All => Self::Any,
            Self::Any => Self::All,
        }
    }
}

/// All, or any, of some tests and parts. Each part has the other join, and at least two members.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Formula {
    pub join: Join,
    pub tests: Tests,
    pub parts: Vec<Formula>,
}

impl Formula {
    /// `All` of nothing is true, and `Any` of nothing is false.
    fn empty(join: Join) -> Self {
        Self::of_tests(join, Tests::default())
    }

    pub fn of_tests(join: Join, tests: Tests) -> Self {
        let parts = Vec::new();
        Self { join, tests, parts }
    }

    pub fn of_guard(guard: &Guard) -> Self {
        match guard {
            Guard::Constant(true) => Self::empty(Join::All),
            Guard::Constant(false) => Self::empty(Join::Any),
            Guard::Equal(register) => {
                let (equal, unequal) = (1 << register.0, 0);
                Self::of_tests(Join::All, Tests { equal, unequal })
            }
            Guard::Count(_) => unreachable!("the counters have been given values"),
            Guard::Test(_) => unreachable!("tests of fields have a solver of their own"),
            Guard::Not(inner) => Self::of_guard(inner).negated(),
            Guard::All(parts) => Self::joined(Join::All, parts.iter().map(Self::of_guard)),
            Guard::Any(parts) => Self::joined(Join::Any, parts.iter().map(Self::of_guard)),
        }
    }

    pub fn joined(join: Join, members: impl IntoIterator<Item = Self>) -> Self {
        let mut whole = Self::empty(join);
        for member in members {
            if member.join == join || member.members() == 1 && member.parts.is_empty() {
                whole.tests = whole.tests.with(member.tests);
                whole.parts.extend(member.parts);
            } else if member.members() == 0 {
                return member;
            } else {
                whole.parts.push(member);
            }
        }
        if whole.tests.contradicts(whole.tests) {
            Self::empty(join.dual())
        } else if whole.members() == 1 {
            let lone_test = Self::of_tests(Join::All, whole.tests);
            whole.parts.pop().unwrap_or(lone_test)
        } else {
            whole
        }
    }

    pub fn members(&self) -> usize {
        self.tests.registers().count_ones() as usize + self.parts.len()
    }

    pub fn negated(&self) -> Self {
        Self {
            join: self.join.dual(),
            tests: self.tests.negated(),
            parts: self.parts.iter().map(Self::negated).collect(),
        }
    }

    /// The tests that hold whenever it does, as far as its top level shows.
    pub fn required(&self) -> Tests {
        if self.join == Join::All || self.members() == 1 {
            self.tests
        } else {
            Tests::default()
        }
    }

    /// Every test in it, at any depth.
    pub fn mentioned(&self) -> Tests {
        let parts = self.parts.iter().map(Self::mentioned);
        parts.fold(self.tests, Tests::with)
    }

    /// What is left to decide once `known` holds.
    pub fn given(&self, known: Tests, steps: &mut Budget) -> Result<Self, Exhausted> {
        steps.spend(1)?;
        let settled = match self.join {
            Join::All => self.tests.contradicts(known),
            Join::Any => self.tests.contradicts(known.negated()),
        };
        if settled {
            return Ok(Self::empty(self.join.dual()));
        }
        let open = Self::of_tests(self.join, self.tests.only(!known.registers()));
        if self.parts.is_empty() {
            return Ok(open);
        }
        let mut members = vec![open];
        for part in &self.parts {
            members.push(part.given(known, steps)?);
        }
        Ok(Self::joined(self.join, members))
    }
}
