//! The conformance cases and the random sources, through the checks and the interpreter.

use std::fs;
use std::path::PathBuf;

use regex_automata::nfa::thompson::pikevm::PikeVM;
use serde_json::{Value, json};
use ssrt_dsl::compile::analyze;
use ssrt_dsl::interpret::records::{self, Datum, Piece, Record};
use ssrt_dsl::model::{
    Comparand, Condition, Decimal, FieldKind, Guard, Needle, Sides, Test, Transducer, calendar,
};

use crate::checked;
use crate::random::{self, Form};

fn sources(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(format!("../tests/conformance/{folder}")).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|kind| kind == "ssrt"));
    assert!(!paths.is_empty());
    paths
}

/// Splits a line of JSON, for an alphabet that captures nothing and compares only with literals.
fn split(transducer: &Transducer, line: &str, origin: u64) -> Record {
    let Sides::Records { schema, .. } = &transducer.sides else {
        panic!("it reads records");
    };
    let object: serde_json::Map<_, _> = serde_json::from_str(line).unwrap();
    let fields = transducer.extensions.fields.map(|field| {
        let text = match object.get(&field.name)? {
            Value::Null => return None,
            Value::String(text) => text.clone(),
            other => other.to_string(),
        };
        Some(match field.kind {
            FieldKind::Number(_) => Datum::of_amount(&text, Decimal::parse(&text).unwrap()),
            FieldKind::Time(_) => Datum::of_amount(&text, calendar::parse(&text).unwrap()),
            _ => Datum::of_text(text),
        })
    });
    let holds = |leaf: &Guard| {
        let test = leaf.tests().next().unwrap();
        let datum = fields[test.accesses()[0].field.unwrap()].as_ref()?;
        Some(match test {
            Test::Has(_) => true,
            Test::Search(search) => match &search.needle {
                Needle::Text(text) => datum.text.contains(text),
                Needle::Regex { expression, .. } => {
                    let engine = PikeVM::new(expression).unwrap();
                    engine.is_match(&mut engine.create_cache(), &datum.text)
                }
            },
            Test::Compare(comparison) => match &comparison.right {
                Comparand::Literal(literal) => comparison
                    .relation
                    .holds(datum.exact.cmp(&(&literal.value).into())),
                Comparand::Access(_) => panic!("it compares two fields"),
            },
        })
    };
    let letter = schema.conditions.id_of(|condition| {
        matches!(condition, Condition::Guard(guard) if guard.holds_if(&mut |leaf| holds(leaf) == Some(true)))
    });
    Record {
        letter: letter.unwrap(),
        origin,
        whole: Some(Datum::of_text(line)),
        fields,
    }
}

pub fn split_all(transducer: &Transducer, input: &str) -> Vec<Record> {
    let lines = input.lines().zip(1..).filter(|(line, _)| !line.is_empty());
    lines
        .map(|(line, origin)| split(transducer, line, origin))
        .collect()
}

pub fn text_of(output: &[(Piece, u64)]) -> String {
    let character = |(piece, _): &(Piece, u64)| match *piece {
        Piece::Byte(byte) => char::from(byte),
        Piece::Symbol(..) => panic!("the output is bytes"),
    };
    output.iter().map(character).collect()
}

#[test]
fn the_interpreter_gives_the_expected_outputs_and_origins() {
    for path in sources("records") {
        let transducer = checked(&fs::read_to_string(&path).unwrap()).transducer;
        for line in fs::read_to_string(path.with_extension("jsonl"))
            .unwrap()
            .lines()
        {
            let mut expected: Value = serde_json::from_str(line).unwrap();
            let input = expected.as_object_mut().unwrap().remove("input").unwrap();
            let input = input.as_str().unwrap();
            let output = records::run(&transducer, &split_all(&transducer, input)).unwrap();
            let origins: Vec<_> = output.iter().map(|(_, origin)| origin).collect();
            let found = json!({"output": text_of(&output), "origins": origins});
            assert_eq!(found, expected, "{path:?} on\n{input}");
        }
    }
}

#[test]
fn the_jobs_draw_no_warning() {
    for path in sources("records/jobs") {
        let diagnostics = analyze(&fs::read_to_string(&path).unwrap()).diagnostics;
        assert!(diagnostics.is_empty(), "{path:?}: {diagnostics:#?}");
    }
}

/// The interpreter asserts, at each step, what the checks of overlap and of unset registers promise.
#[test]
fn random_sources_pass_the_checks_and_run() {
    let (mut written, mut rejected) = (0, 0);
    for (seed, form) in (0..80).zip(
        [Form::Lines, Form::Csv, Form::Json, Form::Rust]
            .into_iter()
            .cycle(),
    ) {
        let transducer = checked(&random::source(seed, form)).transducer;
        for input in 0..6 {
            let rows = random::rows(seed * 6 + input);
            let records = random::records(&transducer, &rows, form);
            match records::run(&transducer, &records) {
                Ok(output) => written += usize::from(output.len() > 3),
                Err(_) => rejected += 1,
            }
        }
    }
    assert!(written > 200 && rejected > 10, "{written} {rejected}");
}
