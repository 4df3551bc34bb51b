//! Running a byte transducer.

use std::cell::RefCell;

use ssrt_dsl::model::{LetterId, TransducerItem};
use ssrt_engine::Sink;
use ssrt_engine::bytes::{Fed, Machine};
use ssrt_runtime::__private::prelude::ByteCell;

use super::cursor::Cursor;
use super::trace::Trace;
use super::{Args, rejection};
use crate::error::{Answer, Error, Result};
use crate::input::{CHUNK, Input};
use crate::message::{Message, count};
use crate::output::Output;

impl Sink<u8> for Output {
    type Error = Error;

    #[inline]
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        Output::write(self, bytes)
    }
}

impl Sink<(u8, u64)> for Output {
    type Error = Error;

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
    match args.origins {
        true => Run::<(u8, u64)>::new(args, item, output).drive(input),
        false => Run::<u8>::new(args, item, output).drive(input),
    }
}

struct Run<'a, C> {
    args: &'a Args,
    item: &'a TransducerItem,
    output: &'a RefCell<Output>,
    machine: Machine<'a, C>,
    cursor: Cursor,
    trace: Option<Trace<u8>>,
}

impl<'a, C: ByteCell> Run<'a, C>
where
    Output: Sink<C, Error = Error>,
{
    fn new(args: &'a Args, item: &'a TransducerItem, output: &'a RefCell<Output>) -> Self {
        Self {
            args,
            item,
            output,
            machine: Machine::new(item),
            cursor: Cursor::default(),
            trace: args.trace.then(|| Trace::new(&item.transducer)),
        }
    }

    /// Reads the files as one input.
    fn drive(mut self, mut input: Input<'_>) -> Result<Answer> {
        let (mut buffer, mut read) = (vec![0; CHUNK], 0);
        // The text of `begin` waits for no input.
        self.machine.hand_over(&mut *self.output.borrow_mut())?;
        loop {
            self.cursor.add_file(&input.name, read);
            while let length @ 1.. = input.read(&mut buffer)? {
                if self.read_chunk(&buffer[..length])? == Answer::No {
                    return Ok(Answer::No);
                }
                read += length as u64;
            }
            if !input.next_file()? {
                return self.finish();
            }
        }
    }

    /// Under `--max-held`, each piece is too short to pass the limit unseen. So the result is that
    /// of checking after every byte, wherever the chunks are cut.
    fn read_chunk(&mut self, mut bytes: &[u8]) -> Result<Answer> {
        while !bytes.is_empty() {
            let limit = self.args.max_held;
            let safe = limit.map_or(usize::MAX, |most| self.machine.bytes_within(most));
            let piece;
            (piece, bytes) = bytes.split_at(safe.clamp(1, bytes.len()));
            if let Fed::Rejected(rest) = self.feed(piece, false)? {
                return self.reject_at(&[&rest, bytes].concat());
            }
            if limit.is_some() {
                self.check_held(bytes)?;
            }
        }
        Ok(Answer::Yes)
    }

    fn feed(&mut self, bytes: &[u8], ends_input: bool) -> Result<Fed> {
        let fed = self.machine.feed(bytes, ends_input, |bytes, taken| {
            self.cursor.take(&bytes[..taken]);
            let trace = self.trace.as_mut();
            trace.map_or(Ok(()), |trace| {
                trace.steps(&self.item.transducer, bytes, taken)
            })
        });
        self.machine.hand_over(&mut *self.output.borrow_mut())?;
        fed
    }

    /// `unread` follows the bytes that were fed.
    fn check_held(&mut self, unread: &[u8]) -> Result<()> {
        let undecided = self.machine.undecided();
        let held = self.machine.held() + undecided.len() as u64;
        let Err(message) = self.args.check_held(held) else {
            return Ok(());
        };
        if undecided.is_empty() {
            return Err(message.at(self.cursor.place_of_last(unread)).into());
        }
        let waiting = count(undecided.len() as u64, "byte");
        let note = format!("that counts {waiting} from here on, where a pattern may yet match");
        let place = self.cursor.place_of_next(&[undecided, unread].concat());
        Err(message.note(note).at(place).into())
    }

    fn finish(mut self) -> Result<Answer> {
        if let Fed::Rejected(rest) = self.feed(&[], true)? {
            return self.reject_at(&rest);
        }
        if let Some(trace) = &self.trace {
            trace.end(&self.item.transducer, "end")?;
        }
        if self.machine.finish(&mut *self.output.borrow_mut())? {
            return Ok(Answer::Yes);
        }
        let why = rejection::at_end(self.item, &self.machine.snapshot(), "the input");
        self.reject(why, &[])
    }

    /// No arm fits the start of `rest`.
    fn reject_at(&mut self, rest: &[u8]) -> Result<Answer> {
        let (symbol, position) = (
            (LetterId(rest[0].into()), &rest[0]),
            self.machine.position() + 1,
        );
        let machine = self.machine.snapshot();
        let why = rejection::at_symbol::<u8>(self.item, &machine, "the input", symbol, position);
        self.reject(why, rest)
    }

    fn reject(&mut self, why: Message, rest: &[u8]) -> Result<Answer> {
        self.output.borrow_mut().flush()?;
        why.at(self.cursor.place_of_next(rest)).error();
        Ok(Answer::No)
    }
}
