//! Compiles the repository's transducers and seeded random ones, and lists them.
//!
//! `SSRT_SEED` picks other random ones, and `SSRT_EXTRA` more of each kind.
//! `SSRT_LARGE` is how many have 45 to 100 states.
//! `SSRT_ONLY` lists words, one of which a name must hold, to be tested.

mod generate;
mod hubs;
mod kernels;
mod loops;
mod patterns;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use ssrt_dsl::compile::analyze;
use ssrt_dsl::model::Sides;
use ssrt_dsl::plan::{Context, Plan, StatePlan, Strategy, explain};
use ssrt_test_support::random_branches::with_branches;

/// How many random transducers must show each decision of the planner.
const EACH_DECISION: usize = 2;
/// The sources without patterns show these often enough.
const SWEEPS_AND_STORAGE: [&str; 6] =
    ["dead", "output", "buffer", "span", "backward-span", "stack"];
const CANDIDATES: usize = 400;
const LOOP_CANDIDATES: usize = 60;
const PATTERN_CANDIDATES: usize = 120;

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    let mut sources = BTreeMap::new();
    for folder in [
        "../../machines",
        "../frozen",
        "../../benches/crates/machines",
        "../conformance/runs",
        "../conformance/patterns",
        "../conformance/jobs",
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
                let source = fs::read_to_string(path).expect("a readable source");
                // `tests/records` has these.
                if folder == "../../machines" && reads_records(&source) {
                    continue;
                }
                // Both folders of recorded cases number their sources.
                let prefix = if folder.ends_with("patterns") {
                    "patterns_"
                } else {
                    ""
                };
                assert!(
                    sources.insert(format!("{prefix}{name}"), source).is_none(),
                    "{name} twice"
                );
            }
        }
    }
    let mut rng = fastrand::Rng::with_seed(setting("SSRT_SEED", 1));
    let extra = setting("SSRT_EXTRA", 4) as usize;
    for (kind, bytes) in [("words", false), ("bytes", true)] {
        for (index, source) in varied(
            || generate::small(&mut rng, bytes),
            CANDIDATES,
            extra,
            EACH_DECISION,
            &[],
        )
        .into_iter()
        .enumerate()
        {
            sources.insert(format!("seeded_{kind}_{index}"), source);
        }
    }
    let large = [
        (
            "words_split",
            Size::Split,
            large_words as fn(&mut _, _) -> _,
        ),
        ("words_outlined", Size::Outlined, large_words),
        ("bytes_table", Size::Table, |rng, states| {
            generate::large(rng, true, states)
        }),
        (
            "bytes_guarded_table",
            Size::Table,
            generate::large_with_registers,
        ),
        ("patterns_table", Size::Table, |rng, states| {
            patterns::large(rng, states, 10)
        }),
        ("patterns_outlined", Size::Outlined, |rng, states| {
            patterns::large(rng, states, 1)
        }),
    ];
    for (name, size, generate) in large {
        let states = if size == Size::Outlined { 60 } else { 28 };
        let found = std::iter::repeat_with(|| generate(&mut rng, states))
            .find(|source| Size::of(source) == Some(size));
        sources.insert(
            format!("seeded_{name}_0"),
            found.expect("the search is endless"),
        );
    }
    for index in 0..8 + 2 * extra {
        sources.insert(format!("seeded_kernels_{index}"), kernels::source(&mut rng));
    }
    let patterns = varied(
        || patterns::source(&mut rng),
        PATTERN_CANDIDATES,
        extra,
        2,
        &SWEEPS_AND_STORAGE,
    );
    sources.extend(
        patterns
            .into_iter()
            .enumerate()
            .map(|(index, source)| (format!("seeded_patterns_{index}"), source)),
    );
    let loops = varied(
        || loops::source(&mut rng),
        LOOP_CANDIDATES,
        extra,
        2,
        &SWEEPS_AND_STORAGE,
    );
    for (index, source) in loops.into_iter().enumerate() {
        sources.insert(format!("seeded_loops_{index}"), source);
    }
    // Each kind of source above gives one with `if`s, `goto`s and `end` blocks, and the small kinds more.
    let originals = sources.iter().filter_map(|(name, source)| {
        let (kind, index) = name.strip_prefix("seeded_")?.rsplit_once('_')?;
        let is_wanted = index.parse::<usize>().ok()? < extra.div_ceil(2)
            && (source.len() < 4000 || kind.contains("table") || extra > 4);
        is_wanted.then(|| {
            (
                format!("seeded_branches_{kind}_{index}"),
                with_branches(source, rng.u64(..)),
            )
        })
    });
    sources.extend(originals.collect::<Vec<_>>());
    let count = setting("SSRT_LARGE", 1) as usize;
    // Skipping to the rarest mixture lets even a short run have it.
    let hubs = std::iter::repeat_with(|| hubs::source(&mut rng));
    let hubs = hubs.skip_while(|source| !has_kernel_and_pair_beside_table(source));
    for (index, source) in hubs.take(count).enumerate() {
        sources.insert(format!("seeded_hubs_{index}"), source);
    }
    write_modules(&sources, &out);
}

fn plan_of(source: &str) -> Option<Plan> {
    let analysis = analyze(source);
    let item = analysis
        .program
        .main_transducer()
        .filter(|_| !analysis.has_errors())?;
    Some(Plan::of(&item.transducer, &item.facts))
}

fn has_kernel_and_pair_beside_table(source: &str) -> bool {
    let plan = plan_of(source).expect("hubs are valid");
    let has_both = |state: &StatePlan| {
        let context = state.sweep.as_ref().map(|sweep| &sweep.context);
        state.patterns.is_none()
            && state.kernel.is_some()
            && matches!(context, Some(Context::State(..)))
    };
    matches!(plan.strategy, Strategy::Table { .. }) && plan.states.iter().any(has_both)
}

fn large_words(rng: &mut fastrand::Rng, states: usize) -> String {
    generate::large(rng, false, states)
}

/// How a large transducer is laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Size {
    Split,
    Outlined,
    Table,
}

impl Size {
    fn of(source: &str) -> Option<Self> {
        match plan_of(source)?.strategy {
            Strategy::Table { .. } => Some(Self::Table),
            Strategy::Split { groups, outlined } if groups.len() > 1 => Some(if outlined {
                Self::Outlined
            } else {
                Self::Split
            }),
            Strategy::Split { .. } | Strategy::Inline { .. } => None,
        }
    }
}

fn setting(name: &str, default: u64) -> u64 {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).map_or(default, |text| text.parse().expect("a number"))
}

/// The first `extra` valid sources, and then those that show a decision which is still rare.
fn varied(
    mut generate: impl FnMut() -> String,
    candidates: usize,
    extra: usize,
    each: usize,
    known: &[&str],
) -> Vec<String> {
    let (mut chosen, mut seen) = (Vec::new(), BTreeMap::<String, usize>::new());
    for _ in 0..candidates + 2 * extra {
        let source = generate();
        let analysis = analyze(&source);
        let Some(item) = analysis
            .program
            .main_transducer()
            .filter(|_| !analysis.has_errors())
        else {
            continue;
        };
        let text = explain(item);
        let tags = text
            .split(" [")
            .skip(1)
            .filter_map(|rest| Some(rest.split_once(']')?.0));
        let mut tags: Vec<_> = tags.filter(|tag| !known.contains(tag)).collect();
        tags.sort_unstable();
        tags.dedup();
        let is_rare = |tag: &&str| seen.get(*tag).is_none_or(|&count| count < each + extra / 8);
        if chosen.len() < extra || tags.iter().any(is_rare) {
            tags.iter()
                .for_each(|&tag| *seen.entry(tag.to_owned()).or_default() += 1);
            chosen.push(source);
        }
    }
    chosen
}

fn reads_records(source: &str) -> bool {
    let transducers = analyze(source).program.transducers;
    (transducers.iter()).any(|item| matches!(item.transducer.sides, Sides::Records { .. }))
}

fn write_modules(sources: &BTreeMap<String, String>, out: &Path) {
    let (mut modules, mut list) = (String::new(), String::new());
    println!("cargo::rerun-if-env-changed=SSRT_ONLY");
    let only = env::var("SSRT_ONLY").unwrap_or_default();
    for (name, source) in sources {
        let is_wanted = only.split(',').any(|word| name.contains(word));
        // Tests name some machines, so those stay. They cost little unless they are listed.
        if !is_wanted && name.contains(|c: char| c.is_ascii_digit()) && !name.ends_with("_v1") {
            continue;
        }
        let analysis = analyze(source);
        assert!(!analysis.has_errors(), "{name}: {:?}", analysis.diagnostics);
        let code = ssrt_dsl::compile::expand(&analysis.program);
        fs::write(out.join(format!("{name}.rs")), code).expect("a writable folder");
        let _ = writeln!(
            modules,
            "/// Compiled code.\npub mod {name} {{ include!(\"{name}.rs\"); }}"
        );

        let transducer = &analysis.program.main_transducer().expect(name).transducer;
        let path = format!("{name}::{}", transducer.name);
        let code = match &transducer.sides {
            Sides::Records { .. } => unreachable!("they are left out"),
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
        if is_wanted {
            let _ = writeln!(list, "Compiled::new({name:?}, {source:?}, {code}),");
        }
    }
    let all = "/// Every compiled transducer.\n#[must_use] #[allow(clippy::too_many_lines)] pub fn all() -> Vec<Compiled>";
    fs::write(
        out.join("machines.rs"),
        format!("{modules}{all} {{ vec![\n{list}] }}"),
    )
    .expect("a writable folder");
}
