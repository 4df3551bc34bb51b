//! Patterns, counters, constants, computed bytes and calls, from source to the interpreter.

mod branches;
mod exact;
mod meaning;
mod mutated;

use ssrt_dsl::compile::analyze;
use ssrt_dsl::model::TransducerItem;

/// A source with one byte transducer. `|||` parts the items before it from its members.
fn source(text: &str) -> String {
    let (items, members) = text.split_once("|||").unwrap_or(("", text));
    format!("{items} transducer T: bytes -> bytes {{ {members} }}")
}

#[track_caller]
fn checked(text: &str) -> TransducerItem {
    let mut analysis = analyze(&source(text));
    assert!(
        !analysis.has_errors(),
        "{text}: {:#?}",
        analysis.diagnostics
    );
    analysis.program.transducers.pop().unwrap()
}

/// The kinds of its errors and warnings.
fn kinds(text: &str) -> Vec<&'static str> {
    let diagnostics = analyze(&source(text)).diagnostics;
    diagnostics.iter().map(|one| one.kind.name()).collect()
}
