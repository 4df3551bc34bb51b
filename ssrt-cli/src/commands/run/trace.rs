//! `--trace`. It follows the run with the reference interpreter, whose variables are the ones
//! that the source speaks of: the engine's lack what is settled or dead.

use anstyle::Style;
use ssrt_dsl::interpret::{Configuration, Content, Symbol};
use ssrt_dsl::model::{LetterId, Sides, StateId, Transducer, byte_literal, string_literal};
use ssrt_dsl::source::inert;

use crate::error::{Error, Result};
use crate::message;
use crate::records::Record;

const BOLD: Style = Style::new().bold();

/// How many symbols show at each end of a long variable, so that a step takes constant time.
const EDGE: usize = 4;

/// Symbols and values, for people.
pub trait Show: Symbol {
    fn show_value(value: &Self::Value) -> String;
    fn show_output(&self, transducer: &Transducer) -> String;
}

impl Show for u8 {
    fn show_value(&byte: &u8) -> String {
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
        let symbol = format!(
            "{}({})",
            transducer.show_letter(letter),
            S::show_value(&value)
        );
        let from = self.0.state;
        // With one machine a key, the symbols between went to other machines.
        self.0.position = position - 1;
        let arm = self.0.step(transducer, letter, value);
        let arm = arm.expect("the engine found an arm");
        self.show(
            transducer,
            &format!("{heading}: {symbol}"),
            (from, arm),
            &[],
        )
    }

    /// Shows the arm of a state that was just taken, its captures, and what it left.
    fn show(
        &self,
        transducer: &Transducer,
        heading: &str,
        (state, arm): (StateId, usize),
        captures: &[(&String, String)],
    ) -> Result<()> {
        let (Self(configuration), state) = (self, &transducer.states[state]);
        let arm = &state.arms[arm];
        let mut text = format!(
            "{BOLD}{heading}{BOLD:#}\n    {}: {} => {}",
            state.name,
            inert(&transducer.show_condition(arm)),
            transducer.states[configuration.state].name,
        );
        let registers = (configuration.registers.iter())
            .map(|value| value.as_ref().map_or("unset".to_owned(), S::show_value));
        let counters = configuration.counters.iter().map(u64::to_string);
        let variables = (configuration.variables.iter())
            .map(|content| format!("[{}]", show_content(transducer, content)));
        let values = (captures.iter().cloned())
            .chain(transducer.registers.iter().zip(registers))
            .chain(
                transducer
                    .extensions
                    .declared_counters()
                    .map(|(_, name)| name)
                    .zip(counters),
            )
            .chain(transducer.variables.iter().zip(variables));
        for (name, value) in values {
            text += &format!("\n    {name} = {value}");
        }
        say(&text)
    }

    pub fn end(&self, transducer: &Transducer, heading: &str) -> Result<()> {
        let Some(word) = transducer.show_end(self.0.state) else {
            return Ok(());
        };
        let state = &transducer.states[self.0.state].name;
        say(&format!(
            "{BOLD}{heading}{BOLD:#}\n    {state}: end => {word}"
        ))
    }
}

impl Trace<u8> {
    /// Shows the steps by which the engine has `taken` the first of these bytes, and decided them.
    pub fn steps(&mut self, transducer: &Transducer, bytes: &[u8], taken: usize) -> Result<()> {
        if taken == 0 {
            return Ok(());
        }
        // Assertions see the byte before.
        let before = self.0.last.map(|(_, byte)| byte);
        let input = [before.as_slice(), bytes].concat();
        let mut at = usize::from(before.is_some());
        let end = at + taken;
        while at < end {
            let (state, first) = (self.0.state, self.0.position + 1);
            let step = self.0.step_at(transducer, &input, at);
            let step = step.expect("the engine found an arm");
            let heading = match input[at..at + step.length] {
                [byte] => format!("byte {first}: {}", byte_literal(byte)),
                ref text => format!("bytes {first} to {}: {}", self.0.position, show_text(text)),
            };
            let pattern = transducer.states[state].arms[step.arm].pattern;
            let names = pattern.map_or(&[][..], |id| &transducer.extensions.patterns[id].captures);
            let texts = step
                .captures
                .iter()
                .map(|range| show_text(&input[range.clone()]));
            let captures: Vec<_> = names.iter().zip(texts).collect();
            self.show(transducer, &heading, (state, step.arm), &captures)?;
            at += step.length;
        }
        Ok(())
    }
}

/// A long text shows its two ends.
fn show_text(text: &[u8]) -> String {
    const END: usize = 40;
    if text.len() <= 2 * END {
        return string_literal(text);
    }
    let [start, end] = [&text[..END], &text[text.len() - END..]].map(string_literal);
    format!("{start} ... {} more ... {end}", text.len() - 2 * END)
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
