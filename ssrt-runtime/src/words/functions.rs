//! The functions that each transducer over alphabets has as its own.

use alloc::vec::Vec;

use super::reads::Reads;
use super::stream::Stream;
use crate::{Origins, Rejected};

#[doc(hidden)]
#[inline]
pub fn run_words<T: Reads<D>, D, O: Origins>(
    input: impl IntoIterator<Item = (T::Input, D)>,
) -> Result<Vec<O::Symbol<T::Output, D>>, Rejected> {
    T::read_all::<O>(input.into_iter())
}

#[doc(hidden)]
#[inline]
pub fn stream_words<T: Reads<D>, D, I: IntoIterator, O: Origins>(
    input: I,
) -> Stream<T, D, I::IntoIter, O> {
    Stream::new(input.into_iter())
}

/// Declares them for values of the type `$value`, which may use the generic parameters in brackets.
#[doc(hidden)]
#[macro_export]
macro_rules! __word_functions {
    ($input:ty, $output:ty) => {
        $crate::__word_functions!($input, $output, [D: Clone + EqValue,] D);
    };
    ($input:ty, $output:ty, [$($generics:tt)*] $value:ty) => {
        /// The whole output.
        ///
        /// It may clone and compare values that no arm uses; see the trait `ssrt::Transducer`.
        ///
        /// # Errors
        /// If the transducer rejects the input.
        pub fn run<$($generics)*>(
            input: impl IntoIterator<Item = ($input, $value)>,
        ) -> Result<Vec<($output, $value)>, $crate::Rejected> {
            $crate::__private::run_words::<Self, _, $crate::NoOrigins>(input)
        }

        /// The whole output, each symbol with its origin.
        ///
        /// # Errors
        /// If the transducer rejects the input.
        pub fn run_with_origins<$($generics)*>(
            input: impl IntoIterator<Item = ($input, $value)>,
        ) -> Result<Vec<($output, $value, u64)>, $crate::Rejected> {
            $crate::__private::run_words::<Self, _, $crate::WithOrigins>(input)
        }

        /// A lazy iterator that yields each output symbol as soon as it is settled.
        pub fn stream<$($generics)* I: IntoIterator<Item = ($input, $value)>>(
            input: I,
        ) -> $crate::Stream<Self, $value, I::IntoIter> {
            $crate::__private::stream_words(input)
        }

        /// As `stream`, each symbol with its origin.
        pub fn stream_with_origins<$($generics)* I: IntoIterator<Item = ($input, $value)>>(
            input: I,
        ) -> $crate::Stream<Self, $value, I::IntoIter, $crate::WithOrigins> {
            $crate::__private::stream_words(input)
        }

        /// A machine to push symbols into. It allocates nothing yet.
        #[must_use]
        pub fn start<$($generics)*>() -> $crate::Machine<Self, $value> {
            $crate::Machine::default()
        }

        /// As `start`, for output with origins.
        #[must_use]
        pub fn start_with_origins<$($generics)*>()
        -> $crate::Machine<Self, $value, $crate::WithOrigins> {
            $crate::Machine::default()
        }
    };
}
