//! What a `Machine` needs of a transducer over alphabets, with or without keys and a clock.

use alloc::vec::Vec;
use core::fmt;

use crate::{Origins, Rejected};

/// The two alphabets of a transducer. Only generated code implements it; see [`Reads`].
pub trait Alphabets: Sized + 'static {
    /// The input alphabet.
    type Input: Copy + 'static;
    /// The output alphabet.
    type Output: Copy + 'static;

    #[doc(hidden)]
    type Configuration<D, O: Origins>: Running<Symbol = O::Symbol<Self::Output, D>>;
}

/// A transducer over alphabets that reads values `D`, for code that is generic over them all.
///
/// A [`Transducer`](crate::Transducer) reads any values that are `Clone + Eq`. One whose alphabet is
/// `for` a type reads just that type. Generic code starts either with `Machine::<T, D>::default()`.
pub trait Reads<D>: Alphabets {
    #[doc(hidden)]
    fn read_symbol<O: Origins>(
        configuration: &mut Self::Configuration<D, O>,
        symbol: (Self::Input, D),
    ) -> Result<(), Rejected>;

    #[doc(hidden)]
    fn read_end<O: Origins>(
        configuration: Self::Configuration<D, O>,
    ) -> Result<Vec<O::Symbol<Self::Output, D>>, Rejected>;

    #[doc(hidden)]
    fn read_all<O: Origins>(
        mut input: impl Iterator<Item = (Self::Input, D)>,
    ) -> Result<Vec<O::Symbol<Self::Output, D>>, Rejected> {
        let mut configuration = Self::Configuration::<D, O>::new();
        input.try_for_each(|symbol| Self::read_symbol(&mut configuration, symbol))?;
        Self::read_end(configuration)
    }
}

/// All that a running transducer holds.
#[doc(hidden)]
pub trait Running: fmt::Debug {
    type Symbol;

    fn new() -> Self;

    /// How many output symbols can be taken.
    fn settled(&self) -> usize;

    /// Removes the first settled symbol, of which there must be one.
    fn remove_settled(&mut self) -> Self::Symbol;

    fn pop_settled(&mut self) -> Option<Self::Symbol>;

    fn buffered(&self) -> usize;
}

/// What is running is one machine, and so has a state.
#[doc(hidden)]
pub trait InOneState {
    fn state(&self) -> &'static str;
}
