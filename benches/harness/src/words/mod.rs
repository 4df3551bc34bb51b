//! Data-word jobs: their inputs, their peers, and how a contender of any type is timed.

mod inputs;
mod jobs;
mod peers;

use std::fmt;
use std::hint::black_box;

use crate::race::timed;
pub use jobs::{VALUE_TYPES, WordJob};

/// A value as text has this many hexadecimal digits.
const DIGITS: usize = 8;

/// An input, from which each contender builds symbols of its own types.
pub struct Word {
    symbols: Vec<(u8, u32)>,
    /// Every symbol has its own copy of its value, like a key in a line of a log.
    text: String,
}

impl FromIterator<(u8, u32)> for Word {
    fn from_iter<I: IntoIterator<Item = (u8, u32)>>(symbols: I) -> Self {
        let symbols = Vec::from_iter(symbols);
        let mut text = String::with_capacity(symbols.len() * DIGITS);
        for &(_, value) in &symbols {
            let digit = |place| b"0123456789abcdef"[(value as usize >> (4 * place)) % 16];
            text.extend((0..DIGITS).rev().map(digit).map(char::from));
        }
        Self { symbols, text }
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.symbols.fmt(formatter)
    }
}

impl Word {
    /// The symbols, given the alphabet's letters in their declared order.
    pub fn symbols<'w, L: Copy, D: Value<'w>>(
        &'w self,
        letters: &[L],
    ) -> impl Iterator<Item = (L, D)> {
        let symbols = self.symbols.iter().enumerate();
        symbols.map(|(at, symbol)| (letters[usize::from(symbol.0)], D::at(self, at)))
    }
}

/// A type of value that is measured.
pub trait Value<'w> {
    /// The value of the symbol at `index`.
    fn at(word: &'w Word, index: usize) -> Self;
    /// What outputs are compared by.
    fn identity(&self) -> u64;
}

impl Value<'_> for u64 {
    fn at(word: &Word, index: usize) -> Self {
        word.symbols[index].1.into()
    }

    fn identity(&self) -> u64 {
        *self
    }
}

impl<'w> Value<'w> for &'w str {
    fn at(word: &'w Word, index: usize) -> Self {
        &word.text[index * DIGITS..][..DIGITS]
    }

    /// The address, which tells equal values apart.
    fn identity(&self) -> u64 {
        self.as_ptr().addr() as u64
    }
}

impl Value<'_> for String {
    fn at(word: &Word, index: usize) -> Self {
        <&str>::at(word, index).to_owned()
    }

    fn identity(&self) -> u64 {
        self.bytes().fold(0, |all, byte| all << 8 | u64::from(byte))
    }
}

/// A machine or a peer at one type of value; made by [`contender!`](crate::contender).
pub type Contender = for<'w> fn(&mut Trial<'w>);

/// The letters and values of an output, or `None` for a rejection.
type Transcript = Option<Vec<(u8, u64)>>;

/// One call of a contender on each of some words.
pub struct Trial<'w> {
    words: &'w [Word],
    seconds: f64,
    transcripts: Option<Vec<Transcript>>,
}

impl<'w> Trial<'w> {
    fn hold(contender: Contender, words: &'w [Word], record: bool) -> Self {
        let (seconds, transcripts) = (0.0, record.then(Vec::new));
        let mut trial = Self {
            words,
            seconds,
            transcripts,
        };
        contender(&mut trial);
        trial
    }

    pub(crate) fn seconds(contender: Contender, words: &'w [Word]) -> f64 {
        Self::hold(contender, words, false).seconds
    }

    fn transcript(contender: Contender, word: &'w Word) -> Transcript {
        let trial = Self::hold(contender, std::slice::from_ref(word), true);
        trial.transcripts.into_iter().flatten().next().flatten()
    }

    /// Builds the inputs afresh, so that every contender finds them equally warm, and times `run`.
    pub fn measure<L: Copy, D: Value<'w>, S>(
        &mut self,
        letters: &[L],
        run: impl Fn(&mut Vec<(L, D)>) -> Option<Vec<S>>,
        view: impl Fn(&S) -> (u8, &D),
    ) {
        let inputs = self
            .words
            .iter()
            .map(|word| word.symbols(letters).collect());
        let mut inputs: Vec<Vec<_>> = inputs.collect();
        let mut outputs = Vec::with_capacity(inputs.len());
        // Behind a pointer, each contender is compiled apart from this loop.
        let run: &dyn Fn(&mut Vec<(L, D)>) -> _ = black_box(&run);
        (self.seconds, ()) = timed(|| outputs.extend(inputs.iter_mut().map(run)));
        if let Some(transcripts) = &mut self.transcripts {
            let identify = |(letter, value): (u8, &D)| (letter, value.identity());
            let record = |output: &Vec<S>| output.iter().map(&view).map(identify).collect();
            transcripts.extend(outputs.iter().map(|output| output.as_ref().map(record)));
        }
    }
}

/// Makes a [`Contender`] of a function from an iterator of symbols to an `Option` or a `Result`.
/// Strings are moved to it, and other values copied.
#[macro_export]
macro_rules! contender {
    (String, $letters:expr, $run:path) => {
        $crate::contender!(@ String, $letters, |input| $run(input.drain(..)))
    };
    (@ $value:ty, $letters:expr, |$input:ident| $call:expr) => {
        |trial: &mut $crate::Trial<'_>| {
            trial.measure::<_, $value, _>(
                $letters,
                |$input| $call.into_iter().next(),
                |symbol| (symbol.0 as u8, &symbol.1),
            )
        }
    };
    ($value:ty, $letters:expr, $run:path) => {
        $crate::contender!(@ $value, $letters, |input| $run(input.iter().copied()))
    };
}
