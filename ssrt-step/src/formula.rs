//! Boolean formulas, for guards and for the conditions of letters.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

/// Its leaves are checks of the type `C`. An empty `All` is true, and an empty `Any` is false.
#[derive(Debug, Clone)]
pub enum Formula<C> {
    Check(C),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl<C> Formula<C> {
    pub fn opposite(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn checks(&self) -> Vec<&C> {
        match self {
            Self::Check(check) => vec![check],
            Self::Not(inner) => inner.checks(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::checks).collect(),
        }
    }

    pub fn checks_mut(&mut self) -> Vec<&mut C> {
        match self {
            Self::Check(check) => vec![check],
            Self::Not(inner) => inner.checks_mut(),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter_mut().flat_map(Self::checks_mut).collect()
            }
        }
    }

    pub fn map<D>(&self, convert: &impl Fn(&C) -> D) -> Formula<D> {
        let each = |parts: &[Self]| parts.iter().map(|part| part.map(convert)).collect();
        match self {
            Self::Check(check) => Formula::Check(convert(check)),
            Self::Not(inner) => inner.map(convert).opposite(),
            Self::All(parts) => Formula::All(each(parts)),
            Self::Any(parts) => Formula::Any(each(parts)),
        }
    }

    /// Asks `decide` about its checks from left to right, and no further than needed.
    #[inline(always)]
    pub fn holds(&self, decide: &mut impl FnMut(&C) -> bool) -> bool {
        // Most formulas are one check or its opposite, and these need no recursive call.
        let (plain, is_negated) = match self {
            Self::Not(inner) => (&**inner, true),
            _ => (self, false),
        };
        match plain {
            Self::Check(check) => decide(check) != is_negated,
            _ => self.holds_by_parts(decide),
        }
    }

    fn holds_by_parts(&self, decide: &mut impl FnMut(&C) -> bool) -> bool {
        match self {
            Self::Check(check) => decide(check),
            Self::Not(inner) => !inner.holds(decide),
            Self::All(parts) => parts.iter().all(|part| part.holds(decide)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(decide)),
        }
    }
}
