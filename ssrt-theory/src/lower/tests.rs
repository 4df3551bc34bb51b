//! The lowered machines of random sources, run beside the interpreter.

use ssrt_dsl::interpret::run_bytes;
use ssrt_test_support::random_patterns::{Features, Source, inputs};

use super::{Atom, ByteSet, Extent, FINAL, INITIAL, Lowered, Lowering, Tables, Timing};
use crate::counters::Tally;
use crate::{Search, Ssrt};

/// Bytes, each with the step that wrote it.
type Output = Vec<(u8, u64)>;

/// The output of every path that accepts.
fn outputs(machine: &Lowered, tables: &Tables, input: &[u8]) -> Vec<Output> {
    let constant = |bytes: &[u8]| Output::from_iter(bytes.iter().map(|&byte| (byte, 0)));
    let mut runs = vec![(INITIAL, Vec::<Output>::new(), Vec::<u64>::new())];
    for (step, &read) in (1..).zip(input) {
        for (state, variables, tallies) in std::mem::take(&mut runs) {
            let number = |tally: &Tally| match *tally {
                Tally::Exactly(value) => value,
                Tally::Added(tally, amount) => tallies.get(tally).unwrap_or(&0) + amount,
            };
            let content = |atom: &Atom| match atom {
                Atom::Variable(variable) => variables[*variable].clone(),
                Atom::Byte(byte) => vec![(tables.value(*byte, read), step)],
                Atom::Number(tally) => number(tally)
                    .to_string()
                    .bytes()
                    .map(|digit| (digit, step))
                    .collect(),
            };
            for edge in machine.edges[state]
                .iter()
                .filter(|edge| edge.bytes.contains(read))
            {
                let effect = machine.effect(edge);
                let words = effect
                    .words
                    .iter()
                    .map(|word| word.iter().flat_map(content).collect());
                runs.push((
                    edge.target,
                    words.collect(),
                    effect.tallies.iter().map(number).collect(),
                ));
            }
        }
    }
    let accepted = runs
        .into_iter()
        .filter(|run| run.0 == FINAL)
        .map(|run| run.1[0].clone());
    let on_empty = machine
        .on_empty
        .as_deref()
        .filter(|_| input.is_empty())
        .map(constant);
    let with_begin = |output: Output| [constant(&machine.begin), output].concat();
    accepted.chain(on_empty).map(with_begin).collect()
}

#[test]
fn lowering_keeps_outputs_and_origins() {
    let factor: u64 = std::env::var("SSRT_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    let mut accepted = 0;
    for seed in 0..8 * factor {
        let features = [
            Features::Usual,
            Features::Rare,
            Features::Counting,
            Features::Rare,
        ];
        let source = Source::new(seed, features[seed as usize % 4]).text();
        let machine = Ssrt::parse_named(&source, "T").unwrap();
        let mut lowering = Lowering::new(ByteSet::ALL, Extent::Whole);
        let lowered = [Timing::AtOrigin, Timing::Early, Timing::Blank].map(|timing| {
            (
                timing,
                lowering
                    .lower(machine.model(), timing, &mut Search::new().meter())
                    .unwrap(),
            )
        });
        for input in inputs(seed, 30) {
            let expected = Vec::from_iter(run_bytes(machine.model(), &input));
            accepted += expected.len();
            for (timing, lowered) in &lowered {
                let kept = |&(byte, origin): &(u8, u64)| {
                    (
                        (*timing != Timing::Blank).then_some(byte),
                        (*timing != Timing::Early).then_some(origin),
                    )
                };
                let seen = |all: &[Output]| {
                    Vec::from_iter(
                        all.iter()
                            .map(|output| Vec::from_iter(output.iter().map(kept))),
                    )
                };
                let found = outputs(lowered, &lowering.tables, &input);
                assert_eq!(
                    seen(&found),
                    seen(&expected),
                    "{timing:?} on {input:?}\n{source}"
                );
            }
        }
    }
    assert!(accepted > 100, "{accepted}");
}
