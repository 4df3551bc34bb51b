//! Generates code for rustc to judge: mutants that the compiler accepted, and sources at its limits.
//!
//! `SSRT_MUTANTS=1000 cargo check -p ssrt-fit --tests` tries more of them.

use std::fmt::Write as _;
use std::path::Path;
use std::{env, fs};

use ssrt_dsl::compile::{analyze, expand};
use ssrt_test_support::mutants;

fn main() {
    println!("cargo:rerun-if-env-changed=SSRT_MUTANTS");
    for folder in mutants::FOLDERS {
        println!("cargo:rerun-if-changed={folder}");
    }
    let count = env::var("SSRT_MUTANTS").map_or(60, |count| count.parse().unwrap());
    let out = env::var("OUT_DIR").unwrap();
    fs::write(Path::new(&out).join("mutants.rs"), mutants(count)).unwrap();
    fs::write(Path::new(&out).join("crowded.rs"), crowded()).unwrap();
    let analysis = analyze(&extremes());
    assert!(
        analysis.diagnostics.is_empty(),
        "{:#?}",
        analysis.diagnostics
    );
    fs::write(
        Path::new(&out).join("extremes.rs"),
        expand(&analysis.program),
    )
    .unwrap();
}

fn mutants(count: usize) -> String {
    let mut mutator = mutants::Mutator::new(2);
    let (mut code, mut kept) = (String::new(), 0);
    while kept < count {
        let analysis = analyze(&mutator.mutant());
        let program = &analysis.program;
        // A path that a mutation made up names nothing, which only rustc can know.
        if program.transducers.is_empty() || program.alphabets.iter().any(|a| a.existing.is_some())
        {
            continue;
        }
        // The stubs that stand in after an error must compile too, but they vary less.
        if !analysis.has_errors() || kept % 10 == 0 {
            writeln!(code, "mod mutant_{kept} {{\n{}}}", expand(program)).unwrap();
            kept += 1;
        }
    }
    code
}

/// A unit variant in scope turns a binding of the same name into a pattern.
fn crowded() -> String {
    let mut code = String::new();
    for (index, source) in mutants::seeds().iter().enumerate() {
        let own = expand(&analyze(source).program);
        let mut words = mutants::words(&own);
        words.retain(|word| word.starts_with(char::is_lowercase));
        words.retain(|word| !matches!(word.as_str(), "self" | "super" | "crate"));
        let letters = list(words.len(), ", ", |i| format!("r#{}", words[i]));
        let analysis = analyze(&format!("{source} alphabet Crowd {{ {letters} }}"));
        assert!(!analysis.has_errors(), "{:#?}", analysis.diagnostics);
        let rust = expand(&analysis.program);
        writeln!(code, "mod machine_{index} {{\nuse Crowd::*;\n{rust}}}").unwrap();
    }
    code
}

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn extremes() -> String {
    let letters = list(300, ", ", |i| format!("L{i}"));
    let registers = list(64, ", ", |i| format!("r{i}"));
    let shifted = list(63, ", ", |i| format!("r{i}"));
    let variables = list(256, ", ", |i| format!("x{i}"));
    let rotated = list(255, ", ", |i| format!("[x{}]", i + 1));
    let seen = list(64, " || ", |i| format!("curr == r{i}"));
    let nested = "curr == r && !(".repeat(64) + "curr == r" + &")".repeat(64);
    let long = list(4095, ", ", |i| {
        if i % 2 == 0 { "curr" } else { "'-'" }.to_owned()
    });
    format!(
        "pub alphabet Wide {{ {letters} }}
        pub transducer Widest: Wide -> Wide {{
            registers {registers};
            variables {variables};
            state Run {{
                L0 | L299 if {seen} => {{}}
                else => {{
                    ({registers}) = (curr, {shifted});
                    ({variables}) = ({rotated}, [x0, curr]);
                }}
                end => [{variables}],
            }}
        }}
        pub transducer Deepest: bytes -> bytes {{
            registers r;
            variables out;
            state Run {{
                _ if {nested} => {{}}
                else => {{ r = curr; out += [{long}]; }}
                end => [out],
            }}
        }}"
    )
}
