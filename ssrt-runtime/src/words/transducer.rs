//! The trait of transducers over alphabets.

use alloc::vec::Vec;

use super::{Equality, Machine, Stream};
use crate::configuration::Configuration;
use crate::shape::{End, Shape, Stop};
use crate::{NoOrigins, Origins, Rejected, WithOrigins};

#[doc(hidden)]
pub type WordConfiguration<T, D, O> =
    Configuration<T, D, <O as Origins>::Symbol<<T as Transducer>::Output, D>>;

/// Whether `case` is one of the set bits.
#[doc(hidden)]
#[inline(always)]
pub const fn among(cases: u64, case: usize) -> bool {
    cases >> (case % 64) & 1 == 1
}

/// A transducer over alphabets, for code that is generic over them.
///
/// Only generated code implements it. Each transducer also has these functions as its own,
/// so calling them needs no import.
///
/// # Requirements on values
///
/// A value's `clone` must give a value that can stand for the original, and its `eq` must be an
/// equivalence that depends on the two values alone. Neither may have an effect that the program
/// relies on, or panic for some values: how often they are called, and on which values of the input,
/// is unspecified. To avoid branches, [`run`](Self::run) clones and compares small values even where
/// no arm uses the result. A type that breaks these requirements may get other output from `run` than
/// from [`stream`](Self::stream), but never undefined behaviour.
///
/// # Threads
///
/// A machine is `Send` or `Sync` if its values and output letters are. In generic code, ask for
/// `T: Transducer<Output: Send>` and `D: Send`.
pub trait Transducer: Shape {
    /// The input alphabet.
    type Input: Copy + 'static;
    /// The output alphabet.
    type Output: Copy + 'static;

    /// The whole output.
    ///
    /// # Errors
    /// If the transducer rejects the input.
    fn run<D: Clone + Eq>(
        input: impl IntoIterator<Item = (Self::Input, D)>,
    ) -> Result<Vec<(Self::Output, D)>, Rejected> {
        Self::start().run(input.into_iter())
    }

    /// The whole output, each symbol with its origin.
    ///
    /// # Errors
    /// If the transducer rejects the input.
    fn run_with_origins<D: Clone + Eq>(
        input: impl IntoIterator<Item = (Self::Input, D)>,
    ) -> Result<Vec<(Self::Output, D, u64)>, Rejected> {
        Self::start_with_origins().run(input.into_iter())
    }

    /// A lazy iterator that yields each output symbol as soon as it is settled.
    fn stream<D: Clone + Eq, I: IntoIterator<Item = (Self::Input, D)>>(
        input: I,
    ) -> Stream<Self, D, I::IntoIter, NoOrigins> {
        Stream::new(input.into_iter())
    }

    /// As [`stream`](Self::stream), each symbol with its origin.
    fn stream_with_origins<D: Clone + Eq, I: IntoIterator<Item = (Self::Input, D)>>(
        input: I,
    ) -> Stream<Self, D, I::IntoIter, WithOrigins> {
        Stream::new(input.into_iter())
    }

    /// A machine to push symbols into. It allocates nothing yet.
    fn start<D: Clone + Eq>() -> Machine<Self, D, NoOrigins> {
        Machine::default()
    }

    /// As [`start`](Self::start), for output with origins.
    fn start_with_origins<D: Clone + Eq>() -> Machine<Self, D, WithOrigins> {
        Machine::default()
    }

    /// The names of the input letters, in the order of `letter_index`.
    #[doc(hidden)]
    const LETTERS: &'static [&'static str];

    /// The input letters, in the same order.
    #[doc(hidden)]
    const INPUTS: &'static [Self::Input];

    /// The output letters, with their names.
    #[doc(hidden)]
    const OUTPUTS: &'static [(Self::Output, &'static str)];

    #[doc(hidden)]
    const OUTPUT_EQUALITY: Equality<Self::Output>;

    #[doc(hidden)]
    fn letter_index(letter: Self::Input) -> usize;

    /// The `end` word, less the settled output. It writes letters with the values of registers.
    #[doc(hidden)]
    fn end(state: Self::State) -> End<(Self::Output, usize)>;

    #[doc(hidden)]
    fn advance<D: Clone + Eq, O: Origins>(
        machine: &mut WordConfiguration<Self, D, O>,
        input: &mut impl Iterator<Item = (Self::Input, D)>,
    ) -> Stop<Self::Input>;

    /// Whether `glide` has a loop of its own.
    #[doc(hidden)]
    const BRANCH_FREE: bool = false;

    /// Reads without branching for as long as it can, and returns the next symbol, if there is one.
    #[doc(hidden)]
    fn glide<D: Clone + Eq, O: Origins>(
        _: &mut WordConfiguration<Self, D, O>,
        input: &mut impl Iterator<Item = (Self::Input, D)>,
    ) -> Option<(Self::Input, D)> {
        input.next()
    }
}

/// Gives a transducer over alphabets its own functions.
#[doc(hidden)]
#[macro_export]
macro_rules! __word_functions {
    ($input:ty, $output:ty) => {
        /// The whole output.
        ///
        /// It may clone and compare values that no arm uses; see the trait `ssrt::Transducer`.
        ///
        /// # Errors
        /// If the transducer rejects the input.
        pub fn run<D: Clone + Eq>(
            input: impl IntoIterator<Item = ($input, D)>,
        ) -> Result<Vec<($output, D)>, $crate::Rejected> {
            <Self as $crate::Transducer>::run(input)
        }

        /// The whole output, each symbol with its origin.
        ///
        /// # Errors
        /// If the transducer rejects the input.
        pub fn run_with_origins<D: Clone + Eq>(
            input: impl IntoIterator<Item = ($input, D)>,
        ) -> Result<Vec<($output, D, u64)>, $crate::Rejected> {
            <Self as $crate::Transducer>::run_with_origins(input)
        }

        /// A lazy iterator that yields each output symbol as soon as it is settled.
        pub fn stream<D: Clone + Eq, I: IntoIterator<Item = ($input, D)>>(
            input: I,
        ) -> $crate::Stream<Self, D, I::IntoIter> {
            <Self as $crate::Transducer>::stream(input)
        }

        /// As `stream`, each symbol with its origin.
        pub fn stream_with_origins<D: Clone + Eq, I: IntoIterator<Item = ($input, D)>>(
            input: I,
        ) -> $crate::Stream<Self, D, I::IntoIter, $crate::WithOrigins> {
            <Self as $crate::Transducer>::stream_with_origins(input)
        }

        /// A machine to push symbols into. It allocates nothing yet.
        #[must_use]
        pub fn start<D: Clone + Eq>() -> $crate::Machine<Self, D> {
            <Self as $crate::Transducer>::start()
        }

        /// As `start`, for output with origins.
        #[must_use]
        pub fn start_with_origins<D: Clone + Eq>() -> $crate::Machine<Self, D, $crate::WithOrigins>
        {
            <Self as $crate::Transducer>::start_with_origins()
        }
    };
}
