//! Every case of the conformance corpus, through the command.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::{machine, ssrt, workspace};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(workspace().join("tests/conformance").join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect();
    assert!(paths.len() > 15);
    paths
}

fn bytes(text: &Value) -> Vec<u8> {
    let characters = text.as_str().unwrap().chars();
    characters.map(|c| u8::try_from(c).unwrap()).collect()
}

/// Symbols in the text form.
fn lines(word: &Value) -> Vec<u8> {
    let line = |symbol: &Value| {
        let columns = symbol.as_array().unwrap().iter();
        let columns: Vec<_> = columns.map(|c| c.to_string().replace('"', "")).collect();
        columns.join("\t") + "\n"
    };
    let word = word.as_array().unwrap().iter();
    word.map(line).collect::<String>().into_bytes()
}

fn check_case(source: &Path, case: &Value) {
    let is_bytes = case["input"].is_string();
    let encode = if is_bytes { bytes } else { lines };
    let input = encode(&case["input"]);
    let outcome = ssrt(
        "run",
        source,
        if is_bytes { &[] } else { &["--origins"] },
        &input,
    );
    let rejected = &case["rejected"];
    if rejected["at_end"] == true {
        outcome.says(1, &["which has no `end`"]);
    } else if rejected["at_end"] == false {
        let unit = if is_bytes { "byte" } else { "symbol" };
        outcome.says(1, &[&format!("at {unit} {}:", rejected["position"])]);
    } else {
        assert_eq!(
            outcome.says(0, &[]).stdout,
            encode(&case["output"]),
            "{case}"
        );
    }
    if let Some(expected) = case["origins"].as_array() {
        let outcome = ssrt("run", source, &["--origins"], &input);
        let origin = |line: &str| line.split_once('\t').unwrap().1.parse().unwrap();
        let origins: Vec<Value> = outcome.success().lines().map(origin).collect();
        assert_eq!(&origins, expected, "{case}");
    }
}

#[test]
fn runs() {
    // Each case is a process, and there are thousands, so two threads share them.
    let all = [files("runs", "jsonl"), files("patterns", "jsonl")].concat();
    std::thread::scope(|scope| {
        scope.spawn(|| check_files(all.iter().step_by(2)));
        check_files(all.iter().skip(1).step_by(2));
    });
}

fn check_files<'a>(files: impl Iterator<Item = &'a PathBuf>) {
    for cases in files {
        let mut source = cases.with_extension("ssrt");
        if !source.exists() {
            source = machine(cases.file_stem().unwrap().to_str().unwrap());
        }
        for case in fs::read_to_string(cases).unwrap().lines() {
            check_case(&source, &serde_json::from_str(case).unwrap());
        }
    }
}

#[test]
fn records() {
    for cases in files("records", "jsonl") {
        for case in fs::read_to_string(&cases).unwrap().lines() {
            let case: Value = serde_json::from_str(case).unwrap();
            let (mut expected, mut at) = (String::new(), 0);
            for line in case["output"].as_str().unwrap().split_inclusive('\n') {
                expected += &format!("{}\t{line}", case["origins"][at]);
                at += line.len();
            }
            let source = cases.with_extension("ssrt");
            let outcome = ssrt("run", source, &["--origins"], bytes(&case["input"]));
            assert_eq!(outcome.says(0, &[]).text(), expected, "{case}");
        }
    }
}

#[test]
fn jobs() {
    for source in [files("jobs", "ssrt"), files("records/jobs", "ssrt")].concat() {
        let read = |extension| fs::read(source.with_extension(extension)).unwrap();
        let outcome = ssrt("run", &source, &[], read("input"));
        assert!(
            outcome.says(0, &[]).stdout == read("expected"),
            "{}",
            source.display()
        );
    }
}

#[test]
fn errors_as_json() {
    for path in files("errors", "ssrt") {
        let text = fs::read_to_string(&path).unwrap();
        let mut lines = text.lines().zip(1..);
        let marked = lines.find_map(|(line, number)| Some((line.split_once("//~ ")?.1, number)));
        let (kind, line) = marked.unwrap();
        let outcome = ssrt("check", &path, &["--message-format", "json"], "");
        let found: Value = serde_json::from_str(outcome.says(1, &[]).text()).unwrap();
        assert_eq!(
            (&found["kind"], &found["line"]),
            (&kind.into(), &line.into())
        );
    }
}
