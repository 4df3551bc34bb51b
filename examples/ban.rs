//! Names the addresses that fail to log in five times within a minute, in a log of sshd's.
//!
//!     cargo run --example ban -- /var/log/auth.log
//!
//! Without a path it reads standard input. `ssrt run machines/ban.ssrt` does the same with no build.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::process::ExitCode;

ssrt::ssrt! {
    pub alphabet Line from lines {
        extract curr ~ regex(r"^(?<at>.{15}) \S+ sshd\[\d+\]: (?<message>.*)");
        fields at: time("%b %e %H:%M:%S");

        Failure if curr.message ~ regex(r"^Failed password for .* from (?<ip>\S+)"),
        Other,
    }

    /// Names an address at its fifth failure within a minute of its first, then rests for ten minutes.
    pub transducer Ban: Line -> bytes {
        key ip;
        clock at;
        registers first;
        counters failures;

        state Quiet { Failure => Counting { first = curr; failures = 1; } }
        state Counting {
            Failure if failures < 4 => { failures += 1; }
            Failure else => Banned { emit [curr.ip, " since ", first.at, "\n"]; }
            after 1m => Quiet,
        }
        state Banned { after 10m => Quiet }
        state _ { else => {} end => [] }
    }
}

fn ban() -> io::Result<u64> {
    match std::env::args_os().nth(1).filter(|path| path != "-") {
        Some(path) => Ban::pipe(File::open(path)?, io::stdout().lock()),
        None => Ban::pipe(io::stdin().lock(), io::stdout().lock()),
    }
}

fn main() -> ExitCode {
    match ban() {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("ban: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

#[test]
fn only_five_failures_within_a_minute_count() {
    let failure = |at: &str, ip: &str| {
        format!("{at} gate sshd[7]: Failed password for root from {ip} port 22\n")
    };
    let mut log = failure("Dec 31 23:59:00", "192.0.2.1");
    for at in [
        "Dec 31 23:59:10",
        "Dec 31 23:59:30",
        "Dec 31 23:59:50",
        "Jan  1 00:00:00",
    ] {
        log += &(failure(at, "192.0.2.1") + &failure(at, "192.0.2.2"));
    }
    log += &failure("Jan  1 00:00:09", "192.0.2.2");
    assert_eq!(Ban::run(log).unwrap(), b"192.0.2.2 since Dec 31 23:59:10\n");
}
