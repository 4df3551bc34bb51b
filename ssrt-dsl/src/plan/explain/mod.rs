//! The plan, for people.

mod loops;
mod memory;
mod patterns;
mod records;

use std::fmt::Write;

use super::{Place, Plan, Storage};
use crate::control_flow::ControlFlow;
use crate::model::{Arm, Item, PointId, Sides, StateId, Transducer, TransducerItem, VariableId};
use crate::source::inert;

/// The most states that one sentence names.
const MOST_NAMED: usize = 6;
/// A condition is cut after this many characters, as thousands of states may share a list of words.
const MOST_QUOTED: usize = 1000;

/// How each variable is stored, what streams, what is buffered and why, and which loops are tuned.
/// Each decision has its name in brackets.
pub fn explain(item: &TransducerItem) -> String {
    let transducer = &item.transducer;
    let sides = match &item.transducer.sides {
        Sides::Alphabets { input, output } => format!("{} -> {}", input.name, output.name),
        Sides::Records { input, .. } => format!("{} -> bytes", input.name),
        Sides::Bytes => "bytes -> bytes".to_owned(),
    };
    let mut text = format!("transducer {}: {sides}\n", item.transducer.name);
    let has_fields = transducer.first_record_feature().is_some();
    let mut sections = Vec::new();
    if has_fields {
        sections.extend([
            ("Input", records::input(transducer)),
            ("Keys and time", records::keys_and_time(transducer)),
            ("Registers", records::registers(transducer)),
        ]);
    }
    sections.push(("Counters", records::counters(transducer)));
    // Records of text have a plan of their own.
    if !matches!(transducer.sides, Sides::Records { .. }) {
        let plan = &Plan::of(transducer, &item.facts);
        let graph = &ControlFlow::of_reachable(transducer, &item.facts);
        let explainer = Explainer {
            transducer,
            plan,
            graph,
        };
        sections.extend([
            ("Storage", explainer.storage()),
            ("Streaming", explainer.streaming()),
            ("Patterns", explainer.patterns()),
            ("Calls", explainer.calls()),
            ("Loops", explainer.loops()),
        ]);
    }
    if has_fields {
        sections.push(("Memory", memory::describe(transducer, &item.facts)));
    }
    for (title, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
        let _ = writeln!(text, "\n{title}");
        for line in lines {
            let _ = writeln!(text, "  {}", inert(line));
        }
    }
    text
}

struct Explainer<'a> {
    transducer: &'a Transducer,
    plan: &'a Plan,
    graph: &'a ControlFlow<'a>,
}

impl Explainer<'_> {
    fn storage(&self) -> Vec<String> {
        let variables = self.transducer.variables.entries();
        variables
            .map(|(id, name)| format!("{name}: {}", self.storage_of(id)))
            .collect()
    }

    fn storage_of(&self, id: VariableId) -> String {
        let plan = &self.plan.variables[id];
        let fixed = match plan.storage {
            Storage::Nowhere
                if !self
                    .plan
                    .flow
                    .iter()
                    .any(|point| point.settled.contains(&id)) =>
            {
                "[dead] never built, as none of it reaches the output"
            }
            Storage::Nowhere => "[output] is the output itself",
            Storage::Mark => {
                "[mark] lies behind the output; flushing it moves a mark, discarding it truncates"
            }
            Storage::Span if plan.prepended => {
                "[backward-span] a range of the input, reversed once when it is used"
            }
            Storage::Span => "[span] a range of the input, copied once when it is used",
            Storage::Stack => "[stack] chunks filled from the back, as it only grows, at the front",
            Storage::Rope => {
                "[rope] linked chunks, as content is joined to it and can come back to it"
            }
            Storage::Mirror(original) => {
                let original = &self.transducer.variables[original];
                return format!("[mirror] never built, as it is always `{original}` reversed");
            }
            Storage::Buffer if plan.cycle.len() > 1 => {
                "[buffer] one allocation, which changes places with others without a copy"
            }
            Storage::Buffer => match (plan.prepended, plan.appended) {
                (false, _) => "[buffer] one allocation that grows at the back",
                (true, false) => "[buffer] one allocation that grows at the front",
                (true, true) => "[buffer] one allocation that grows at both ends",
            },
        };
        fixed.to_owned()
    }

    fn streaming(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (id, name) in self.transducer.variables.entries() {
            let settled = self.settled_in(id);
            if !settled.is_empty() {
                lines.push(format!("{name} streams {}", self.within(&settled)));
            }
            let held = self.states(|state| self.plan.flow[state].held().contains(id));
            if !held.is_empty() {
                lines.push(format!(
                    "{name} is buffered {}: {}",
                    self.within(&held),
                    self.why(id)
                ));
            }
        }
        if !self.plan.streams() {
            lines.push("No output is handed over before the input ends.".to_owned());
        }
        lines
    }

    /// The first arm or `end` that keeps a variable from the front of the output.
    fn why(&self, variable: VariableId) -> String {
        let item = Item::Variable(variable);
        for state in self.states(|state| self.plan.flow[state].held().contains(variable)) {
            let (model, flow) = (&self.transducer.states[state], &self.plan.flow[state]);
            // In the order in which the arms are tried, with the `end` last.
            let arms = self
                .plan
                .state(state)
                .all_steps()
                .map(|step| Some(step.arm));
            for edge in arms
                .chain([None])
                .flat_map(|arm| &self.graph.edges[self.graph.range_of(state, arm)])
            {
                let (before, after) = (&self.plan.flow[edge.from], &self.plan.flow[edge.to]);
                if !before.held().contains(variable) {
                    continue;
                }
                let targets = edge.update.variables.keys().copied().chain([variable]);
                let mut words = targets
                    .filter(|&v| after.live.contains(v))
                    .map(|v| before.assigned(edge.update, v).collect::<Vec<_>>());
                let fate = match words.find(|word| word.contains(&item)) {
                    None => "discards it".to_owned(),
                    Some(word) => match self.in_front(edge.from, &word, item) {
                        Some(other) => format!("puts `{other}` before it"),
                        None => continue,
                    },
                };
                let arm = edge
                    .arm
                    .map_or("`end`".to_owned(), |arm| self.condition(&model.arms[arm]));
                return format!("{arm} in {} {fate}", model.name);
            }
            if let Some(word) = model.end_word() {
                let word: Vec<_> = flow.strip(word).collect();
                if !word.contains(&item) {
                    return format!("`end` in {} leaves it out", model.name);
                } else if let Some(other) = self.in_front(state.into(), &word, item) {
                    return format!("`end` in {} puts `{other}` before it", model.name);
                }
            }
        }
        "what goes before it may still change".to_owned()
    }

    /// What stands before `item` in `word` and is not settled.
    fn in_front(&self, point: PointId, word: &[Item], item: Item) -> Option<String> {
        let settled = &self.plan.flow[point].settled;
        let before = word.iter().copied().take_while(|&other| other != item);
        let before = before.filter(|other| other.variable().is_none_or(|v| !settled.contains(&v)));
        let before: Vec<_> = before.collect();
        (!before.is_empty()).then(|| self.transducer.show_word(&before))
    }

    fn condition(&self, arm: &Arm) -> String {
        let text = self.transducer.show_condition(arm);
        match text.char_indices().nth(MOST_QUOTED) {
            Some((cut, _)) => format!("`{}...`", &text[..cut]),
            None => format!("`{text}`"),
        }
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::Output => "the output".to_owned(),
            Place::Variable(variable) => format!("`{}`", self.transducer.variables[variable]),
        }
    }

    fn states(&self, wanted: impl Fn(StateId) -> bool) -> Vec<StateId> {
        self.plan
            .states
            .iter()
            .map(|state| state.id)
            .filter(|&id| wanted(id))
            .collect()
    }

    fn settled_in(&self, variable: VariableId) -> Vec<StateId> {
        self.states(|state| self.plan.flow[state].settled.contains(&variable))
    }

    fn within(&self, states: &[StateId]) -> String {
        if states.len() == self.plan.states.len() {
            return "in every state".to_owned();
        }
        let names = states
            .iter()
            .take(MOST_NAMED)
            .map(|&id| &*self.transducer.states[id].name);
        let names = names.collect::<Vec<_>>().join(", ");
        match states.len().saturating_sub(MOST_NAMED) {
            0 => format!("in {names}"),
            more => format!("in {names} and {more} more"),
        }
    }
}
