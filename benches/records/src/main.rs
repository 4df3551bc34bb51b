//! Measures ssrt on records of text. `benches/README.md` has the method.

mod by_hand;
mod inputs;
mod jobs;

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::Path;
use std::{env, io};

use anyhow::{Context, Result, ensure};
use lexopt::prelude::*;
use ssrt_bench_harness::WATCH;
use ssrt_bench_harness::process::{self, Usage};
use ssrt_bench_harness::race::{Effort, race, timed};
use ssrt_bench_harness::report::{Ratios, Table, Target};

use jobs::{Format, JOBS, Job};

const USAGE: &str = "usage: ssrt-bench-records [--command SSRT] [--megabytes N] [WORD...]

SSRT is a release build of the command; without it, only compiled code is measured.
With words, only the jobs whose names hold one of them are.";

const EXPIRING_KEYS: u64 = 2_000_000;

#[derive(Default)]
struct Options {
    command: Option<OsString>,
    megabytes: Option<usize>,
    words: Vec<String>,
}

impl Options {
    fn from_env() -> Result<Self> {
        let (mut options, mut parser) = (Self::default(), lexopt::Parser::from_env());
        while let Some(argument) = parser.next()? {
            match argument {
                Long("command") => options.command = Some(parser.value()?),
                Long("megabytes") => options.megabytes = Some(parser.value()?.parse()?),
                Value(word) => options.words.push(word.string()?),
                _ => return Err(argument.unexpected()).context(USAGE),
            }
        }
        Ok(options)
    }

    fn wants(&self, name: &str) -> bool {
        self.words.is_empty() || self.words.iter().any(|word| name.contains(word))
    }

    fn run_command(&self, name: &str) -> Option<Vec<OsString>> {
        Some(vec![
            self.command.clone()?,
            "run".into(),
            jobs::source(name).into(),
        ])
    }
}

fn main() -> Result<()> {
    if let [_, flag, command @ ..] = &env::args_os().collect::<Vec<_>>()[..]
        && flag == WATCH
    {
        return process::watch(command);
    }
    let (options, folder) = (Options::from_env()?, tempfile::tempdir()?);
    const HEADINGS: &[&str] = &[
        "Job                   ",
        "Format",
        " pipe MB/s",
        " to Rust by hand",
        " ssrt run MB/s",
        " to mawk or jq",
    ];
    let table = Table::new(
        "Records",
        "The ratios say how many times as fast ssrt is.",
        HEADINGS,
    );
    let [mut to_rust, mut to_mawk, mut to_jq] =
        [1.0, 1.0, 5.0].map(|least| Ratios::new(Target::AtLeast(least)));
    for job in JOBS.iter().filter(|job| options.wants(job.name)) {
        let input = inputs::generate(job.line, options.megabytes.unwrap_or(100) * 1_000_000);
        let speed = |seconds: f64| format!("{:.0}", input.len() as f64 / seconds / 1e6);
        let (expected, times) = race_compiled(job, &input)?;
        let mut cells = vec![
            job.name.to_owned(),
            format!("{:?}", job.format),
            speed(times[0]),
        ];
        cells.push(to_rust.add(job.name, times[1] / times[0]));
        if let Some(command) = options.run_command(job.name) {
            fs::write(folder.path().join("input"), &input)?;
            let own = best_time(&command, folder.path(), &expected)?;
            let peer = best_time(&job.script(), folder.path(), &expected)?;
            let ratios = if job.format == Format::Json {
                &mut to_jq
            } else {
                &mut to_mawk
            };
            cells.extend([speed(own), ratios.add(job.name, peer / own)]);
        }
        table.row(&cells.iter().map(String::as_str).collect::<Vec<_>>());
    }
    println!();
    to_rust.report("`pipe` to Rust by hand", Target::Unset);
    to_mawk.report("`ssrt run` to mawk", Target::Unset);
    to_jq.report("`ssrt run` to jq", Target::Unset);
    if let Some(command) = options
        .run_command("dedupe-with-expiry")
        .filter(|_| options.wants("memory"))
    {
        let mut input = Vec::new();
        (0..EXPIRING_KEYS).try_for_each(|index| inputs::distinct_messages(&mut input, index))?;
        fs::write(folder.path().join("input"), &input)?;
        let megabytes = run_process(&command, folder.path(), &input)?.peak_bytes as f64 / 1e6;
        Target::AtMost(32.0).report(
            "Peak MB of `ssrt run` on two million keys that expire",
            megabytes,
        );
    }
    Ok(())
}

/// The output, and the times of `pipe` and of the program by hand.
fn race_compiled(job: &Job, input: &[u8]) -> Result<(Vec<u8>, Vec<f64>)> {
    let (mut expected, mut output) = (Vec::new(), Vec::new());
    (job.by_hand)(&mut io::Cursor::new(input), &mut expected)?;
    (job.pipe)(&mut io::Cursor::new(input), &mut output)?;
    ensure!(
        !output.is_empty() && output == expected,
        "the outputs of {} differ",
        job.name
    );
    let times = race(2, Effort::Seconds(4.0), |contender| {
        output.clear();
        match contender {
            0 => timed(|| (job.pipe)(&mut io::Cursor::new(input), &mut output)).0,
            _ => timed(|| (job.by_hand)(&mut io::Cursor::new(input), &mut output)).0,
        }
    });
    Ok((expected, times))
}

/// The best of three runs, or of fewer if they have taken five seconds.
fn best_time(command: &[OsString], folder: &Path, expected: &[u8]) -> Result<f64> {
    let mut times = Vec::new();
    while times.len() < 3 && times.iter().sum::<f64>() < 5.0 {
        times.push(run_process(command, folder, expected)?.seconds);
    }
    Ok(times.into_iter().fold(f64::INFINITY, f64::min))
}

/// From the file `input` to the file `output`.
fn run_process(command: &[OsString], folder: &Path, expected: &[u8]) -> Result<Usage> {
    let (input, output) = (File::open(folder.join("input"))?, folder.join("output"));
    let usage = process::finish(process::start(
        command,
        input.into(),
        File::create(&output)?.into(),
    )?)?;
    ensure!(
        fs::read(output)? == expected,
        "the output of {command:?} differs"
    );
    Ok(usage)
}
