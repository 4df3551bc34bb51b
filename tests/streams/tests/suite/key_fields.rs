//! `key` and `after` on Rust values.

use std::pin::pin;
use std::time::Duration;

use futures_util::{FutureExt, StreamExt, stream};
use serde::{Deserialize, Serialize};
use ssrt::{Limit, Machine, Rejected, WithOrigins};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub id: String,
    pub at: Option<Duration>,
}

pub fn row(id: &str, second: u64) -> Row {
    Row {
        id: id.to_owned(),
        at: Some(Duration::from_secs(second)),
    }
}

ssrt::ssrt! {
    pub alphabet Order for Row { Placed, Note, Paid, Unpaid }

    pub transducer Unpaid: Order -> Order {
        key id;
        clock at;
        registers order;
        variables notes;
        counters reminders;

        state Idle {
            Placed => Open { order = curr; reminders = 0; }
            Note => {}
            end => [],
        }
        state Open {
            Placed => Open { order = curr; }
            Note => { notes += [curr]; reminders += 1; }
            Paid => Idle { notes = []; }
            after 10s if reminders > 0 => Late,
            after 10s else => Idle { emit [Unpaid(order), notes]; notes = []; }
            end => [Placed(order), notes],
        }
        state Late {
            after 5s => Idle { emit [Unpaid(order), notes]; notes = []; }
        }
    }
}
use Order::{Note, Paid, Placed};

pub type Orders = Machine<Unpaid, Row, WithOrigins>;

pub fn after(input: &[(Order, &str, u64)]) -> Orders {
    let mut machine = Unpaid::start_with_origins();
    for &(letter, id, second) in input {
        machine.push(letter, row(id, second)).unwrap();
    }
    machine
}

pub fn shown(output: impl IntoIterator<Item = (Order, Row, u64)>) -> String {
    let show = |(letter, row, origin): (_, Row, _)| format!("{letter:?} {} {origin}", row.id);
    Vec::from_iter(output.into_iter().map(show)).join(", ")
}

#[test]
fn end_words_follow_all_that_is_emitted_longest_idle_first() {
    let mut machine = after(&[
        (Placed, "a", 0),
        (Placed, "b", 5),
        (Placed, "c", 6),
        (Note, "b", 10),
    ]);
    assert_eq!((machine.live_keys(), machine.buffered()), (2, 2));
    let copy = machine.clone();
    assert_eq!(shown(machine.drain()), "Unpaid a 1");
    assert_eq!(
        shown(copy.finish().unwrap()),
        "Unpaid a 1, Placed c 3, Placed b 4, Note b 4"
    );
}

#[test]
fn timers_fire_by_deadline_and_then_by_start() {
    let mut machine = after(&[
        (Placed, "a", 0),
        (Placed, "b", 0),
        (Placed, "c", 0),
        (Note, "c", 1),
        (Placed, "d", 5),
        (Placed, "a", 5),
        // The clock does not go back.
        (Placed, "e", 1),
    ]);
    machine.advance_clock(Duration::from_millis(9_999));
    assert_eq!(shown(machine.drain()), "");
    machine.advance_clock(Duration::MAX);
    assert_eq!(
        shown(machine.drain()),
        "Unpaid b 2, Unpaid d 5, Unpaid a 6, Unpaid e 7, Unpaid c 4, Note c 4"
    );
    assert_eq!((machine.live_keys(), machine.buffered()), (0, 0));
}

#[test]
fn timers_wait_for_the_first_clock() {
    let mut machine = Unpaid::start_with_origins();
    for id in ["a", "b", "a"] {
        let id = id.to_owned();
        machine.push(Placed, Row { id, at: None }).unwrap();
    }
    machine.push(Note, row("z", 100)).unwrap();
    machine.push(Note, row("z", 109)).unwrap();
    assert_eq!(shown(machine.drain()), "");
    machine.push(Note, row("z", 110)).unwrap();
    assert_eq!(shown(machine.drain()), "Unpaid b 2, Unpaid a 3");
}

#[test]
fn a_rejection_names_the_key_and_spares_the_others() {
    let mut machine = after(&[(Placed, "a", 0)]);
    let rejected = machine.push(Paid, row("b", 1)).unwrap_err();
    assert_eq!((rejected.key(), rejected.limit()), (Some("\"b\""), None));
    let text = rejected.to_string();
    assert!(text.starts_with("key \"b\": unexpected `Paid` at position 2: state `Idle`"));
    machine.push(Note, row("a", 2)).unwrap();
    machine.advance_clock(Duration::from_secs(10));
    let rejected = machine.finish().unwrap_err();
    assert_eq!((rejected.key(), rejected.position()), (Some("\"a\""), 3));
    assert!(rejected.at_end());
}

#[test]
fn streams_yield_what_timers_wrote_before_a_rejection() {
    let input = || [(Placed, row("a", 0)), (Paid, row("a", 10))];
    let check = |items: Vec<Result<(Order, Row), Rejected>>| {
        let [Ok(first), Err(rejected)] = &items[..] else {
            panic!("{items:?}");
        };
        assert_eq!(*first, (Order::Unpaid, row("a", 0)));
        assert_eq!(Unpaid::run(input()).as_ref(), Err(rejected));
    };
    check(Unpaid::stream(input()).collect());
    let items = Unpaid::start().stream_async(stream::iter(input()));
    check(pin!(items).collect().now_or_never().unwrap());
}

#[test]
fn a_symbol_past_a_cap_is_not_read() {
    let mut machine = after(&[(Placed, "a", 0), (Note, "a", 0)]);
    machine.set_max_keys(Some(1));
    machine.set_max_symbols(Some(1));
    let rejected = machine.push(Note, row("a", 1)).unwrap_err();
    assert_eq!(rejected.limit(), Some(Limit::Symbols(1)));
    let text = rejected.to_string();
    assert!(text.starts_with("key \"a\": at position 3, the cap on held symbols (1)"));

    // This key is as good as new at once, so it needs no room.
    machine.push(Note, row("b", 1)).unwrap();
    let refused = machine.try_push(Placed, row("b", 1)).unwrap();
    assert_eq!(refused, Err((Limit::Keys(1), row("b", 1))));
    assert_eq!(machine.finish_longest_idle(), Ok(true));
    assert_eq!(machine.try_push(Placed, row("b", 1)), Ok(Ok(())));
    machine.advance_clock(Duration::from_secs(60));
    assert_eq!(machine.finish_longest_idle(), Ok(false));
    assert_eq!(shown(machine.drain()), "Placed a 2, Note a 2, Unpaid b 4");
}

#[test]
fn a_key_may_be_several_fields_that_borrow_or_are_not_debug() {
    #[derive(Clone, PartialEq, Eq, Hash)]
    struct Secret(u8);

    ssrt::ssrt! {
        alphabet Visit for (&str, Secret, u8) { Enter, Leave }

        #[ssrt(allow(held_output))]
        transducer Visits: Visit -> Visit {
            key 0, 1;
            variables out;
            state Run {
                Enter => { out += [curr]; }
                end => [out],
            }
        }
    }
    let name = String::from("ann");
    let input = [(1, 10), (2, 20), (1, 30)].map(|(k, n)| (Visit::Enter, (&*name, Secret(k), n)));
    let output = Visits::stream(input).map(|symbol| symbol.unwrap().1.2);
    assert!(output.eq([20, 10, 30]));
    let rejected = Visits::start().push(Visit::Leave, (&name, Secret(0), 0));
    assert_eq!(rejected.unwrap_err().key(), Some("(\"ann\", _)"));
}

#[test]
fn machines_cross_threads() {
    let machine = after(&[(Placed, "a", 0)]);
    let output = std::thread::spawn(|| machine.finish()).join().unwrap();
    assert_eq!(shown(output.unwrap()), "Placed a 1");
}

#[test]
fn a_letter_that_a_new_key_ignores_is_not_cloned() {
    struct Fragile(u8);
    impl Clone for Fragile {
        fn clone(&self) -> Self {
            panic!("it was cloned")
        }
    }
    ssrt::ssrt! {
        alphabet Line for Fragile { Other, Open }

        transducer Opens: Line -> Line {
            key 0;
            state Idle { Other => {} Open => Busy, end => [] }
            state Busy { end => [] }
        }
    }
    let mut machine = Opens::start();
    machine.push(Line::Other, Fragile(1)).unwrap();
    assert_eq!(machine.live_keys(), 0);
}
