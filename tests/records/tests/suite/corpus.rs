//! Recorded cases, jobs as people save their files, and random transducers against the interpreter.

use std::fs;
use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};
use ssrt_dsl::compile::analyze;
use ssrt_dsl::interpret::records::{Piece, Run};
use ssrt_record_tests::{JOBS, RANDOM, RECORDED};

use crate::random::{self, Form};

fn read(path: &str) -> String {
    fs::read_to_string(format!("../conformance/records/{path}")).unwrap()
}

#[test]
fn recorded_cases() {
    assert!(RECORDED.len() >= 20);
    for compiled in RECORDED {
        for case in read(&format!("{}.jsonl", compiled.name)).lines() {
            let case: Value = serde_json::from_str(case).unwrap();
            let input = case["input"].as_str().unwrap();
            let (cells, error) = (compiled.feed)(input.as_bytes(), 7);
            let (bytes, origins): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
            let output = String::from_utf8(bytes).unwrap();
            let found = json!({"input": input, "output": output, "origins": origins});
            assert_eq!((found, error), (case.clone(), None), "{}", compiled.name);
        }
    }
}

/// The same text, as various programs save it.
fn saved(text: &str) -> [Vec<u8>; 6] {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    let unended = text.strip_suffix('\n').filter(|rest| !rest.ends_with('\n'));
    [
        text.into(),
        unended.unwrap_or(text).into(),
        text.replace('\n', "\r").into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into(),
        packer.finish().unwrap(),
    ]
}

#[test]
fn jobs_however_their_inputs_are_saved_and_cut() {
    assert!(JOBS.len() >= 20);
    for job in JOBS {
        let expected = read(&format!("jobs/{}.expected", job.name));
        for (form, input) in saved(&read(&format!("jobs/{}.input", job.name)))
            .iter()
            .enumerate()
        {
            for size in [3, usize::MAX] {
                let (output, error) = (job.feed)(input, size);
                let found = (String::from_utf8(output).unwrap(), error);
                assert_eq!(
                    found,
                    (expected.clone(), None),
                    "{} in form {form}",
                    job.name
                );
            }
        }
    }
}

#[test]
fn random_transducers_agree_with_the_interpreter() {
    let mut written = 0;
    for compiled in RANDOM {
        let forms = [Form::Lines, Form::Csv, Form::Json];
        let form = forms
            .into_iter()
            .find(|form| compiled.name.starts_with(&format!("{form:?}")));
        let (form, program) = (form.unwrap(), analyze(compiled.source).program);
        let transducer = &program.main_transducer().unwrap().transducer;
        for rows in (0..60).map(random::rows) {
            let (mut run, input) = (Run::new(transducer), random::text(&rows, form));
            let records = random::records(transducer, &rows, form);
            let fed = records.iter().try_for_each(|record| run.read(record));
            let rejection = fed.and_then(|()| run.finish()).err();
            let (output, error) = (compiled.feed)(input.as_bytes(), 50);
            let lines = (
                error.map(|error| error.line().unwrap_or(0)),
                rejection.map(|why| why.origin),
            );
            assert_eq!(lines.0, lines.1, "{}\n{input}", compiled.source);
            if lines.0.is_none() {
                let pieces = output
                    .iter()
                    .map(|&(byte, origin)| (Piece::Byte(byte), origin));
                assert_eq!(
                    pieces.collect::<Vec<_>>(),
                    run.output(),
                    "{}\n{input}",
                    compiled.source
                );
                written += output.len();
            }
        }
    }
    assert!(written > 5000, "{written}");
}
