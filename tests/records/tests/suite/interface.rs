//! What a Rust program sees: streaming, the clock, caps, errors and memory.

use std::io::ErrorKind;
use std::time::{Duration, SystemTime};

use ssrt::{RecordError, RecordErrorKind, RecordMachine};

ssrt::ssrt! {
    alphabet Beat from json {
        fields at: time;
        Up if curr.state == "up",
        Down if curr.state == "down",
    }

    transducer Silence: Beat -> bytes {
        key host;
        clock at;
        registers last;
        variables seen;
        state Unknown { Up => Alive { last = curr; } end => [] }
        state Alive {
            Up => Alive { last = curr; seen += [curr.at]; }
            Down => Unknown { seen = []; }
            after 1m => Unknown { emit [Csv(Upper(last.host)), " since ", last.at, "\n"]; seen = []; }
            end => [seen],
        }
    }

    alphabet Line from lines {
        fields at: time("%H:%M:%S"), size: number;
        Entry if curr ~ regex(r"^(?<at>\S+) (?<name>\S+) (?<size>\S+)"),
    }

    transducer Growth: Line -> bytes {
        key name;
        clock at;
        registers first;
        state New { Entry => Seen { first = curr; } end => [] }
        state Seen {
            Entry => { emit [Json(curr.name), " ", curr.size - first.size, " ", first, "\n"]; }
            after 5s => New,
            end => [],
        }
    }
}

fn beat(host: &str, second: u32, state: &str) -> String {
    format!(
        "{{\"host\":\"{host}\",\"at\":\"1970-01-01T00:00:{second:02}Z\",\"state\":\"{state}\"}}\n"
    )
}

fn drained(machine: &mut RecordMachine<Silence>) -> String {
    String::from_utf8(machine.drain().collect()).unwrap()
}

#[test]
fn the_clock_moves_without_a_record() {
    let mut machine = Silence::start();
    let beats = [beat("a", 1, "up"), beat("b,c", 2, "up"), beat("d", 3, "up")];
    machine.feed(beats.concat().as_bytes()).unwrap();
    machine.advance_clock(60).unwrap();
    assert_eq!(
        (drained(&mut machine), machine.live_keys()),
        (String::new(), 3)
    );
    machine.advance_clock("1970-01-01 00:01:01").unwrap();
    assert_eq!(drained(&mut machine), "A since 1970-01-01T00:00:01Z\n");
    let error = machine.advance_clock("soon").unwrap_err();
    assert_eq!(error.kind(), RecordErrorKind::Clock);
    machine
        .advance_clock(SystemTime::UNIX_EPOCH + Duration::from_millis(62_999))
        .unwrap();
    assert_eq!(
        drained(&mut machine),
        "\"B,C\" since 1970-01-01T00:00:02Z\n"
    );
    assert_eq!(machine.live_keys(), 1);

    machine.feed(beat("e", 0, "up").as_bytes()).unwrap();
    assert_eq!(
        machine.warnings(),
        ["line 4: the input is not in time order: this record is 62.999s behind the clock"]
    );
    let error = Growth::start()
        .advance_clock(SystemTime::now())
        .unwrap_err();
    assert!(error.to_string().contains("no year"), "{error}");
}

#[test]
fn a_stream_is_warned_early_of_a_clock_that_it_lacks() {
    let mut machine = Silence::start();
    let beats = beat("a", 1, "up").replace("\"at\"", "\"time\"").repeat(20);
    machine.feed(beats.as_bytes()).unwrap();
    assert_eq!(
        machine.warnings(),
        ["no record has the field `at`, of the 10 so far"]
    );
}

#[test]
fn an_error_names_its_line_and_is_final() {
    for (second_line, kind, text) in [
        (
            "up\n".to_owned(),
            RecordErrorKind::Malformed,
            "add the letter `Junk if malformed`",
        ),
        (
            beat("a", 77, "up"),
            RecordErrorKind::Malformed,
            "the field `at` is `1970-01-01T00:00:77Z`, which is not a time",
        ),
        (
            beat("a", 2, "odd"),
            RecordErrorKind::NoLetter,
            "such as `Other`",
        ),
        (
            beat("b", 2, "down"),
            RecordErrorKind::Rejected,
            "key `b` is rejected: `Down` does not fit in state `Unknown`; expected `Up` or the end",
        ),
        (
            beat("b", 2, "up"),
            RecordErrorKind::Limit,
            "key `b` is past the limit on live keys, which is 1",
        ),
        (
            beat("a", 2, "up"),
            RecordErrorKind::Limit,
            "more bytes than the limit of 19",
        ),
    ] {
        let mut machine = Silence::start();
        machine.set_max_keys(Some(1));
        machine.set_max_symbols(Some(19));
        let error = machine
            .feed((beat("a", 1, "up") + &second_line).as_bytes())
            .unwrap_err();
        assert_eq!((error.kind(), error.line()), (kind, Some(2)));
        assert!(error.to_string().contains(text), "{error}");
        assert_eq!(machine.feed(b"\n"), Err(error.clone()));
        assert_eq!(machine.finish(), Err(error));
    }
}

#[test]
fn pipe_writes_what_was_settled_before_an_error() {
    let (input, mut output) = ("10:00:00 a 1.5\n10:00:01 a 1\n10:00:02 a big\n", Vec::new());
    let error = Growth::pipe(input.as_bytes(), &mut output).unwrap_err();
    assert_eq!(
        (error.kind(), &output[..]),
        (ErrorKind::InvalidData, &b"a -0.5 10:00:00 a 1.5\n"[..])
    );
    assert_eq!(error.downcast::<RecordError>().unwrap().line(), Some(3));
}

#[test]
fn keys_that_come_and_go_allocate_nothing() {
    let entry = |index: u32| {
        let (minute, second) = (index / 10 / 60, index / 10 % 60);
        format!(
            "10:{minute:02}:{second:02} name-{} {index} and enough text to be long\n",
            index / 2
        )
    };
    let [first, second]: [String; 2] =
        [0..3000, 3000..6000].map(|range| range.map(entry).collect());
    let mut machine = Growth::start();
    let mut feed = |text: &str| {
        for line in text.split_inclusive('\n') {
            machine.feed(line.as_bytes()).unwrap();
            machine.drain().for_each(drop);
            assert!(machine.live_keys() <= 25);
        }
    };
    feed(&first);
    let allocations = allocation_counter::measure(|| feed(&second)).count_total;
    assert!(allocations < 10, "{allocations}");
}
