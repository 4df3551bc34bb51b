//! The conformance corpus through the checker and the reference interpreter.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use ssrt_dsl::compile::analyze;
use ssrt_dsl::interpret::{self, Rejection};
use ssrt_dsl::model::{LetterId, Sides, Transducer};
use ssrt_dsl::source::Source;

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new("..").join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect();
    assert!(!paths.is_empty());
    paths
}

#[test]
fn each_faulty_source_gets_one_error_of_the_marked_kind_on_the_marked_line() {
    let folders = [
        "tests/conformance/errors",
        "tests/conformance/patterns/errors",
        "tests/conformance/records/errors",
    ];
    for path in folders.iter().flat_map(|folder| files(folder, "ssrt")) {
        let source = Source::read(&path).unwrap();
        let mut lines = source.text.lines().zip(1..);
        let marked = lines.find_map(|(text, line)| Some((text.split_once("//~ ")?.1, line)));
        let diagnostics = analyze(&source.text).diagnostics;
        let found: Vec<_> = diagnostics
            .iter()
            .map(|found| (found.kind.name(), source.position(found.span.start).0))
            .collect();
        assert_eq!(found, [marked.unwrap()], "{path:?}: {diagnostics:#?}");
    }
}

#[test]
fn the_interpreter_gives_the_expected_outputs_origins_and_rejections() {
    let folders = ["tests/conformance/runs", "tests/conformance/patterns"];
    for cases in folders.iter().flat_map(|folder| files(folder, "jsonl")) {
        let beside = cases.with_extension("ssrt");
        let elsewhere = ["../machines", "../tests/frozen"]
            .map(|folder| Path::new(folder).join(beside.file_name().unwrap()));
        let path = elsewhere
            .into_iter()
            .find(|path| path.exists())
            .unwrap_or(beside);
        let analysis = analyze(&Source::read(&path).unwrap().text);
        assert!(
            !analysis.has_errors(),
            "{path:?}: {:#?}",
            analysis.diagnostics
        );
        let transducer = &analysis.program.main_transducer().unwrap().transducer;
        for line in fs::read_to_string(&cases).unwrap().lines() {
            let mut expected: Value = serde_json::from_str(line).unwrap();
            let input = expected.as_object_mut().unwrap().remove("input").unwrap();
            let found = run(transducer, &input).unwrap_or_else(|rejection| {
                json!({"rejected": {"position": rejection.position, "at_end": rejection.at_end}})
            });
            assert_eq!(found, expected, "{path:?} on {input}");
        }
    }
}

#[test]
fn the_interpreter_does_each_job() {
    for path in files("tests/conformance/jobs", "ssrt") {
        let analysis = analyze(&Source::read(&path).unwrap().text);
        assert!(
            analysis.diagnostics.is_empty(),
            "{path:?}: {:#?}",
            analysis.diagnostics
        );
        let transducer = &analysis.program.main_transducer().unwrap().transducer;
        let [input, expected] =
            ["input", "expected"].map(|kind| fs::read(path.with_extension(kind)).unwrap());
        let output = interpret::run_bytes(transducer, &input).unwrap();
        let output: Vec<_> = output.into_iter().map(|(byte, _)| byte).collect();
        assert_eq!(
            output.escape_ascii().to_string(),
            expected.escape_ascii().to_string(),
            "{path:?}"
        );
    }
}

#[test]
fn the_example_machines_draw_no_warning() {
    for path in files("machines", "ssrt") {
        let diagnostics = analyze(&Source::read(&path).unwrap().text).diagnostics;
        assert!(diagnostics.is_empty(), "{path:?}: {diagnostics:#?}");
    }
}

/// The result in the corpus's own form.
fn run(transducer: &Transducer, input: &Value) -> Result<Value, Rejection> {
    let Sides::Alphabets {
        input: from,
        output: to,
    } = &transducer.sides
    else {
        let bytes: Vec<_> = input.as_str().unwrap().chars().map(|c| c as u8).collect();
        let output = interpret::run_bytes(transducer, &bytes)?.into_iter();
        let (text, origins): (String, Vec<_>) = output.map(|(b, at)| (char::from(b), at)).unzip();
        return Ok(json!({"output": text, "origins": origins}));
    };
    let symbols = input.as_array().unwrap().iter();
    let symbols = symbols.map(|s| (from.letter(s[0].as_str().unwrap()).unwrap(), &s[1]));
    let output = interpret::run::<(LetterId, _)>(transducer, symbols)?.into_iter();
    let output = output.map(|((letter, value), at)| json!([to.letters[letter], value, at]));
    Ok(json!({"output": output.collect::<Vec<_>>()}))
}
