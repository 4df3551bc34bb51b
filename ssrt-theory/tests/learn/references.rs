//! Hand-written transducers to learn from queries alone. The benchmark uses them too.

#[path = "containers.rs"]
mod containers;

use std::path::Path;

use ssrt_theory::{Function, Output, Ssrt, Symbol, Transduction};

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

pub fn load(name: &str) -> Ssrt {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = ["tests/learn/machines", "../machines"].map(|f| root.join(f).join(name));
    let mut sources = paths.iter().map(|path| path.with_extension("ssrt"));
    let source = sources.find_map(|path| std::fs::read_to_string(path).ok());
    let source = source.or_else(|| containers::source(name));
    Ssrt::parse(&source.expect(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// `machine` as a closure, so that the learner has nothing but its answers.
pub fn black_box(machine: &Ssrt) -> Function<impl Fn(&[Symbol]) -> Option<Output>> {
    let [input, output] = [machine.input(), machine.output()].map(|alphabet| {
        alphabet
            .letters()
            .filter_map(|letter| alphabet.name(letter))
    });
    Function::new(input, output, |word| machine.apply(word))
}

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
