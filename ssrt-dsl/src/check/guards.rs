//! The questions that the checks ask about guards.

use std::collections::HashMap;
use std::rc::Rc;

use super::formula::{Formula, Join};
use super::solver::{always_equal, solve};
use crate::limits::{Budget, Exhausted};
use crate::model::{Guard, RegisterSet};

pub type GuardId = usize;

/// Each distinct guard, and each distinct list of rival guards, is solved once.
#[derive(Default)]
pub struct Guards<'d> {
    ids: HashMap<&'d Guard, GuardId>,
    /// With the registers that it proves equal, unless it never holds.
    solved: Vec<(Formula, Option<RegisterSet>)>,
    overlaps: HashMap<Vec<GuardId>, Rc<[Overlap]>>,
    rests: HashMap<Vec<GuardId>, Option<RegisterSet>>,
}

/// Two members of a list, and the registers that are equal in an outcome that fits both.
#[derive(Clone, Copy)]
pub struct Overlap {
    pub earlier: usize,
    pub later: usize,
    pub equal: RegisterSet,
}

impl<'d> Guards<'d> {
    pub fn id(&mut self, guard: &'d Guard, steps: &mut Budget) -> Result<GuardId, Exhausted> {
        if let Some(&id) = self.ids.get(guard) {
            return Ok(id);
        }
        let formula = Formula::of_guard(guard);
        let equal = always_equal(&formula, steps)?;
        self.ids.insert(guard, self.solved.len());
        self.solved.push((formula, equal));
        Ok(self.solved.len() - 1)
    }

    /// The registers that are equal whenever it holds; `None` if it never does.
    pub fn proves(&self, id: GuardId) -> Option<RegisterSet> {
        self.solved[id].1
    }

    /// For each guard that overlaps an earlier one, the first such.
    pub fn overlaps(
        &mut self,
        ids: &[GuardId],
        steps: &mut Budget,
    ) -> Result<Rc<[Overlap]>, Exhausted> {
        /// Most pairs are told apart by their masks, which is this much cheaper than a step.
        const MASKS_A_STEP: usize = 16;
        if let Some(known) = self.overlaps.get(ids) {
            return Ok(Rc::clone(known));
        }
        let formulas: Vec<_> = ids.iter().map(|&id| &self.solved[id].0).collect();
        let required: Vec<_> = formulas.iter().map(|formula| formula.required()).collect();
        let mut found = Vec::new();
        for later in 1..ids.len() {
            for earlier in 0..later {
                if earlier % MASKS_A_STEP == 0 {
                    steps.spend(1)?;
                }
                if !required[earlier].contradicts(required[later])
                    && let Some(equal) = solve(&[formulas[earlier], formulas[later]], steps)?
                {
                    found.push(Overlap {
                        earlier,
                        later,
                        equal,
                    });
                    break;
                }
            }
        }
        let found: Rc<[_]> = found.into();
        self.overlaps.insert(ids.to_vec(), Rc::clone(&found));
        Ok(found)
    }

    /// The registers that are equal whenever none of the guards holds; `None` if one always does.
    pub fn rest(
        &mut self,
        ids: &[GuardId],
        steps: &mut Budget,
    ) -> Result<Option<RegisterSet>, Exhausted> {
        if let Some(&known) = self.rests.get(ids) {
            return Ok(known);
        }
        let negated = ids.iter().map(|&id| self.solved[id].0.negated());
        let rest = always_equal(&Formula::joined(Join::All, negated), steps)?;
        self.rests.insert(ids.to_vec(), rest);
        Ok(rest)
    }
}
