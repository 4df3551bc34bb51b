//! Hand-written transducers to learn from queries alone. The benchmark uses them too.

mod containers;

use std::fs;
use std::path::Path;

/// The project's own examples on data words, and the paper's f1·f2.
pub const CLASSICS: [&str; 9] = [
    "swap_names",
    "reverse",
    "dedup",
    "identity_or_reverse",
    "third_or_fourth",
    "reverse_runs",
    "committed_rows",
    "both_ways",
    "failed_logins",
];

/// Up to three registers and four letters, each hard in a way of its own.
pub const HARDER: [&str; 17] = [
    "buffers",
    "cache",
    "delay",
    "footer",
    "handshake",
    "last_value",
    "lockout",
    "mirrors",
    "nested",
    "orders",
    "period",
    "records",
    "roles",
    "swapper",
    "three_way",
    "verdict",
    "window",
];

/// Protocols and containers, which learners of register automata are commonly tried on.
pub const SYSTEMS: [&str; 17] = [
    "accounts",
    "alternating_bit",
    "call",
    "card",
    "safe",
    "session",
    "tunnel",
    "queue3",
    "queue7",
    "stack3",
    "stack7",
    "set3",
    "set5",
    "set6",
    "unique_queue3",
    "searchable_stack4",
    "map3",
];

/// The source of any machine that is named here.
pub fn source(name: &str) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let read = |folder| fs::read_to_string(root.join(format!("{folder}/{name}.ssrt"))).ok();
    let source = ["ssrt-theory/tests/learn/machines", "machines"]
        .into_iter()
        .find_map(read);
    source.or_else(|| containers::source(name)).expect(name)
}
