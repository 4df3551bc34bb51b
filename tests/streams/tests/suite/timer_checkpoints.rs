//! Checkpoints of keys, the clock and timers. The fixtures are never rewritten.

use std::time::Duration;

use serde_json::{Value, from_str, json, to_value};
use ssrt::Machine;

use crate::clocks::At;
use crate::key_fields::Order::{Note, Placed};
use crate::key_fields::{Orders, Row, Unpaid, row, shown};
use crate::refusals::{refused, refused_after};
use crate::second_version::open;

const KEYED: &str = include_str!("../fixtures/v2_keyed.json");
const COMPACT_KEYED: &[u8] = include_bytes!("../fixtures/v2_keyed.postcard");
const TIMED: &str = include_str!("../fixtures/v2_timed.json");
const COMPACT_TIMED: &[u8] = include_bytes!("../fixtures/v2_timed.postcard");

ssrt::ssrt! {
    alphabet Pulse for At<f64> { Beat }

    transducer Silence: Pulse -> Pulse {
        clock at;
        registers last;
        state Start { Beat => Alive { last = curr; } }
        state Alive { after 2.5 => Start { emit [Beat(last)]; } }
        state _ { end => [] }
    }
}

type Watch = Machine<Silence, At<f64>>;

#[test]
fn keys_and_their_timers_go_on() {
    for mut machine in open::<Orders>(KEYED, COMPACT_KEYED) {
        assert_eq!((machine.live_keys(), machine.buffered()), (2, 2));
        assert!(machine.push(Placed, row("d", 0)).is_err(), "the cap is 2");
        let ended = machine.clone().finish().unwrap();
        assert_eq!(shown(ended), "Unpaid a 1, Placed c 3, Placed b 4, Note b 4");
        machine.advance_clock(Duration::from_secs(20));
        assert_eq!(
            shown(machine.drain()),
            "Unpaid a 1, Unpaid c 3, Unpaid b 4, Note b 4"
        );
    }
}

#[test]
fn a_lone_timer_goes_on() {
    for mut machine in open::<Watch>(TIMED, COMPACT_TIMED) {
        for (now, written) in [(3.9, 0), (4.0, 1)] {
            machine.advance_clock(now);
            assert_eq!(machine.drain().count(), written);
        }
    }
    assert!(include_str!("../../../../docs/checkpoints.md").contains(TIMED));
}

#[test]
fn timers_that_await_the_clock_keep_their_order() {
    let mut machine = Unpaid::start_with_origins();
    for (letter, id) in [(Placed, "a"), (Placed, "b"), (Placed, "a"), (Note, "b")] {
        let id = id.to_owned();
        machine.push(letter, Row { id, at: None }).unwrap();
    }
    let mut saved = to_value(&machine).unwrap();
    assert_eq!(
        saved["saved"]["clock"]["timers"],
        json!([[1, null], [0, null]])
    );
    assert_eq!(
        to_value(from_str::<Orders>(&saved.to_string()).unwrap()).unwrap(),
        saved
    );
    saved["saved"]["clock"]["timers"] = json!([[1, null]]);
    refused::<Orders>(&saved.to_string(), "machine 0 lacks its timer");
}

#[test]
fn a_damaged_clock_is_refused() {
    let timer = r#"[0, "4"]"#;
    refused_after::<Watch>(
        TIMED,
        &[
            [r#""version": 2"#, r#""version": 1"#, "have version 2"],
            ["timed machine", "machine", "being read as a timed machine"],
            ["float", "integer", r#"is "integer", not "float""#],
            [
                r#""now": "1.5""#,
                r#""now": "NaN""#,
                r#""NaN" is not a time"#,
            ],
            [r#""now": "1.5""#, r#""now": null"#, "cannot be due"],
            [timer, "[0, null]", "cannot be due"],
            [timer, r#"[0, "1"]"#, "cannot be due"],
            [timer, r#"[0, "4.1"]"#, "cannot be due"],
            [timer, r#"[1, "4"]"#, "machine 1 cannot have this timer"],
            [timer, r#"[0, "4"], [0, "4"]"#, "machine 0 cannot have"],
            ["Alive", "Start", "machine 0 cannot have"],
        ],
    );
}

#[test]
fn damaged_keys_are_refused() {
    let edits = [
        ("/clock", json!(null), "lacks the clock"),
        (
            "/clock/timers/0/1",
            json!("17000000000"),
            "machine 0 is out of order",
        ),
        ("/output/0/2", json!(5), "origin 5"),
        ("/output/0/0", json!("Lost"), "no output letter `Lost`"),
        ("/runner/keys/0/0/id", json!("b"), "a key twice"),
        (
            "/runner/keys/0/1/output",
            json!([["Note", row("c", 0), 1]]),
            "output apart",
        ),
    ];
    for (path, value, cause) in edits {
        let mut file: Value = from_str(KEYED).unwrap();
        *file["saved"].pointer_mut(path).expect(path) = value;
        refused::<Orders>(&file.to_string(), cause);
    }
}

#[test]
fn a_cut_is_refused_and_a_changed_byte_causes_no_panic() {
    let mut accepted = 0;
    for at in 0..COMPACT_KEYED.len() {
        assert!(postcard::from_bytes::<Orders>(&COMPACT_KEYED[..at]).is_err());
        for byte in [0, 1, 2, b'-', b'9', b'b', 0x7f, 0xff] {
            let mut damaged = COMPACT_KEYED.to_vec();
            damaged[at] = byte;
            if let Ok(mut machine) = postcard::from_bytes::<Orders>(&damaged) {
                drop(machine.push(Note, row("b", 16)));
                machine.advance_clock(Duration::MAX);
                machine.drain().for_each(drop);
                drop(machine.finish());
                accepted += 1;
            }
        }
    }
    assert!(accepted > COMPACT_KEYED.len());
}
