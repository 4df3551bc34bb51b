//! Whether memory is bounded, and if not, what grows.
//!
//! It says "bounded" only where that is certain. A record counts as one unit, however long it is.

use std::collections::{BTreeSet, HashSet};

use crate::liveness::{Live, liveness_along};
use crate::model::{
    Arm, Change, CounterId, Facts, Guard, IdVec, Item, StateId, Transducer, Value, VariableId,
};
use crate::plan::Flow;
use crate::plan::flow::taken_arms;

/// Where some content lies.
type Place = (StateId, VariableId);

struct Memory<'a> {
    transducer: &'a Transducer,
    facts: &'a Facts,
    flow: Flow,
}

pub fn describe(transducer: &Transducer, facts: &Facts) -> Vec<String> {
    let flow = Flow::of(transducer, facts);
    let memory = Memory {
        transducer,
        facts,
        flow,
    };
    let variables = transducer.variables.ids();
    let mut growth: Vec<_> = variables
        .filter_map(|variable| memory.growth_of(variable))
        .collect();
    if !transducer.extensions.key.is_empty() {
        match memory.why_keys_stay() {
            Some(reason) => growth.push(format!("The number of keys can grow: {reason}.")),
            None if growth.is_empty() => {
                return vec![match transducer.states.iter().any(|state| state.after().is_some()) {
                    true => "Memory is bounded by the keys whose timers are running: every other key is forgotten.",
                    false => "Memory is bounded: every key is forgotten at once.",
                }.to_owned()];
            }
            None => {}
        }
    }
    let verdict = if growth.is_empty() {
        "Memory is bounded."
    } else {
        "Memory is not known to be bounded."
    };
    growth.insert(0, verdict.to_owned());
    growth
}

impl Memory<'_> {
    fn arms(&self, state: StateId) -> impl Iterator<Item = &Arm> {
        taken_arms(self.transducer, self.facts, state).map(|(_, arm)| arm)
    }

    fn is_stored(&self, (state, variable): Place) -> bool {
        let flow = &self.flow.states[state];
        let streams = self.transducer.emitted == Some(variable)
            || self.transducer.extensions.key.is_empty() && flow.settled.contains(&variable);
        flow.live.contains(variable) && !streams
    }

    /// Names an arm that adds to content which can then come round to the same arm.
    fn growth_of(&self, variable: VariableId) -> Option<String> {
        self.transducer.states.entries().find_map(|(id, state)| {
            let arm = self.arms(id).find(|arm| {
                let word: Vec<_> = self.flow.states[id].assigned(arm, variable).collect();
                word.len() > 1
                    && self.is_stored((arm.target, variable))
                    && self.comes_round(id, arm, variable, &word)
            })?;
            Some(format!(
                "{} can grow: `{}` in {} adds to it again and again.",
                self.transducer.variables[variable],
                self.transducer.show_condition(arm),
                state.name
            ))
        })
    }

    /// Whether what `arm` puts in `variable` can be part of its `word` again, any number of times.
    fn comes_round(&self, state: StateId, arm: &Arm, variable: VariableId, word: &[Item]) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), vec![(arm.target, variable)]);
        let mut reset = BTreeSet::new();
        while let Some(place @ (at, holder)) = pending.pop() {
            if !self.is_stored(place) || !seen.insert(place) {
                continue;
            }
            for next in self.arms(at) {
                let mut takers = next.update.variables.keys().copied().chain([holder]);
                let takes = |&taker: &VariableId| {
                    let mut items = self.flow.states[at].assigned(next, taker);
                    items.any(|item| item == Item::Variable(holder))
                        && self.is_stored((next.target, taker))
                };
                if let Some(taker) = takers.find(takes) {
                    pending.push((next.target, taker));
                    let counters = next.update.counters.iter();
                    reset.extend(
                        counters
                            .filter(|one| matches!(one.1, Change::Set(_)))
                            .map(|one| *one.0),
                    );
                }
            }
        }
        let is_capped = arm.update.counters.iter().any(|(counter, change)| {
            matches!(change, Change::Add(_))
                && !reset.contains(counter)
                && when_large(&arm.guard, *counter) == Some(false)
        });
        !is_capped
            && word
                .iter()
                .filter_map(|item| item.variable())
                .any(|source| seen.contains(&(state, source)))
    }

    fn why_keys_stay(&self) -> Option<String> {
        let transducer = self.transducer;
        let first = &transducer.states[StateId::INITIAL];
        let name = &first.name;
        let mut end = first.end.iter().flatten();
        if first.after().is_some() {
            return Some(format!(
                "none is forgotten, as the first state, {name}, has an `after`"
            ));
        }
        if first.end.is_none()
            || end.any(|item| {
                item.variable()
                    .is_none_or(|v| Some(v) != transducer.emitted)
            })
        {
            return Some(format!(
                "none is forgotten, as the first state, {name}, lacks `end => []`"
            ));
        }
        let taken = |state: StateId, arm: usize| self.facts[state].arm_fits[arm];
        if let Some(store) = self.carried_home(&liveness_along(transducer, taken)[StateId::INITIAL])
        {
            return Some(format!(
                "a key is kept in {name} while `{store}` holds something"
            ));
        }
        let leaves = self.timers_lead_home();
        let stuck = transducer
            .states
            .ids()
            .find(|&state| self.facts[state].reachable && !leaves[state])?;
        Some(format!(
            "a key in {} may stay until the input ends, unless a record leads it back to {name}",
            transducer.states[stuck].name
        ))
    }

    /// A store that still matters in the first state, and that an arm may bring there filled.
    fn carried_home(&self, live: &Live) -> Option<&str> {
        let transducer = self.transducer;
        let mut arms = transducer
            .states
            .ids()
            .flat_map(|id| self.arms(id).map(move |arm| (id, arm)));
        let stored: BTreeSet<_> = (transducer.states.ids().flat_map(|id| self.arms(id)))
            .flat_map(|arm| {
                arm.update
                    .registers
                    .iter()
                    .filter(|one| *one.1 != Value::Register(*one.0))
            })
            .map(|(register, _)| register)
            .collect();
        if let Some(register) = live
            .registers
            .iter()
            .find(|register| stored.contains(register))
        {
            return Some(&transducer.registers[register]);
        }
        let filled = self.flow.states[StateId::INITIAL].filled;
        if let Some(variable) = live
            .variables()
            .find(|&v| filled.contains(v) && Some(v) != transducer.emitted)
        {
            return Some(&transducer.variables[variable]);
        }
        arms.find_map(|(from, arm)| {
            let (_, name) = transducer
                .extensions
                .counters
                .entries()
                .find(|(counter, _)| {
                    let is_zero = match arm.update.counters.get(counter) {
                        Some(change) => *change == Change::Set(0),
                        None => from == StateId::INITIAL,
                    };
                    arm.target == StateId::INITIAL && live.has_counter(*counter) && !is_zero
                })?;
            Some(name.as_str())
        })
    }

    /// For each state, whether a key that gets no more records is sure to reach the first one.
    fn timers_lead_home(&self) -> IdVec<StateId, bool> {
        let mut leads = self.transducer.states.map(|_| false);
        leads[StateId::INITIAL] = true;
        loop {
            let mut changed = false;
            for state in leads.ids().rev() {
                let timed = || self.arms(state).filter(|arm| arm.after.is_some());
                if !leads[state]
                    && timed().any(|arm| arm.guard == Guard::TRUE)
                    && timed().all(|arm| arm.restarts_timer && leads[arm.target])
                {
                    (leads[state], changed) = (true, true);
                }
            }
            if !changed {
                return leads;
            }
        }
    }
}

/// What a guard gives once a counter has passed all its literals, if that settles it.
fn when_large(guard: &Guard, counter: CounterId) -> Option<bool> {
    let (parts, decisive) = match guard {
        Guard::Constant(value) => return Some(*value),
        Guard::Count(test) if test.counter == counter => return Some(test.max == u64::MAX),
        Guard::Count(_) | Guard::Equal(_) | Guard::Test(_) => return None,
        Guard::Not(inner) => return when_large(inner, counter).map(|holds| !holds),
        Guard::All(parts) => (parts, false),
        Guard::Any(parts) => (parts, true),
    };
    let answers: Vec<_> = parts.iter().map(|part| when_large(part, counter)).collect();
    match answers.contains(&Some(decisive)) {
        true => Some(decisive),
        false => (!answers.contains(&None)).then_some(!decisive),
    }
}
