//! The format stays as it is: the files in `fixtures` are never rewritten.

use serde_json::{Value, from_str, from_value, json, to_value};
use ssrt::{ByteMachine, Keyed, KeyedRunner, Machine, WithOrigins};
use ssrt_streams::failed_logins_v1::FailedLogins;
use ssrt_streams::failed_logins_v1::Line::{Failure, Info};
use ssrt_streams::failed_logins_v1::Report::{Context, Verdict};
use ssrt_streams::reverse_runs::{ReverseRuns, Symbol};
use ssrt_streams::swap_columns_v1::SwapColumns;
use ssrt_streams::third_or_fourth::ThirdOrFourth;

pub const MACHINE: &str = include_str!("../fixtures/v1_machine.json");
pub const RUNNER: &str = include_str!("../fixtures/v1_runner.json");
pub const BYTES: &str = include_str!("../fixtures/v1_bytes.json");
const COMPACT: &[u8] = include_bytes!("../fixtures/v1_runner.postcard");

pub type Logins = Machine<FailedLogins, u32, WithOrigins>;
pub type Runner = KeyedRunner<FailedLogins, String, u32, WithOrigins>;

mod by_macro {
    ssrt::ssrt! {
        alphabet Kind { Failure, Info }
        alphabet Role { Context, Verdict }

        // `FailedLogins`, with other names for the items and everything in another order.
        pub transducer Logins: Kind -> Role {
            variables out, held;
            registers connection;
            state Quiet, Failed {
                end => [out],
                Failure if connection != curr => Failed { held = []; out = [out, Verdict(curr)]; connection = curr; }
                Info if curr != connection => Quiet { connection = curr; held = [Context(curr)]; }
            }
            state Failed { Info | Failure if curr == connection => Failed { out += [Context(curr)]; } }
            state Quiet {
                Failure if curr == connection => Failed { out += [Verdict(curr), held]; held = []; }
                Info if (curr == connection) => { held += [Context(curr)]; }
            }
        }
    }
}

#[test]
fn a_version_1_machine_goes_on() {
    let mut machine: Logins = from_str(MACHINE).unwrap();
    assert_eq!(
        to_value(&machine).unwrap(),
        from_str::<Value>(MACHINE).unwrap()
    );
    machine.push(Failure, 8).unwrap();
    let output = [
        (Verdict, 7, 1),
        (Verdict, 8, 4),
        (Context, 8, 2),
        (Context, 8, 3),
    ];
    assert_eq!(machine.finish().unwrap(), output);
}

#[test]
fn a_version_1_byte_machine_goes_on() {
    let mut machine: ByteMachine<SwapColumns> = from_str(BYTES).unwrap();
    assert_eq!(
        to_value(&machine).unwrap(),
        from_str::<Value>(BYTES).unwrap()
    );
    machine.feed(b"d\n").unwrap();
    assert_eq!(machine.finish().unwrap(), b"cd,ab\n");
}

#[test]
fn a_version_1_runner_goes_on() {
    for mut runner in [
        from_str::<Runner>(RUNNER).unwrap(),
        postcard::from_bytes(COMPACT).unwrap(),
    ] {
        assert_eq!(
            to_value(&runner).unwrap(),
            from_str::<Value>(RUNNER).unwrap()
        );
        assert_eq!(postcard::to_allocvec(&runner).unwrap(), COMPACT);
        assert!(
            runner.push("north".into(), Info, 9).is_err(),
            "the cap is restored"
        );
        let output = Vec::from_iter(runner.push("east".into(), Failure, 7).unwrap());
        assert_eq!(output, [(Verdict, 7, 3), (Context, 7, 1)]);
        assert_eq!(
            Vec::from_iter(runner.finish_all().map(|f| f.key)),
            ["west", "east"]
        );
    }
}

#[test]
fn the_manual_shows_the_fixture() {
    assert!(include_str!("../../../../docs/checkpoints.md").contains(MACHINE));
}

#[test]
fn the_macro_and_another_layout_read_the_same_file() {
    let machine: Machine<by_macro::Logins, u32, WithOrigins> = from_str(MACHINE).unwrap();
    assert_eq!(
        to_value(machine).unwrap()["saved"],
        from_str::<Value>(MACHINE).unwrap()["saved"]
    );
}

#[test]
fn settled_and_dead_content_may_be_in_its_variable() {
    let mut file: Value = from_str(MACHINE).unwrap();
    file["saved"]["variables"]["out"] = json!([["Context", 7, 2]]);
    let mut machine: Logins = from_value(file).unwrap();
    assert_eq!(
        Vec::from_iter(machine.drain()),
        [(Verdict, 7, 1), (Context, 7, 2)]
    );

    let mut file = to_value(ThirdOrFourth::start::<u32>()).unwrap();
    file["saved"] = json!({
        "state": "Equal", "position": 5, "registers": {"first": 1}, "last": [1], "output": [],
        "variables": {"third": [["A", 3]], "fourth": [["A", 4]]},
    });
    let machine: Machine<ThirdOrFourth, u32> = from_value(file).unwrap();
    assert_eq!(machine.buffered(), 1);
    assert_eq!(machine.finish().unwrap()[0].1, 3);
}

#[test]
fn null_borrowed_and_keyed_values_come_back() {
    let mut machine = ReverseRuns::start();
    machine.push(Symbol::Item, None::<u8>).unwrap();
    let restored: Machine<ReverseRuns, Option<u8>> =
        from_value(to_value(machine).unwrap()).unwrap();
    assert_eq!(
        to_value(restored).unwrap()["saved"]["registers"],
        json!({"key": null})
    );

    let mut machine = ReverseRuns::start();
    machine
        .push(
            Symbol::Item,
            Keyed {
                key: 1,
                value: "text",
            },
        )
        .unwrap();
    let saved = serde_json::to_string(&machine).unwrap();
    let restored: Machine<ReverseRuns, Keyed<u8, &str>> = from_str(&saved).unwrap();
    assert_eq!(restored.finish().unwrap()[0].1.value, "text");
}
