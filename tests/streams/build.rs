//! Compiles the repository's transducers that the tests use, and random ones over Rust values.

use std::fmt::Write as _;
use std::path::Path;
use std::{env, fs};

use ssrt_dsl::compile::{analyze, expand};

use ssrt_test_support::random_records as random;

const EXAMPLES: [&str; 7] = [
    "committed_rows",
    "dedup",
    "identity_or_reverse",
    "reverse",
    "reverse_runs",
    "swap_names",
    "third_or_fourth",
];

fn setting(name: &str, default: u64) -> u64 {
    println!("cargo:rerun-if-env-changed={name}");
    env::var(name).map_or(default, |text| text.parse().expect(name))
}

/// Whether the first state fills the variable `x`, and its timer emits that.
fn has_writing_timer(source: &str) -> bool {
    let first_state = source.split("state ").nth(1).unwrap_or_default();
    let emits = |line: &str| line.contains("after ") && line.contains("emit [x]");
    first_state.contains("x += [") && first_state.lines().any(emits)
}

/// A module for each random source, and `CASES`, which lists them.
fn random_sources() -> String {
    let first = 1000 * setting("SSRT_SEED", 1);
    let (mut modules, mut cases) = (String::new(), String::new());
    let mut sources = (first..).map(|seed| (seed, random::source(seed, random::Form::Rust)));
    for index in 0..12 + setting("SSRT_EXTRA", 0) {
        // Few sources have timers that write, so half are picked for that, with a key or without.
        let suits = |(_, source): &(u64, String)| {
            index % 2 == 0
                || has_writing_timer(source) && source.contains("key ") == (index % 6 != 1)
        };
        let (seed, source) = sources.find(suits).expect("seeds do not run out");
        let analysis = analyze(&source);
        assert!(!analysis.has_errors(), "{source}");
        let code = expand(&analysis.program);
        writeln!(modules, "mod seed_{seed} {{ use super::Sample;\n{code}}}").unwrap();
        let clock = source
            .lines()
            .find_map(|line| line.trim().strip_prefix("clock "));
        let clock = clock.unwrap_or_default().trim_end_matches(';');
        writeln!(cases, "case!(seed_{seed}, {source:?}, {clock}),").unwrap();
    }
    format!("{modules}const CASES: &[Case] = &[\n{cases}];\n")
}

fn main() {
    let mut build = ssrt_dsl::Build::new();
    for name in EXAMPLES {
        build.file(format!("../../machines/{name}.ssrt"));
    }
    build
        .dir("../frozen")
        .file("../../benches/machines/splice.ssrt")
        .file("../../benches/machines/triage.ssrt")
        .compile();
    let path = Path::new(&env::var("OUT_DIR").unwrap()).join("random_sources.rs");
    fs::write(path, random_sources()).unwrap();
}
