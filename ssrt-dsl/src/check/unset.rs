//! Finds where registers may be unset, by a breadth-first search for all registers at once.

use std::ops::Range;

use super::fits::{Fits, example};
use super::replay;
use crate::diagnostic::{Diagnostic, Kind, Report, Span, brief};
use crate::fold::Uses;
use crate::model::{Arm, IdVec, LetterId, Rank, RegisterId, RegisterSet, Sides, StateId, Value};
use crate::resolve::{Draft, quoted, spelled};

pub struct Paths<'d> {
    draft: &'d Draft,
    fits: &'d Fits,
    /// In the order found, which is by the length of the path.
    visits: Vec<Visit>,
    /// The registers that some path leaves unset; `None` where no path leads.
    unset: IdVec<StateId, Option<RegisterSet>>,
    visits_of: IdVec<StateId, Vec<usize>>,
}

/// An arrival in a state that is the first, or that leaves registers unset which no earlier did.
#[derive(Clone, Copy)]
struct Visit {
    state: StateId,
    unset: RegisterSet,
    /// The visit before it, and the arm taken from there.
    from: Option<(usize, usize)>,
}

impl<'d> Paths<'d> {
    pub fn explore(draft: &'d Draft, fits: &'d Fits) -> Self {
        let mut paths = Self {
            draft,
            fits,
            visits: Vec::new(),
            unset: fits.map(|_| None),
            visits_of: fits.map(|_| Vec::new()),
        };
        if !fits.is_empty() {
            let all = draft.transducer.registers.ids().collect();
            paths.arrive(StateId::INITIAL, all, None);
        }
        let mut next = 0;
        while let Some(&Visit { state, unset, .. }) = paths.visits.get(next) {
            for (index, arm) in draft.transducer.states[state].arms.iter().enumerate() {
                let fit = &fits[state][index];
                if fit.is_possible() && draft.arms[draft.states[state].arms[index]].has_known_effect
                {
                    let after = unset_after(arm, RegisterSet(unset.0 & !fit.equal.0));
                    paths.arrive(arm.target, after, Some((next, index)));
                }
            }
            next += 1;
        }
        paths
    }

    fn arrive(&mut self, state: StateId, unset: RegisterSet, from: Option<(usize, usize)>) {
        let known = self.unset[state].unwrap_or_default();
        let unset = RegisterSet(unset.0 & !known.0);
        if unset.0 != 0 || !self.reaches(state) {
            self.unset[state] = Some(RegisterSet(known.0 | unset.0));
            self.visits_of[state].push(self.visits.len());
            self.visits.push(Visit { state, unset, from });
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
        for (state, site) in self.draft.states.entries() {
            let unset = self.unset[state].unwrap_or_default();
            let mut check = |uses: &Uses, unset: RegisterSet, arm| {
                for (item, span) in &uses.values {
                    let extensions = &self.draft.transducer.extensions;
                    let mut read = extensions.registers_read(*item).iter();
                    if let Some(register) = read.find(|&register| unset.contains(register)) {
                        let describe = || self.describe(source, state, arm, register, span);
                        report.push_with(Kind::Unset, span, describe);
                    } else if arm.is_none()
                        && state == StateId::INITIAL
                        && extensions.reads_curr(*item)
                    {
                        report.push(self.curr_on_empty_input(span));
                    }
                }
            };
            for (index, fit) in self.fits[state].iter().enumerate() {
                if fit.is_possible() {
                    let unset = RegisterSet(unset.0 & !fit.equal.0);
                    check(&self.draft.arms[site.arms[index]].uses, unset, Some(index));
                }
            }
            if let Some((end, _)) = site.end {
                check(&self.draft.ends[end], unset, None);
            }
        }
    }

    /// The arms of a shortest path that leaves a register unset in a state.
    fn path(&self, state: StateId, register: RegisterId) -> Vec<(StateId, usize)> {
        let mut visits = self.visits_of[state].iter().map(|&at| self.visits[at]);
        let first = visits.find(|visit| visit.unset.contains(register));
        let mut from = first.and_then(|visit| visit.from);
        let mut steps = Vec::new();
        while let Some((at, arm)) = from {
            steps.push((self.visits[at].state, arm));
            from = self.visits[at].from;
        }
        steps.reverse();
        steps
    }

    /// Says how a run gets here, and whether an input was found that does.
    fn show_path(&self, steps: &[(StateId, usize)]) -> (String, bool) {
        const AT_EACH_END: usize = 8;
        let transducer = &self.draft.transducer;
        let input = replay::input_along(transducer, steps, |state, arm| {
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
        arm: Option<usize>,
        register: RegisterId,
        span: &Span,
    ) -> Diagnostic {
        let transducer = &self.draft.transducer;
        let (used, name) = (
            brief(&source[span.clone()]),
            spelled(&transducer.registers[register]),
        );
        let mut steps = self.path(state, register);
        let field = used
            .split([' ', '(', ')'])
            .find(|part| part.starts_with(&format!("{name}.")));
        let field = field.unwrap_or_default();
        let is_timed = arm.is_some_and(|arm| transducer.states[state].arms[arm].after.is_some());
        let is_else = arm.is_some_and(|arm| transducer.states[state].arms[arm].rank != Rank::Plain);
        let help = match (steps.last(), arm.filter(|_| !is_timed)) {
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
        let last = steps
            .last()
            .map(|&(state, arm)| self.draft.states[state].arms[arm]);
        steps.extend(arm.map(|arm| (state, arm)));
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
            self.show_path(&steps),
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

fn unset_after(arm: &Arm, before: RegisterSet) -> RegisterSet {
    let mut after = before;
    for (&register, &value) in &arm.update.registers {
        after.0 &= !(1 << register.0);
        if matches!(value, Value::Register(from) if before.contains(from)) {
            after.insert(register);
        }
    }
    after
}
