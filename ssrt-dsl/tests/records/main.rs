//! Fields, order, keys and timers, from source to the interpreter.

mod corpus;
mod exact;
mod meaning;
use ssrt_test_support::random_records as random;
mod reports;

use ssrt_dsl::compile::analyze;
use ssrt_dsl::model::TransducerItem;

const EVENTS: &str =
    "alphabet E from json { fields n: number, t: number, at: time; A if curr.e == \"a\", B }";

/// A source with one transducer on `E`. `|||` parts other items from its members.
fn source(text: &str) -> String {
    let (items, members) = text.split_once("|||").unwrap_or((EVENTS, text));
    let output = if items.contains(" for ") {
        "E"
    } else {
        "bytes"
    };
    format!("{items} transducer T: E -> {output} {{ {members} }}")
}

#[track_caller]
fn checked(source: &str) -> TransducerItem {
    let analysis = analyze(source);
    assert!(
        !analysis.has_errors(),
        "{source}: {:#?}",
        analysis.diagnostics
    );
    analysis.program.main_transducer().unwrap().clone()
}

/// The kinds of its errors and warnings.
fn kinds(text: &str) -> Vec<&'static str> {
    let diagnostics = analyze(&source(text)).diagnostics;
    diagnostics.iter().map(|one| one.kind.name()).collect()
}
