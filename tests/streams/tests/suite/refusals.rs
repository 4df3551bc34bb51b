//! A checkpoint that is wrong is an error that says why, and never a panic.

use serde::de::DeserializeOwned;
use serde_json::{from_str, to_string};
use ssrt::{ByteMachine, Machine, WithOrigins};
use ssrt_streams::committed_rows::CommittedRows;
use ssrt_streams::failed_logins_v1::{FailedLogins, Line};
use ssrt_streams::identity_or_reverse::{IdentityOrReverse, Letter};
use ssrt_streams::swap_columns_v1::SwapColumns;

use crate::checkpoints::{BYTES, Logins, MACHINE, RUNNER, Runner};

ssrt::ssrt! {
    alphabet One { A }
    transducer Last: One -> One {
        state Empty { A => Some, }
        state Some { A => {} end => [A(curr)] }
    }
}

#[track_caller]
pub fn refused<M: DeserializeOwned>(file: &str, cause: &str) {
    let error = from_str::<M>(file).err().expect("an error").to_string();
    assert!(error.contains(cause), "{error}");
}

#[track_caller]
pub fn refused_after<M: DeserializeOwned>(file: &str, edits: &[[&str; 3]]) {
    assert!(from_str::<M>(file).is_ok());
    for [old, new, cause] in edits {
        assert!(file.contains(old), "{old}");
        refused::<M>(&file.replacen(old, new, 1), cause);
    }
}

#[test]
fn one_of_something_else() {
    refused::<Machine<CommittedRows, u32, WithOrigins>>(
        MACHINE,
        "another transducer: `FailedLogins`",
    );
    refused::<ByteMachine<SwapColumns>>(MACHINE, "not `SwapColumns`");
    refused::<Runner>(MACHINE, "of a machine, but it is being read as a runner");
    refused::<Logins>(RUNNER, "of a runner, but it is being read as a machine");
    refused::<Machine<FailedLogins, u32>>(MACHINE, "has origins");
    refused::<ByteMachine<SwapColumns, WithOrigins>>(BYTES, "has no origins");
    refused::<Logins>(r#"{"version": 3, "new": []}"#, "format version 3");
    refused::<Logins>("[3]", "format version 3");
    refused::<Logins>("{}", "missing field `version`");
    refused::<Logins>("7", "an ssrt checkpoint");
}

#[test]
fn an_inconsistent_machine() {
    let (position, register) = (r#""position": 3"#, r#""connection": 8"#);
    refused_after::<Logins>(
        MACHINE,
        &[
            [r#""origins": true,"#, "", "missing field `origins`"],
            [
                r#""origins""#,
                r#""origins": true, "origins""#,
                "duplicate field `origins`",
            ],
            [r#""last""#, r#""lost""#, "unknown field `lost`"],
            ["Quiet", "Loud", "no reachable state `Loud`"],
            ["connection", "link", "no register `link`"],
            ["held", "kept", "no variable `kept`"],
            ["Verdict", "Info", "no output letter `Info`"],
            [
                register,
                r#""connection": 8, "connection": 9"#,
                "register `connection` twice",
            ],
            [
                r#""held""#,
                r#""held": [], "held""#,
                "variable `held` twice",
            ],
            ["Quiet", "Failed", "`held` must be empty in state `Failed`"],
            [position, r#""position": 2"#, "origin 3 is not from 1 to 2"],
            ["7, 1]", "7, 0]", "origin 0"],
            ["7, 1]", "7]", "invalid length 2"],
            [position, r#""position": 0"#, "position is 0"],
            [
                position,
                r#""position": 18446744073709551615"#,
                "is past 9223372036854775807",
            ],
            [
                r#""last": []"#,
                r#""last": [1, 2]"#,
                "more than one last value",
            ],
        ],
    );
}

#[test]
fn an_inconsistent_runner() {
    refused_after::<Runner>(
        RUNNER,
        &[
            ["west", "east", "a key twice (key number 2)"],
            [
                r#""position": 2"#,
                r#""position": 1"#,
                "position 2 is past 1 (key number 2)",
            ],
            [
                r#""position": 2"#,
                r#""position": 18446744073709551615"#,
                "is past",
            ],
            [
                r#""connection": 8"#,
                "",
                "`connection` must be set in state `Failed`",
            ],
        ],
    );
}

#[test]
fn what_the_generated_code_takes_for_granted() {
    let mut machine = Last::start();
    machine.push(One::A, 5).unwrap();
    let edit = ["[5]", "[]", "state `Some` needs the last value"];
    refused_after::<Machine<Last, u8>>(&to_string(&machine).unwrap(), &[edit]);

    let mut machine = IdentityOrReverse::start();
    machine.push(Letter::A, 5).unwrap();
    machine.push(Letter::B, 6).unwrap();
    let edit = [r#"["A",5]"#, r#"["A",7]"#, "must be the reverse of"];
    refused_after::<Machine<IdentityOrReverse, u8>>(&to_string(&machine).unwrap(), &[edit]);
}

#[test]
fn every_cut_is_an_error() {
    let text = RUNNER.trim_end();
    let compact = postcard::to_allocvec(&from_str::<Runner>(text).unwrap()).unwrap();
    assert!((0..text.len()).all(|len| from_str::<Runner>(&text[..len]).is_err()));
    assert!((0..compact.len()).all(|len| postcard::from_bytes::<Runner>(&compact[..len]).is_err()));
}

#[test]
fn a_changed_byte_is_refused_or_gives_a_runner_that_works() {
    let compact = postcard::to_allocvec(&from_str::<Runner>(RUNNER).unwrap()).unwrap();
    let mut accepted = 0;
    for (at, byte) in (0..compact.len()).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
        let mut damaged = compact.clone();
        damaged[at] = byte;
        if let Ok(mut runner) = postcard::from_bytes::<Runner>(&damaged) {
            accepted += 1;
            for key in ["east", "west"] {
                let _ = runner
                    .push(key.into(), Line::Failure, 7)
                    .map(Iterator::count);
            }
            assert!(runner.finish_all().all(|finished| finished.verdict.is_ok()));
            assert_eq!(runner.buffered(), 0);
        }
    }
    assert!(
        accepted > compact.len(),
        "a changed value is no inconsistency"
    );
}

#[test]
fn a_damaged_length_ends_the_reading_even_if_values_take_no_bytes() {
    let mut machine = Last::start();
    machine.push(One::A, ()).unwrap();
    let saved = postcard::to_allocvec(&machine).unwrap();
    let huge = postcard::to_allocvec(&(usize::MAX / 2)).unwrap();
    // They are the lengths of `registers`, `last`, `output` and `variables`.
    let lengths = saved.len() - 4;
    assert_eq!(saved[lengths..], [0, 1, 0, 0]);
    for at in lengths..saved.len() {
        let damaged = [&saved[..at], &huge, &saved[at + 1..]].concat();
        assert!(postcard::from_bytes::<Machine<Last, ()>>(&damaged).is_err());
    }
}
