//! Finds the parts of a correct transducer that do nothing.

use std::collections::VecDeque;

use crate::diagnostic::{Diagnostic, Kind, Lint, Report, brief};
use crate::fold::Uses;
use crate::model::{Facts, IdVec, Rank, RegisterSet, StateId, Word};
use crate::plan::VariableSet;
use crate::resolve::{Draft, Site, spelled};

struct Warner<'a> {
    draft: &'a Draft,
    facts: &'a Facts,
    report: &'a mut Report,
}

pub fn warn(source: &str, draft: &Draft, facts: &Facts, report: &mut Report) {
    let mut warner = Warner {
        draft,
        facts,
        report,
    };
    warner.states();
    warner.arms(source);
    warner.registers();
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
            let help = format!("{mend}; or allow it with `#[ssrt(allow({}))]`", lint.name());
            let diagnostic = Diagnostic::new(Kind::Warning(lint), &site.span, message);
            self.report.push(diagnostic.help(help));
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
        let mut ranks = vec![Some(Rank::Plain); self.draft.arms.len()];
        for (id, state) in self.draft.transducer.states.entries() {
            for (index, &written) in self.draft.states[id].arms.iter().enumerate() {
                let idle = ranks[written].is_some() && !self.facts[id].arm_fits[index];
                ranks[written] = idle.then_some(state.arms[index].rank);
            }
        }
        for (arm, rank) in self.draft.arms.iter().zip(ranks) {
            let (reason, mend) = match rank {
                None => continue,
                Some(Rank::Plain) => (
                    "its guard is never true",
                    "mend the guard, or remove the arm",
                ),
                Some(_) => ("the other arms leave nothing for it", "remove it"),
            };
            let condition = brief(&source[arm.site.span.clone()]);
            let message = format!("the arm `{condition}` can never fit: {reason}");
            self.warn(Lint::UnreachableArm, &arm.site, message, mend);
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
                    &self.draft.registers[id],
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
                    &self.draft.variables[id],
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
        let output = transducer.variables.last().map(|name| spelled(name));
        let output = output.unwrap_or_default();
        let mend = format!("add `end => [{output}]` to each state where the input may end");
        self.warn(Lint::AcceptsNothing, &site, message, &mend);
    }
}

/// The variables through which something can pass to an `end` word.
///
/// It follows unreachable states and arms too, since those have warnings of their own.
fn useful_variables(draft: &Draft) -> VariableSet {
    let states = &draft.transducer.states;
    let mut incoming: IdVec<StateId, Vec<(StateId, usize)>> = states.map(|_| Vec::new());
    let mut live: IdVec<StateId, VariableSet> = states.map(|_| VariableSet::default());
    for (id, state) in states.entries() {
        for (index, arm) in state.arms.iter().enumerate() {
            incoming[arm.target].push((id, index));
        }
        live[id] = state.end.as_ref().map(variables_in).unwrap_or_default();
    }
    let mut useful = VariableSet::default();
    let mut queue: VecDeque<_> = states.ids().rev().collect();
    let mut queued: IdVec<StateId, bool> = states.map(|_| true);
    while let Some(target) = queue.pop_front() {
        queued[target] = false;
        let after = live[target];
        useful.absorb(after);
        for &(state, index) in &incoming[target] {
            let words = &states[state].arms[index].update.variables;
            let mut before = after;
            words
                .keys()
                .for_each(|&variable| before.set(variable, false));
            for (_, word) in words
                .iter()
                .filter(|&(&variable, _)| after.contains(variable))
            {
                before.absorb(variables_in(word));
            }
            let uses = &draft.arms[draft.states[state].arms[index]].uses;
            useful.absorb(temporaries(uses, after));
            if live[state].absorb(before) && !queued[state] {
                queued[state] = true;
                queue.push_back(state);
            }
        }
    }
    useful
}

/// The variables that a block passes content through, on its way to a live one.
fn temporaries(uses: &Uses, live: VariableSet) -> VariableSet {
    let results = uses.through.iter();
    let results = results.filter(|(result, _)| result.is_some_and(|result| live.contains(result)));
    results.flat_map(|(_, through)| through.iter()).collect()
}

fn variables_in(word: &Word) -> VariableSet {
    word.iter().filter_map(|item| item.variable()).collect()
}
