//! What generated code tells the runtime about one machine over alphabets.

use super::branch_free::BranchFreeOn;
use super::equality::Equality;
use crate::Origins;
use crate::configuration::Configuration;
use crate::shape::{End, Shape, Stop};
use crate::store::Buffer;

pub type WordConfiguration<T, D, O> =
    Configuration<T, D, <O as Origins>::Symbol<<T as Unkeyed>::Out, D>>;

/// Where a machine settles output in place of its own buffer. One with a marked variable gets none.
pub type SharedOutput<'a, T, D, O> =
    Option<&'a mut Buffer<<O as Origins>::Symbol<<T as Unkeyed>::Out, D>>>;

/// A transducer over alphabets that is one machine, and has no clock.
///
/// One with `key` or `clock` is not. It runs a hidden one that is.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a transducer over alphabets without `key` and `clock`",
    note = "a transducer with `key` or `clock` keeps its own keys and timers; use its `start()`"
)]
pub trait Unkeyed: Shape {
    type In: Copy + 'static;
    type Out: Copy + 'static;

    /// The names of the input letters, in the order of `letter_index`.
    const LETTERS: &'static [&'static str];
    /// The input letters, in the same order.
    const INPUTS: &'static [Self::In];
    /// The output letters, with their names.
    const OUTPUTS: &'static [(Self::Out, &'static str)];
    const OUTPUT_EQUALITY: Equality<Self::Out>;

    fn letter_index(letter: Self::In) -> usize;

    /// The `end` word, less the settled output. It writes letters with the values of registers.
    fn end(state: Self::State) -> End<(Self::Out, usize)>;
}

/// How a machine reads values `D`: any that are `Eq`, or those that its alphabet is `for`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not read values of type `{D}` on one machine",
    note = "values must be `Clone + Eq`, or of the type that the alphabet is `for`",
    note = "a transducer with `key` or `clock` keeps its own keys and timers; use its `start()`"
)]
pub trait Steps<D>: Unkeyed {
    /// Sets `restarts` if an arm restarts the timer.
    fn advance<O: Origins>(
        machine: &mut WordConfiguration<Self, D, O>,
        input: &mut impl Iterator<Item = (Self::In, D)>,
        shared: SharedOutput<'_, Self, D, O>,
        restarts: &mut bool,
    ) -> Stop<Self::In>
    where
        D: Clone;

    /// As `advance`, for a machine that will only be finished: it may leave a register stale.
    #[inline(always)]
    fn advance_last<O: Origins>(
        machine: &mut WordConfiguration<Self, D, O>,
        input: &mut impl Iterator<Item = (Self::In, D)>,
    ) -> Stop<Self::In>
    where
        D: Clone,
    {
        Self::advance::<O>(machine, input, None, &mut false)
    }

    /// Runs the present state's `end`, if that is a [`Piece::Block`](crate::shape::Piece::Block).
    fn end_block<O: Origins>(_: &mut WordConfiguration<Self, D, O>)
    where
        D: Clone,
    {
    }

    const BRANCH_FREE: BranchFreeOn = BranchFreeOn::Nothing;

    /// Reads without branching for as long as it can, and returns the next symbol, if there is one.
    fn advance_branch_free<O: Origins>(
        _: &mut WordConfiguration<Self, D, O>,
        input: &mut impl Iterator<Item = (Self::In, D)>,
    ) -> Option<(Self::In, D)>
    where
        D: Clone,
    {
        input.next()
    }

    /// Whether two values are known to differ. Those of a `for` alphabet need not have `==`.
    fn differ(_: &D, _: &D) -> bool {
        false
    }
}

/// Which buffer's last symbol stands in for a register. A type, so that no lint minds a needless `set`.
#[derive(Default)]
pub struct Lender(usize);

impl Lender {
    #[inline(always)]
    pub fn get(&self) -> usize {
        self.0
    }

    #[inline(always)]
    pub fn set(&mut self, lender: usize) {
        self.0 = lender;
    }
}
