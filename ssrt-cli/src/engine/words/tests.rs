//! The engine against the reference interpreter, on seeded random transducers.

use fastrand::Rng;
use ssrt_dsl::interpret::{self, Rejection};
use ssrt_dsl::model::{LetterId, TransducerItem};

use super::*;
use crate::engine::testing::{compile, random_length, random_source};
use crate::records::Record;

fn rejection(machine: &Machine, at_end: bool) -> Rejection {
    Rejection {
        position: machine.position + u64::from(!at_end),
        at_end,
        state: machine.state,
    }
}

fn finish(
    mut engine: Engine<'_>,
    mut machine: Machine,
    mut output: Vec<Cell>,
) -> Result<Vec<Cell>, Rejection> {
    let accepted = engine.finish(&mut machine, &mut output).unwrap();
    accepted.then_some(output).ok_or(rejection(&machine, true))
}

/// Now and then the machine is parked, and if it is as good as new, forgotten.
fn run_steps(
    item: &TransducerItem,
    input: impl IntoIterator<Item = (LetterId, Record)>,
) -> Result<Vec<Cell>, Rejection> {
    let mut engine = Engine::new(item);
    let (mut machine, mut output) = (engine.start(), Vec::new());
    for (symbol, position) in input.into_iter().zip(1..) {
        let arm = engine.choose(&machine, symbol.0, &symbol.1);
        let arm = arm.ok_or(rejection(&machine, false))?;
        engine
            .take(&mut machine, arm, symbol, position, &mut output)
            .unwrap();
        if position % 3 == 0 {
            let parked = engine.park(&mut machine);
            if engine.is_as_good_as_new(&parked) {
                machine.position = position;
            } else {
                parked.resume(&mut machine);
            }
        }
    }
    finish(engine, machine, output)
}

#[test]
fn words_agree_with_the_interpreter() {
    type Cells = Vec<((LetterId, Record), u64)>;
    // Records with equal keys are equal, so only their texts show that the right one was written.
    let texts = |cells: Cells| -> Vec<_> {
        let cells = cells.into_iter();
        cells
            .map(|((letter, record), origin)| (letter, record.text().to_owned(), origin))
            .collect()
    };
    let mut written = 0;
    for seed in 0..150 {
        let (source, mut random) = (random_source(seed, false), Rng::with_seed(seed));
        let item = compile(&source);
        for round in 0..12 {
            let input = (0..random_length(&mut random, round)).map(|index| {
                let record = Record::new(&index.to_string(), ["a", "b", "c"][random.usize(..3)]);
                (LetterId(random.u32(..3)), record)
            });
            let input: Vec<_> = input.collect();
            let expected = interpret::run(&item.transducer, input.clone()).map(texts);
            assert_eq!(run_steps(&item, input).map(texts), expected, "{source}");
            written += expected.map_or(0, |output| output.len());
        }
    }
    assert!(
        written > 10_000,
        "the machines wrote only {written} symbols"
    );
}
