//! The random transducers must reach every decision of the planner, or the other tests prove less.

use ssrt_differential::Code;
use ssrt_dsl::plan::explain;

const BOTH: [&str; 9] = [
    "dead",
    "output",
    "mark",
    "mirror",
    "buffer",
    "rope",
    "fall-through",
    "split",
    "outlined",
];
const WORDS: [&str; 4] = ["lending", "branch-free", "paired", "sort"];
const BYTES: [&str; 19] = [
    "dense",
    "dense-filter",
    "lagging",
    "blocks",
    "quotes",
    "sequences",
    "state-table",
    "span",
    "stack",
    "skip",
    "run",
    "filter",
    "rewrite",
    "look-back",
    "pair",
    "look-ahead",
    "reset",
    "deal",
    "backward-span",
];

#[test]
fn random_transducers_reach_every_decision() {
    let mut machines = ssrt_differential::all();
    machines.retain(|machine| machine.name.starts_with("seeded"));
    for (bytes, own) in [(false, &WORDS[..]), (true, &BYTES[..])] {
        let kind = machines
            .iter()
            .filter(|machine| matches!(machine.code, Code::Bytes(_)) == bytes);
        let plans: String = kind.map(|machine| explain(&machine.item)).collect();
        for decision in BOTH.iter().chain(own) {
            assert!(
                plans.contains(&format!("[{decision}]")),
                "no {decision} (bytes: {bytes})"
            );
        }
    }
}

const PATTERNS: [&str; 16] = [
    "direct",
    "table",
    "single-byte",
    "search",
    "back-up",
    "buckets",
    "hashed",
    "pattern-run",
    "tags",
    "guarded",
    "resume",
    "unbounded",
    "call-table",
    "call-map",
    "call",
    "rewrite",
];

#[test]
fn random_patterns_reach_every_decision() {
    let machines = ssrt_differential::all();
    let seeded = machines
        .iter()
        .filter(|machine| machine.name.starts_with("seeded_patterns"));
    let plans: String = seeded.map(|machine| explain(&machine.item)).collect();
    for decision in PATTERNS {
        assert!(plans.contains(&format!("[{decision}]")), "no {decision}");
    }
}
