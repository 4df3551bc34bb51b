//! The engine against the reference interpreter, on seeded random transducers.

use ssrt_test_support::random_records as random;

use std::sync::Arc;

use fastrand::Rng;
use ssrt_dsl::interpret::records::{Piece, Run};
use ssrt_dsl::model::{Sides, TransducerItem};
use ssrt_dsl::plan::records::{RecordPlan, Wanted};
use ssrt_records_runtime::__private::prelude::{Buffer, ByteCell};
use ssrt_records_runtime::__private::{Notice, Observer, Runner};
use ssrt_records_runtime::RecordError;

use super::{Program, layout};
use crate::testing::compile;
use random::Form;

struct Strict;

impl<C> Observer<C> for Strict {
    fn notice(&mut self, _: Notice, _: &mut Buffer<C>) {}

    fn key_rejected(&mut self, error: RecordError, _: &mut Buffer<C>) -> Result<(), RecordError> {
        Err(error)
    }
}

/// For each input, the output, and the line of any rejection.
fn run<C: ByteCell>(item: &TransducerItem, inputs: &[String]) -> Vec<(Vec<C>, Option<u64>)> {
    let Sides::Records { input, schema } = &item.transducer.sides else {
        panic!("it reads records");
    };
    let plan = &RecordPlan::of(item, schema, Wanted::Needed);
    let layout = Arc::new(layout(item, (input, schema), plan));
    let outcomes = inputs.iter().map(|input| {
        let program = Program::new(&item.transducer.extensions, plan);
        let mut runner = Runner::new(layout.clone(), program, layout.schema.reader_options());
        let outcome = (runner.feed(input.as_bytes(), &mut Strict))
            .and_then(|()| runner.end_input(&mut Strict))
            .and_then(|()| runner.finish(&mut Strict));
        let line = outcome.err().map(|error| error.line().unwrap_or(0));
        (runner.output().as_slice().to_vec(), line)
    });
    outcomes.collect()
}

/// Returns how many bytes were compared.
fn check(source: &str, form: Form, seed: u64) -> usize {
    let item = compile(source);
    let rows: Vec<_> = (0..8).map(|round| random::rows(seed * 8 + round)).collect();
    let inputs: Vec<_> = rows.iter().map(|rows| random::text(rows, form)).collect();
    let (with_origins, plain) = (run::<(u8, u64)>(&item, &inputs), run::<u8>(&item, &inputs));
    for (index, (cells, line)) in with_origins.iter().enumerate() {
        let (mut reference, input) = (Run::new(&item.transducer), &inputs[index]);
        let records = random::records(&item.transducer, &rows[index], form);
        let fed = records.iter().try_for_each(|record| reference.read(record));
        let rejection = fed.and_then(|()| reference.finish()).err();
        assert_eq!(*line, rejection.map(|why| why.origin), "{source}\n{input}");
        let pieces = cells
            .iter()
            .map(|&(byte, origin)| (Piece::Byte(byte), origin));
        let pieces: Vec<_> = pieces.collect();
        // Without a key, more than what was emitted may be settled before a rejection.
        let may_have_more = line.is_some() && item.transducer.extensions.key.is_empty();
        let compared = pieces
            .get(..reference.output().len())
            .filter(|_| may_have_more);
        assert_eq!(
            compared.unwrap_or(&pieces),
            reference.output(),
            "{source}\n{input}"
        );
        let bytes = cells.iter().map(|cell| cell.0).collect();
        assert_eq!(plain[index], (bytes, *line), "{source}\n{input}");
    }
    plain.iter().map(|(bytes, _)| bytes.len()).sum()
}

fn rounds() -> u64 {
    std::env::var("SSRT_ROUNDS").map_or(90, |rounds| rounds.parse().unwrap())
}

#[test]
fn keys_and_timers() {
    let seeds = (0..rounds()).zip([Form::Lines, Form::Csv, Form::Json].into_iter().cycle());
    let compared = seeds.map(|(seed, form)| check(&random::source(seed, form), form, seed));
    assert!(compared.sum::<usize>() as u64 > 100 * rounds());
}

/// Its arms shuffle four registers and three variables, and its states read few of them.
/// Often `C` does nothing at all.
fn shuffling(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let pick = |rng: &mut Rng, options: &[&'static str]| options[rng.usize(..options.len())];
    let block = |rng: &mut Rng| {
        let stores = [(); 4].map(|()| pick(rng, &["p", "q", "r", "s", "curr"]));
        let mut words = [vec![], vec![], vec![], vec![]];
        let mut items = ["x", "y", "z", "curr.k", "Csv(curr.a)"];
        rng.shuffle(&mut items);
        for item in items {
            words[rng.usize(..4)].push(item);
        }
        let [emitted, x, y, z] = words.map(|word| word.join(", "));
        let (target, stores) = (rng.u8(..2), stores.join(", "));
        format!(
            "S{target} {{ emit [{emitted}]; (x, y, z) = ([{x}], [{y}], [{z}]); (p, q, r, s) = ({stores}); }}"
        )
    };
    let key = pick(rng, &["", "key k;"]);
    let mut text = format!(
        "alphabet E from json {{ fields n: number; A if curr.e == \"a\", B if curr.e == \"b\", C }}
         transducer T: E -> bytes {{ {key} registers p, q, r, s; variables x, y, z;"
    );
    let (end, is_inert) = (pick(rng, &["", "", "z, x"]), rng.bool());
    for state in 0..2 {
        let held = pick(rng, &["p", "q", "r", "s"]);
        let word = pick(rng, &["_", "_.a", "_.n", "_.n - curr.n"]).replace('_', held);
        let other = if is_inert {
            "{}".to_owned()
        } else {
            block(rng)
        };
        text += &format!(
            "state S{state} {{ A if has({held}.n) => {{ emit [{word}]; }} A | B else => {} C => {other} end => [{end}] }}",
            block(rng)
        );
    }
    text + "}"
}

#[test]
fn registers_and_variables_in_any_order() {
    let compared = (0..rounds()).map(|seed| check(&shuffling(seed), Form::Json, seed));
    assert!(compared.sum::<usize>() as u64 > 100 * rounds());
}
