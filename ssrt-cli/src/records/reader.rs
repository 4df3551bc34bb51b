//! Reading the symbols of each input in turn.

use ssrt_dsl::model::{Alphabet, LetterId};
use ssrt_records::{Event, Line};

use super::options::RecordOptions;
use super::problems::{self, Setting};
use super::rules::{Refusal, Rules};
use super::value::Record;
use crate::error::{Answer, Error, Result};
use crate::input::{CHUNK, Input};
use crate::message::{Message, Place, count};

/// Where a symbol was read.
pub struct At<'a> {
    pub file: &'a str,
    pub line: Line<'a>,
    /// How many symbols have been read, with this one.
    pub position: u64,
    pub spot: Spot,
}

impl At<'_> {
    pub fn place(&self) -> Place {
        problems::place(self.file, self.line)
    }
}

/// A file and a line in one number, small enough to keep for each key. See [`Reader::place`].
#[derive(Debug, Clone, Copy, Default)]
pub struct Spot(u64);

/// Why reading ends early.
enum Halt {
    /// The caller has its answer.
    Refused,
    Failed(Error),
    Unreadable(ssrt_records::Error),
}

impl From<ssrt_records::Error> for Halt {
    fn from(error: ssrt_records::Error) -> Self {
        Self::Unreadable(error)
    }
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

pub struct Reader<'a> {
    input: Input<'a>,
    options: &'a RecordOptions,
    rules: Rules<'a>,
    /// The name of each file so far, and the spot after which its own begin.
    files: Vec<(Spot, String)>,
    last: Spot,
    position: u64,
    /// Told if all are skipped, as a mistyped option is then the likely cause.
    first_unmatched: Option<Message>,
    first_malformed: Option<Message>,
    malformed: u64,
    has_warned_of_groups: bool,
}

impl<'a> Reader<'a> {
    /// It reads nothing yet, so a faulty call is told without waiting for input.
    pub fn new(input: Input<'a>, options: &'a RecordOptions, alphabet: &Alphabet) -> Result<Self> {
        Ok(Self {
            input,
            options,
            rules: Rules::new(options, alphabet)?,
            files: Vec::new(),
            last: Spot(0),
            position: 0,
            first_unmatched: None,
            first_malformed: None,
            malformed: 0,
            has_warned_of_groups: false,
        })
    }

    /// Gives each symbol to `take`, until that answers no or the inputs end.
    pub fn read(
        &mut self,
        mut take: impl FnMut((LetterId, Record), &At<'_>) -> Result<Answer>,
    ) -> Result<Answer> {
        let outcome = self.read_files(&mut take);
        if let Some(first) = self.first_malformed.take() {
            let skipped = count(self.malformed, "malformed record");
            first
                .under(format!("skipped {skipped}; the first"))
                .warning();
        }
        match outcome {
            Ok(()) => {
                if let Some(first) = self.first_unmatched.take().filter(|_| self.position == 0) {
                    first.note("every record was skipped").warning();
                }
                Ok(Answer::Yes)
            }
            Err(Halt::Refused) => Ok(Answer::No),
            Err(Halt::Failed(error)) => Err(error),
            Err(Halt::Unreadable(error)) => {
                Err(
                    problems::error(&self.input.name, &error, Setting::Options(self.options))
                        .into(),
                )
            }
        }
    }

    /// The line of a symbol that was read earlier, shown as `text`.
    pub fn place(&self, Spot(spot): Spot, text: &str) -> Place {
        let before = self.files.partition_point(|(Spot(start), _)| *start < spot);
        let (Spot(start), file) = &self.files[before.saturating_sub(1)];
        Place::line(file, spot - start, text)
    }

    fn read_files(
        &mut self,
        take: &mut impl FnMut((LetterId, Record), &At<'_>) -> Result<Answer>,
    ) -> Result<(), Halt> {
        let mut records = ssrt_records::Reader::new(self.options.for_reader());
        let mut buffer = vec![0; CHUNK];
        loop {
            let start = self.last;
            self.files.push((start, self.input.name.clone()));
            while let length @ 1.. = self.input.read(&mut buffer)? {
                records.feed(&buffer[..length], |event| self.event(event, start, take))?;
            }
            records.finish(|event| self.event(event, start, take))?;
            if !self.input.next_file()? {
                return Ok(());
            }
        }
    }

    fn event(
        &mut self,
        event: &Event<'_>,
        start: Spot,
        take: &mut impl FnMut((LetterId, Record), &At<'_>) -> Result<Answer>,
    ) -> Result<(), Halt> {
        let options = self.options;
        let record = match *event {
            Event::Record(record) => record,
            Event::Blank(line) if options.keep_blank => line.into(),
            Event::Blank(_) | Event::Header(_) => return Ok(()),
            Event::Batch(_) => unreachable!("none is asked for"),
            Event::Malformed(line, ref fault) => {
                return self.malformed(line, || {
                    problems::malformed(line, fault, Setting::Options(options))
                });
            }
            Event::Warning(line, ref warning) => {
                problems::warning(warning, Setting::Options(options))
                    .at(self.place_of(line))
                    .warning();
                return Ok(());
            }
        };
        let line = record.line;
        let symbol = match self.rules.symbol(record) {
            Ok(symbol) => symbol,
            Err(Refusal::Malformed(message)) => return self.malformed(line, || message),
            Err(Refusal::Unmatched(unmatched)) => {
                let explain = || {
                    self.rules
                        .explain(&unmatched, line.text)
                        .at(self.place_of(line))
                };
                if !options.skip_unmatched {
                    return Err(explain()
                        .help("`--skip-unmatched` leaves such records out")
                        .into());
                }
                if self.first_unmatched.is_none() {
                    self.first_unmatched = Some(explain());
                }
                return Ok(());
            }
        };
        if self.rules.has_dropped_group && !self.has_warned_of_groups {
            self.has_warned_of_groups = true;
            Message::new("two groups of `--key` take part here, but only the first is the key")
                .at(self.place_of(line))
                .help("put one group around all of the key, and write any other as `(?:...)`")
                .warning();
        }
        self.position += 1;
        self.last = Spot(start.0 + line.number);
        let at = At {
            file: &self.input.name,
            line,
            position: self.position,
            spot: self.last,
        };
        match take(symbol, &at)? {
            Answer::Yes => Ok(()),
            Answer::No => Err(Halt::Refused),
        }
    }

    fn malformed(&mut self, line: Line<'_>, why: impl FnOnce() -> Message) -> Result<(), Halt> {
        if !self.options.skip_malformed {
            let help = "`--skip-malformed` leaves such records out, and counts them";
            return Err(why().at(self.place_of(line)).help(help).into());
        }
        self.malformed += 1;
        if self.first_malformed.is_none() {
            self.first_malformed = Some(why().at(self.place_of(line)));
        }
        Ok(())
    }

    fn place_of(&self, line: Line<'_>) -> Place {
        problems::place(&self.input.name, line)
    }
}
