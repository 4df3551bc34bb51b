//! Transducers over bytes, on seeded random inputs.

use std::io::{self, ErrorKind, Read};

use fastrand::Rng;
use ssrt::Rejected;
use ssrt_differential::{ByteCode, Code, Compiled, Path};
use ssrt_dsl::control_flow::ControlFlow;
use ssrt_dsl::interpret::{self, Configuration};
use ssrt_dsl::model::{LetterId, Transducer};
use ssrt_dsl::plan::flow;

use crate::oracle::{self, Verdict};

pub type Output = Result<Vec<(u8, Option<u64>)>, Verdict>;

/// Stretches in which the bytes at the edges of the arms' ranges are rare, common or all there is.
pub fn noise(rng: &mut Rng, transducer: &Transducer, len: usize) -> Vec<u8> {
    let arms = transducer.states.iter().flat_map(|state| &state.arms);
    let edges = arms
        .flat_map(|arm| arm.letters.ranges())
        .flat_map(|r| [r.start().0, r.end().0]);
    let edges: Vec<u8> = edges.map(|edge| edge as u8).chain([b'z']).collect();
    let mut input = Vec::new();
    while input.len() < len {
        let (gap, any_byte) = (
            rng.choice([1, 3, 10, 70, 400]).unwrap_or(1),
            rng.u8(..4) == 0,
        );
        let few: Vec<u8> = (0..rng.usize(1..12))
            .map(|_| edges[rng.usize(..edges.len())])
            .collect();
        for _ in 0..rng.usize(1..500) {
            input.push(match rng.usize(..gap) {
                0 => few[rng.usize(..few.len())],
                1 if rng.bool() => input.last().copied().unwrap_or(0),
                _ if any_byte => rng.u8(..),
                _ => rng.u8(b'i'..=b'w'),
            });
        }
    }
    input.truncate(len);
    input
}

pub fn interpreted(machine: &Compiled, input: &[u8]) -> Output {
    let output = interpret::run_bytes(&machine.item.transducer, input);
    let output = output.map_err(|rejection| oracle::expected(machine, rejection))?;
    Ok(output
        .into_iter()
        .map(|(byte, origin)| (byte, Some(origin)))
        .collect())
}

pub fn with_origins_if(origins: bool, output: &Output) -> Output {
    let strip = |&(byte, origin): &(u8, Option<u64>)| (byte, origin.filter(|_| origins));
    output
        .as_ref()
        .map(|all| all.iter().map(strip).collect())
        .map_err(Clone::clone)
}

/// Gives short reads, and is sometimes interrupted.
struct Trickle<'a>(&'a [u8], &'a mut Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1.usize(..=buffer.len().min(900)) {
            len if len % 16 == 0 => Err(ErrorKind::Interrupted.into()),
            len => self.0.read(&mut buffer[..len]),
        }
    }
}

pub fn check_whole(
    machine: &Compiled,
    code: &dyn ByteCode,
    input: &[u8],
    expected: &Output,
    rng: &mut Rng,
) {
    let context = || {
        format!(
            "{} on b\"{}\"\n{}",
            machine.name,
            input.escape_ascii(),
            machine.source
        )
    };
    for origins in [false, true] {
        let output = code.run(input, origins).map_err(|r| oracle::observed(&r));
        assert!(
            output == with_origins_if(origins, expected),
            "run: {}",
            context()
        );
    }
    let mut written = Vec::new();
    let piped = match code.pipe(&mut Trickle(input, rng), &mut written) {
        Ok(count) => {
            assert_eq!(count, written.len() as u64);
            Ok(written.into_iter().map(|byte| (byte, None)).collect())
        }
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::InvalidData);
            Err(oracle::observed(
                &error
                    .downcast::<Rejected>()
                    .expect("it holds the rejection"),
            ))
        }
    };
    assert!(
        piped == with_origins_if(false, expected),
        "pipe: {}",
        context()
    );
}

/// Feeds, drains and clones at random, going on after rejections. Returns the bytes that fitted.
fn check_pieces(
    machine: &Compiled,
    code: &dyn ByteCode,
    mut input: &[u8],
    rng: &mut Rng,
) -> (Vec<u8>, Output) {
    let (name, transducer) = (machine.name, &machine.item.transducer);
    let flow = flow(&ControlFlow::of_reachable(transducer, &machine.item.facts));
    let mut model = Configuration::<u8>::new(transducer);
    let ways = [
        (false, Path::Detected),
        (false, Path::Portable),
        (true, [Path::Detected, Path::Portable][rng.usize(..2)]),
    ];
    let mut runs = ways.map(|(origins, path)| (code.start(origins), Vec::new(), origins, path));
    let (mut fitted, most) = (Vec::new(), rng.choice([3, 200, 200, 2000]).unwrap_or(1));
    while !input.is_empty() {
        let piece = &input[..rng.usize(..=most.max(input.len() / 8)).min(input.len())];
        let before = fitted.len();
        let expected = piece.iter().try_for_each(|&byte| {
            model
                .step(transducer, LetterId(byte.into()), byte)
                .map(|_| fitted.push(byte))
        });
        input = &input[fitted.len() - before + usize::from(expected.is_err())..];
        for (run, drained, _, path) in &mut runs {
            let fed = run.feed(piece, *path).map_err(|r| oracle::observed(&r));
            assert_eq!(
                fed,
                expected.map_err(|r| oracle::expected(machine, r)),
                "{name}"
            );
            assert_eq!(run.state(), transducer.states[model.state].name, "{name}");
            match rng.u8(..8) {
                0 if fitted.len() < 2000 => *run = run.fork(),
                1 => drained.extend(run.drain(rng.usize(..40))),
                2 | 3 => {
                    drained.extend(run.drain(usize::MAX));
                    let settled = oracle::settled(&flow, &model);
                    assert!(
                        settled.is_none_or(
                            |len| transducer.extensions.begin.len() + len == drained.len()
                        ),
                        "{name} settled wrongly"
                    );
                }
                _ => {}
            }
        }
    }
    let expected = model
        .finish(transducer)
        .map_err(|r| oracle::expected(machine, r));
    let expected = expected.map(|all| {
        all.into_iter()
            .map(|(byte, origin)| (byte, Some(origin)))
            .collect()
    });
    for (run, drained, origins, path) in runs {
        let whole = run
            .finish()
            .map(|rest| [drained, rest].concat())
            .map_err(|r| oracle::observed(&r));
        let input = fitted.escape_ascii();
        assert!(
            whole == with_origins_if(origins, &expected),
            "{name}, {path:?}, on b\"{input}\"\n{}",
            machine.source
        );
    }
    (fitted, expected)
}

#[test]
fn compiled_code_agrees_with_the_interpreter() {
    for machine in ssrt_differential::all()
        .iter()
        .filter(|machine| !machine.has_patterns())
    {
        let Code::Bytes(code) = &machine.code else {
            continue;
        };
        let mut rng = Rng::with_seed(11);
        for round in 0..oracle::rounds() {
            let len = rng.usize(..=[10, 400, 1500][round % 3]);
            let input = noise(&mut rng, &machine.item.transducer, len);
            let (fitted, expected) = check_pieces(machine, &**code, &input, &mut rng);
            check_whole(machine, &**code, &fitted, &expected, &mut rng);
            if fitted.len() < input.len() {
                check_whole(
                    machine,
                    &**code,
                    &input,
                    &interpreted(machine, &input),
                    &mut rng,
                );
            }
        }
    }
}

#[test]
fn an_input_longer_than_the_sample_that_sizes_the_result_agrees() {
    for machine in ssrt_differential::all()
        .iter()
        .step_by(48_usize.div_ceil(oracle::rounds()))
    {
        let Code::Bytes(code) = &machine.code else {
            continue;
        };
        if machine.has_patterns() {
            continue;
        }
        let input = noise(&mut Rng::with_seed(13), &machine.item.transducer, 40_000);
        let output = code.run(&input, false).map_err(|r| oracle::observed(&r));
        assert!(
            output == with_origins_if(false, &interpreted(machine, &input)),
            "{}",
            machine.name
        );
    }
}
