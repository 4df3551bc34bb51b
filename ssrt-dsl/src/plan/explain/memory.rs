//! Whether memory is bounded, and if not, what grows.
//!
//! It says "bounded" only where that is certain. A record counts as one unit, however long it is.

use std::collections::{BTreeSet, HashSet};

use crate::control_flow::{ControlFlow, Edge};
use crate::liveness::{Live, liveness_in};
use crate::model::{
    Arm, Change, CounterId, Facts, Guard, IdVec, Item, PointId, StateId, Transducer, Value,
    VariableId,
};
use crate::plan::{Flow, flow};

/// Where some content lies.
type Place = (PointId, VariableId);

struct Memory<'a> {
    transducer: &'a Transducer,
    facts: &'a Facts,
    graph: ControlFlow<'a>,
    flow: Flow,
}

pub fn describe(transducer: &Transducer, facts: &Facts) -> Vec<String> {
    let graph = ControlFlow::of_reachable(transducer, facts);
    let memory = Memory {
        transducer,
        facts,
        flow: flow(&graph),
        graph,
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
        let arms = self
            .graph
            .outgoing(state.into())
            .filter_map(|edge| edge.arm);
        arms.map(move |arm| &self.transducer.states[state].arms[arm])
    }

    fn is_stored(&self, (point, variable): Place) -> bool {
        let flow = &self.flow[point];
        let streams = self.transducer.emitted == Some(variable)
            || self.transducer.extensions.key.is_empty() && flow.settled.contains(&variable);
        flow.live.contains(variable) && !streams
    }

    /// Names an arm that adds to content which can then come round to the same arm.
    fn growth_of(&self, variable: VariableId) -> Option<String> {
        self.graph.edges.iter().find_map(|edge| {
            let word: Vec<_> = self.flow[edge.from]
                .assigned(edge.update, variable)
                .collect();
            let (state, arm) = (&self.transducer.states[edge.state], edge.arm?);
            let grows = word.len() > 1
                && self.is_stored((edge.to, variable))
                && self.comes_round(edge, variable, &word);
            grows.then(|| {
                format!(
                    "{} can grow: `{}` in {} adds to it again and again.",
                    self.transducer.variables[variable],
                    self.transducer.show_condition(&state.arms[arm]),
                    state.name
                )
            })
        })
    }

    /// Whether what a block puts in `variable` can be part of its `word` again, any number of times.
    fn comes_round(&self, edge: &Edge, variable: VariableId, word: &[Item]) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), vec![(edge.to, variable)]);
        let mut reset = BTreeSet::new();
        while let Some(place @ (at, holder)) = pending.pop() {
            if !self.is_stored(place) || !seen.insert(place) {
                continue;
            }
            for next in self.graph.outgoing(at) {
                let mut takers = next.update.variables.keys().copied().chain([holder]);
                let takes = |&taker: &VariableId| {
                    let mut items = self.flow[at].assigned(next.update, taker);
                    items.any(|item| item == Item::Variable(holder))
                        && self.is_stored((next.to, taker))
                };
                if let Some(taker) = takers.find(takes) {
                    pending.push((next.to, taker));
                    let counters = next.update.counters.iter();
                    reset.extend(
                        counters
                            .filter(|one| matches!(one.1, Change::Set(_)))
                            .map(|one| *one.0),
                    );
                }
            }
        }
        let is_capped = edge.update.counters.iter().any(|(counter, change)| {
            matches!(change, Change::Add(_))
                && !reset.contains(counter)
                && edge.guard.and_then(|guard| when_large(guard, *counter)) == Some(false)
        });
        let mut sources = word.iter().filter_map(|item| item.variable());
        !is_capped && sources.any(|source| seen.contains(&(edge.from, source)))
    }

    fn why_keys_stay(&self) -> Option<String> {
        let transducer = self.transducer;
        let first = &transducer.states[StateId::INITIAL];
        let name = &first.name;

        if first.after().is_some() {
            return Some(format!(
                "none is forgotten, as the first state, {name}, has an `after`"
            ));
        }
        if !first
            .end_word()
            .is_some_and(|word| transducer.after_emitted(word).is_empty())
        {
            return Some(format!(
                "none is forgotten, as the first state, {name}, lacks `end => []`"
            ));
        }

        if let Some(store) = self.carried_home(&liveness_in(&self.graph)[StateId::INITIAL]) {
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
        let stores = self
            .graph
            .edges
            .iter()
            .flat_map(|edge| &edge.update.registers);
        let stores = stores.filter(|one| *one.1 != Value::Register(*one.0));
        let stored: BTreeSet<_> = stores.map(|(register, _)| register).collect();
        if let Some(register) = live
            .registers
            .iter()
            .find(|register| stored.contains(register))
        {
            return Some(&transducer.registers[register]);
        }
        let filled = self.flow[StateId::INITIAL].filled;
        if let Some(variable) = live
            .variables()
            .find(|&v| filled.contains(v) && Some(v) != transducer.emitted)
        {
            return Some(&transducer.variables[variable]);
        }
        let mut counters = transducer.extensions.declared_counters();
        let carried = counters
            .find(|&(counter, _)| live.has_counter(counter) && self.may_come_home_raised(counter));
        carried.map(|(_, name)| name.as_str())
    }

    /// Whether some step may lead to the first state with a counter above 0.
    fn may_come_home_raised(&self, counter: CounterId) -> bool {
        let home = PointId::from(StateId::INITIAL);
        let mut raised = self
            .graph
            .map(|point| point != home && self.graph.state_at(point).is_some());
        self.graph.forward(|edge| {
            let change = edge.update.counters.get(&counter);
            let after = change.map_or(raised[edge.from], |change| *change != Change::Set(0));
            after && !std::mem::replace(&mut raised[edge.to], true)
        });
        raised[home]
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
                    && (timed().flat_map(|arm| arm.body.targets()))
                        .all(|target| target.restarts_timer && leads[target.state])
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
