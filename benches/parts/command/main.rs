//! `ssrt run` as a whole process, beside `tr` and GNU `sed -E`.
//!
//! Usage: `cargo bench --bench command -- FOLDER... [JOB]... [MEGABYTES]`. The folders, given by their
//! full paths, hold the files that `jobs.rs` names. A job whose file is in none of them is skipped.

mod jobs;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs, io};

use ssrt_bench_harness::race::{Effort, race};
use ssrt_bench_harness::report::{Ratios, Table, Target};
use tempfile::NamedTempFile;

/// A tool that takes this many seconds is timed once, as noise cannot change the verdict.
const SLOW: f64 = 1.0;

const HEADINGS: &[&str] = &[
    "Machine           ",
    "Input                     ",
    "Tool",
    " ssrt, ms",
    " Tool, ms",
    "  Ratio",
];

/// Builds `ssrt` as `cargo install` would, and returns its path.
fn build_command() -> io::Result<PathBuf> {
    let built = Command::new(env!("CARGO"))
        .args(["build", "--release", "--package", "ssrt-cli"])
        .arg("--message-format=json-render-diagnostics")
        .stderr(Stdio::inherit())
        .output()?;
    let mut messages =
        serde_json::Deserializer::from_slice(&built.stdout).into_iter::<serde_json::Value>();
    let path = messages.find_map(|message| Some(message.ok()?["executable"].as_str()?.into()));
    path.ok_or_else(|| io::Error::other("the command did not build"))
}

fn main() -> io::Result<()> {
    let ssrt = build_command()?;
    let arguments: Vec<_> = env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    let (folders, others): (Vec<_>, Vec<_>) =
        arguments.iter().partition(|word| Path::new(word).is_dir());
    let (sizes, names): (Vec<_>, Vec<_>) = others
        .into_iter()
        .partition(|word| word.parse::<usize>().is_ok());
    let megabytes: usize = sizes.last().map_or(100, |size| size.parse().unwrap());
    let read = |name| {
        folders
            .iter()
            .find_map(|folder| fs::read(Path::new(folder).join(name)).ok())
    };

    let note = format!(
        "Wall-clock time from a file of {megabytes} MB to the null device, with `LC_ALL=C`. \
         The ratio is the tool's time over ssrt's."
    );
    let (table, mut ratios) = (
        Table::new("The command", &note, HEADINGS),
        Ratios::new(Target::AtLeast(1.0)),
    );
    let english = String::from_utf8_lossy(&read(jobs::ENGLISH).unwrap_or_default()).into_owned();
    for job in jobs::all(&english) {
        if !names.is_empty() && !names.iter().any(|name| *name == job.name) {
            continue;
        }
        let Some(mut text) = read(job.input) else {
            eprintln!(
                "{} is skipped, as no folder was given that has {}",
                job.name, job.input
            );
            continue;
        };
        text.extend((!text.ends_with(b"\n")).then_some(b'\n'));
        let (source, sample) = (file(job.source.as_bytes(), 1)?, file(&text, 2)?);
        let input = file(&text, (megabytes * 1_000_000).div_ceil(text.len()))?;
        let ours = [
            &*ssrt.to_string_lossy(),
            "run",
            &source.path().to_string_lossy(),
        ]
        .map(str::to_owned);
        let commands = [&ours[..], &job.tool];
        let [found, expected] =
            commands.map(|words| command(words, &sample).output().unwrap().stdout);
        assert!(found == expected, "{} differs from its tool", job.name);

        let mut latest = [0.0; 2];
        let times = race(2, Effort::Rounds(3), |index| {
            if latest[index] < SLOW {
                let start = Instant::now();
                let status = command(commands[index], &input)
                    .stdout(Stdio::null())
                    .status();
                assert!(status.unwrap().success());
                latest[index] = start.elapsed().as_secs_f64();
            }
            latest[index]
        });
        let [ours, theirs] = [0, 1].map(|index| format!("{:.0}", times[index] * 1e3));
        let ratio = ratios.add(job.name, times[1] / times[0]);
        table.row(&[job.name, job.input, &job.tool[0], &ours, &theirs, &ratio]);
    }
    println!();
    ratios.report("Beside the tools", Target::Unset);
    Ok(())
}

fn file(text: &[u8], copies: usize) -> io::Result<NamedTempFile> {
    let mut file = NamedTempFile::new()?;
    (0..copies).try_for_each(|_| file.write_all(text))?;
    Ok(file)
}

fn command(words: &[String], input: &NamedTempFile) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).env("LC_ALL", "C");
    command.stdin(input.reopen().unwrap()).stderr(Stdio::null());
    command
}
