//! From a function to a transducer, by asking it questions.
//!
//! This is the construction that proves the paper's main theorem, with its two equivalences
//! estimated from queries. Queries cannot prove a function equal to a transducer, so each result
//! says what it was [`Tested`] on, and what [`Guarantee`] that gives.
//!
//! ```
//! use ssrt_theory::Function;
//! use ssrt_theory::learn::Learner;
//!
//! let reverse = Function::new(["Item"], ["Item"], |word| {
//!     Some(word.iter().enumerate().rev().map(|(i, symbol)| symbol.at(i + 1)).collect())
//! });
//! let learned = Learner::new().name("Reverse").learn(&reverse)?;
//! assert_eq!(learned.machine.state_count(), 1);
//! assert!(learned.to_string().contains("Item => { x0 = [curr, x0]; }"));
//! # Ok::<(), ssrt_theory::learn::Failure>(())
//! ```

mod build;
mod conformance;
mod failure;
mod guarantee;
mod hypothesis;
mod infer;
mod queries;
mod scheme;
mod search;
mod words;

use std::fmt;

pub use self::failure::{Failure, Reason};
pub use self::guarantee::Guarantee;
use self::queries::Queries;
use self::search::Search;
use crate::{Alphabet, DataWord, Output, Ssrt, Transduction};

type Result<T, E = Box<Reason>> = std::result::Result<T, E>;

/// Learns transducers. The same settings and the same function give the same result.
#[derive(Debug, Clone)]
pub struct Learner {
    name: String,
    depth: Option<usize>,
    extra_states: Option<usize>,
    tests: usize,
    seed: u64,
    max_registers: usize,
    max_classes: usize,
    max_per_origin: usize,
    max_queries: usize,
}

/// A transducer that agrees with a function on every input that was tried.
///
/// `Display` prints its source, under a comment that says what those inputs were.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Learned {
    /// The transducer, minimised.
    pub machine: Ssrt,
    /// The evidence for it.
    pub tested: Tested,
}

/// The inputs on which a learned transducer was compared with its function. Inputs that differ
/// only in the names of their values count as one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tested {
    /// Every input up to this length is among them.
    pub depth: usize,
    /// How many there were.
    pub words: usize,
    /// How many of them have an output.
    pub defined: usize,
    /// The length of the longest.
    pub longest: usize,
    /// How often the function was called, which includes the tests with renamed values.
    pub queries: usize,
    /// What the systematic tests among them rule out.
    pub guarantee: Guarantee,
}

/// A function that is dear to reach, or may fail to answer.
#[doc(hidden)]
pub trait Oracle {
    /// One answer for each word, or `None` to stop.
    fn answer(&mut self, words: &[DataWord]) -> Option<Vec<Option<Output>>>;

    fn report(&mut self, _: Progress) {}
}

#[doc(hidden)]
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Progress {
    pub queries: usize,
    pub classes: usize,
    /// The classes have passed their tests.
    pub building: bool,
}

struct Direct<'a, T: ?Sized>(&'a T);

impl<T: Transduction + ?Sized> Oracle for Direct<'_, T> {
    fn answer(&mut self, words: &[DataWord]) -> Option<Vec<Option<Output>>> {
        Some(words.iter().map(|word| self.0.apply(word)).collect())
    }
}

impl Learner {
    /// The default for [`tests`](Self::tests).
    pub const DEFAULT_TESTS: usize = 5_000;
    /// The default for [`max_registers`](Self::max_registers).
    pub const DEFAULT_MAX_REGISTERS: usize = 5;
    /// The default for [`max_classes`](Self::max_classes).
    pub const DEFAULT_MAX_CLASSES: usize = 1_000;
    /// The default for [`max_per_origin`](Self::max_per_origin).
    pub const DEFAULT_MAX_PER_ORIGIN: usize = 32;
    /// The default for [`max_queries`](Self::max_queries).
    pub const DEFAULT_MAX_QUERIES: usize = 1_000_000;

    /// The default settings.
    pub fn new() -> Self {
        Self {
            name: "Learned".to_owned(),
            depth: None,
            extra_states: None,
            tests: Self::DEFAULT_TESTS,
            seed: 0,
            max_registers: Self::DEFAULT_MAX_REGISTERS,
            max_classes: Self::DEFAULT_MAX_CLASSES,
            max_per_origin: Self::DEFAULT_MAX_PER_ORIGIN,
            max_queries: Self::DEFAULT_MAX_QUERIES,
        }
    }

    /// Names the transducer, in place of `Learned`. Its alphabets are `{name}In` and `{name}Out`,
    /// or just `{name}Letter` if they are the same.
    #[must_use]
    pub fn name(self, name: impl Into<String>) -> Self {
        let name = name.into();
        Self { name, ..self }
    }

    /// Tests on every input of up to `length` symbols. The default is the greatest length that
    /// has at most 5,000 inputs.
    #[must_use]
    pub fn depth(self, length: usize) -> Self {
        let depth = Some(length);
        Self { depth, ..self }
    }

    /// Tests each transition with every `count` symbols after it, which finds the states that lie
    /// up to so many symbols beyond the known ones: see [`Guarantee`]. Each one more multiplies
    /// the tests by the number of transitions that a state has. At most 64 count.
    ///
    /// The default is as many as [`tests`](Self::tests) and [`max_queries`](Self::max_queries)
    /// leave room for.
    #[must_use]
    pub fn extra_states(self, count: usize) -> Self {
        let extra_states = Some(count.min(64));
        Self {
            extra_states,
            ..self
        }
    }

    /// Sets how many random inputs in a row must agree, besides 20 for each transition.
    /// With two registers or more, it takes three times as many. The systematic tests grow with
    /// this number too, unless [`extra_states`](Self::extra_states) is given.
    #[must_use]
    pub fn tests(self, tests: usize) -> Self {
        Self { tests, ..self }
    }

    /// Picks other random inputs.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives up when more values than this must be remembered at once. At most 64 count.
    #[must_use]
    pub fn max_registers(mut self, limit: usize) -> Self {
        self.max_registers = limit.min(64);
        self
    }

    /// Gives up at more classes than this, or at a class that takes more than a tenth as many
    /// symbols to reach.
    #[must_use]
    pub fn max_classes(mut self, limit: usize) -> Self {
        self.max_classes = limit;
        self
    }

    /// Gives up when more output symbols than this have the same origin.
    #[must_use]
    pub fn max_per_origin(mut self, limit: usize) -> Self {
        self.max_per_origin = limit;
        self
    }

    /// Gives up before calling the function more often than this.
    #[must_use]
    pub fn max_queries(mut self, limit: usize) -> Self {
        self.max_queries = limit;
        self
    }

    /// Builds a transducer from the answers of `function`, which may be a closure in a
    /// [`Function`](crate::Function). It is called on any inputs, in any order.
    ///
    /// # Errors
    /// If no transducer computes the function, or none was found within the limits.
    pub fn learn(&self, function: &(impl Transduction + ?Sized)) -> Result<Learned, Failure> {
        self.learn_from(function.input(), function.output(), &mut Direct(function))
    }

    #[doc(hidden)]
    pub fn learn_from(
        &self,
        input: &Alphabet,
        output: &Alphabet,
        oracle: &mut dyn Oracle,
    ) -> Result<Learned, Failure> {
        let mut queries = Queries::new(oracle, self, output.letters().len());
        let learned = build::sides(&self.name, input, output).and_then(|sides| {
            Search::run(&mut queries, self, input.letters().len())?.finish(&sides)
        });
        learned.map_err(|reason| Failure::new(reason, queries.progress.queries, input, output))
    }
}

impl Default for Learner {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Display for Tested {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Tested on {} inputs: all of up to {} symbols, and others of up to {}. {} have an output.\n{}",
            self.words, self.depth, self.longest, self.defined, self.guarantee
        )
    }
}

impl fmt::Display for Learned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "// Learned from a function's answers, and not proved equal to it."
        )?;
        for line in self.tested.to_string().lines() {
            writeln!(f, "// {line}")?;
        }
        writeln!(f)?;
        self.machine.fmt(f)
    }
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/learning.md")]
struct Manual;
