//! Reports the connections of an sshd log that hold a failed password, each led by that failure.
//!
//! ```text
//! cargo run --release --example failed_logins -- examples/data/sshd.log
//! cargo run --release --example failed_logins -- --by-key examples/data/sshd.log
//! ```
//!
//! One machine takes a connection to be a run of lines with the same process id. `--by-key` runs
//! one machine for each id, and so also follows connections whose lines are interleaved.

pub(crate) mod sshd;

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use sshd::{Log, print};
use ssrt::KeyedRunner;

ssrt::ssrt! {
    pub alphabet Line { Info, Failure }
    pub alphabet Report { Verdict, Context }

    pub transducer FailedLogins: Line -> Report {
        registers connection;
        variables held;

        state Quiet {
            Info if curr == connection => { held += [Context(curr)]; }
            Failure if curr == connection => Failed { emit [Verdict(curr), held]; held = []; }
        }
        state Failed {
            _ if curr == connection => { emit [Context(curr)]; }
        }
        state _ {
            Info if curr != connection => Quiet { connection = curr; held = [Context(curr)]; }
            Failure if curr != connection => Failed { connection = curr; emit [Verdict(curr)]; held = []; }
            end => [],
        }
    }
}

const USAGE: &str = "usage: failed_logins [--by-key] LOG    (`-` is standard input)";

fn report(log: Log, out: &mut impl Write) -> io::Result<()> {
    let mut machine = FailedLogins::start_with_origins();
    for symbol in log {
        let (letter, entry) = symbol?;
        machine.push(letter, entry).map_err(io::Error::other)?;
        machine.drain().try_for_each(|symbol| print(out, &symbol))?;
    }
    let rest = machine.finish().map_err(io::Error::other)?;
    rest.into_iter().try_for_each(|symbol| print(out, &symbol))
}

fn report_by_key(log: Log, out: &mut impl Write) -> io::Result<()> {
    let mut runner = KeyedRunner::<FailedLogins, _, _, _>::with_origins();
    for symbol in log {
        let (letter, entry) = symbol?;
        let settled = runner.push(entry.key.clone(), letter, entry);
        for symbol in settled.map_err(io::Error::other)? {
            print(out, &symbol)?;
        }
    }
    for finished in runner.finish_all() {
        finished.verdict.map_err(io::Error::other)?;
        for symbol in finished.output {
            print(out, &symbol)?;
        }
    }
    Ok(())
}

pub(crate) fn run(path: &Path, by_key: bool, out: &mut impl Write) -> io::Result<()> {
    let report = if by_key { report_by_key } else { report };
    report(Log::open(path)?, out)?;
    out.flush()
}

fn main() -> ExitCode {
    let arguments = std::env::args_os().skip(1);
    let (flags, paths): (Vec<_>, Vec<_>) = arguments.partition(|argument| argument == "--by-key");
    let path = match &paths[..] {
        [path] if path == "--help" || path == "-h" => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        [path] => Path::new(path),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match run(
        path,
        !flags.is_empty(),
        &mut BufWriter::new(io::stdout().lock()),
    ) {
        Err(error) if !sshd::is_closed_pipe(&error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
        _ => ExitCode::SUCCESS,
    }
}

#[cfg(test)]
#[path = "sshd/tests.rs"]
mod tests;
