//! Runs the interpreter of records on both transducers.

use ssrt_dsl::interpret::records::{self, Datum, Exact, Piece, Record};

use super::file::{File, Line};
use super::input::{Input, WHOLE};
use super::values::Example;
use crate::Difference;
use crate::alphabet::spaced;
use crate::compare::report::Witness;

/// A symbol of the output, with its letter among those of both, and its origin.
type Written = (Piece, u64);

/// The way in which they differ on these records, if they do.
pub fn confirm(input: &Input, examples: &[Example], keyed: bool, attempt: u64) -> Option<Witness> {
    let lines = match input.schema {
        Some(schema) => File::lines(input, schema, examples, attempt)?,
        None => examples
            .iter()
            .map(|example| rust_value(input, example))
            .collect(),
    };
    let outputs = [0, 1].map(|side| run(input, side, &lines));
    let line = |origin: u64| &lines[origin as usize - 1];
    let is_alike = |(a, b): (&Written, &Written)| match (a.0, b.0) {
        (Piece::Symbol(a, own), Piece::Symbol(b, other)) if own != other => {
            let [own, other] = [own, other].map(|origin| &line(origin).parts[WHOLE]);
            a == b && !keyed && own.is_some() && own == other
        }
        (a, b) => a == b,
    };
    let difference = match &outputs {
        [None, None] => return None,
        [Some(a), Some(b)] if a.len() != b.len() || !a.iter().zip(b).all(is_alike) => {
            Difference::Symbols
        }
        [Some(a), Some(b)] => a
            .iter()
            .zip(b)
            .find(|(a, b)| a.1 != b.1)
            .map(|_| Difference::Origins)?,
        _ => Difference::Acceptance,
    };
    Some(Witness::Records {
        difference,
        input: lines
            .iter()
            .map(|line| format!("{}\n", line.text))
            .collect(),
        outputs: outputs.map(|output| match output {
            Some(output) => show(input, &output, difference == Difference::Origins),
            None => "(rejected)".to_owned(),
        }),
    })
}

fn run(input: &Input, side: usize, lines: &[Line]) -> Option<Vec<Written>> {
    let (model, mut all) = (input.models[side], Vec::new());
    for (origin, line) in (1..).zip(lines) {
        let Some(letter) = line.letter else { continue };
        let fields = model.extensions.fields.ids();
        all.push(Record {
            letter: input.own_letter(side, letter)?,
            origin,
            whole: line.parts[WHOLE].clone(),
            fields: fields
                .map(|field| line.parts[input.part(side, Some(field))].clone())
                .collect(),
        });
    }
    let mut output = records::run(model, &all).ok()?;
    for (piece, _) in &mut output {
        if let Piece::Symbol(letter, _) = piece {
            letter.0 = input.output_letter(side, *letter) as u32;
        }
    }
    Some(output)
}

/// As `Buy(1) { price: 5 }`, where the number stands for the whole value.
fn rust_value(input: &Input, example: &Example) -> Line {
    let datum = |exact: &Exact| Datum {
        text: match exact {
            Exact::Text(text) => format!("{:?}", String::from_utf8_lossy(text)),
            Exact::Amount(amount) => amount.to_string(),
            Exact::Bool(value) => value.to_string(),
        },
        exact: exact.clone(),
    };
    let parts = Vec::from_iter(example.parts.iter().map(|part| part.as_ref().map(datum)));
    let text_of = |part: usize| parts[part].as_ref().map_or("NaN", |datum| &datum.text);
    let field = |part| Some(format!("{}: {}", input.field(part)?.name, text_of(part)));
    let fields = Vec::from_iter((0..parts.len()).filter_map(field));
    let mut text = format!("{}({})", input.letters[example.letter], text_of(WHOLE));
    if !fields.is_empty() {
        text += &format!(" {{ {} }}", fields.join(", "));
    }
    Line {
        letter: Some(example.letter),
        text,
        parts,
    }
}

/// A value is shown as the line that it came from: `Alarm(#2)`.
fn show(input: &Input, output: &[Written], with_origins: bool) -> String {
    let runs =
        output.chunk_by(|a, b| matches!(a.0, Piece::Byte(_)) && (!with_origins || a.1 == b.1));
    spaced(runs.map(|run| {
        let text = match run[0].0 {
            Piece::Symbol(letter, line) => {
                format!("{}(#{line})", input.output_letters[letter.0 as usize])
            }
            Piece::Byte(_) => {
                let bytes = run.iter().filter_map(|written| match written.0 {
                    Piece::Byte(byte) => Some(byte),
                    Piece::Symbol(..) => None,
                });
                format!("\"{}\"", Vec::from_iter(bytes).escape_ascii())
            }
        };
        if with_origins {
            format!("{text}@{}", run[0].1)
        } else {
            text
        }
    }))
}
