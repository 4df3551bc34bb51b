//! The values that a prefix must remember, and what for.
//!
//! The paper treats all influencing values alike, so each pattern of equalities among them is a
//! class: a queue of seven has 1,156. But a queue never compares what it holds. A suffix that reads
//! such a value again acts as one that reads a new value, so only prefixes in which these values
//! are distinct need classes, and the queue has eight.

use crate::Value;
use crate::learn::scheme::Scheme;

/// How a value influences.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// It is written later. To read it again is no different from reading a new value.
    Carried,
    /// Whether a later value equals it makes a difference.
    Compared,
}

/// Distinct values of a prefix, of which the first few are compared and the others carried.
#[derive(Debug, Clone, Default)]
pub struct Registers {
    pub values: Vec<Value>,
    pub compared: usize,
}

impl Registers {
    pub fn compared(&self) -> &[Value] {
        &self.values[..self.compared]
    }

    /// For suffixes, which mention no value that is only carried.
    pub fn scheme(&self) -> Scheme<'_> {
        Scheme(self.compared())
    }

    pub fn holds(&self, value: Value, role: Role) -> bool {
        match role {
            Role::Carried => self.values.contains(&value),
            Role::Compared => self.compared().contains(&value),
        }
    }

    /// Adds a value, or raises it to `role`. Values stay in the order in which they got theirs.
    pub fn insert(&mut self, value: Value, role: Role) {
        match role {
            _ if self.holds(value, role) => {}
            Role::Carried => self.values.push(value),
            Role::Compared => {
                self.values.retain(|&held| held != value);
                self.values.insert(self.compared, value);
                self.compared += 1;
            }
        }
    }

    pub fn role(&self, index: usize) -> Role {
        if index < self.compared {
            Role::Compared
        } else {
            Role::Carried
        }
    }

    /// Grows with every value and role that is added.
    pub fn richness(&self) -> (usize, usize) {
        (self.values.len(), self.compared)
    }
}
