//! Queries and answers as lines of JSON.

use std::ffi::OsString;
use std::time::Duration;

use ssrt_theory::learn::{self, Oracle};
use ssrt_theory::{Alphabet, DataWord, Output, Symbol, Triple};

use super::process::{LONGEST_LINE, Process, Silence};
use crate::error::{Error, Result};
use crate::message::{Message, excerpt, quoted};
use crate::names::Names;
use crate::progress::Progress;

const FORM: &str =
    r#"an answer is one line: a list of [letter, value, origin] such as [["A",7,1]], or null"#;

/// A program that answers queries.
pub struct Program<'a> {
    name: String,
    process: Process,
    input: &'a Alphabet,
    output: Names,
    timeout: Duration,
    progress: Progress,
    /// The last query that it answered.
    answered: Option<DataWord>,
    fault: Option<Message>,
}

pub fn query(alphabet: &Alphabet, word: &[Symbol]) -> String {
    let pair = |symbol: &Symbol| (alphabet.name(symbol.letter), symbol.value.0);
    let pairs: Vec<_> = word.iter().map(pair).collect();
    serde_json::to_string(&pairs).expect("it is plain data")
}

impl<'a> Program<'a> {
    pub fn start(
        command: &[OsString],
        input: &'a Alphabet,
        output: &Alphabet,
        timeout: Duration,
    ) -> Result<Self> {
        let name = quoted(&command[0].to_string_lossy());
        Ok(Self {
            process: Process::start(command).map_err(|cause| Error::io("run", &name, &cause))?,
            name,
            input,
            output: Names::new(output.letters().filter_map(|letter| output.name(letter))),
            timeout,
            progress: Progress::counter("queries"),
            answered: None,
            fault: None,
        })
    }

    /// Ends the program, and gives the reason if it broke off the learning.
    pub fn finish(mut self) -> Result<()> {
        match self.fault {
            Some(fault) => Err(fault.into()),
            None => {
                self.process.close();
                Ok(())
            }
        }
    }

    fn exchange(&mut self, words: &[DataWord]) -> Result<Vec<Option<Output>>, Message> {
        if let Some(word) = &self.answered
            && let Ok(line) = self.process.receive(Duration::ZERO)
        {
            let message = Message::new(format!("{} wrote more lines than it was sent", self.name));
            let message = message.note(format!("the last query was {}", query(self.input, word)));
            return Err(message
                .note(format!("the extra line is {}", show(&line)))
                .help(FORM));
        }
        let lines = words.iter().map(|word| query(self.input, word) + "\n");
        self.process.send(lines.collect());
        self.answered = words.last().cloned();
        words.iter().map(|word| self.read(word)).collect()
    }

    fn read(&mut self, word: &[Symbol]) -> Result<Option<Output>, Message> {
        let fault = |what: &str| {
            let message = Message::new(format!("{} {what}", self.name));
            message.note(format!("the query was {}", query(self.input, word)))
        };
        let line = match self.process.receive(self.timeout) {
            Ok(line) => line,
            Err(Silence::Stalled) => {
                let seconds = self.timeout.as_secs_f64();
                return Err(fault(&format!(
                    "gave no answer within the time-out of {seconds} s"
                ))
                .help(
                    "flush standard output after each answer; if it is just slow, raise --timeout",
                ));
            }
            Err(Silence::Flooded) => {
                let what = format!("wrote more than {} MiB in one line", LONGEST_LINE >> 20);
                return Err(fault(&what).help(FORM));
            }
            Err(Silence::Ended(status)) => {
                let what = match status {
                    Some(status) => format!("exited before it answered ({status})"),
                    None => "closed its standard output before it answered".to_owned(),
                };
                return Err(fault(&what).help("it must answer until its standard input ends"));
            }
        };
        let nonsense = |what| fault(what).note(format!("the answer was {}", show(&line)));
        let triples: Option<Vec<(String, u32, usize)>> =
            serde_json::from_slice(&line).map_err(|cause| {
                nonsense("gave an answer that cannot be read")
                    .note(excerpt(&cause.to_string(), 200))
                    .help(FORM)
            })?;
        let triple = |(letter, value, origin): (String, u32, usize)| -> Result<Triple, Message> {
            match self.output.candidates(&letter) {
                &[index] => Ok(Symbol::new(index as u32, value).at(origin)),
                _ => Err(nonsense("answered with an unknown letter").help(format!(
                    "{} is not among those given with --output",
                    quoted(&letter)
                ))),
            }
        };
        triples
            .map(|triples| triples.into_iter().map(triple).collect())
            .transpose()
    }
}

fn show(line: &[u8]) -> String {
    excerpt(String::from_utf8_lossy(line).trim_end(), 200)
}

impl Oracle for Program<'_> {
    fn answer(&mut self, words: &[DataWord]) -> Option<Vec<Option<Output>>> {
        let answers = self.exchange(words);
        answers.map_err(|fault| self.fault = Some(fault)).ok()
    }

    fn report(&mut self, progress: learn::Progress) {
        let stage = if progress.building {
            ", building the transducer"
        } else {
            ""
        };
        self.progress
            .status(format!("{} classes{stage}", progress.classes));
        self.progress.set(progress.queries as u64);
    }
}
