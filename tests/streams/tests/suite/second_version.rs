//! Format version 2, for counters, patterns and `begin`. Its fixtures are never rewritten either.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_str, from_value, to_string, to_value};
use ssrt::{ByteMachine, KeyedRunner, Machine, WithOrigins};

use crate::checkpoints::{MACHINE, RUNNER, Runner};
use crate::refusals::{refused, refused_after};
use Event::{Close, Fail, Open};

const BYTES: &str = include_str!("../fixtures/v2_bytes.json");
const COMPACT_BYTES: &[u8] = include_bytes!("../fixtures/v2_bytes.postcard");
const STRIKES: &str = include_str!("../fixtures/v2_runner.json");
const COMPACT_STRIKES: &[u8] = include_bytes!("../fixtures/v2_runner.postcard");

ssrt::ssrt! {
    transducer Number: bytes -> bytes {
        counters n;
        begin ["#"];
        state Text {
            regex(r"\bcats?\b") => { n += 1; emit [Upper(curr), n]; }
            'a'..='z' | ' ' else => { emit [curr]; }
            end => [],
        }
    }

    alphabet Event { Open, Fail, Close }

    transducer Strikes: Event -> Event {
        counters failures;
        variables held;
        state Idle { Open => Busy { failures = 0; } }
        state Busy {
            Fail if failures < 2 => { failures += 1; }
            Fail else => { held += [curr]; }
            Close => Idle { emit [held]; held = []; }
        }
        state _ { end => [] }
    }

    transducer Total: Event -> Event {
        counters seen;
        state Run {
            _ if seen == 0 => { seen += 1; }
            else => { emit [curr]; }
            end => [],
        }
    }
}

type Numbering = ByteMachine<Number, WithOrigins>;
type Keys = KeyedRunner<Strikes, char, u8>;

/// Through named fields in another order, and then through unnamed ones.
fn reopened<M: Serialize + DeserializeOwned>(machine: &M) -> M {
    let machine: M = from_value(to_value(machine).unwrap()).unwrap();
    postcard::from_bytes(&postcard::to_allocvec(&machine).unwrap()).unwrap()
}

/// What both files hold, which is written again as they have it.
pub fn open<M: Serialize + DeserializeOwned>(text: &str, compact: &[u8]) -> [M; 2] {
    let both: [M; 2] = [
        from_str(text).unwrap(),
        postcard::from_bytes(compact).unwrap(),
    ];
    for one in &both {
        assert_eq!(to_value(one).unwrap(), from_str::<Value>(text).unwrap());
        assert_eq!(postcard::to_allocvec(one).unwrap(), compact);
    }
    both
}

#[test]
fn a_version_2_byte_machine_goes_on() {
    for mut machine in open::<Numbering>(BYTES, COMPACT_BYTES) {
        assert_eq!(machine.buffered(), 8);
        machine.feed(b"ts").unwrap();
        let (text, origins): (Vec<_>, Vec<_>) = machine.finish().unwrap().into_iter().unzip();
        assert_eq!(text, b"#CAT1 CATS2");
        assert_eq!(origins, [0, 1, 2, 3, 3, 4, 5, 6, 7, 8, 8]);
    }
    assert!(include_str!("../../../../docs/checkpoints.md").contains(BYTES));
}

#[test]
fn a_version_2_runner_goes_on() {
    for mut runner in open::<Keys>(STRIKES, COMPACT_STRIKES) {
        for (key, expected) in [('a', &[(Fail, 9)][..]), ('b', &[])] {
            assert_eq!(runner.push(key, Fail, 9).unwrap().count(), 0);
            assert_eq!(
                Vec::from_iter(runner.push(key, Close, 0).unwrap()),
                expected
            );
        }
        assert!(
            runner.is_empty(),
            "`Open` sets the counter before it is read"
        );
    }
}

#[test]
fn a_byte_machine_may_be_saved_anywhere() {
    let input = b"cat scat cats catsup cat";
    let expected = Number::run_with_origins(input).unwrap();
    for (cut, drained) in (0..=input.len()).flat_map(|cut| [(cut, 0), (cut, usize::MAX)]) {
        let mut machine = Number::start_with_origins();
        machine.feed(&input[..cut]).unwrap();
        let mut output = Vec::from_iter(machine.drain().take(drained));
        let mut machine = reopened(&machine);
        machine.feed(&input[cut..]).unwrap();
        output.extend(machine.finish().unwrap());
        assert_eq!(output, expected, "after {cut} bytes");
    }
    assert_eq!(reopened(&Number::start()).finish().unwrap(), b"#");
}

#[test]
fn a_machine_keeps_its_counters() {
    let mut machine = Strikes::start();
    for (letter, value) in [Open, Fail, Fail, Fail, Fail, Close]
        .into_iter()
        .zip(1_u8..)
    {
        machine = reopened(&machine);
        machine.push(letter, value).unwrap();
    }
    assert_eq!(machine.finish().unwrap(), [(Fail, 4), (Fail, 5)]);
}

#[test]
fn a_runner_minds_the_counters_that_matter() {
    let mut runner = KeyedRunner::<Total, _, _>::new();
    runner.set_forget_ended(true);
    let mut push = || runner.push('a', Fail, 1).unwrap().count();
    assert_eq!([push(), push()], [0, 1]);

    // Only the third failure would be held.
    let mut runner = Keys::new();
    runner.set_max_symbols(Some(0));
    let taken = [Open, Fail, Fail, Fail].map(|letter| runner.push('a', letter, 1).is_ok());
    assert_eq!(taken, [true, true, true, false]);
}

#[test]
fn a_runner_has_version_2_only_while_it_needs_it() {
    let mut runner: Runner = from_str(RUNNER).unwrap();
    runner.set_forget_ended(true);
    let mut runner = reopened(&runner);
    assert_eq!(to_value(&runner).unwrap()["version"], 2);
    runner.set_forget_ended(false);
    assert_eq!(
        to_value(&runner).unwrap(),
        from_str::<Value>(RUNNER).unwrap()
    );
}

#[test]
fn a_damaged_byte_machine() {
    let (before, counter) = (r#"{ "before": 32 },"#, r#""n": 1"#);
    refused_after::<Numbering>(
        BYTES,
        &[
            [
                r#""version": 2"#,
                r#""version": 1"#,
                "those of `Number` have version 2",
            ],
            [counter, r#""m": 1"#, "no counter `m`"],
            [counter, r#""n": 1, "n": 2"#, "counter `n` twice"],
            [counter, r#""n": -1"#, "expected u64"],
            [before, "", "need the byte `before`"],
            [before, &before.repeat(2), "addition twice"],
            ["before", "after", "unknown variant `after`"],
            ["[99, 97]", "[99, 33]", "undecided byte at position 6"],
            ["[67, 1]", "[67, 0]", "origin 0"],
        ],
    );
    let new = to_string(&Number::start()).unwrap();
    let none = r#","additions":[]"#;
    refused_after::<ByteMachine<Number>>(
        &new,
        &[
            [none, "", "needs the field `additions`"],
            [none, r#","additions":[{"before":32}]"#, "position is 0"],
            [
                none,
                r#","additions":[{"counters":{"n":1}}]"#,
                "position is 0",
            ],
            ["[35]", "[35,35]", "position is 0"],
        ],
    );
}

#[test]
fn damaged_additions_of_alphabets() {
    let (none, forget) = (r#""additions": []"#, r#""forget_ended""#);
    refused_after::<Keys>(
        STRIKES,
        &[
            [
                none,
                r#""additions": [{"undecided": [1]}]"#,
                "more than one symbol (key number 1)",
            ],
            [
                forget,
                r#""forget_ended", "forget_ended""#,
                "addition twice",
            ],
            ["failures", "passes", "no counter `passes` (key number 2)"],
        ],
    );
    let added = MACHINE.replace(r#""last""#, r#""additions": [], "last""#);
    refused::<crate::checkpoints::Logins>(&added, "version 1 has no field `additions`");
    refused::<Machine<Strikes, u32, WithOrigins>>(MACHINE, "another transducer");
}

#[test]
fn a_cut_is_refused_and_a_changed_byte_causes_no_panic() {
    for len in 0..COMPACT_STRIKES.len() {
        assert!(postcard::from_bytes::<Keys>(&COMPACT_STRIKES[..len]).is_err());
    }
    let mut accepted = 0;
    for at in 0..COMPACT_BYTES.len() {
        assert!(postcard::from_bytes::<Numbering>(&COMPACT_BYTES[..at]).is_err());
        for byte in 0..=u8::MAX {
            let mut damaged = COMPACT_BYTES.to_vec();
            damaged[at] = byte;
            if let Ok(mut machine) = postcard::from_bytes::<Numbering>(&damaged) {
                machine.feed(b"t cat").unwrap();
                assert!(machine.finish().is_ok());
                accepted += 1;
            }
        }
    }
    assert!(accepted > COMPACT_BYTES.len());
}
