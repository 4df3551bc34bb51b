//! Running a transducer over alphabets: one machine for the input, or one for each key.

use std::cell::RefCell;

use ssrt_dsl::model::{Alphabet, LetterId, TransducerItem};
use ssrt_engine::Sink;
use ssrt_engine::alphabets::{self, Engine};

use super::keys::{Keys, Status};
use super::trace::Trace;
use super::{Args, guards, rejection};
use crate::error::{Answer, Error, Result};
use crate::input::Input;
use crate::message::{Message, count, quoted};
use crate::output::Output;
use crate::records::{self, At, Reader, Record, Spot};

type Cell = alphabets::Cell<Record>;
type Machine = alphabets::Machine<Record>;
type Parked = alphabets::Parked<Record>;
type Symbol = (LetterId, Record);

pub fn run(
    args: &Args,
    item: &TransducerItem,
    (from, to): (&Alphabet, &Alphabet),
    input: Input<'_>,
    output: &RefCell<Output>,
) -> Result<Answer> {
    if let Some(feature) = item.transducer.first_record_feature() {
        let (name, alphabet) = (&item.transducer.name, &from.name);
        let text = format!("`{name}` uses {feature}, but only compiled code knows its Rust type");
        let help = format!(
            "to read text, write `alphabet {alphabet} from lines`, `from csv` or `from json` \
             in place of `for`, and make the output `bytes`"
        );
        return Err(Message::new(text).help(help).into());
    }
    let reader = &mut Reader::new(input, &args.records, from)?;
    let run = Run {
        args,
        item,
        engine: Engine::new(item),
        printer: Printer {
            output,
            alphabet: to,
            origins: args.origins,
            letters: !args.no_letters,
            text_form: args.records.is_text_form(),
        },
        held: 0,
    };
    if args.by_key {
        if !args.records.is_text_form() && !args.records.has_key() {
            Message::new("each distinct record is a key of its own")
                .help("name the key with `--key REGEX` or `--key-field NAME`")
                .warning();
        }
        guards::warn_of_meaningless(&item.transducer);
        run.by_key(reader)
    } else {
        run.whole(reader)
    }
}

struct Printer<'a> {
    output: &'a RefCell<Output>,
    alphabet: &'a Alphabet,
    origins: bool,
    letters: bool,
    text_form: bool,
}

impl Sink<Cell> for Printer<'_> {
    type Error = Error;

    fn write(&mut self, cells: &[Cell]) -> Result<()> {
        let mut output = self.output.borrow_mut();
        cells.iter().try_for_each(|((letter, record), origin)| {
            if self.letters {
                output.write(self.alphabet.letters[*letter].as_bytes())?;
                output.write(b"\t")?;
            }
            // A record that has its line to itself needs no quotes, so rows stay rows of their table.
            let value = match self.letters || self.origins || self.text_form {
                true => records::show_value(record, !self.origins, self.text_form),
                false => record.text().into(),
            };
            output.write(value.as_bytes())?;
            match self.origins {
                true => writeln!(output, "\t{origin}"),
                false => output.write(b"\n"),
            }
        })
    }
}

/// A machine, and what messages about it need.
struct Lane<M = Machine> {
    machine: M,
    trace: Option<Box<Trace<Symbol>>>,
    /// That of the last symbol taken.
    spot: Spot,
}

impl Lane {
    /// Takes up a key where it left off.
    fn resume(&mut self, parked: Lane<Parked>) {
        parked.machine.resume(&mut self.machine);
        (self.trace, self.spot) = (parked.trace, parked.spot);
    }
}

struct Run<'a> {
    args: &'a Args,
    item: &'a TransducerItem,
    engine: Engine<'a, Record>,
    printer: Printer<'a>,
    /// How many symbols the variables of all machines hold.
    held: u64,
}

impl Run<'_> {
    fn whole(mut self, reader: &mut Reader<'_>) -> Result<Answer> {
        let mut lane = self.start();
        match reader.read(|symbol, at| self.push(&mut lane, symbol, at))? {
            Answer::Yes => self.finish(lane, None, reader),
            Answer::No => Ok(Answer::No),
        }
    }

    fn by_key(mut self, reader: &mut Reader<'_>) -> Result<Answer> {
        let mut keys = Keys::new(self.args.max_keys, self.engine.may_write_at_end());
        let (mut lane, mut rejected, mut skipped) = (self.start(), 0, 0);
        reader.read(|symbol, at| {
            let taken = keys.take(symbol.1.key());
            let (id, status) = taken.map_err(|message| message.at(at.place()))?;
            match status {
                Status::New => lane.trace = self.start_trace(),
                Status::Live(parked) => lane.resume(parked),
                Status::Rejected => {
                    keys.put(id, status);
                    skipped += 1;
                    return Ok(Answer::Yes);
                }
            }
            if self.push(&mut lane, symbol, at)? == Answer::Yes {
                keys.put(id, self.park(&mut lane));
            } else {
                self.held -= lane.machine.held();
                lane = self.start();
                keys.put(id, Status::Rejected);
                rejected += 1;
            }
            Ok(Answer::Yes)
        })?;
        let (total, has_forgotten) = (count(keys.count(), "key"), keys.has_forgotten());
        for (key, parked) in keys.into_live() {
            let mut lane = self.start();
            lane.resume(parked);
            rejected += u64::from(self.finish(lane, Some(&key), reader)? == Answer::No);
        }
        if rejected == 0 {
            return Ok(Answer::Yes);
        }
        let mut summary = Message::new(format!("{rejected} of {total} rejected"));
        if skipped != 0 {
            let skipped = count(skipped, "later symbol");
            summary = summary.note(format!("skipped {skipped} of rejected keys"));
        }
        if has_forgotten {
            summary = summary.note("a key that ended and came back may be counted again");
        }
        self.reject(summary)
    }

    fn start(&self) -> Lane {
        Lane {
            machine: self.engine.start(),
            trace: self.start_trace(),
            spot: Spot::default(),
        }
    }

    fn start_trace(&self) -> Option<Box<Trace<Symbol>>> {
        let trace = || Box::new(Trace::new(&self.item.transducer));
        self.args.trace.then(trace)
    }

    /// Frees the lane for the next key. A trace shows all that a key has read, so its key stays live.
    fn park(&self, lane: &mut Lane) -> Status<Lane<Parked>> {
        let machine = self.engine.park(&mut lane.machine);
        if lane.trace.is_none() && self.engine.is_as_good_as_new(&machine) {
            return Status::New;
        }
        Status::Live(Lane {
            machine,
            trace: lane.trace.take(),
            spot: lane.spot,
        })
    }

    fn push(&mut self, lane: &mut Lane, (letter, record): Symbol, at: &At<'_>) -> Result<Answer> {
        let (machine, position) = (&mut lane.machine, at.position);
        let Some(arm) = self.engine.choose(machine, letter, &record) else {
            let subject = subject(self.args.by_key.then(|| record.key()));
            let why = rejection::at_symbol::<Symbol>(
                self.item,
                &machine.snapshot(),
                &subject,
                (letter, &record),
                position,
            );
            return self.reject(why.at(at.place()));
        };
        lane.spot = at.spot;
        if let Some(trace) = &mut lane.trace {
            self.printer.output.borrow_mut().flush()?;
            let heading = format!("symbol {position}, line {}", at.line.number);
            trace.step(
                &self.item.transducer,
                &heading,
                (letter, record.clone()),
                position,
            )?;
        }
        self.held -= machine.held();
        self.engine
            .take(machine, arm, (letter, record), position, &mut self.printer)?;
        self.held += machine.held();
        let room = self.args.check_held(self.held);
        room.map_err(|message| message.at(at.place()))?;
        Ok(Answer::Yes)
    }

    fn finish(&mut self, mut lane: Lane, key: Option<&str>, reader: &Reader<'_>) -> Result<Answer> {
        if let Some(trace) = &lane.trace {
            self.printer.output.borrow_mut().flush()?;
            trace.end(&self.item.transducer, &format!("end of {}", subject(key)))?;
        }
        if self.engine.finish(&mut lane.machine, &mut self.printer)? {
            return Ok(Answer::Yes);
        }
        let why = rejection::at_end(self.item, &lane.machine.snapshot(), &subject(key));
        let Some((letter, record)) = &lane.machine.last else {
            return self.reject(why);
        };
        let text = match self.printer.text_form {
            true => &format!(
                "{} {}",
                self.item.transducer.show_letter(*letter),
                record.text()
            ),
            false => record.text(),
        };
        self.reject(why.at(reader.place(lane.spot, text)))
    }

    fn reject(&self, why: Message) -> Result<Answer> {
        self.printer.output.borrow_mut().flush()?;
        why.error();
        Ok(Answer::No)
    }
}

fn subject(key: Option<&str>) -> String {
    key.map_or("the input".to_owned(), |key| format!("key {}", quoted(key)))
}
