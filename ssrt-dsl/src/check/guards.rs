//! The questions that the checks ask about guards.

use std::collections::HashMap;
use std::rc::Rc;

use super::counters::cases;
use super::field_solver;
use super::formula::{Formula, Join};
use super::order::Answer;
use super::solver::{always_equal, solve};
use crate::limits::{Budget, Exhausted};
use crate::model::{CounterId, Guard, RegisterSet};

pub type GuardId = usize;

/// Each distinct guard, and each distinct list of rival guards, is solved once.
#[derive(Default)]
pub struct Guards<'d> {
    ids: HashMap<&'d Guard, GuardId>,
    solved: Vec<Solved<'d>>,
    overlaps: HashMap<Vec<GuardId>, Rc<[Overlap]>>,
    rests: HashMap<Vec<GuardId>, Option<RegisterSet>>,
}

struct Solved<'d> {
    guard: &'d Guard,
    has_counters: bool,
    /// What it asks of the registers, where the counters may have any values.
    /// One that tests fields or order has none, and is left to [`field_solver`].
    formula: Option<Formula>,
    /// The registers that it proves set, unless it never holds.
    equal: Option<RegisterSet>,
}

/// Two members of a list, and an outcome that fits both.
#[derive(Clone)]
pub struct Overlap {
    pub earlier: usize,
    pub later: usize,
    pub outcome: Outcome,
}

#[derive(Clone, Default)]
pub struct Outcome {
    pub equal: RegisterSet,
    pub counts: Vec<(CounterId, u64)>,
    /// In place of those, where fields or order are tested.
    pub answers: Vec<Answer>,
}

impl<'d> Guards<'d> {
    pub fn id(&mut self, guard: &'d Guard, steps: &mut Budget) -> Result<GuardId, Exhausted> {
        if let Some(&id) = self.ids.get(guard) {
            return Ok(id);
        }
        let has_counters = !guard.counter_tests().is_empty();
        let formula = match guard.tests().next() {
            Some(_) => None,
            None if has_counters => Some(without_counters(guard, steps)?),
            None => Some(Formula::of_guard(guard)),
        };
        let equal = match &formula {
            Some(formula) => always_equal(formula, steps)?,
            None => field_solver::always_set(guard, steps)?,
        };
        self.ids.insert(guard, self.solved.len());
        self.solved.push(Solved {
            guard,
            has_counters,
            formula,
            equal,
        });
        Ok(self.solved.len() - 1)
    }

    /// The registers that are set whenever it holds; `None` if it never does.
    pub fn proves(&self, id: GuardId) -> Option<RegisterSet> {
        self.solved[id].equal
    }

    /// An outcome in which both hold.
    pub fn both(
        &self,
        ids: [GuardId; 2],
        steps: &mut Budget,
    ) -> Result<Option<Outcome>, Exhausted> {
        let [a, b] = ids.map(|id| &self.solved[id]);
        let both = || Guard::All(vec![a.guard.clone(), b.guard.clone()]);
        let (Some(first), Some(second)) = (&a.formula, &b.formula) else {
            let answers = field_solver::solve(&both(), steps)?;
            return Ok(answers.map(|answers| Outcome {
                answers,
                ..Outcome::default()
            }));
        };
        if !a.has_counters && !b.has_counters {
            let equal = solve(&[first, second], steps)?;
            return Ok(equal.map(|equal| Outcome {
                equal,
                ..Outcome::default()
            }));
        }
        for case in cases(&both(), steps)? {
            if let Some(equal) = solve(&[&case.rest], steps)? {
                let (counts, answers) = (case.counts, Vec::new());
                return Ok(Some(Outcome {
                    equal,
                    counts,
                    answers,
                }));
            }
        }
        Ok(None)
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
        let required: Vec<_> = ids
            .iter()
            .map(|&id| {
                self.solved[id]
                    .formula
                    .as_ref()
                    .map(Formula::required)
                    .unwrap_or_default()
            })
            .collect();
        let mut found = Vec::new();
        for later in 1..ids.len() {
            for earlier in 0..later {
                if earlier % MASKS_A_STEP == 0 {
                    steps.spend(1)?;
                }
                if !required[earlier].contradicts(required[later])
                    && let Some(outcome) = self.both([ids[earlier], ids[later]], steps)?
                {
                    found.push(Overlap {
                        earlier,
                        later,
                        outcome,
                    });
                    break;
                }
            }
        }
        let found: Rc<[_]> = found.into();
        self.overlaps.insert(ids.to_vec(), Rc::clone(&found));
        Ok(found)
    }

    /// The registers that are set whenever none of the guards holds; `None` if one always does.
    pub fn rest(
        &mut self,
        ids: &[GuardId],
        steps: &mut Budget,
    ) -> Result<Option<RegisterSet>, Exhausted> {
        if let Some(&known) = self.rests.get(ids) {
            return Ok(known);
        }
        let solved = ids.iter().map(|&id| &self.solved[id]);
        let none = || {
            Guard::All(
                solved
                    .clone()
                    .map(|one| one.guard.clone().opposite())
                    .collect(),
            )
        };
        let formulas: Option<Vec<_>> = solved.clone().map(|one| one.formula.as_ref()).collect();
        let rest = match formulas {
            None => field_solver::always_set(&none(), steps)?,
            Some(_) if solved.clone().any(|one| one.has_counters) => {
                always_equal(&without_counters(&none(), steps)?, steps)?
            }
            Some(formulas) => {
                let opposites = formulas.into_iter().map(Formula::negated);
                always_equal(&Formula::joined(Join::All, opposites), steps)?
            }
        };
        self.rests.insert(ids.to_vec(), rest);
        Ok(rest)
    }
}

/// Holds where some values of the counters make the guard hold.
fn without_counters(guard: &Guard, steps: &mut Budget) -> Result<Formula, Exhausted> {
    let rests = cases(guard, steps)?.into_iter().map(|case| case.rest);
    Ok(Formula::joined(Join::Any, rests))
}
