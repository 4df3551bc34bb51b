//! The peers, inputs and measurements of ssrt's benchmark. The machines come in as [`Machines`].

pub mod agreement;
mod bytes;
mod options;
#[doc(hidden)]
pub mod process;
#[doc(hidden)]
pub mod race;
#[doc(hidden)]
pub mod report;
mod sections;
#[doc(hidden)]
pub mod system;
mod words;

#[doc(hidden)]
pub use options::WATCH;

use std::io::{self, Read, Write};
use std::process::ExitCode;

use anyhow::Result;

use options::{Command, Section};
pub use words::{Contender, Trial, Value, Word};

/// What is measured.
pub struct Machines {
    /// The byte machines.
    pub bytes: Vec<ByteMachine>,
    /// The data-word machines.
    pub words: Vec<WordMachine>,
}

/// A compiled byte transducer.
pub struct ByteMachine {
    /// The name of its file, and of its job here.
    pub name: &'static str,
    /// Its `run`; `None` for a rejection.
    pub run: fn(&[u8]) -> Option<Vec<u8>>,
    /// The same without the processor's vector extensions.
    pub run_portably: fn(&[u8]) -> Option<Vec<u8>>,
    /// Its `pipe`.
    pub pipe: fn(&mut dyn Read, &mut dyn Write) -> io::Result<u64>,
    /// Feeds and drains it in pieces, and returns the most bytes that it held.
    pub most_held: fn(&[u8]) -> usize,
}

/// A compiled data-word transducer.
pub struct WordMachine {
    /// The name of its file, and of its job here.
    pub name: &'static str,
    /// Its `run` on `u64`, `&str` and `String`.
    pub run: [Contender; 3],
    /// Its `run_with_origins` on `u64`.
    pub run_with_origins: Contender,
    /// Pushes to it and drains it, and returns the size of a `Vec` of the most symbols it held.
    pub most_held: fn(&Word) -> usize,
}

/// Does what the command line asks. A missed target is reported, and is no failure.
pub fn main(machines: &Machines) -> ExitCode {
    match run(machines) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(machines: &Machines) -> Result<()> {
    let options = match Command::from_env(machines)? {
        Command::Measure(options) => options,
        Command::Pipe(name) => return process::pipe(machines, &name),
        Command::Watch(command) => return process::watch(&command),
        Command::Print(text) => {
            println!("{text}");
            return Ok(());
        }
    };
    if !options.default_heap {
        system::keep_heap_mapped();
    }
    let samples = bytes::Sample::load(&options.data)?;
    for section in &options.sections {
        match section {
            Section::Bytes => sections::bytes::run(&machines.bytes, &samples, &options)?,
            Section::Words => sections::words::run(&machines.words, &options)?,
            Section::Pipe => sections::pipe::run(&machines.bytes, &samples, &options)?,
            Section::Scale => sections::scale::run(machines, &samples, &options)?,
            Section::Builds => sections::builds::run()?,
        }
    }
    Ok(())
}
