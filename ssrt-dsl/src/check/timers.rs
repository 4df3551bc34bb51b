//! Checks that each state has one duration, and that `after` arms alone form no cycle.

use crate::diagnostic::{Diagnostic, Kind, Report, Span};
use crate::model::{Arm, IdVec, StateId};
use crate::resolve::{Draft, quoted, spelled};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Waiting,
    OnPath,
    Done,
}

pub fn check(draft: &Draft, report: &mut Report) {
    if draft.transducer.extensions.clock.is_none() {
        return;
    }
    for state in draft.transducer.states.ids() {
        let duration = |arm: &Arm| arm.after.as_ref()?.value.decimal();
        let mut arms = after_arms(draft, state);
        if let Some((first, earlier)) = arms.next()
            && let Some((_, span)) = arms.find(|(arm, _)| duration(arm) != duration(first))
        {
            report.push_with(Kind::Overlap, span, || {
                two_durations(draft, state, span, earlier)
            });
        }
    }
    check_cycles(draft, report);
}

fn after_arms(draft: &Draft, state: StateId) -> impl Iterator<Item = (&Arm, &Span)> {
    let arms = draft.transducer.states[state].arms.iter();
    let arms = arms
        .zip(&draft.states[state].arms)
        .filter(|(arm, _)| arm.after.is_some());
    arms.map(|(arm, &written)| (arm, &draft.arms[written].site.span))
}

/// The states that a state's `after` arms may name.
fn named_by_timer(draft: &Draft, state: StateId) -> impl Iterator<Item = (StateId, &Span)> {
    after_arms(draft, state).flat_map(|(arm, span)| {
        let named = arm.body.targets().filter(|target| target.restarts_timer);
        named.map(move |target| (target.state, span))
    })
}

/// A depth-first search, with its own stack: a chain may be as long as there are states.
fn check_cycles(draft: &Draft, report: &mut Report) {
    let mut progress: IdVec<StateId, _> = draft.states.map(|_| Progress::Waiting);
    for start in draft.states.ids() {
        if progress[start] == Progress::Done {
            continue;
        }
        let mut path = vec![(start, named_by_timer(draft, start))];
        while let Some((state, targets)) = path.last_mut() {
            progress[*state] = Progress::OnPath;
            let Some((target, span)) = targets.next() else {
                progress[*state] = Progress::Done;
                path.pop();
                continue;
            };
            match progress[target] {
                Progress::Waiting => path.push((target, named_by_timer(draft, target))),
                Progress::OnPath => {
                    report.push_with(Kind::Name, span, || cycle(draft, target, span))
                }
                Progress::Done => {}
            }
        }
    }
}

fn two_durations(draft: &Draft, state: StateId, span: &Span, earlier: &Span) -> Diagnostic {
    let name = quoted(&draft.transducer.states[state].name);
    let message = format!("state {name} has `after` arms with different durations");
    Diagnostic::new(Kind::Overlap, span, message)
        .related(earlier, "the other duration")
        .note("a machine has one timer")
        .help("let the shorter one lead to a new state, whose `after` waits for the rest")
}

fn cycle(draft: &Draft, state: StateId, span: &Span) -> Diagnostic {
    let name = spelled(&draft.transducer.states[state].name);
    let message = format!("`after` arms alone lead from state `{name}` back to it");
    Diagnostic::new(Kind::Name, span, message)
        .note("one leap of the clock could then take any number of steps")
        .help(format!(
            "lead to a state without `after`, which the next record leaves for `{name}`; \
             or name no state, to fire once"
        ))
}
