//! The recorded cases through compiled code.

use std::fs;

use serde_json::{Value, json};
use ssrt::{Keyed, Rejected};
use ssrt_differential::{Code, Compiled};
use ssrt_dsl::model::{LetterId, Sides};

fn rejection(rejected: &Rejected) -> Value {
    json!({"rejected": {"position": rejected.position(), "at_end": rejected.at_end()}})
}

/// The fields that a case has besides its input.
fn outcome(machine: &Compiled, input: &Value) -> Value {
    let outcome = match (&machine.code, &machine.item.transducer.sides) {
        (
            Code::Words(code),
            Sides::Alphabets {
                input: from,
                output: to,
            },
        ) => {
            let symbols = input.as_array().expect("a list").iter().map(|symbol| {
                let letter = from
                    .letter(symbol[0].as_str().expect("a name"))
                    .expect("a letter");
                let key = symbol[1].as_u64().and_then(|key| key.try_into().ok());
                (
                    letter.0,
                    Keyed {
                        key: key.expect("a small value"),
                        value: 0,
                    },
                )
            });
            code.run_plain(&symbols.collect::<Vec<_>>(), true)
                .map(|output| {
                    let output = output
                        .iter()
                        .map(|(l, v, o)| json!([to.letters[LetterId(*l)], v.key, o]));
                    json!({"output": output.collect::<Vec<_>>()})
                })
        }
        (Code::Bytes(code), _) => {
            let bytes: Vec<u8> = input
                .as_str()
                .expect("text")
                .chars()
                .map(|c| c as u8)
                .collect();
            code.run(&bytes, true).map(|output| {
                let (text, origins): (String, Vec<_>) =
                    output.iter().map(|&(b, o)| (char::from(b), o)).unzip();
                json!({"output": text, "origins": origins})
            })
        }
        (Code::Words(_), _) => unreachable!("the code is of the model"),
    };
    outcome.unwrap_or_else(|rejected| rejection(&rejected))
}

#[test]
fn compiled_code_gives_the_recorded_results() {
    let machines = ssrt_differential::all();
    let mut checked = 0;
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../conformance/runs")).unwrap()
    {
        let path = entry.unwrap().path();
        let Some(name) = path
            .file_name()
            .unwrap()
            .to_str()
            .unwrap()
            .strip_suffix(".jsonl")
        else {
            continue;
        };
        let machine = machines
            .iter()
            .find(|machine| machine.name == name)
            .expect(name);
        for line in fs::read_to_string(&path).unwrap().lines() {
            let mut case: Value = serde_json::from_str(line).unwrap();
            let input = case.as_object_mut().unwrap().remove("input").unwrap();
            assert_eq!(outcome(machine, &input), case, "{name} on {input}");
            checked += 1;
        }
    }
    assert!(checked > 500, "only {checked} cases were found");
}
