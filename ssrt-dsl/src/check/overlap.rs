//! Words the error for two arms that fit the same symbol.

use super::guards::Overlap;
use crate::diagnostic::{Diagnostic, Kind, Report, brief};
use crate::model::{Arm, Guard, LetterId, Rank, RegisterSet, StateId, Transducer};
use crate::resolve::{Draft, quoted};

/// `found` counts among the arms of `state`.
pub fn report(
    source: &str,
    draft: &Draft,
    state: StateId,
    letter: LetterId,
    found: Overlap,
    report: &mut Report,
) {
    let span = |index: usize| &draft.arms[draft.states[state].arms[index]].site.span;
    let (earlier, later) = (span(found.earlier), span(found.later));
    report.push_with(Kind::Overlap, later, || {
        let transducer = &draft.transducer;
        let state = &transducer.states[state];
        let (first, second) = (&state.arms[found.earlier], &state.arms[found.later]);
        let mut example = format!("`{}`", brief(&transducer.show_letter(letter)));
        let mentioned = RegisterSet(first.guard.registers().0 | second.guard.registers().0);
        if mentioned.0 != 0 {
            let outcome = outcome(mentioned, found.equal);
            example += &format!(" when `{}`", transducer.show_guard(&outcome));
        }
        let message = format!(
            "two arms of state {} both fit {example}",
            quoted(&state.name)
        );
        let other = format!("the other arm, `{}`", brief(&source[earlier.clone()]));
        Diagnostic::new(Kind::Overlap, later, message)
            .related(earlier, other)
            .note("arms have no order, so at most one may fit a symbol")
            .help(mend(transducer, first, second))
    });
}

fn outcome(registers: RegisterSet, equal: RegisterSet) -> Guard {
    let tests = registers.iter().map(|register| {
        let test = Guard::Equal(register);
        if equal.contains(register) {
            test
        } else {
            opposite(&test)
        }
    });
    Guard::All(tests.collect())
}

fn opposite(guard: &Guard) -> Guard {
    match guard {
        Guard::Not(inner) => (**inner).clone(),
        _ => Guard::Not(Box::new(guard.clone())),
    }
}

fn mend(transducer: &Transducer, earlier: &Arm, later: &Arm) -> String {
    let as_else = |which, arm: &Arm| {
        let condition = match transducer.show_letters(&arm.letters).as_str() {
            "_" => "else".to_owned(),
            letters => format!("{} else", brief(letters)),
        };
        format!("write {which} arm as `{condition} =>`, to take only what is left")
    };
    let within_earlier = later.letters.difference(&earlier.letters).is_empty();
    match (earlier.guard == Guard::TRUE, later.guard == Guard::TRUE) {
        _ if earlier.letters == later.letters && earlier.guard == later.guard => {
            "remove one, or join their blocks in one arm".to_owned()
        }
        _ if later.rank != Rank::Plain => "name each letter in only one `else` arm".to_owned(),
        (true, unguarded) if within_earlier || !unguarded => as_else("the other", earlier),
        (_, true) => as_else("this", later),
        _ => {
            let mut parts = match &later.guard {
                Guard::All(parts) => parts.clone(),
                guard => vec![guard.clone()],
            };
            parts.push(opposite(&earlier.guard));
            match transducer.show_guard(&Guard::All(parts)) {
                guard if guard.len() <= 120 => {
                    format!("to let the other arm win, write `if {guard}`")
                }
                _ => "to let the other arm win, add `&& !(its guard)` to this guard".to_owned(),
            }
        }
    }
}
