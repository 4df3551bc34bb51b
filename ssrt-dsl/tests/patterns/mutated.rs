//! Mutated sources never make the front end panic, and those that pass its checks can be run.

use std::{env, fs};

use fastrand::Rng;
use ssrt_dsl::compile::analyze;
use ssrt_dsl::fingerprint::fingerprint;
use ssrt_dsl::interpret::run_bytes;
use ssrt_dsl::model::Sides;
use ssrt_dsl::plan::explain;
use ssrt_dsl::render::{self, Style};
use ssrt_dsl::source::Source;

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "|", "*", "+?", "?", "{0}", "{2,}", "{99999}", "^", "$", "\\", "\\b", "\\B",
    "é", "(?u)", "(?i)", "(?x)", "(?R)", "#", "(?&CELL)", "(?&", "(?<x>", "(?<n>a)", "\"", "r\"", "\\u{e9}", ",",
    ";", " _ ", " else ", " curr ", " n ", " x ", " g0 ", " + 1", " >> 9", " & curr", "\"ab\"[", "Csv(", "T(",
    " 18446744073709551615", " if n < 2", "emit [curr];", "n += 1;", "state _ {}", "begin [1];", "const A = A;",
    ".", ".0", " ~ ", " - ", "-1.5", " 60s", " <= ", "has(", "key k;", "clock t;", " after 1 => S0,", ": time", " for X<",
    "fields n: text;", " if header", "curr.n", " r.t ", " from csv(\"n\")", " true ", " bytes ",
];

fn originals() -> Vec<String> {
    let folders = ["jobs", "patterns", "records", "records/jobs"]
        .map(|name| fs::read_dir(format!("../tests/conformance/{name}")).unwrap());
    let mut paths: Vec<_> = folders
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|kind| kind == "ssrt"));
    paths.sort();
    let texts = paths.iter().map(|path| fs::read_to_string(path).unwrap());
    texts
        .chain([include_str!("../../src/built_in.ssrt").to_owned()])
        .collect()
}

fn mutate(text: &str, rng: &mut Rng) -> String {
    let mut characters: Vec<_> = text.chars().collect();
    for _ in 0..rng.usize(1..3) {
        let mut part = |most| {
            let start = rng.usize(..characters.len());
            start..characters.len().min(start + rng.usize(..most))
        };
        let (replaced, copied) = (part(3), part(20));
        let new = match rng.u8(..4) {
            0 => Vec::new(),
            1 => characters[copied].to_vec(),
            _ => rng.choice(PIECES).unwrap().chars().collect(),
        };
        characters.splice(replaced, new);
    }
    characters.into_iter().collect()
}

#[test]
fn mutated_sources_are_refused_or_run() {
    let setting = |name, default| env::var(name).map_or(default, |value| value.parse().unwrap());
    let mut rng = Rng::with_seed(setting("SSRT_SEED", 1));
    let (originals, mut accepted) = (originals(), 0);
    for _ in 0..setting("SSRT_MUTANTS", 1000) {
        let source =
            Source::from_bytes("mutant", mutate(rng.choice(&originals).unwrap(), &mut rng))
                .unwrap();
        let passed = std::panic::catch_unwind(|| {
            let analysis = analyze(&source.text);
            render::diagnostics(&source, &analysis.diagnostics, Style::Plain);
            for item in &analysis.program.transducers {
                let transducer = &item.transducer;
                fingerprint(transducer);
                for (id, state) in transducer.states.entries() {
                    (0..state.arms.len()).for_each(|arm| drop(transducer.show_statements(id, arm)));
                }
                match transducer.sides {
                    Sides::Bytes => drop(run_bytes(transducer, b"ab,c 12\n\"x\"\xff\n")),
                    _ => drop(explain(item)),
                }
            }
            !analysis.has_errors()
        });
        accepted +=
            usize::from(passed.unwrap_or_else(|_| panic!("on this source:\n{}", source.text)));
    }
    assert!(accepted > 30, "{accepted}");
}
