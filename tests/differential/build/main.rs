//! Compiles the repository's transducers and seeded random ones, and lists them.
//!
//! `SSRT_SEED` picks other random ones, and `SSRT_EXTRA` more of each kind.

mod generate;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use ssrt_dsl::compile::analyze;
use ssrt_dsl::model::Sides;
use ssrt_dsl::plan::{Plan, explain};

/// How many random transducers must show each decision of the planner.
const EACH_DECISION: usize = 3;
const CANDIDATES: usize = 600;

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    let mut sources = BTreeMap::new();
    for folder in [
        "../../machines",
        "../conformance/runs",
        "../../benches/machines",
        "machines",
    ] {
        println!("cargo::rerun-if-changed={folder}");
        for entry in fs::read_dir(folder).expect("a folder of the repository") {
            let path = entry.expect("a readable folder").path();
            if path
                .extension()
                .is_some_and(|extension| extension == "ssrt")
            {
                let name = path
                    .file_stem()
                    .expect("a file")
                    .to_string_lossy()
                    .into_owned();
                sources.insert(name, fs::read_to_string(path).expect("a readable source"));
            }
        }
    }
    let mut rng = fastrand::Rng::with_seed(setting("SSRT_SEED", 1));
    let extra = setting("SSRT_EXTRA", 8) as usize;
    for (kind, bytes) in [("words", false), ("bytes", true)] {
        for (index, source) in varied(&mut rng, bytes, extra).into_iter().enumerate() {
            sources.insert(format!("seeded_{kind}_{index}"), source);
        }
        for (size, states, outlined) in [("split", 28, false), ("outlined", 60, true)] {
            let mut large = std::iter::repeat_with(|| generate::large(&mut rng, bytes, states));
            let large = large.find(|source| {
                let analysis = analyze(source);
                let item = &analysis.program.transducers[0];
                let plan = Plan::of(&item.transducer, &item.facts);
                plan.groups.len() > 1 && plan.outlined == outlined
            });
            sources.insert(
                format!("seeded_{kind}_{size}"),
                large.expect("the search is endless"),
            );
        }
    }
    write_modules(&sources, &out);
}

fn setting(name: &str, default: u64) -> u64 {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).map_or(default, |text| text.parse().expect("a number"))
}

/// The first `extra` valid sources, and then those that show a decision which is still rare.
fn varied(rng: &mut fastrand::Rng, bytes: bool, extra: usize) -> Vec<String> {
    let (mut chosen, mut seen) = (Vec::new(), BTreeMap::<String, usize>::new());
    for _ in 0..CANDIDATES + 2 * extra {
        let source = generate::small(rng, bytes);
        let analysis = analyze(&source);
        if analysis.has_errors() {
            continue;
        }
        let text = explain(&analysis.program.transducers[0]);
        let tags = text
            .split(" [")
            .skip(1)
            .filter_map(|rest| Some(rest.split_once(']')?.0));
        let mut tags: Vec<_> = tags.collect();
        tags.sort_unstable();
        tags.dedup();
        let is_rare = |tag: &&str| {
            seen.get(*tag)
                .is_none_or(|&count| count < EACH_DECISION + extra / 8)
        };
        if chosen.len() < extra || tags.iter().any(is_rare) {
            tags.iter()
                .for_each(|&tag| *seen.entry(tag.to_owned()).or_default() += 1);
            chosen.push(source);
        }
    }
    chosen
}

fn write_modules(sources: &BTreeMap<String, String>, out: &Path) {
    let (mut modules, mut list) = (String::new(), String::new());
    for (name, source) in sources {
        let analysis = analyze(source);
        assert!(!analysis.has_errors(), "{name}: {:?}", analysis.diagnostics);
        let code = ssrt_dsl::compile::expand(&analysis.program);
        fs::write(out.join(format!("{name}.rs")), code).expect("a writable folder");
        let _ = writeln!(
            modules,
            "/// Compiled code.\npub mod {name} {{ include!(\"{name}.rs\"); }}"
        );

        let transducer = &analysis.program.transducers[0].transducer;
        let path = format!("{name}::{}", transducer.name);
        let code = match &transducer.sides {
            Sides::Records { .. } => unreachable!("records of text have a back end of their own"),
            Sides::Bytes => format!("bytes::<{path}>()"),
            Sides::Alphabets { input, .. } => {
                let letters = input
                    .letters
                    .iter()
                    .map(|l| format!("{name}::{}::r#{l}", input.name));
                let letters = letters.collect::<Vec<_>>().join(", ");
                format!("words::<{path}>(&[{letters}], |letter| letter as u32)")
            }
        };
        let _ = writeln!(list, "Compiled::new({name:?}, {source:?}, {code}),");
    }
    let all = "/// Every compiled transducer.\n#[must_use] #[allow(clippy::too_many_lines)] pub fn all() -> Vec<Compiled>";
    fs::write(
        out.join("machines.rs"),
        format!("{modules}{all} {{ vec![\n{list}] }}"),
    )
    .expect("a writable folder");
}
