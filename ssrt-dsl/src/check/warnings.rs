//! Finds the parts of a correct transducer that do nothing.

use std::cell::LazyCell;
use std::collections::HashSet;

use super::keys;
use crate::control_flow::ControlFlow;
use crate::diagnostic::{Diagnostic, Lint, Report, brief};
use crate::liveness::liveness_in;
use crate::model::{Facts, Rank, RegisterSet, StateId, VariableSet};
use crate::resolve::{Draft, Site, spelled};

struct Warner<'a> {
    draft: &'a Draft,
    facts: &'a Facts,
    report: &'a mut Report,
}

pub fn warn(source: &str, draft: &Draft, facts: &Facts, report: &mut Report) {
    keys::warn(draft, facts, report);
    let mut warner = Warner {
        draft,
        facts,
        report,
    };
    warner.states();
    warner.arms(source);
    warner.registers();
    warner.counters();
    let states = draft.transducer.states.iter();
    let mut reachable = states
        .zip(facts.iter())
        .filter(|(_, facts)| facts.reachable);
    if reachable.any(|(state, _)| state.end.is_some()) {
        warner.variables();
    } else {
        warner.accepts_nothing();
    }
}

impl Warner<'_> {
    fn warn(&mut self, lint: Lint, site: &Site, message: String, mend: &str) {
        if !site.allowed.and(self.draft.allowed).contains(lint) {
            self.report
                .push(Diagnostic::warning(lint, &site.span, message, mend));
        }
    }

    fn states(&mut self) {
        let states = &self.draft.transducer.states;
        for (id, state) in states
            .entries()
            .filter(|&(id, _)| !self.facts[id].reachable)
        {
            let (name, first) = (
                spelled(&state.name),
                spelled(&states[StateId::INITIAL].name),
            );
            let message =
                format!("state `{name}` is never reached from the first state, `{first}`");
            let mend = format!("lead an arm to it with `=> {name}`, or remove it");
            self.warn(
                Lint::UnreachableState,
                &self.draft.states[id].site,
                message,
                &mend,
            );
        }
    }

    /// An arm that several states share is useful if it can fit in any of them.
    fn arms(&mut self, source: &str) {
        let mut fits = vec![None; self.draft.arms.len()];
        for (id, site) in self.draft.states.entries() {
            for (index, &written) in site.arms.iter().enumerate() {
                *fits[written].get_or_insert(false) |= self.facts[id].arm_fits[index];
            }
        }
        let hopeless = self.alternatives(source);
        for (written, (arm, fits)) in self.draft.arms.iter().zip(fits).enumerate() {
            let (reason, mend) = match (fits, arm.rank) {
                (Some(true), _) => continue,
                _ if hopeless.contains(&written) => continue,
                (None, _) if source[arm.site.span.clone()].starts_with("after") => {
                    ("every state has an `after` of its own", "remove it")
                }
                (None, _) => ("every state has an `else` of its own", "remove it"),
                (_, Rank::Plain) => (
                    "its guard is never true",
                    "mend the guard, or remove the arm",
                ),
                _ => ("the other arms leave nothing for it", "remove it"),
            };
            let condition = brief(&source[arm.site.span.clone()]);
            let message = format!("the arm `{condition}` can never fit: {reason}");
            self.warn(Lint::UnreachableArm, &arm.site, message, mend);
        }
    }

    /// Warns of the alternatives that can never match, and returns the arms that have one.
    fn alternatives(&mut self, source: &str) -> HashSet<usize> {
        let (mut seen, mut hopeless) = (HashSet::new(), HashSet::new());
        for (id, site) in self.draft.states.entries() {
            let Some(automaton) = &self.facts[id].automaton else {
                continue;
            };
            let matching = LazyCell::new(|| automaton.matching());
            for (index, &written) in site
                .arms
                .iter()
                .enumerate()
                .filter(|arm| seen.insert(*arm.1))
            {
                let arm = &self.draft.arms[written];
                let alternatives = arm.alternatives.iter().enumerate();
                for (_, span) in alternatives.filter(|one| !matching.contains(&(index, one.0))) {
                    hopeless.insert(written);
                    let message = format!(
                        "`{}` can never match: the match that it prefers is empty, or it has none",
                        brief(&source[span.clone()])
                    );
                    let mend = "make it take at least one byte, as `a+` does, and check where its anchors stand";
                    let site = Site {
                        span: span.clone(),
                        allowed: arm.site.allowed,
                    };
                    self.warn(Lint::UnreachablePattern, &site, message, mend);
                }
            }
        }
        hopeless
    }

    fn counters(&mut self) {
        for (id, name) in self.draft.transducer.extensions.declared_counters() {
            if !self.draft.counter_reads.contains(&id) {
                let name = spelled(name);
                let message = format!("counter `{name}` is never read");
                let mend = format!("test it with `if {name} < 5`, write it, or remove it");
                self.warn(
                    Lint::UnusedCounter,
                    &self.draft.stores.counters[id],
                    message,
                    &mend,
                );
            }
        }
    }

    fn registers(&mut self) {
        let reads = &self.draft.register_reads;
        let (mut read, mut before) = (reads.direct, RegisterSet::default());
        while read != before {
            before = read;
            let moves = reads.moves.iter().filter(|(to, _)| before.contains(*to));
            moves.for_each(|&(_, from)| read.insert(from));
        }
        for (id, name) in self.draft.transducer.registers.entries() {
            if !read.contains(id) {
                let name = spelled(name);
                let message = format!("register `{name}` is never read");
                let mend = format!("test it with `if curr == {name}`, write it, or remove it");
                self.warn(
                    Lint::UnusedRegister,
                    &self.draft.stores.registers[id],
                    message,
                    &mend,
                );
            }
        }
    }

    fn variables(&mut self) {
        let useful = useful_variables(self.draft);
        for (id, name) in self.draft.transducer.variables.entries() {
            if !useful.contains(id) {
                let name = spelled(name);
                let message = format!("variable `{name}` never reaches the output");
                let mend =
                    format!("put it in an `end` word, as in `end => [{name}]`, or remove it");
                self.warn(
                    Lint::UnusedVariable,
                    &self.draft.stores.variables[id],
                    message,
                    &mend,
                );
            }
        }
    }

    fn accepts_nothing(&mut self) {
        let transducer = &self.draft.transducer;
        let site = Site {
            span: self.draft.declaration.name.span.clone(),
            allowed: self.draft.allowed,
        };
        let name = spelled(&transducer.name);
        let message =
            format!("`{name}` rejects every input: no state that it reaches has an `end`");
        let last = transducer
            .variables
            .last()
            .filter(|_| transducer.emitted.is_none());
        let output = last.map(|name| spelled(name));
        let output = output.unwrap_or_default();
        let mend = format!("add `end => [{output}]` to each state where the input may end");
        self.warn(Lint::AcceptsNothing, &site, message, &mend);
    }
}

/// The variables through which something can pass to an `end` word.
///
/// It follows unreachable states and arms too, since those have warnings of their own.
fn useful_variables(draft: &Draft) -> VariableSet {
    let graph = ControlFlow::new(&draft.transducer);
    let live = liveness_in(&graph);
    let mut useful: VariableSet = live.iter().flat_map(|live| live.variables()).collect();
    // Content also passes through the variables that a block fills and empties again.
    for edge in &graph.edges {
        for &(result, through) in &draft.uses(edge.state, edge.arm)[edge.block].through {
            if result.is_some_and(|result| live[edge.to].has(result)) {
                useful.absorb(through);
            }
        }
    }
    for (id, _) in draft
        .transducer
        .states
        .entries()
        .filter(|(_, state)| state.end_word().is_some())
    {
        let results = draft.uses(id, None).iter().flat_map(|uses| &uses.through);
        results.for_each(|&(_, through)| _ = useful.absorb(through));
    }
    useful
}
