//! Why nothing was learned, with the evidence.

use std::fmt::{self, Formatter};

use crate::{Alphabet, DataWord, Error, Output, Symbol, Triple, Value};

/// Why nothing was learned. `Display` gives the reason on its first line, and evidence below.
#[derive(Debug, Clone)]
pub struct Failure {
    reason: Box<Reason>,
    queries: usize,
    alphabets: Box<[Alphabet; 2]>,
}

/// The kinds of [`Failure`]. Only the first two prove that no transducer computes the function.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The function looks at values, and not just at which are equal.
    #[non_exhaustive]
    NotInvariant {
        /// An input, and the same with its values renamed.
        inputs: [DataWord; 2],
        /// Their outputs, which that renaming does not turn into each other.
        outputs: [Option<Output>; 2],
    },
    /// The function writes a value before it has read it.
    #[non_exhaustive]
    Peeks {
        /// The input.
        input: DataWord,
        /// Its output.
        output: Output,
        /// The symbol whose value is not in the input up to its origin.
        triple: Triple,
    },
    /// One input symbol writes more than [`max_per_origin`](super::Learner::max_per_origin).
    #[non_exhaustive]
    BlowsUp {
        /// The input.
        input: DataWord,
        /// The symbol's place in it, from 1.
        origin: usize,
        /// How many output symbols have that origin.
        count: usize,
    },
    /// More values must be remembered than [`max_registers`](super::Learner::max_registers).
    #[non_exhaustive]
    TooManyValues {
        /// The prefix after which they must.
        prefix: DataWord,
        /// Each value, with a suffix that behaves otherwise if the prefix has another in its place.
        witnesses: Vec<(Value, DataWord)>,
    },
    /// The classes grew past [`max_classes`](super::Learner::max_classes).
    #[non_exhaustive]
    TooManyClasses {
        /// How many classes of prefixes had been found.
        classes: usize,
        /// The length of the longest prefix that stood for one.
        longest: usize,
        /// The first few prefixes on the way to that one, each in a class of its own.
        prefixes: Vec<DataWord>,
    },
    /// The classes closed, but the transducer for them is too large to build.
    TooLarge,
    /// It takes more than [`max_queries`](super::Learner::max_queries), which is given.
    TooManyQueries(usize),
    /// The function gave two answers to one input.
    #[non_exhaustive]
    Inconsistent {
        /// The input.
        input: DataWord,
        /// The answers.
        outputs: [Option<Output>; 2],
    },
    /// An output has an origin outside its input, or a letter outside its alphabet.
    #[non_exhaustive]
    Malformed {
        /// The input.
        input: DataWord,
        /// The symbol at fault.
        triple: Triple,
    },
    /// No source can declare the name or the alphabets. The text says why.
    Undeclarable(String),
    /// Checking or minimising the result failed.
    Analysis(Error),
    #[doc(hidden)]
    Stopped,
}

impl Failure {
    pub(super) fn new(
        reason: Box<Reason>,
        queries: usize,
        input: &Alphabet,
        output: &Alphabet,
    ) -> Self {
        Self {
            reason,
            queries,
            alphabets: Box::new([input.clone(), output.clone()]),
        }
    }

    /// The kind of failure, with its witness.
    pub fn reason(&self) -> &Reason {
        &self.reason
    }

    /// How often the function had been called.
    pub fn queries(&self) -> usize {
        self.queries
    }

    fn word(&self, word: &[Symbol]) -> String {
        self.alphabets[0].show_word(word)
    }

    fn output(&self, output: Option<&[Triple]>) -> String {
        output.map_or("no output".to_owned(), |o| self.alphabets[1].show_output(o))
    }

    fn answer(
        &self,
        f: &mut Formatter<'_>,
        input: &[Symbol],
        output: Option<&[Triple]>,
    ) -> fmt::Result {
        write!(f, "\n{} gives {}", self.word(input), self.output(output))
    }

    fn unproved(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let queries = self.queries;
        write!(
            f,
            "\n{queries} queries show this much, which is no proof that no transducer exists"
        )
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const NONE: &str = "no transducer computes this function";
        match &*self.reason {
            Reason::NotInvariant { inputs, outputs } => {
                write!(
                    f,
                    "{NONE}: it is not invariant under permutations of values"
                )?;
                self.answer(f, &inputs[0], outputs[0].as_deref())?;
                self.answer(f, &inputs[1], outputs[1].as_deref())?;
                write!(
                    f,
                    "\nthe inputs differ only in the names of their values, and a transducer can only test values for equality"
                )
            }
            Reason::Peeks {
                input,
                output,
                triple,
            } => {
                write!(
                    f,
                    "{NONE}: it writes a value before it is read (data peeking)"
                )?;
                self.answer(f, input, Some(output))?;
                let (value, origin) = (triple.value.0, triple.origin);
                write!(
                    f,
                    "\nthe value {value} has the origin {origin}, but is not in the input up to there"
                )
            }
            Reason::BlowsUp {
                input,
                origin,
                count,
            } => {
                write!(
                    f,
                    "the output blows up: one input symbol is the origin of {count} output symbols"
                )?;
                write!(f, "\nit is symbol {origin} of {}", self.word(input))?;
                write!(
                    f,
                    "\nevery transducer has a bound on this number (linear blow-up)"
                )?;
                self.unproved(f)
            }
            Reason::TooManyValues { prefix, witnesses } => {
                let count = witnesses.len();
                write!(
                    f,
                    "the classes keep growing: {count} values must be remembered at once"
                )?;
                write!(
                    f,
                    "\nafter {}, each of them matters to some suffix",
                    self.word(prefix)
                )?;
                for (Value(value), suffix) in witnesses {
                    write!(f, "\n{value} matters to {}", self.word(suffix))?;
                }
                self.unproved(f)
            }
            Reason::TooManyClasses {
                classes,
                longest,
                prefixes,
            } => {
                write!(
                    f,
                    "the classes keep growing: there are {classes} so far, with prefixes of up to {longest} symbols"
                )?;
                let prefixes: Vec<_> = prefixes.iter().map(|prefix| self.word(prefix)).collect();
                write!(f, "\nthese stay apart: {}", prefixes.join("; "))?;
                self.unproved(f)
            }
            Reason::TooLarge => write!(
                f,
                "the classes closed, but their transducer is too large to build"
            ),
            Reason::TooManyQueries(limit) => {
                write!(
                    f,
                    "the answer is not known: learning and testing take more than {limit} queries"
                )
            }
            Reason::Inconsistent { input, outputs } => {
                write!(f, "the function gave two different answers to one input")?;
                outputs
                    .iter()
                    .try_for_each(|output| self.answer(f, input, output.as_deref()))
            }
            Reason::Malformed { input, triple } => {
                let (symbol, word) = (self.output(Some(&[*triple])), self.word(input));
                write!(f, "the output on {word} has the symbol {symbol}")?;
                match self.alphabets[1].name(triple.letter) {
                    None => write!(f, "\nthe output alphabet has no such letter"),
                    Some(_) => write!(
                        f,
                        "\nan origin is a place in the input, from 1 to {}",
                        input.len()
                    ),
                }
            }
            Reason::Undeclarable(text) => f.write_str(text),
            Reason::Analysis(error) => error.fmt(f),
            Reason::Stopped => write!(f, "the function stopped answering"),
        }
    }
}

impl std::error::Error for Failure {}
