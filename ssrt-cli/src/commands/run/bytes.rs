//! Running a byte transducer.

use std::cell::RefCell;

use memchr::{memchr, memchr_iter, memrchr};
use ssrt_dsl::model::{LetterId, TransducerItem};

use super::trace::Trace;
use super::{Args, rejection};
use crate::engine::{Cell, Engine, Machine, Sink};
use crate::error::{Answer, Error, Result};
use crate::input::{CHUNK, Input};
use crate::message::{Message, Place};
use crate::output::Output;

impl Sink<u8> for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        Output::write(self, bytes)
    }
}

impl Sink<(u8, u64)> for Output {
    fn write(&mut self, cells: &[(u8, u64)]) -> Result<()> {
        cells.iter().try_for_each(|&(byte, origin)| match byte {
            // Quotes mean nothing in this format.
            b'"' | b'\'' => writeln!(self, "{}\t{origin}", char::from(byte)),
            _ => writeln!(self, "{}\t{origin}", byte.escape_ascii()),
        })
    }
}

pub fn run(
    args: &Args,
    item: &TransducerItem,
    input: Input<'_>,
    output: &RefCell<Output>,
) -> Result<Answer> {
    if let Some(option) = args
        .records
        .any_given()
        .or(args.by_key.then_some("--by-key"))
        .or(args.no_letters.then_some("--no-letters"))
    {
        let name = &item.transducer.name;
        let text = format!("`{option}` does not apply to `{name}`, which reads raw bytes");
        return Err(Error::new(text));
    }
    let run = Run {
        args,
        item,
        output,
        input,
        cursor: Cursor::default(),
        trace: args.trace.then(|| Trace::new(&item.transducer)),
    };
    if args.origins {
        run.drive(Engine::<(u8, u64)>::new(item), Run::step_through)
    } else if args.trace || args.max_held.is_some() {
        run.drive(Engine::<u8>::new(item), Run::step_through)
    } else {
        let engine = Engine::<u8>::new(item);
        let mut tables = engine.byte_tables();
        run.drive(engine, |_, engine, machine, bytes| {
            engine.feed(&mut tables, machine, bytes, &mut *output.borrow_mut())
        })
    }
}

struct Run<'a, 'i> {
    args: &'a Args,
    item: &'a TransducerItem,
    output: &'a RefCell<Output>,
    input: Input<'i>,
    cursor: Cursor,
    trace: Option<Trace<u8>>,
}

impl Run<'_, '_> {
    /// `feed` returns how many of its bytes were taken before a rejection.
    fn drive<'t, C: Cell<Symbol = u8>>(
        mut self,
        mut engine: Engine<'t, C>,
        mut feed: impl FnMut(&mut Self, &mut Engine<'t, C>, &mut Machine<C>, &[u8]) -> Result<usize>,
    ) -> Result<Answer>
    where
        Output: Sink<C>,
    {
        let mut machine = engine.start();
        let mut buffer = vec![0; CHUNK];
        while let length @ 1.. = self.read(&mut buffer)? {
            let bytes = &buffer[..length];
            let (taken, rest) = bytes.split_at(feed(&mut self, &mut engine, &mut machine, bytes)?);
            self.cursor.pass(taken);
            if let Some(byte) = rest.first() {
                let (symbol, position) = ((LetterId((*byte).into()), byte), machine.position + 1);
                let why = rejection::at_symbol(self.item, &machine, "the input", symbol, position);
                return self.reject(why, rest);
            }
        }
        if let Some(trace) = &self.trace {
            trace.end(&self.item.transducer, "end")?;
        }
        if engine.finish(&mut machine, &mut *self.output.borrow_mut())? {
            return Ok(Answer::Yes);
        }
        self.reject(rejection::at_end(self.item, &machine, "the input"), &[])
    }

    /// Reads the inputs as one, and counts lines in each.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        loop {
            let length = self.input.read(buffer)?;
            if length > 0 || !self.input.next_file()? {
                return Ok(length);
            }
            self.cursor = Cursor::default();
        }
    }

    /// A byte at a time, for the options that look at each step.
    fn step_through<C: Cell<Symbol = u8>>(
        &mut self,
        engine: &mut Engine<'_, C>,
        machine: &mut Machine<C>,
        bytes: &[u8],
    ) -> Result<usize>
    where
        Output: Sink<C>,
    {
        let output = &mut *self.output.borrow_mut();
        for (index, &byte) in bytes.iter().enumerate() {
            let (letter, position) = (LetterId(byte.into()), machine.position + 1);
            let Some(arm) = engine.choose(machine, letter, &byte) else {
                return Ok(index);
            };
            if let Some(trace) = &mut self.trace {
                let heading = format!("byte {position}");
                trace.step(engine.transducer, &heading, (letter, byte), position)?;
            }
            engine.take(machine, arm, (letter, byte), position, output)?;
            if let Err(message) = self.args.check_held(machine.held()) {
                self.cursor.pass(&bytes[..index]);
                let place = self.cursor.place(&self.input.name, &bytes[index..]);
                return Err(message.at(place).into());
            }
        }
        Ok(bytes.len())
    }

    fn reject(&self, why: Message, rest: &[u8]) -> Result<Answer> {
        self.output.borrow_mut().flush()?;
        why.at(self.cursor.place(&self.input.name, rest)).error();
        Ok(Answer::No)
    }
}

/// How many bytes a message shows on each side of the one at fault.
const CONTEXT: usize = 60;

/// Where the next byte stands, in lines and columns.
#[derive(Default)]
struct Cursor {
    lines_passed: u64,
    columns_passed: u64,
    /// The last bytes of the current line.
    tail: Vec<u8>,
}

impl Cursor {
    fn pass(&mut self, mut bytes: &[u8]) {
        if let Some(last) = memrchr(b'\n', bytes) {
            self.lines_passed += memchr_iter(b'\n', bytes).count() as u64;
            self.columns_passed = 0;
            self.tail.clear();
            bytes = &bytes[last + 1..];
        }
        self.columns_passed += bytes.len() as u64;
        self.tail
            .extend(&bytes[bytes.len().saturating_sub(CONTEXT)..]);
        self.tail.drain(..self.tail.len().saturating_sub(CONTEXT));
    }

    /// `rest` starts with the byte at fault.
    fn place(&self, file: &str, rest: &[u8]) -> Place {
        let rest = &rest[..rest.len().min(CONTEXT)];
        let after = &rest[..memchr(b'\n', rest).unwrap_or(rest.len())];
        let cut = self.columns_passed > self.tail.len() as u64;
        let before = format!("{}{}", if cut { "..." } else { "" }, visible(&self.tail));
        Place {
            file: file.to_owned(),
            line: self.lines_passed + 1,
            column: Some(self.columns_passed + 1),
            caret: Some(before.len()),
            excerpt: before + &visible(after),
        }
    }
}

/// As the machine sees them: a byte that is not printable ASCII is escaped.
fn visible(bytes: &[u8]) -> String {
    let show = |&byte: &u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    bytes.iter().map(show).collect()
}
