//! Reports the connections of an sshd log that hold a failed password, each led by that failure.
//!
//! One machine takes a connection to be a run of lines with the same process id. `--by-key` runs
//! one machine for each id, and so also follows connections whose lines are interleaved.

pub mod sshd;

use std::io::{self, Write};
use std::path::Path;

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

/// Writes the report of the log at `path`.
pub fn run(path: &Path, by_key: bool, out: &mut impl Write) -> io::Result<()> {
    let report = if by_key { report_by_key } else { report };
    report(Log::open(path)?, out)?;
    out.flush()
}

#[cfg(test)]
mod tests;
