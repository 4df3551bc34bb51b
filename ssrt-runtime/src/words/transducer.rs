//! The trait of transducers over alphabets.

use alloc::vec::Vec;

use super::branch_free::BranchFreeOn;
use super::functions::{run_words, stream_words};
use super::machine::Machine;
use super::steps::{SharedOutput, Steps, Unkeyed, WordConfiguration};
use super::stream::Stream;
use crate::shape::Stop;
use crate::{NoOrigins, Origins, Rejected, WithOrigins};

/// A transducer over alphabets, for code that is generic over them.
///
/// Only generated code implements it. Each transducer also has these functions as its own,
/// so calling them needs no import. One whose alphabet is `for` a type has the same functions
/// on that type alone, and so implements just [`Reads`](crate::Reads).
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
pub trait Transducer:
    Unkeyed<In = <Self as Transducer>::Input, Out = <Self as Transducer>::Output>
{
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
        run_words::<Self, D, NoOrigins>(input)
    }

    /// The whole output, each symbol with its origin.
    ///
    /// # Errors
    /// If the transducer rejects the input.
    fn run_with_origins<D: Clone + Eq>(
        input: impl IntoIterator<Item = (Self::Input, D)>,
    ) -> Result<Vec<(Self::Output, D, u64)>, Rejected> {
        run_words::<Self, D, WithOrigins>(input)
    }

    /// A lazy iterator that yields each output symbol as soon as it is settled.
    fn stream<D: Clone + Eq, I: IntoIterator<Item = (Self::Input, D)>>(
        input: I,
    ) -> Stream<Self, D, I::IntoIter, NoOrigins> {
        stream_words(input)
    }

    /// As [`stream`](Self::stream), each symbol with its origin.
    fn stream_with_origins<D: Clone + Eq, I: IntoIterator<Item = (Self::Input, D)>>(
        input: I,
    ) -> Stream<Self, D, I::IntoIter, WithOrigins> {
        stream_words(input)
    }

    /// A machine to push symbols into. It allocates nothing yet.
    fn start<D: Clone + Eq>() -> Machine<Self, D, NoOrigins> {
        Machine::default()
    }

    /// As [`start`](Self::start), for output with origins.
    fn start_with_origins<D: Clone + Eq>() -> Machine<Self, D, WithOrigins> {
        Machine::default()
    }

    // The rest is `Steps`, for any values at once.

    #[doc(hidden)]
    fn advance<D: Clone + Eq, O: Origins>(
        machine: &mut WordConfiguration<Self, D, O>,
        input: &mut impl Iterator<Item = (Self::Input, D)>,
        shared: SharedOutput<'_, Self, D, O>,
    ) -> Stop<Self::Input>;

    #[doc(hidden)]
    fn end_block<D: Clone + Eq, O: Origins>(_: &mut WordConfiguration<Self, D, O>) {}

    #[doc(hidden)]
    const BRANCH_FREE: BranchFreeOn = BranchFreeOn::Nothing;

    #[doc(hidden)]
    fn advance_branch_free<D: Clone + Eq, O: Origins>(
        _: &mut WordConfiguration<Self, D, O>,
        input: &mut impl Iterator<Item = (Self::Input, D)>,
    ) -> Option<(Self::Input, D)> {
        input.next()
    }

    /// As `advance`, for a machine that will only be finished: it may leave a register stale.
    #[doc(hidden)]
    #[inline(always)]
    fn advance_last<D: Clone + Eq, O: Origins>(
        machine: &mut WordConfiguration<Self, D, O>,
        input: &mut impl Iterator<Item = (Self::Input, D)>,
    ) -> Stop<Self::Input> {
        <Self as Transducer>::advance::<D, O>(machine, input, None)
    }
}

impl<T: Transducer, D: Eq> Steps<D> for T {
    #[inline(always)]
    fn advance<O: Origins>(
        machine: &mut WordConfiguration<T, D, O>,
        input: &mut impl Iterator<Item = (T::Input, D)>,
        shared: SharedOutput<'_, T, D, O>,
        _: &mut bool,
    ) -> Stop<T::Input>
    where
        D: Clone,
    {
        <T as Transducer>::advance::<D, O>(machine, input, shared)
    }

    fn end_block<O: Origins>(machine: &mut WordConfiguration<T, D, O>)
    where
        D: Clone,
    {
        <T as Transducer>::end_block::<D, O>(machine);
    }

    const BRANCH_FREE: BranchFreeOn = <T as Transducer>::BRANCH_FREE;

    #[inline(always)]
    fn advance_branch_free<O: Origins>(
        machine: &mut WordConfiguration<T, D, O>,
        input: &mut impl Iterator<Item = (T::Input, D)>,
    ) -> Option<(T::Input, D)>
    where
        D: Clone,
    {
        <T as Transducer>::advance_branch_free::<D, O>(machine, input)
    }

    #[inline(always)]
    fn advance_last<O: Origins>(
        machine: &mut WordConfiguration<T, D, O>,
        input: &mut impl Iterator<Item = (T::Input, D)>,
    ) -> Stop<T::Input>
    where
        D: Clone,
    {
        <T as Transducer>::advance_last::<D, O>(machine, input)
    }

    fn differ(one: &D, other: &D) -> bool {
        one != other
    }
}
