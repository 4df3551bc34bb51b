//! `pipe` as a whole process, beside the Unix tools.

use std::ffi::OsString;
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::Stdio;
use std::thread;

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use crate::ByteMachine;
use crate::bytes::Sample;
use crate::options::Options;
use crate::process::{self, Usage};
use crate::race::race;
use crate::report::{Ratios, Table, Target, kibibytes, milliseconds};

const LENGTH: usize = 200_000_000;
const LONG_LENGTH: usize = 1_000_000_000;

/// Joining the fields again is slower in mawk than cutting the line. `\r` ends a field, too.
const AWK_SWAP: &str = r#"NF < 2 { print; next }
    NF == 2 && (at = index($2, "\r")) { print substr($2, 1, at - 1) "," $1 substr($2, at); next }
    { print $2 "," $1 substr($0, length($1) + length($2) + 2) }"#;
const AWK_CUT: &str = r#"NF > 4 { print $2 "," $5; next } NF > 1 { print $2 }"#;

/// A machine, and a command that does its job.
const TOOLS: &[(&str, &[&str])] = &[
    ("reverse_lines", &["tac"]),
    ("squeeze", &["tr", "-s", r"\000-\377"]),
    ("collapse_blanks", &["tr", "-s", r"\t ", "  "]),
    ("uppercase", &["tr", "a-z", "A-Z"]),
    ("cut_fields", &["cut", "-s", "-d,", "-f2,5"]),
    ("cut_fields", &["mawk", "-F,", AWK_CUT]),
    ("swap_columns", &["mawk", "-F,", AWK_SWAP]),
    ("keep_errors", &["mawk", "/error/"]),
];

const HEADINGS: &[&str] = &[
    "Machine        ",
    "Tool  ",
    "     ssrt",
    "     Tool",
    "    Ratio",
    " ssrt KiB",
    " Tool KiB",
];

pub fn run(machines: &[ByteMachine], samples: &[Sample], options: &Options) -> Result<()> {
    let wanted = |name| options.wants_machine(name) && machines.iter().any(|m| m.name == name);
    let tools = Vec::from_iter(TOOLS.iter().filter(|tool| wanted(tool.0)));
    // The jobs on fields have work to do only where there are commas.
    let commas = |s: &&Sample| memchr::memchr_iter(b',', &s.text).count() * 10_000 / s.text.len();
    let samples = samples.iter().filter(|s| options.wants_input(&s.name));
    let (Some(sample), false) = (samples.max_by_key(commas), tools.is_empty()) else {
        return Ok(());
    };
    let (tools, absent): (Vec<_>, _) = tools
        .into_iter()
        .partition(|t| process::is_installed(t.1[0]));
    let mut file = NamedTempFile::new()?;
    write_repeated(sample, LENGTH, &mut file).context("cannot write the input file")?;

    let note = format!(
        "Wall-clock milliseconds and peak resident memory, from a file of 200 MB ({}, repeated) \
        to the null device. The ratio is the tool's time over ssrt's.",
        sample.name
    );
    let table = Table::new("Whole processes", &note, HEADINGS);
    let mut ratios = Ratios::new(Target::AtLeast(1.0));
    for &(name, tool) in tools {
        let commands = [
            process::pipe_command(name)?,
            tool.iter().map(Into::into).collect(),
        ];
        let same = digest(&commands[0], file.path())? == digest(&commands[1], file.path())?;
        ensure!(same, "{name} and {} differ on {}", tool[0], sample.name);
        let [ours, theirs] = measure(&commands, file.path(), options)?;
        table.row(&[
            name,
            tool[0],
            &milliseconds(ours.seconds),
            &milliseconds(theirs.seconds),
            &ratios.add(
                &format!("{name}, {}", tool[0]),
                theirs.seconds / ours.seconds,
            ),
            &kibibytes(ours.peak_bytes),
            &kibibytes(theirs.peak_bytes),
        ]);
    }
    println!();
    ratios.report("Beside the tools", Target::Unset);
    for (name, tool) in absent {
        println!(
            "- {name} beside `{}` is skipped: it is not installed.",
            tool[0]
        );
    }
    if wanted("swap_columns") {
        let mebibytes = long_stream(sample)?.peak_bytes as f64 / f64::from(1 << 20);
        Target::AtMost(16.0).report("Peak MiB of swap_columns on 1 GB", mebibytes);
    }
    Ok(())
}

/// Writes whole copies, at least `length` bytes, and returns how many bytes.
fn write_repeated(sample: &Sample, length: usize, mut to: impl Write) -> io::Result<usize> {
    let block = sample
        .text
        .repeat((1_usize << 16).div_ceil(sample.text.len()));
    let copies = length.div_ceil(block.len());
    (0..copies).try_for_each(|_| to.write_all(&block))?;
    Ok(copies * block.len())
}

fn digest(command: &[OsString], input: &Path) -> Result<u64> {
    let mut child = process::start(command, File::open(input)?.into(), Stdio::piped())?;
    let mut output = child.stdout.take().expect("it is piped");
    let (mut hasher, mut block) = (DefaultHasher::new(), Vec::new());
    while output.by_ref().take(1 << 16).read_to_end(&mut block)? > 0 {
        hasher.write(&block);
        block.clear();
    }
    process::finish(child)?;
    Ok(hasher.finish())
}

fn measure(commands: &[Vec<OsString>; 2], input: &Path, options: &Options) -> Result<[Usage; 2]> {
    let once = |command| {
        let child = process::start(command, File::open(input)?.into(), Stdio::null())?;
        process::finish(child)
    };
    let (mut peaks, mut outcome) = ([0; 2], Ok(()));
    let times = race(2, options.effort(0.0, 1), |index| {
        match once(&commands[index]) {
            Ok(usage) => {
                peaks[index] = usage.peak_bytes.max(peaks[index]);
                usage.seconds
            }
            Err(error) => {
                outcome = Err(error);
                f64::INFINITY
            }
        }
    });
    let usage = |index: usize| Usage {
        seconds: times[index],
        peak_bytes: peaks[index],
    };
    outcome.map(|()| [0, 1].map(usage))
}

fn long_stream(sample: &Sample) -> Result<Usage> {
    let command = process::pipe_command("swap_columns")?;
    let mut child = process::start(&command, Stdio::piped(), Stdio::piped())?;
    let (input, mut output) = child
        .stdin
        .take()
        .zip(child.stdout.take())
        .expect("both are piped");
    let (written, read) = thread::scope(|scope| {
        let writer = scope.spawn(|| write_repeated(sample, LONG_LENGTH, input));
        let read = io::copy(&mut output, &mut io::sink());
        (writer.join().expect("writing does not panic"), read)
    });
    let usage = process::finish(child)?;
    ensure!(written? as u64 == read?, "swap_columns changed the length");
    Ok(usage)
}
