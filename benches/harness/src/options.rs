//! The command line.

use std::env;
use std::ffi::OsString;
use std::num::NonZero;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use lexopt::prelude::*;

use crate::Machines;
use crate::race::Effort;

const HELP: &str = "\
Usage: cargo bench -- [SECTION]... [MACHINE]... [FILE]... [OPTIONS]

  SECTION         bytes, words, pipe, scale or builds; by default, all but builds
  MACHINE         a machine's name, or a part of the names of several
  FILE            a real input; without any, inputs are generated

  --data PATH     a real input, or a folder of them
  --input TEXT    only the rows whose input holds TEXT, as dense, Apache or u64; may be repeated
  --rounds N      time every row N times, however long that takes
  --default-heap  let the allocator give memory back to the system between runs

Example: cargo bench -- bytes squeeze --input dense --data /var/log/syslog";

pub const PIPE: &str = "--child-pipe";
/// The flag with which a benchmark starts itself to watch a command.
pub const WATCH: &str = "--child-watch";

pub enum Command {
    Measure(Options),
    Print(&'static str),
    /// Be the filter that the `pipe` section times.
    Pipe(String),
    /// Run a command and report its time and memory.
    Watch(Vec<OsString>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Bytes,
    Words,
    Pipe,
    Scale,
    Builds,
}

#[derive(Default)]
pub struct Options {
    pub sections: Vec<Section>,
    pub data: Vec<PathBuf>,
    pub default_heap: bool,
    machines: Vec<&'static str>,
    inputs: Vec<String>,
    rounds: Option<NonZero<usize>>,
}

impl Command {
    pub fn from_env(machines: &Machines) -> Result<Self> {
        let arguments: Vec<_> = env::args_os().skip(1).collect();
        match &arguments[..] {
            [flag, name] if flag == PIPE => Ok(Self::Pipe(name.to_string_lossy().into())),
            [flag, command @ ..] if flag == WATCH => Ok(Self::Watch(command.to_vec())),
            // `cargo test --all-targets` comes here too; only `cargo bench` passes `--bench`.
            _ if arguments.is_empty()
                || (cfg!(debug_assertions) && !arguments.contains(&"--bench".into())) =>
            {
                Ok(Self::Print("The measurements run under `cargo bench`."))
            }
            _ => Self::parse(arguments, machines),
        }
    }

    fn parse(arguments: Vec<OsString>, machines: &Machines) -> Result<Self> {
        let bytes = machines.bytes.iter().map(|machine| machine.name);
        let words = machines.words.iter().map(|machine| machine.name);
        let names: Vec<_> = bytes.chain(words).collect();
        let mut options = Options::default();
        let mut parser = lexopt::Parser::from_args(arguments);
        while let Some(argument) = parser.next()? {
            match argument {
                Long("bench") => {}
                Long("help") | Short('h') => return Ok(Self::Print(HELP)),
                Long("data") => options.data.push(as_typed(parser.value()?)),
                Long("input") => options.inputs.push(parser.value()?.string()?),
                Long("rounds") => options.rounds = Some(parser.value()?.parse()?),
                Long("default-heap") => options.default_heap = true,
                Value(word) => options.add(word, &names)?,
                _ => bail!("{}\n\n{HELP}", argument.unexpected()),
            }
        }
        if options.sections.is_empty() {
            use Section::{Bytes, Pipe, Scale, Words};
            options.sections = vec![Bytes, Words, Pipe, Scale];
        }
        Ok(Self::Measure(options))
    }
}

/// Cargo runs a benchmark in its package's folder, but leaves `PWD` as the shell set it.
fn as_typed(path: impl AsRef<Path>) -> PathBuf {
    PathBuf::from(env::var_os("PWD").unwrap_or_default()).join(path)
}

impl Options {
    fn add(&mut self, word: OsString, names: &[&'static str]) -> Result<()> {
        let text = word.to_string_lossy();
        match &*text {
            "bytes" => self.sections.push(Section::Bytes),
            "words" => self.sections.push(Section::Words),
            "pipe" => self.sections.push(Section::Pipe),
            "scale" => self.sections.push(Section::Scale),
            "builds" => self.sections.push(Section::Builds),
            text if names.contains(&text) => {
                self.machines.extend(names.iter().filter(|&&n| n == text));
            }
            text if names.iter().any(|name| name.contains(text)) => {
                self.machines
                    .extend(names.iter().filter(|n| n.contains(text)));
            }
            _ if as_typed(&word).exists() => self.data.push(as_typed(&word)),
            _ => bail!(
                "`{text}` is no section, machine or file. The machines are: {}",
                names.join(", ")
            ),
        }
        Ok(())
    }

    pub fn wants_machine(&self, name: &str) -> bool {
        self.machines.is_empty() || self.machines.contains(&name)
    }

    pub fn wants_input(&self, label: &str) -> bool {
        self.inputs.iter().all(|text| label.contains(text))
    }

    /// The effort for each of `rows` rows that share about `seconds`.
    pub fn effort(&self, seconds: f64, rows: usize) -> Effort {
        match self.rounds {
            Some(rounds) => Effort::Rounds(rounds.get()),
            None => Effort::Seconds((seconds / rows as f64).min(0.25)),
        }
    }
}
