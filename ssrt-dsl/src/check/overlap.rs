//! Words the error for two arms that fit the same symbol or text.

use super::example_values;
use super::guards::{Outcome, Overlap};
use crate::automaton::Example;
use crate::diagnostic::{Diagnostic, Kind, Report, brief};
use crate::model::{
    Arm, CounterTest, Guard, LetterId, Rank, RegisterSet, StateId, Transducer, string_literal,
};
use crate::resolve::{Draft, quoted};

/// What both arms fit.
#[derive(Clone, Copy)]
pub enum Shared<'e> {
    Letter(LetterId),
    Text(&'e Example),
    Timer,
}

/// `found` counts among the arms of `state`.
pub fn report(
    source: &str,
    draft: &Draft,
    state: StateId,
    shared: Shared<'_>,
    found: &Overlap,
    report: &mut Report,
) {
    let span = |index: usize| &draft.arms[draft.states[state].arms[index]].site.span;
    let (earlier, later) = (span(found.earlier), span(found.later));
    report.push_with(Kind::Overlap, later, || {
        let transducer = &draft.transducer;
        let state = &transducer.states[state];
        let (first, second) = (&state.arms[found.earlier], &state.arms[found.later]);
        let mut example = match shared {
            Shared::Letter(letter) => format!("`{}`", brief(&transducer.show_letter(letter))),
            Shared::Timer => "its timer".to_owned(),
            Shared::Text(example) => show_example(example),
        };
        let mentioned = RegisterSet(first.guard.registers().0 | second.guard.registers().0);
        if !found.outcome.answers.is_empty() {
            example += &format!(
                " when {}",
                example_values::describe(transducer, &found.outcome.answers)
            );
        } else if mentioned.0 != 0 || !found.outcome.counts.is_empty() {
            let outcome = as_guard(&found.outcome, mentioned);
            example += &format!(" when `{}`", transducer.show_guard(&outcome));
        }
        let message = format!(
            "two arms of state {} both fit {example}",
            quoted(&state.name)
        );
        let other = format!("the other arm, `{}`", brief(&source[earlier.clone()]));
        Diagnostic::new(Kind::Overlap, later, message)
            .related(earlier, other)
            .note(match shared {
                Shared::Letter(_) => "arms have no order, so at most one may fit a symbol",
                Shared::Timer => "arms have no order, so at most one may fit when the timer is due",
                Shared::Text(_) => {
                    "arms have no order: the longest match is taken, and only `else` breaks a tie"
                }
            })
            .help(mend(transducer, first, second))
    });
}

fn show_example(example: &Example) -> String {
    let quote = |bytes: &[u8]| format!("`{}`", brief(&string_literal(bytes)));
    let text = quote(&example.text);
    if example.before.is_none() && example.after.is_empty() {
        return text;
    }
    let whole = [example.before.as_slice(), &example.text, &example.after].concat();
    format!("{text} in the input {}", quote(&whole))
}

fn as_guard(outcome: &Outcome, registers: RegisterSet) -> Guard {
    let tests = registers.iter().map(|register| {
        let test = Guard::Equal(register);
        if outcome.equal.contains(register) {
            test
        } else {
            test.opposite()
        }
    });
    let counts = outcome.counts.iter().map(|&(counter, value)| {
        Guard::Count(CounterTest {
            counter,
            min: value,
            max: value,
        })
    });
    Guard::All(tests.chain(counts).collect())
}

/// Whether an arm seems to take no more than another, so that the other should be the `else`.
fn is_within(transducer: &Transducer, arm: &Arm, other: &Arm) -> bool {
    let breadth = |arm: &Arm| match arm.pattern {
        Some(id) => {
            let alternatives = transducer.extensions.patterns[id].alternatives.iter();
            alternatives
                .map(|one| one.regex.breadth())
                .max()
                .unwrap_or(0)
        }
        None => arm.letters.len(),
    };
    match (arm.pattern, other.pattern) {
        (None, None) => arm.letters.difference(&other.letters).is_empty(),
        _ => breadth(arm) < breadth(other),
    }
}

fn mend(transducer: &Transducer, earlier: &Arm, later: &Arm) -> String {
    let as_else = |which, arm: &Arm| {
        let condition = match transducer.show_alternatives(arm).as_str() {
            "_" => "else".to_owned(),
            letters => format!("{} else", brief(letters)),
        };
        format!("write {which} arm as `{condition} =>`, to take only what is left")
    };
    let within_earlier = is_within(transducer, later, earlier);
    match (earlier.guard == Guard::TRUE, later.guard == Guard::TRUE) {
        _ if (&earlier.letters, earlier.pattern, &earlier.guard)
            == (&later.letters, later.pattern, &later.guard) =>
        {
            "remove one, or join their blocks in one arm".to_owned()
        }
        _ if later.rank != Rank::Plain && earlier.pattern.or(later.pattern).is_some() => {
            "change one of the `else` arms so that it cannot match that text".to_owned()
        }
        _ if later.rank != Rank::Plain => "name each letter in only one `else` arm".to_owned(),
        (true, unguarded) if within_earlier || !unguarded => as_else("the other", earlier),
        (_, true) => as_else("this", later),
        _ => {
            let mut parts = match &later.guard {
                Guard::All(parts) => parts.clone(),
                guard => vec![guard.clone()],
            };
            parts.push(earlier.guard.clone().opposite());
            match transducer.show_guard(&Guard::All(parts)) {
                guard if guard.len() <= 120 => {
                    format!("to let the other arm win, write `if {guard}`")
                }
                _ => "to let the other arm win, add `&& !(its guard)` to this guard".to_owned(),
            }
        }
    }
}
