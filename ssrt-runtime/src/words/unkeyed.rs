//! Runs a transducer that is one machine.

use alloc::vec::Vec;
use core::iter;
use core::mem::needs_drop;

use super::reads::{Alphabets, InOneState, Reads, Running};
use super::steps::{SharedOutput, Steps, Unkeyed, WordConfiguration};
use crate::configuration::{Configuration, proven};
use crate::rejected::Found;
use crate::shape::{Count, End, Piece, Shape, Stop, is_block};
use crate::store::Forecast;
use crate::{Origins, Rejected};

/// How many symbols `run` reads before it sizes its result.
const SAMPLE: usize = 1024;

/// The most bytes that `run` reserves on an iterator's word, as it may be endless.
const MOST_RESERVED: usize = 256 << 20;

#[diagnostic::do_not_recommend]
impl<T: Unkeyed> Alphabets for T {
    type Input = T::In;
    type Output = T::Out;
    type Configuration<D, O: Origins> = WordConfiguration<T, D, O>;
}

impl<T: Steps<D>, D: Clone> Reads<D> for T {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_symbol<O: Origins>(
        machine: &mut WordConfiguration<T, D, O>,
        symbol: (T::In, D),
    ) -> Result<(), Rejected> {
        step::<T, D, O>(machine, symbol, None).map(drop)
    }

    fn read_end<O: Origins>(
        mut machine: WordConfiguration<T, D, O>,
    ) -> Result<Vec<O::Symbol<T::Out, D>>, Rejected> {
        let word = T::end(machine.state);
        if is_block(word) {
            T::end_block::<O>(&mut machine);
        }
        let result = machine.finish(word, |&(letter, from), registers, origin, back| {
            back.push_back(O::symbol(letter, proven(registers[from].clone()), origin));
        });
        Ok(result?.into_vec())
    }

    fn read_all<O: Origins>(
        mut input: impl Iterator<Item = (T::In, D)>,
    ) -> Result<Vec<O::Symbol<T::Out, D>>, Rejected> {
        let mut machine = WordConfiguration::<T, D, O>::new();
        let total = input.size_hint().0;
        if total > SAMPLE && !T::BOUNDED {
            for _ in 0..SAMPLE {
                let Some(symbol) = input.next() else {
                    return Self::read_end::<O>(machine);
                };
                step::<T, D, O>(&mut machine, symbol, None)?;
            }
            let forecast = Forecast {
                read: SAMPLE,
                total,
                limit: MOST_RESERVED / size_of::<O::Symbol<T::Out, D>>().max(1),
            };
            machine.reserve(forecast, T::end(machine.state));
        }
        read_many::<T, D, O>(&mut machine, input).map_err(|letter| rejected(&machine, letter))?;
        Self::read_end::<O>(machine)
    }
}

/// Reads one symbol, and tells whether its arm restarts the timer.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn step<T: Steps<D>, D: Clone, O: Origins>(
    machine: &mut WordConfiguration<T, D, O>,
    symbol: (T::In, D),
    shared: SharedOutput<'_, T, D, O>,
) -> Result<bool, Rejected> {
    read::<T, D, O>(machine, iter::once(symbol), shared).map_err(|letter| rejected(machine, letter))
}

#[inline]
fn rejected<T: Unkeyed, D, C>(machine: &Configuration<T, D, C>, letter: T::In) -> Rejected {
    machine.rejected(Found::Letter(T::LETTERS[T::letter_index(letter)]))
}

/// Empties the registers when dropped, unless the `end` word writes one. Nothing else will read
/// them, and the optimiser then keeps only those fields of a value that the loop tests.
struct LastRead<'a, T: Unkeyed, D, O: Origins>(&'a mut WordConfiguration<T, D, O>);

impl<T: Unkeyed, D, O: Origins> Drop for LastRead<'_, T, D, O> {
    #[inline(always)]
    fn drop(&mut self) {
        if !needs_drop::<D>() && !writes_a_value(T::end(self.0.state)) {
            self.0.registers = T::Registers::defaults();
        }
    }
}

#[inline(always)]
fn writes_a_value<W>(end: End<W>) -> bool {
    let mut pieces = end.unwrap_or_default().iter();
    pieces.any(|piece| matches!(piece, Piece::Write(_) | Piece::Block))
}

/// Reads all of `input`, or up to a letter that no arm fits. The machine can then only be finished.
#[inline(never)]
fn read_many<T: Steps<D>, D: Clone, O: Origins>(
    machine: &mut WordConfiguration<T, D, O>,
    mut input: impl Iterator<Item = (T::In, D)>,
) -> Result<(), T::In> {
    machine.on_stack(
        #[inline(always)]
        move |machine| {
            let last = LastRead::<T, D, O>(machine);
            let machine = &mut *last.0;
            if const { T::BRANCH_FREE.on::<D>() } {
                while let Some(symbol) = T::advance_branch_free::<O>(machine, &mut input) {
                    read::<T, D, O>(machine, iter::once(symbol), None)?;
                }
                return Ok(());
            }
            if const { needs_drop::<D>() } {
                return loop {
                    match T::advance_last::<O>(machine, &mut input) {
                        Stop::Done => break Ok(()),
                        Stop::Left(()) => {}
                        Stop::Stuck(letter) => break Err(letter),
                    }
                };
            }
            read::<T, D, O>(machine, input, None).map(drop)
        },
    )
}

#[inline(always)]
fn read<T: Steps<D>, D: Clone, O: Origins>(
    machine: &mut WordConfiguration<T, D, O>,
    mut input: impl Iterator<Item = (T::In, D)>,
    mut shared: SharedOutput<'_, T, D, O>,
) -> Result<bool, T::In> {
    let mut restarts = false;
    loop {
        match T::advance::<O>(machine, &mut input, shared.as_deref_mut(), &mut restarts) {
            Stop::Done => return Ok(restarts),
            Stop::Left(()) => {}
            Stop::Stuck(letter) => return Err(letter),
        }
    }
}

impl<T: Shape, V, C> Running for Configuration<T, V, C> {
    type Symbol = C;

    #[inline(always)]
    fn new() -> Self {
        Self::new()
    }

    #[inline(always)]
    fn settled(&self) -> usize {
        self.settled()
    }

    #[inline(always)]
    fn remove_settled(&mut self) -> C {
        self.remove_settled()
    }

    #[inline(always)]
    fn pop_settled(&mut self) -> Option<C> {
        self.pop_settled()
    }

    #[inline(always)]
    fn buffered(&self) -> usize {
        self.buffered()
    }
}

impl<T: Shape, V, C> InOneState for Configuration<T, V, C> {
    fn state(&self) -> &'static str {
        self.info().name
    }
}
