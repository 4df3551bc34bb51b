//! What the planner decides. A lost decision leaves outputs right, so only these tests notice it.

use std::collections::BTreeSet;

use ssrt_dsl::compile::analyze;
use ssrt_dsl::control_flow::ControlFlow;
use ssrt_dsl::model::TransducerItem;
use ssrt_dsl::plan::{explain, flow};

fn checked(source: &str) -> TransducerItem {
    let mut analysis = analyze(source);
    assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics);
    analysis.program.transducers.remove(0)
}

fn machine(path: &str) -> TransducerItem {
    let path = format!("{}/../{path}.ssrt", env!("CARGO_MANIFEST_DIR"));
    checked(&std::fs::read_to_string(path).unwrap())
}

#[test]
fn each_shape_gets_its_decisions() {
    for (path, expected) in [
        ("machines/committed_rows", "buffer output"),
        ("machines/dedup", "branch-free lending output"),
        ("machines/escape_html", "output rewrite"),
        (
            "machines/failed_logins",
            "branch-free buffer lending output",
        ),
        (
            "machines/identity_or_reverse",
            "branch-free buffer fall-through lending mirror",
        ),
        ("machines/mask_quoted", "mark output run"),
        ("machines/reverse_lines", "run span stack"),
        ("machines/squeeze", "filter look-back output"),
        (
            "tests/frozen/swap_columns_v1",
            "fall-through output reset run span",
        ),
        ("benches/machines/collapse_blanks", "filter output pair"),
        (
            "benches/machines/keep_errors",
            "fall-through look-ahead mark output reset run",
        ),
        ("benches/machines/mirror_lines", "backward-span output run"),
        (
            "benches/machines/delete_comments",
            "dense fall-through look-ahead output run skip",
        ),
        (
            "benches/crates/machines/base64_encode",
            "blocks direct output resume tags",
        ),
        (
            "benches/crates/machines/keywords_20",
            "buckets call-map output run search table",
        ),
        (
            "benches/crates/machines/keywords_200",
            "call-map hashed output run search table",
        ),
        (
            "benches/crates/machines/utf8_validate",
            "direct search sequences skip",
        ),
        (
            "machines/redact",
            "back-up call-map direct output pattern-run resume run tags unbounded",
        ),
        ("benches/machines/splice", "branch-free rope"),
        ("benches/machines/nest_in_turn", "branch-free buffer paired"),
        ("benches/machines/triage", "branch-free buffer output sort"),
        ("machines/reverse_runs", "buffer lending"),
        (
            "benches/machines/cut_fields",
            "dense dense-filter fall-through output run skip",
        ),
        ("benches/machines/split_planes", "buffer deal"),
    ] {
        let text = explain(&machine(path));
        let tags = text
            .split(" [")
            .skip(1)
            .filter_map(|rest| Some(rest.split_once(']')?.0));
        let expected: BTreeSet<_> = expected.split(' ').collect();
        assert_eq!(tags.collect::<BTreeSet<_>>(), expected, "{text}");
    }
}

#[test]
fn one_long_arm_is_enough_to_outline() {
    let word = "curr, ".repeat(1000);
    let item = checked(&format!(
        "transducer T: bytes -> bytes {{ variables x; state S {{ _ => {{ x += [{word}]; }} end => [x] }} }}"
    ));
    assert!(explain(&item).contains("[outlined]"));
}

/// The settled variables of each state.
fn settled(states: &str) -> Vec<String> {
    let item = checked(&format!(
        "transducer T: bytes -> bytes {{ variables x, y; {states} }}"
    ));
    let flow = flow(&ControlFlow::of_reachable(&item.transducer, &item.facts));
    let names = |ids: &[_]| {
        ids.iter()
            .map(|&id| &*item.transducer.variables[id])
            .collect()
    };
    flow.iter().map(|state| names(&state.settled)).collect()
}

#[test]
fn output_is_settled_just_when_nothing_can_come_before_it() {
    assert_eq!(
        settled("state A { _ => { x += [curr]; } end => [x] }"),
        ["x"]
    );
    assert_eq!(
        settled("state A { _ => { x = [curr, x]; } end => [x] }"),
        [""]
    );
    assert_eq!(
        settled("state A { _ => { x += [curr]; } end => ['>', x] }"),
        [""]
    );
    assert_eq!(
        settled("state A { 0 => { x = []; } else => { x += [curr]; } end => [x] }"),
        [""]
    );
    // A variable that is always empty is not in the way.
    assert_eq!(
        settled("state A { _ => { x += [curr]; } end => [y, x] }"),
        ["x"]
    );
    // Nor is a path on which the input cannot be accepted.
    let doomed =
        "state A { 0 => B { x = [curr, x]; } else => { x += [curr]; } end => [x] } state B {}";
    assert_eq!(settled(doomed), ["x", ""]);
    // Content stays settled when it changes its variable, and what follows it can settle too.
    let handed_on = "state A { 0 => B { (x, y) = ([], [x]); } else => { x += [curr]; } }
        state B { _ => { x += [curr]; } end => [y, x] }";
    assert_eq!(settled(handed_on), ["x", "yx"]);
}

#[test]
fn explain_says_what_is_buffered_and_why() {
    let text = explain(&machine("machines/committed_rows"));
    assert!(text.contains("emitted streams in every state"), "{text}");
    let reason = "rows is buffered in Open: `Commit if curr == id` in Open puts `[curr]` before it";
    assert!(text.contains(reason), "{text}");
}
