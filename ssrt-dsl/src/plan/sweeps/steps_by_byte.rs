//! The steps of a byte transducer's states, by byte.

use crate::model::{LetterSet, RegisterId, RegisterSet, State, StateId, Transducer, Value, tested};
use crate::plan::Step;
use crate::plan::lowering::tests_counters;
use crate::plan::{Plan, StatePlan};

#[derive(Clone, Copy)]
pub(in crate::plan) struct Lookup<'a> {
    pub transducer: &'a Transducer,
    pub whole: &'a Plan,
    pub model: &'a State,
    pub plan: &'a StatePlan,
}

impl<'a> Lookup<'a> {
    pub fn new(transducer: &'a Transducer, whole: &'a Plan, state: StateId) -> Self {
        let (model, plan) = (
            &transducer.states[state],
            &whole.states[whole.index_of(state)],
        );
        Self {
            transducer,
            whole,
            model,
            plan,
        }
    }

    pub fn other(&self, state: StateId) -> Self {
        Self::new(self.transducer, self.whole, state)
    }

    /// The few other states that this one leads to by the most bytes.
    pub fn neighbours(&self) -> impl Iterator<Item = Self> {
        let mut steps: Vec<_> = self
            .plan
            .steps
            .iter()
            .filter(|s| s.target != self.plan.id)
            .collect();
        steps.sort_by_key(|step| std::cmp::Reverse(step.letters.len()));
        let mut targets: Vec<_> = steps.iter().take(4).map(|step| step.target).collect();
        targets.sort();
        targets.dedup();
        targets.into_iter().map(|target| self.other(target))
    }

    /// The step for each byte, if no guard or pattern has a say, and none counts.
    pub fn plain_steps(&self) -> Option<Vec<Option<&'a Step>>> {
        let none = RegisterSet::default();
        let counts = self.plan.steps.iter().any(|step| !step.counts.is_empty())
            || tests_counters(self.model);
        (tested(&self.model.arms) == none && !counts && self.plan.patterns.is_none())
            .then(|| self.steps(none))
    }

    /// The one-byte step for each byte whose step no guard has a say in.
    pub fn unguarded_steps(&self) -> Vec<Option<&'a Step>> {
        let mut steps = vec![None; 256];
        for step in self.plan.steps.iter().rev() {
            let known = step.guard.is_none().then_some(step);
            step.letters
                .iter()
                .for_each(|byte| steps[byte.0 as usize] = known);
        }
        steps
    }

    /// The step for each byte when just the registers `equal` hold it, unless a counter decides.
    pub fn steps(&self, equal: RegisterSet) -> Vec<Option<&'a Step>> {
        let mut steps = vec![None; 256];
        for step in self.plan.steps.iter().rev() {
            let guard = &self.model.arms[step.arm].guard;
            let known = guard.counter_tests().is_empty().then_some(step);
            if known.is_none() || guard.holds(equal) {
                step.letters
                    .iter()
                    .for_each(|byte| steps[byte.0 as usize] = known);
            }
        }
        steps
    }

    /// As [`Self::steps`], for those that stay in the state and store nothing but `curr`.
    pub fn loops(&self, equal: RegisterSet) -> Vec<Option<&'a Step>> {
        let stays = |step: &&Step| {
            step.target == self.plan.id
                && step.counts.is_empty()
                && step.stores.iter().all(|store| store.1 == Value::Curr)
        };
        self.steps(equal)
            .into_iter()
            .map(|step| step.filter(stays))
            .collect()
    }

    /// The bytes whose step may depend on a register.
    pub fn guarded_by(&self, register: RegisterId) -> LetterSet {
        let arms = self.model.arms.iter();
        let arms = arms.filter(|arm| arm.guard.registers().contains(register));
        LetterSet::from_ranges(arms.flat_map(|arm| arm.letters.ranges()))
    }
}
