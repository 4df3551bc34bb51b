//! Transducers over alphabets, on seeded random inputs.

use std::rc::Rc;

use fastrand::Rng;
use ssrt::Keyed;
use ssrt_differential::{Code, Compiled, Plain, Tracked, WordCode};
use ssrt_dsl::control_flow::ControlFlow;
use ssrt_dsl::interpret::{self, Configuration};
use ssrt_dsl::model::LetterId;
use ssrt_dsl::plan::flow;

use crate::oracle::{self, Verdict};

type Input = Vec<(u32, Plain)>;
/// Letter, tag and origin. The tag names one input symbol, so equal values are told apart.
type Output = Vec<(u32, u32, Option<u64>)>;

pub fn noise(rng: &mut Rng, letters: usize, len: usize) -> Input {
    let (keys, mut key, mut letter) = (rng.u8(1..6), 0, 0);
    let (key_run, letter_run) = (rng.u8(1..6), rng.choice([1, 1, 3, 40]).unwrap_or(1));
    let symbol = |value| {
        key = if rng.u8(..key_run) == 0 {
            rng.u8(..keys)
        } else {
            key
        };
        letter = if rng.u8(..letter_run) == 0 {
            rng.u32(..letters as u32)
        } else {
            letter
        };
        (letter, Keyed { key, value })
    };
    (0..len as u32).map(symbol).collect()
}

pub fn track(input: &[(u32, Plain)], count: &Rc<()>) -> Vec<(u32, Tracked)> {
    let tracked = |plain: &Plain| Keyed {
        key: plain.key,
        value: (plain.value, Rc::clone(count)),
    };
    input
        .iter()
        .map(|(letter, plain)| (*letter, tracked(plain)))
        .collect()
}

pub fn untrack(symbols: Vec<(u32, Tracked, Option<u64>)>) -> Output {
    symbols
        .into_iter()
        .map(|(letter, value, origin)| (letter, value.value.0, origin))
        .collect()
}

fn interpreted(machine: &Compiled, input: &Input, origins: bool) -> Result<Output, Verdict> {
    let input = input
        .iter()
        .map(|&(letter, value)| (LetterId(letter), value));
    let output = interpret::run::<(LetterId, Plain)>(&machine.item.transducer, input);
    let output = output.map_err(|rejection| oracle::expected(machine, rejection))?;
    let plain = |((letter, value), origin): ((LetterId, Plain), u64)| {
        (letter.0, value.value, origins.then_some(origin))
    };
    Ok(output.into_iter().map(plain).collect())
}

fn check_whole(machine: &Compiled, code: &dyn WordCode, input: &Input, count: &Rc<()>) {
    let (name, tracked) = (machine.name, track(input, count));
    for origins in [false, true] {
        let expected = interpreted(machine, input, origins);
        let plain = code
            .run_plain(input, origins)
            .map_err(|r| oracle::observed(&r));
        let plain = plain.map(|all| all.into_iter().map(|(l, v, o)| (l, v.value, o)).collect());
        assert_eq!(plain, expected, "{name}, plain values: {}", machine.source);
        let output = code
            .run(&tracked, origins)
            .map_err(|r| oracle::observed(&r));
        assert_eq!(output.map(untrack), expected, "{name}: {}", machine.source);
        if origins {
            let items = code.stream(&tracked);
            let last_alone_may_fail = items.iter().rev().skip(1).all(Result::is_ok);
            assert!(
                last_alone_may_fail,
                "{name}: a stream went on after an error"
            );
            let items: Result<Vec<_>, _> = items.into_iter().collect();
            assert_eq!(
                items.map(untrack).map_err(|r| oracle::observed(&r)),
                expected,
                "{name}"
            );
        }
    }
}

/// Pushes, drains and clones at random, going on after rejections. Returns the symbols that fitted.
fn check_pieces(
    machine: &Compiled,
    code: &dyn WordCode,
    input: &Input,
    rng: &mut Rng,
    count: &Rc<()>,
) -> Input {
    let (name, transducer) = (machine.name, &machine.item.transducer);
    let flow = flow(&ControlFlow::of_reachable(transducer, &machine.item.facts));
    let origins = rng.bool();
    let (mut run, mut model) = (
        code.start(origins),
        Configuration::<(LetterId, Plain)>::new(transducer),
    );
    let (mut fitted, mut drained) = (Input::new(), Output::new());
    for &(letter, plain) in input {
        let expected = model.step(transducer, LetterId(letter), plain);
        let (_, value) = track(&[(letter, plain)], count).remove(0);
        let pushed = run.push(letter, value).map_err(|r| oracle::observed(&r));
        assert_eq!(
            pushed,
            expected.map(drop).map_err(|r| oracle::expected(machine, r)),
            "{name}"
        );
        assert_eq!(run.state(), transducer.states[model.state].name, "{name}");
        fitted.extend(expected.is_ok().then_some((letter, plain)));
        // One value is `count` itself, and each register and `end`'s `curr` may keep another.
        let held = Rc::strong_count(count) - 1 - run.buffered();
        assert!(
            held <= transducer.registers.len() + 1,
            "{name} keeps discarded values"
        );
        match rng.usize(..12.max(input.len() / 8)) {
            0 => run = run.fork(),
            1 => drained.extend(untrack(run.drain(rng.usize(..3)))),
            2 | 3 => {
                drained.extend(untrack(run.drain(usize::MAX)));
                let settled = oracle::settled(&flow, &model);
                assert!(
                    settled.is_none_or(|len| len == drained.len()),
                    "{name} settled wrongly"
                );
            }
            _ => {}
        }
    }
    let whole = run.finish().map(|rest| [drained, untrack(rest)].concat());
    let expected = interpreted(machine, &fitted, origins);
    assert_eq!(
        whole.map_err(|r| oracle::observed(&r)),
        expected,
        "{name}: {}",
        machine.source
    );
    fitted
}

#[test]
fn compiled_code_agrees_with_the_interpreter() {
    for machine in ssrt_differential::all() {
        let Code::Words(code) = &machine.code else {
            continue;
        };
        let (mut rng, count) = (Rng::with_seed(7), Rc::new(()));
        for round in 0..2 * oracle::rounds() {
            // The longest is past the sample from which `run` sizes its result.
            let len = if round % 12 == 1 {
                2500
            } else {
                rng.usize(..=[4, 20, 150][round % 3])
            };
            let input = noise(&mut rng, machine.item.transducer.sides.letter_count(), len);
            check_whole(&machine, &**code, &input, &count);
            let fitted = check_pieces(&machine, &**code, &input, &mut rng, &count);
            if fitted.len() < input.len() {
                check_whole(&machine, &**code, &fitted, &count);
            }
            assert_eq!(Rc::strong_count(&count), 1, "{} leaks values", machine.name);
        }
    }
}
