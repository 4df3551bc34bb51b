//! Finds where registers may be unset, by a breadth-first search for all registers at once.

use std::collections::HashMap;
use std::ops::Range;

use super::fits::{Fits, example};
use super::{branches, replay};
use crate::control_flow::{ControlFlow, Edge};
use crate::diagnostic::{Diagnostic, Kind, Report, Span, brief};
use crate::limits::Budget;
use crate::liveness::needs_last;
use crate::lower::Uses;
use crate::model::{
    End, Guard, IdVec, LetterId, PointId, Rank, RegisterId, RegisterSet, Sides, StateId, Update,
    Value,
};
use crate::resolve::{Draft, quoted, spelled};

pub struct Paths<'d> {
    draft: &'d Draft,
    fits: &'d Fits,
    graph: ControlFlow<'d>,
    /// For each edge, the registers that its guards show to be set.
    shown: Vec<RegisterSet>,
    /// In the order found, which is by the length of the path.
    visits: Vec<Visit>,
    /// The registers that some path leaves unset; `None` where no path leads.
    unset: IdVec<PointId, Option<RegisterSet>>,
    /// The same for each value of the counter behind `goto`, so that what one branch stores
    /// counts for the state that it names.
    unset_by_goto: HashMap<(PointId, u64), RegisterSet>,
    visits_of: IdVec<PointId, Vec<usize>>,
}

/// An arrival at a point that is the first, or that leaves registers unset which no earlier did.
#[derive(Clone, Copy)]
struct Visit {
    point: PointId,
    goto: u64,
    unset: RegisterSet,
    /// The visit before it, and the edge taken from there.
    from: Option<(usize, usize)>,
}

impl<'d> Paths<'d> {
    pub fn explore(draft: &'d Draft, fits: &'d Fits, steps: &mut Budget) -> Self {
        let graph = ControlFlow::along(&draft.transducer, |state, arm| {
            arm.is_none_or(|arm| fits[state][arm].is_possible())
        });
        let mut shown = branches::set_on_each_edge(&graph, steps);
        for (edge, shown) in graph.edges.iter().zip(&mut shown) {
            if let (Some(arm), 0) = (edge.arm, edge.block) {
                *shown = fits[edge.state][arm].equal;
            }
        }
        let mut paths = Self {
            draft,
            fits,
            shown,
            visits: Vec::new(),
            unset: graph.map(|_| None),
            unset_by_goto: HashMap::new(),
            visits_of: graph.map(|_| Vec::new()),
            graph,
        };
        if !fits.is_empty() {
            paths.arrive(Visit {
                point: StateId::INITIAL.into(),
                goto: 0,
                unset: draft.transducer.registers.ids().collect(),
                from: None,
            });
        }
        let mut next = 0;
        while let Some(&visit) = paths.visits.get(next) {
            for index in paths.edges_from(visit) {
                let Edge { to, update, .. } = paths.graph.edges[index];
                let counter = draft.transducer.extensions.goto;
                let change = counter.and_then(|counter| update.counters.get(&counter));
                paths.arrive(Visit {
                    point: to,
                    goto: change.map_or(visit.goto, |change| change.apply(visit.goto)),
                    unset: unset_after(update, RegisterSet(visit.unset.0 & !paths.shown[index].0)),
                    from: Some((next, index)),
                });
            }
            next += 1;
        }
        paths
    }

    /// The indices of the edges on which a visit can go on.
    fn edges_from(&self, visit: Visit) -> Vec<usize> {
        let (draft, mut indices) = (self.draft, Vec::new());
        for &index in self.graph.outgoing_indices(visit.point) {
            let edge = &self.graph.edges[index];
            match (edge.guard, edge.arm) {
                (Some(Guard::Count(test)), _)
                    if Some(test.counter) == draft.transducer.extensions.goto =>
                {
                    if test.holds(visit.goto) {
                        return vec![index];
                    }
                }
                (_, Some(arm))
                    if !draft.arms[draft.states[edge.state].arms[arm]].has_known_effect => {}
                _ => indices.push(index),
            }
        }
        indices
    }

    fn arrive(&mut self, mut visit: Visit) {
        let known = self.unset_by_goto.get(&(visit.point, visit.goto)).copied();
        let before = known.unwrap_or_default().0;
        visit.unset.0 &= !before;
        if visit.unset.0 != 0 || known.is_none() {
            let both = RegisterSet(before | visit.unset.0);
            self.unset_by_goto.insert((visit.point, visit.goto), both);
            self.unset[visit.point].get_or_insert_default().0 |= visit.unset.0;
            self.visits_of[visit.point].push(self.visits.len());
            self.visits.push(visit);
        }
    }

    pub fn reaches(&self, state: StateId) -> bool {
        self.unset[state].is_some()
    }

    pub fn set_registers(&self, state: StateId) -> RegisterSet {
        let unset = self.unset[state].unwrap_or_default();
        let all = self.draft.transducer.registers.ids();
        all.filter(|&register| !unset.contains(register)).collect()
    }

    pub fn check(&self, source: &str, report: &mut Report) {
        let transducer = &self.draft.transducer;
        let mut check = |uses: &Uses, unset: RegisterSet, state, edge: Option<&Edge<'d>>| {
            for (item, span) in &uses.values {
                let mut read = transducer.extensions.registers_read(*item).iter();
                if let Some(register) = read.find(|&register| unset.contains(register)) {
                    let describe = || self.describe(source, state, edge, register, span);
                    report.push_with(Kind::Unset, span, describe);
                }
            }
        };
        for (edge, shown) in self.graph.edges.iter().zip(&self.shown) {
            let unset = RegisterSet(self.unset[edge.from].unwrap_or_default().0 & !shown.0);
            let uses = &self.draft.uses(edge.state, edge.arm)[edge.block];
            check(uses, unset, edge.state, Some(edge));
        }
        for (id, state) in transducer.states.entries() {
            if let (Some(End::Word(_)), [uses]) = (&state.end, self.draft.uses(id, None)) {
                check(uses, self.unset[id].unwrap_or_default(), id, None);
            }
        }
        if !self.fits.is_empty() && transducer.end_reads_curr(StateId::INITIAL) {
            self.check_empty_input(report);
        } else if !self.fits.is_empty() && needs_last(&self.graph)[StateId::INITIAL] {
            report.push(self.curr_after_timers());
        }
    }

    fn check_empty_input(&self, report: &mut Report) {
        let extensions = &self.draft.transducer.extensions;
        for uses in self.draft.uses(StateId::INITIAL, None) {
            let written = uses
                .values
                .iter()
                .filter(|(item, _)| extensions.reads_curr(*item));
            for span in written.map(|(_, span)| span).chain(&uses.curr) {
                report.push(self.curr_on_empty_input(span));
            }
        }
    }

    /// The edges of a shortest path that leaves a register unset at a point.
    fn path(&self, point: PointId, register: RegisterId) -> Vec<&Edge<'d>> {
        let mut visits = self.visits_of[point].iter().map(|&at| self.visits[at]);
        let first = visits.find(|visit| visit.unset.contains(register));
        let links = std::iter::successors(first.and_then(|visit| visit.from), |&(at, _)| {
            self.visits[at].from
        });
        let mut edges: Vec<_> = links.map(|(_, edge)| &self.graph.edges[edge]).collect();
        edges.reverse();
        edges
    }

    /// Says how a run gets here, and whether an input was found that does.
    fn show_path(&self, edges: &[&Edge<'d>]) -> (String, bool) {
        const AT_EACH_END: usize = 8;
        let transducer = &self.draft.transducer;
        let steps: Vec<_> = edges.iter().filter_map(|edge| edge.starts_step()).collect();
        let input = replay::input_along(&self.graph, edges, |state, arm| {
            let ranges = self.fits[state][arm].letters.iter();
            let all = ranges.clone().flat_map(|r| r.start().0..=r.end().0);
            ranges.map(example).chain(all.map(LetterId))
        });
        let show = |range: Range<usize>| {
            let parts = range.map(|at| match (&input, steps[at]) {
                (Some(input), _) => brief(&transducer.show_letter(input[at])),
                (None, (state, arm)) => {
                    brief(&transducer.show_condition(&transducer.states[state].arms[arm]))
                }
            });
            let separator = if input.is_some() { " " } else { "`, `" };
            parts.collect::<Vec<_>>().join(separator)
        };
        let what = if input.is_some() { "input" } else { "path" };
        let text = match steps.len() {
            0 => "the empty input".to_owned(),
            length if length <= 3 * AT_EACH_END => format!("the {what} `{}`", show(0..length)),
            length => {
                let (first, last) = (show(0..AT_EACH_END), show(length - AT_EACH_END..length));
                format!("the {what} `{first} ... {last}` ({length} long)")
            }
        };
        (text, input.is_some())
    }

    fn describe(
        &self,
        source: &str,
        state: StateId,
        edge: Option<&Edge<'d>>,
        register: RegisterId,
        span: &Span,
    ) -> Diagnostic {
        let transducer = &self.draft.transducer;
        let (used, name) = (
            brief(&source[span.clone()]),
            spelled(&transducer.registers[register]),
        );
        let mut edges = self.path(edge.map_or(state.into(), |edge| edge.from), register);
        // The arm that led to the state, which is not the one that has the fault.
        let arm = edge.and_then(|edge| edge.arm);
        let own = usize::from(arm.is_some() && edge.is_some_and(|edge| edge.block > 0));
        let last = edges
            .iter()
            .rev()
            .filter_map(|edge| edge.starts_step())
            .nth(own);
        let field = used
            .split([' ', '(', ')'])
            .find(|part| part.starts_with(&format!("{name}.")));
        let field = field.unwrap_or_default();
        let is_timed = arm.is_some_and(|arm| transducer.states[state].arms[arm].after.is_some());
        let is_else = arm.is_some_and(|arm| transducer.states[state].arms[arm].rank != Rank::Plain);
        let help = match (last, arm.filter(|_| !is_timed)) {
            (_, Some(_)) if !field.is_empty() && is_else => format!(
                "in place of `else`, give this arm a guard that includes `has({field})`; \
                 or put the arm in a state that is only reached with `{name} = curr;`"
            ),
            (_, Some(_)) if !field.is_empty() => format!(
                "add `has({field})` to this arm's guard, since `!=` and `!(...)` hold while `{name}` is unset; \
                 or put the arm in a state that is only reached with `{name} = curr;`"
            ),
            (None, Some(_)) if !is_else => format!(
                "let a new first state store it, with `{name} = curr;`, and lead here; \
                 or guard this arm with `if curr == {name}`"
            ),
            (None, _) => {
                format!("let a new first state store it, with `{name} = curr;`, and lead here")
            }
            (Some(_), _) => format!("add `{name} = curr;` to an arm on that path"),
        };
        let last = last.map(|(state, arm)| self.draft.states[state].arms[arm]);
        edges.extend(edge);
        let is_lone = used
            .chars()
            .all(|c| c.is_alphanumeric() || "_#".contains(c));
        let message = if is_lone {
            format!("register `{used}` may be unset when it is written")
        } else if matches!(transducer.sides, Sides::Records { .. }) {
            format!("register `{name}` may be unset when `{used}` is written")
        } else {
            format!("register `{name}` may be unset when `{used}` is computed")
        };
        let ((path, has_input), state) = (
            self.show_path(&edges),
            quoted(&transducer.states[state].name),
        );
        let mut diagnostic = Diagnostic::new(Kind::Unset, span, message)
            .note(format!(
                "{path} gets here, in state {state}, with `{name}` unset"
            ))
            .help(help);
        if !has_input {
            diagnostic = diagnostic.note(
                "this check does not follow values, so it counts a path even if no input takes it",
            );
        }
        if is_lone && used.trim_start_matches("r#") != name.trim_start_matches("r#") {
            diagnostic = diagnostic.note(format!("the block has moved `{name}` into `{used}`"));
        }
        match last {
            Some(arm) => {
                let text = format!("this arm leads there with `{name}` unset");
                diagnostic.related(&self.draft.arms[arm].site.span, text)
            }
            None => diagnostic,
        }
    }

    fn curr_after_timers(&self) -> Diagnostic {
        let span = &self.draft.states[StateId::INITIAL].site.span;
        let message = "`after` arms alone lead from this state to an `end` that uses `curr`, which is then unset";
        Diagnostic::new(Kind::Unset, span, message)
            .help("add a new first state without an `after`, whose arms lead here")
    }

    fn curr_on_empty_input(&self, span: &Span) -> Diagnostic {
        let transducer = &self.draft.transducer;
        let state = quoted(&transducer.states[StateId::INITIAL].name);
        let unit = match transducer.sides {
            Sides::Bytes => "byte",
            Sides::Alphabets { .. } => "value",
            Sides::Records { .. } => "record",
        };
        Diagnostic::new(Kind::Unset, span, "`curr` is unset if the input is empty")
            .note(format!(
                "the empty input ends in {state}, the first state, with no last {unit}"
            ))
            .help("add a new first state with `end => []`, whose arms lead here")
    }
}

fn unset_after(update: &Update, before: RegisterSet) -> RegisterSet {
    let mut after = before;
    for (&register, &value) in &update.registers {
        after.0 &= !(1 << register.0);
        if matches!(value, Value::Register(from) if before.contains(from)) {
            after.insert(register);
        }
    }
    after
}
