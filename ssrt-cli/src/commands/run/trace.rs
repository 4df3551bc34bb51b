//! `--trace`. It follows the run with the reference interpreter, whose variables are the ones
//! that the source speaks of: the engine's lack what is settled or dead.

use anstyle::Style;
use ssrt_dsl::interpret::{Configuration, Content, Symbol};
use ssrt_dsl::model::{LetterId, Sides, Transducer, byte_literal};

use crate::error::{Error, Result};
use crate::message;
use crate::records::Record;

const BOLD: Style = Style::new().bold();

/// How many symbols show at each end of a long variable, so that a step takes constant time.
const EDGE: usize = 4;

/// Symbols and values, for people.
pub trait Show: Symbol {
    fn show_value(value: &Self::Value) -> String;
    fn show_input(transducer: &Transducer, letter: LetterId, value: &Self::Value) -> String;
    fn show_output(&self, transducer: &Transducer) -> String;
}

impl Show for u8 {
    fn show_value(&byte: &u8) -> String {
        byte_literal(byte)
    }

    fn show_input(_: &Transducer, _: LetterId, &byte: &u8) -> String {
        byte_literal(byte)
    }

    fn show_output(&self, _: &Transducer) -> String {
        byte_literal(*self)
    }
}

impl Show for (LetterId, Record) {
    /// The key, which is all that the machine can see of a record.
    fn show_value(record: &Record) -> String {
        let mut characters = record.key().chars();
        let start: String = characters.by_ref().take(40).collect();
        format!("{start:?}{}", characters.next().map_or("", |_| "..."))
    }

    fn show_input(transducer: &Transducer, letter: LetterId, record: &Record) -> String {
        format!(
            "{}({})",
            transducer.show_letter(letter),
            Self::show_value(record)
        )
    }

    fn show_output(&self, transducer: &Transducer) -> String {
        let Sides::Alphabets { output, .. } = &transducer.sides else {
            unreachable!("only alphabets have records");
        };
        format!("{}({})", output.letters[self.0], Self::show_value(&self.1))
    }
}

pub struct Trace<S: Symbol>(Configuration<S>);

impl<S: Show> Trace<S> {
    pub fn new(transducer: &Transducer) -> Self {
        Self(Configuration::new(transducer))
    }

    /// Shows a step that the engine takes. `heading` says where in the input it is.
    pub fn step(
        &mut self,
        transducer: &Transducer,
        heading: &str,
        (letter, value): (LetterId, S::Value),
        position: u64,
    ) -> Result<()> {
        let Self(configuration) = self;
        let symbol = S::show_input(transducer, letter, &value);
        let state = &transducer.states[configuration.state];
        // With one machine a key, the symbols between went to other machines.
        configuration.position = position - 1;
        let arm = configuration.step(transducer, letter, value);
        let arm = &state.arms[arm.expect("the engine found an arm")];
        let mut text = format!(
            "{BOLD}{heading}: {symbol}{BOLD:#}\n    {}: {} => {}",
            state.name,
            transducer.show_condition(arm),
            transducer.states[arm.target].name,
        );
        for (name, value) in transducer
            .registers
            .iter()
            .zip(configuration.registers.iter())
        {
            let value = value.as_ref().map_or("unset".to_owned(), S::show_value);
            text += &format!("\n    {name} = {value}");
        }
        for (name, content) in transducer
            .variables
            .iter()
            .zip(configuration.variables.iter())
        {
            text += &format!("\n    {name} = [{}]", show_content(transducer, content));
        }
        say(&text)
    }

    pub fn end(&self, transducer: &Transducer, heading: &str) -> Result<()> {
        let state = &transducer.states[self.0.state];
        let Some(word) = &state.end else {
            return Ok(());
        };
        let (state, word) = (&state.name, transducer.show_word(word));
        say(&format!(
            "{BOLD}{heading}{BOLD:#}\n    {state}: end => {word}"
        ))
    }
}

/// A trace ends the run once nobody reads it.
fn say(text: &str) -> Result<()> {
    message::try_say(text).map_err(|cause| Error::writing("standard error", &cause))
}

/// Each symbol as `symbol@origin`.
fn show_content<S: Show>(transducer: &Transducer, content: &Content<S>) -> String {
    let show = |(symbol, origin): &(S, u64)| format!("{}@{origin}", symbol.show_output(transducer));
    let mut cells = content.iter();
    let mut parts: Vec<_> = cells.by_ref().take(EDGE).map(show).collect();
    let last: Vec<_> = cells.by_ref().rev().take(EDGE).map(show).collect();
    if cells.len() > 0 {
        parts.push(format!("... {} more", cells.len()));
    }
    parts.extend(last.into_iter().rev());
    parts.join(", ")
}
