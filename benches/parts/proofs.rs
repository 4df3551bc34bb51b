//! How long proofs about real jobs take: `cargo bench --bench proofs`.
//!
//! Each time includes reading the sources. A wrong verdict, or none, ends the benchmark.

use std::time::Instant;

use ssrt_theory::{Claim, Proof, Search, Ssrt};

const JOBS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../crates/machines");
const BY_HAND: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../../ssrt-theory/tests/suite/proofs/machines"
);

const CLAIMS: [(&str, &str, Claim); 5] = [
    ("html_escape", "never writes `<`", Claim::Never("<")),
    (
        "redact_ipv4",
        "leaves no address",
        Claim::Never(r"\b\d{1,3}(\.\d{1,3}){3}\b"),
    ),
    (
        "base64_encode",
        "always writes base64",
        Claim::Always("([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?"),
    ),
    ("keywords_200", "leaves no `planet`", Claim::Never("planet")),
    (
        "latin1_to_utf8",
        "always writes UTF-8",
        Claim::Always("(?su).*"),
    ),
];

fn read(folder: &str, name: &str) -> Ssrt {
    Ssrt::read(format!("{folder}/{name}.ssrt")).unwrap()
}

fn row(name: &str, what: &str, proves: impl FnOnce(Ssrt) -> bool) {
    let start = Instant::now();
    assert!(proves(read(JOBS, name)), "{name} {what}");
    println!(
        "| `{name}` {what} | {:.3} s |",
        start.elapsed().as_secs_f64()
    );
}

fn main() {
    let search = Search::new();
    println!("| Proof | Time |\n|---|---|");
    for (name, what, claim) in CLAIMS {
        row(name, what, |job| {
            search.prove(&job, claim, None) == Ok(Proof::Proved)
        });
    }
    for name in [
        "json_minify",
        "percent_decode",
        "redact_ipv4",
        "base64_encode",
    ] {
        row(name, "writes what a form without patterns does", |job| {
            search.distinguish_ignoring_origins(&job, &read(BY_HAND, name)) == Ok(None)
        });
    }
    for name in ["base64_encode", "keywords_200"] {
        row(name, "is equivalent to itself", |job| {
            search.distinguish(&job, &job) == Ok(None)
        });
    }
}
