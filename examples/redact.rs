//! Hides the addresses on standard input, however long it is.
//!
//!     echo 'ann@Example.org logged in from 10.0.0.7' | cargo run --example redact

use std::io::{self, ErrorKind};
use std::process::ExitCode;

ssrt::ssrt! {
    const IPV4 = regex(r"\b\d{1,3}(\.\d{1,3}){3}\b");

    /// Hides addresses, and the name in each e-mail address.
    pub transducer Redact: bytes -> bytes {
        state Text {
            IPV4 => { emit ["[ip]"]; }
            regex(r"[\w.]+@(?<host>\w+(\.\w+)+)") => { emit ["***@", Lower(host)]; }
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
