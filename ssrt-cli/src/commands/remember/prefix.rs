//! The input so far, with its values numbered.

use indexmap::IndexSet;
use ssrt_dsl::interpret::{self, Configuration, Rejection};
use ssrt_dsl::limits::grouped;
use ssrt_dsl::model::{LetterId, Sides, Transducer, TransducerItem};
use ssrt_theory::{DataWord, Symbol, Value};

use crate::error::{Answer, Error, Result};
use crate::input::Input;
use crate::message::Message;
use crate::progress::Progress;
use crate::records::{Reader, RecordOptions};
use crate::text_form;

/// The proofs are checked against the whole input, so all of it is held.
const MOST_SYMBOLS: usize = 5_000_000;

pub struct Prefix {
    pub word: DataWord,
    /// The text of each value, unless the values are bytes.
    keys: Option<IndexSet<Box<str>>>,
}

impl Prefix {
    /// The inner error says where the transducer rejects the input.
    pub fn read(
        mut input: Input<'_>,
        options: &RecordOptions,
        item: &TransducerItem,
    ) -> Result<Result<Self, Message>> {
        let Sides::Alphabets {
            input: alphabet, ..
        } = &item.transducer.sides
        else {
            return Self::read_bytes(input, options, item);
        };
        let progress = (!input.is_typed).then(|| Progress::bytes(input.length));
        input.before_read(move |consumed| {
            progress.iter().for_each(|progress| progress.set(consumed));
            Ok(())
        });
        let mut reader = Reader::new(input, options, alphabet)?;
        let mut machine = Configuration::<(LetterId, u32)>::new(&item.transducer);
        let (mut word, mut keys) = (DataWord::new(), IndexSet::new());
        let mut refusal = None;
        reader.read(|(letter, record), at| {
            let value = keys.insert_full(record.key().into()).0 as u32;
            word.push(Symbol::new(letter.0, value));
            check_length(word.len(), at.file)?;
            let Err(rejection) = step(&mut machine, &item.transducer, letter, value) else {
                return Ok(Answer::Yes);
            };
            refusal = Some(rejected(item, rejection, letter).at(at.place()));
            Ok(Answer::No)
        })?;
        if let Some(refusal) = refusal {
            return Ok(Err(refusal));
        }
        Ok(Ok(Self {
            word,
            keys: Some(keys),
        }))
    }

    fn read_bytes(
        input: Input<'_>,
        options: &RecordOptions,
        item: &TransducerItem,
    ) -> Result<Result<Self, Message>> {
        if let Some(option) = options.any_given() {
            let name = &item.transducer.name;
            return Err(Error::new(format!(
                "`{name}` reads raw bytes, so it takes no `{option}`"
            )));
        }
        let name = input.name.clone();
        let bytes = input.read_up_to(MOST_SYMBOLS as u64 + 1)?;
        check_length(bytes.len(), &name)?;
        let mut machine = Configuration::<u8>::new(&item.transducer);
        for &byte in &bytes {
            let letter = LetterId(byte.into());
            if let Err(rejection) = step(&mut machine, &item.transducer, letter, byte) {
                return Ok(Err(rejected(item, rejection, letter)));
            }
        }
        let word = bytes.into_iter().map(Symbol::byte).collect();
        Ok(Ok(Self { word, keys: None }))
    }

    /// A value as a column of text. One that the input lacks gets a name that the input lacks.
    pub fn show(&self, Value(value): Value) -> String {
        let Some(keys) = &self.keys else {
            return match value as u8 {
                quote @ (b'"' | b'\'') => char::from(quote).to_string(),
                byte => byte.escape_ascii().to_string(),
            };
        };
        if let Some(key) = keys.get_index(value as usize) {
            return text_form::escape(key).into_owned();
        }
        let mut names = (1_usize..)
            .map(|n| format!("new{n}"))
            .filter(|name| !keys.contains(name.as_str()));
        names.nth(value as usize - keys.len()).unwrap_or_default()
    }
}

/// Only acceptance matters here, so nothing that is written is kept.
fn step<S: interpret::Symbol>(
    machine: &mut Configuration<S>,
    transducer: &Transducer,
    letter: LetterId,
    value: S::Value,
) -> Result<(), Rejection> {
    machine.step(transducer, letter, value)?;
    machine
        .variables
        .iter_mut()
        .for_each(|content| content.clear());
    Ok(())
}

fn check_length(length: usize, name: &str) -> Result<()> {
    if length <= MOST_SYMBOLS {
        return Ok(());
    }
    let most = grouped(MOST_SYMBOLS);
    Err(Error::new(format!(
        "{name} is past the limit of {most} symbols that `remember` reads"
    )))
}

fn rejected(
    item: &TransducerItem,
    Rejection {
        position, state, ..
    }: Rejection,
    letter: LetterId,
) -> Message {
    let transducer = &item.transducer;
    let (letter, name) = (
        transducer.show_letter(letter),
        &transducer.states[state].name,
    );
    let expected = transducer.show_expected(state, &item.facts[state].arm_fits);
    Message::new(format!(
        "nothing is left to remember: symbol {position}, `{letter}`, is rejected in state `{name}`"
    ))
    .note(format!("expected {expected}"))
}
