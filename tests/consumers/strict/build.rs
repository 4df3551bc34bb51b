//! Writes one module for each source in the repository. Lints treat included code more strictly
//! than a macro's, so every source is expanded, and the example machines go through the macro too.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::path::Path;
use std::{env, fs};

use ssrt_dsl::compile::{analyze, expand};

const FOLDERS: [&str; 9] = [
    "tests/conformance/records/jobs",
    "tests/consumers/strict/sources",
    "benches/crates/machines",
    "tests/conformance/patterns",
    "machines",
    "benches/machines",
    "tests/conformance/runs",
    "tests/differential/machines",
    "tests/frozen",
];

/// Those that are allowed are about the names and paths that a source itself has.
const CLIPPY: &str = "#[deny(clippy::nursery, clippy::restriction)]
#[allow(clippy::blanket_clippy_restriction_lints, clippy::allow_attributes, clippy::allow_attributes_without_reason)]
#[allow(clippy::min_ident_chars, clippy::absolute_paths)]";

/// A constant or static for each lower-case word in the code, to get in the way of its variables.
fn namesakes(rust: &str) -> String {
    let words = rust.split(|c: char| !c.is_alphanumeric() && c != '_');
    let words: BTreeSet<_> = words
        .filter(|word| word.starts_with(|c: char| c.is_ascii_lowercase()))
        .filter(|word| !["crate", "self", "super"].contains(word))
        .collect();
    let mut items = String::new();
    for (word, kind) in words.iter().zip(["const", "static"].iter().cycle()) {
        let attributes = "#[doc(hidden)] #[allow(non_upper_case_globals, clippy::arbitrary_source_item_ordering)]";
        writeln!(items, "{attributes} pub {kind} r#{word}: () = ();").unwrap();
    }
    items
}

fn main() {
    let mut code = String::new();
    for (index, folder) in FOLDERS.into_iter().enumerate() {
        let path = Path::new("../../..").join(folder);
        println!("cargo:rerun-if-changed={}", path.display());
        for entry in fs::read_dir(path).unwrap() {
            let path = entry.unwrap().path();
            if path.extension().is_none_or(|extension| extension != "ssrt") {
                continue;
            }
            let name = path
                .file_stem()
                .unwrap()
                .to_str()
                .unwrap()
                .replace('-', "_");
            let source = fs::read_to_string(&path).unwrap();
            let analysis = analyze(&source);
            assert!(!analysis.has_errors(), "{path:?}");
            let rust = expand(&analysis.program);
            let namesakes = namesakes(&rust);
            let suffix = match folder {
                "machines" => "expanded".to_owned(),
                _ => index.to_string(),
            };
            writeln!(
                code,
                "/// Expanded.\n{CLIPPY}\npub mod {name}_{suffix} {{\n{namesakes}{rust}}}"
            )
            .unwrap();
            if folder == "machines" || folder.ends_with("sources") {
                let call = format!("ssrt::ssrt! {{\n{source}}}");
                writeln!(code, "/// By macro.\n{CLIPPY}\npub mod {name} {{\n{call}}}").unwrap();
            }
        }
    }
    fs::write(
        Path::new(&env::var("OUT_DIR").unwrap()).join("all.rs"),
        code,
    )
    .unwrap();
}
