//! The steps of a byte transducer's states, by byte.

use crate::model::{LetterSet, RegisterId, RegisterSet, State, StateId, Transducer, Value, tested};
use crate::plan::lowering::tests_counters;
use crate::plan::{Simple, StatePlan, States};

#[derive(Clone, Copy)]
pub(in crate::plan) struct Lookup<'a> {
    pub transducer: &'a Transducer,
    pub whole: &'a States<'a>,
    pub model: &'a State,
    pub plan: &'a StatePlan,
}

impl<'a> Lookup<'a> {
    pub fn new(whole: &'a States<'a>, state: StateId) -> Self {
        Self {
            transducer: whole.transducer,
            whole,
            model: &whole.transducer.states[state],
            plan: whole.get(state),
        }
    }

    pub fn other(&self, state: StateId) -> Self {
        Self::new(self.whole, state)
    }

    /// The few other states that this one's simple steps lead to by the most bytes.
    pub fn neighbours(&self) -> impl Iterator<Item = Self> {
        let steps = self.plan.steps.iter();
        let steps = steps.filter_map(|step| Some((step.letters.len(), step.simple()?.target)));
        let mut steps: Vec<_> = steps.filter(|step| step.1 != self.plan.id).collect();
        steps.sort_by_key(|step| std::cmp::Reverse(step.0));
        let mut targets: Vec<_> = steps.iter().take(4).map(|step| step.1).collect();
        targets.sort();
        targets.dedup();
        targets.into_iter().map(|target| self.other(target))
    }

    /// The step for each byte that is not rejected, if all are simple and no guard or pattern has a say.
    pub fn plain_steps(&self) -> Option<Vec<Option<Simple<'a>>>> {
        let none = RegisterSet::default();
        let is_guarded = tested(&self.model.arms) != none || tests_counters(self.model);
        let are_simple = self.plan.steps.iter().all(|step| step.simple().is_some());
        (are_simple && !is_guarded && self.plan.patterns.is_none()).then(|| self.steps(none))
    }

    /// The one-byte step for each byte whose step is simple, and no guard has a say in.
    pub fn unguarded_steps(&self) -> Vec<Option<Simple<'a>>> {
        let mut steps = vec![None; 256];
        for step in self.plan.steps.iter().rev() {
            let known = step.simple().filter(|_| step.guard.is_none());
            step.letters
                .iter()
                .for_each(|byte| steps[byte.0 as usize] = known);
        }
        steps
    }

    /// The simple step for each byte when just the registers `equal` hold it, unless a counter decides.
    pub fn steps(&self, equal: RegisterSet) -> Vec<Option<Simple<'a>>> {
        let mut steps = vec![None; 256];
        for step in self.plan.steps.iter().rev() {
            let guard = &self.model.arms[step.arm].guard;
            let is_known = guard.counter_tests().is_empty();
            if !is_known || guard.holds(equal) {
                let known = step.simple().filter(|_| is_known);
                step.letters
                    .iter()
                    .for_each(|byte| steps[byte.0 as usize] = known);
            }
        }
        steps
    }

    /// As [`Self::steps`], for those that stay in the state and store nothing but `curr`.
    pub fn loops(&self, equal: RegisterSet) -> Vec<Option<Simple<'a>>> {
        let stays = |step: &Simple| {
            step.target == self.plan.id && step.stores.iter().all(|store| store.1 == Value::Curr)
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
