//! Hides the addresses on standard input, however long it is.
//!
//!     echo 'ann@Example.org logged in from 10.0.0.7' | cargo run --example redact

use std::io::{self, ErrorKind};
use std::process::ExitCode;

ssrt::ssrt! {
    const IPV4 = regex(r"\b\d{1,3}(\.\d{1,3}){3}\b");
    const NAME = regex(r"[\w\x80-\xff][\w\x80-\xff.!#$%&'*+^~-]*");

    /// Hides IPv4 addresses, and the name before each `@` unless it is in quotes of its own.
    pub transducer Redact: bytes -> bytes {
        state Text {
            IPV4 => { emit ["[ip]"]; }
            regex(r"(?&NAME)@(?<host>([a-zA-Z]\w*[.-]?)*)") => { emit ["***@", Lower(host)]; }
            else => { emit [curr]; }
            end => [],
        }
    }
}

fn main() -> ExitCode {
    match Redact::pipe(io::stdin().lock(), io::stdout().lock()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("redact: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

#[test]
fn no_form_of_name_or_host_lets_a_name_through() {
    for (text, expected) in [
        (
            "ann@my-host.com josé@Example.org",
            "***@my-host.com ***@example.org",
        ),
        ("to=<mary-ann+tag@localhost>", "to=<***@localhost>"),
        (
            "'o'brien@münchen.de', 李@163.com",
            "'***@münchen.de', ***@163.com",
        ),
        (
            "root@10.0.0.7 ann@[10.0.0.7] a@ip-10.0.0.7",
            "***@[ip] ***@[[ip]] ***@ip-[ip]",
        ),
        (r#"{"@timestamp": 1}"#, r#"{"@timestamp": 1}"#),
    ] {
        assert_eq!(Redact::run(text).unwrap(), expected.as_bytes(), "{text}");
    }
}

#[test]
fn the_longer_match_wins_across_chunks() {
    let mut machine = Redact::start();
    for piece in ["from 10.0.0.7, by 10.0.", "0.7@Example.", "org; 1.2.3"] {
        machine.feed(piece.as_bytes()).unwrap();
    }
    assert_eq!(
        machine.finish().unwrap(),
        b"from [ip], by ***@example.org; 1.2.3"
    );
}
