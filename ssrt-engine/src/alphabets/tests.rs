//! The engine against the reference interpreter, on seeded random transducers.

use fastrand::Rng;
use ssrt_dsl::interpret::{self, Rejection};
use ssrt_dsl::model::{LetterId, TransducerItem};

use super::Engine;
use crate::testing::{compile, random_length, random_source};

/// Values with equal keys are equal, so only their serial numbers show that the right one was written.
#[derive(Debug, Clone)]
struct Value {
    key: usize,
    serial: usize,
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Eq for Value {}

type Cell = super::Cell<Value>;
type Machine = super::Machine<Value>;

fn rejection(machine: &Machine, at_end: bool) -> Rejection {
    Rejection {
        position: machine.position + u64::from(!at_end),
        at_end,
        state: machine.state,
    }
}

fn finish(
    mut engine: Engine<'_, Value>,
    mut machine: Machine,
    mut output: Vec<Cell>,
) -> Result<Vec<Cell>, Rejection> {
    let accepted = engine.finish(&mut machine, &mut output).unwrap();
    accepted.then_some(output).ok_or(rejection(&machine, true))
}

/// Now and then the machine is parked, and if it is as good as new, forgotten.
fn run_steps(
    item: &TransducerItem,
    input: impl IntoIterator<Item = (LetterId, Value)>,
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
fn alphabets_agree_with_the_interpreter() {
    let serials = |cells: Vec<Cell>| -> Vec<_> {
        let cells = cells.into_iter();
        cells
            .map(|((letter, value), origin)| (letter, value.serial, origin))
            .collect()
    };
    let mut written = 0;
    for seed in 0..150 {
        let (source, mut random) = (random_source(seed, false), Rng::with_seed(seed));
        let item = compile(&source);
        for round in 0..12 {
            let input = (0..random_length(&mut random, round)).map(|serial| {
                let value = Value {
                    key: random.usize(..3),
                    serial,
                };
                (LetterId(random.u32(..3)), value)
            });
            let input: Vec<_> = input.collect();
            let expected = interpret::run(&item.transducer, input.clone()).map(serials);
            assert_eq!(run_steps(&item, input).map(serials), expected, "{source}");
            written += expected.map_or(0, |output| output.len());
        }
    }
    assert!(
        written > 10_000,
        "the machines wrote only {written} symbols"
    );
}
