//! Compiles the recorded cases, the jobs and some random transducers, and lists each kind.

use ssrt_test_support::random_records as random;

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use ssrt_dsl::compile::{analyze, expand};

const RANDOM: u64 = 9;
const FORMS: [random::Form; 3] = [random::Form::Lines, random::Form::Csv, random::Form::Json];

/// The name and the text of each source in a folder.
fn sources(folder: &str) -> Vec<(String, String)> {
    println!("cargo::rerun-if-changed={folder}");
    let entries = fs::read_dir(folder).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == "ssrt"));
    paths.sort();
    let read = |path: &PathBuf| {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        (name, fs::read_to_string(path).unwrap())
    };
    paths.iter().map(read).collect()
}

fn main() {
    let random = (0..RANDOM).zip(FORMS.iter().cycle());
    let random =
        random.map(|(seed, &form)| (format!("{form:?}_{seed}"), random::source(seed, form)));
    let mut code = String::new();
    for (list, origins, sources) in [
        ("recorded", "WithOrigins", sources("../conformance/records")),
        ("jobs", "NoOrigins", sources("../conformance/records/jobs")),
        ("random", "WithOrigins", random.collect()),
    ] {
        let mut entries = String::new();
        for (index, (name, source)) in sources.iter().enumerate() {
            let analysis = analyze(source);
            assert!(!analysis.has_errors(), "{name}: {:?}", analysis.diagnostics);
            let main = &analysis.program.main_transducer().unwrap().transducer.name;
            let rust = expand(&analysis.program);
            let feed = format!(
                "pub(super) const FEED: crate::Feed<ssrt::{origins}> = crate::feed::<{main}, ssrt::{origins}>;"
            );
            writeln!(code, "mod {list}_{index} {{\n{rust}\n{feed} }}").unwrap();
            writeln!(
                entries,
                "Compiled {{ name: {name:?}, source: {source:?}, feed: {list}_{index}::FEED }},"
            )
            .unwrap();
        }
        let list = list.to_uppercase();
        writeln!(
            code,
            "/// Compiled code.\npub const {list}: &[Compiled<ssrt::{origins}>] = &[{entries}];"
        )
        .unwrap();
    }
    fs::write(
        PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("lists.rs"),
        code,
    )
    .unwrap();
}
