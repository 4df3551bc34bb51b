//! `failed_logins --by-key`, spread over the workers of timely dataflow.
//!
//! ```text
//! cargo run --release -p ssrt-timely --example failed_logins_cluster -- examples/data/sshd.log -w 2
//! ```
//!
//! Each worker reads the log and sends its share of the lines, as if it had a source of its own.
//! Each process prints the connections that its workers own.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{self, ExitCode};

use failed_logins::FailedLogins;
use failed_logins::sshd::{self, Log};
use ssrt::KeyedRunner;
use timely::Config;
use timely::dataflow::InputHandleVec;
use timely::dataflow::operators::{Inspect, Probe};
use timely::worker::Worker;

const USAGE: &str = "usage: failed_logins_cluster LOG [OPTIONS]";

/// How many lines share a timestamp.
const BATCH: u64 = 4096;

fn work(worker: &mut Worker, path: &Path, mut show: impl FnMut(&[u8]) + 'static) -> io::Result<()> {
    let mut input = InputHandleVec::new();
    let probe = worker.dataflow::<u64, _, _>(|scope| {
        let runner = KeyedRunner::<FailedLogins, _, _, _>::with_origins();
        let output = ssrt_timely::transduce_by_key(input.to_stream(scope), runner, None);
        let shown = output.inspect_core(move |event| {
            let Ok((_, outcomes)) = event else { return };
            let mut text = Vec::new();
            for outcome in outcomes {
                match outcome {
                    Ok((_, symbol)) => sshd::print(&mut text, symbol).unwrap_or_else(|e| quit(&e)),
                    Err(refused) => eprintln!("warning: {refused}"),
                }
            }
            show(&text);
        });
        shown.probe().0
    });
    for (number, symbol) in (1..).zip(Log::open(path)?) {
        let (letter, entry) = symbol?;
        if number as usize % worker.peers() == worker.index() {
            input.send((number, entry.key.clone(), letter, entry));
        }
        if number % BATCH == 0 {
            // Waiting for the batch before this one bounds the lines in flight.
            let sent = *input.time();
            input.advance_to(sent + 1);
            worker.step_or_park_while(None, || probe.less_than(&sent));
        }
    }
    Ok(())
}

/// Ends the process: a worker that merely returned would look like the end of the log.
fn quit(error: &io::Error) -> ! {
    if sshd::is_closed_pipe(error) {
        process::exit(0);
    }
    // The lock is kept, so that other workers do not repeat the message.
    let mut messages = io::stderr().lock();
    let _ = writeln!(messages, "error: {error}");
    process::exit(2)
}

fn run() -> Result<(), String> {
    let mut options = getopts::Options::new();
    Config::install_options(&mut options);
    let usage = options.usage(USAGE);
    let matches = options.parse(std::env::args_os().skip(1));
    let matches = matches.map_err(|error| format!("{error}\n{usage}"))?;
    let path = match &matches.free[..] {
        [path] => PathBuf::from(path),
        _ => return Err(format!("name one log\n{usage}")),
    };
    if path == Path::new("-") || path.metadata().is_ok_and(|file| !file.is_file()) {
        return Err(format!(
            "{} is not a file, which every worker can read",
            path.display()
        ));
    }
    let config = Config::from_matches(&matches).map_err(|error| format!("{error}\n{usage}"))?;
    let workers = timely::execute(config, move |worker| {
        let show = |text: &[u8]| io::stdout().write_all(text).unwrap_or_else(|e| quit(&e));
        work(worker, &path, show).unwrap_or_else(|error| quit(&error));
    });
    workers?.join().into_iter().collect()
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

#[test]
fn two_workers_print_what_one_runner_does() {
    let path = Path::new(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../examples/data/sshd.log"
    ));
    let (sender, printed) = std::sync::mpsc::channel();
    let workers = timely::execute(Config::process(2), move |worker| {
        let sender = sender.clone();
        work(worker, path, move |text| {
            sender.send(text.to_vec()).unwrap()
        })
        .unwrap();
    });
    drop(workers.unwrap());
    let mut expected = Vec::new();
    failed_logins::run(path, true, &mut expected).unwrap();
    let sorted = |text: Vec<u8>| {
        let mut lines = Vec::from_iter(String::from_utf8(text).unwrap().lines().map(str::to_owned));
        lines.sort();
        lines
    };
    assert_eq!(sorted(printed.iter().flatten().collect()), sorted(expected));
}
