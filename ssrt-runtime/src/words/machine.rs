//! A running transducer over alphabets.

use alloc::vec::Vec;
use core::mem::needs_drop;
use core::{fmt, iter};

use super::{Transducer, WordConfiguration};
use crate::configuration::{Configuration, proven};
use crate::rejected::Found;
use crate::shape::Stop;
use crate::store::Forecast;
use crate::{NoOrigins, Origins, Rejected};

/// How many symbols `run` reads before it sizes its result.
const SAMPLE: usize = 1024;

/// The most bytes that `run` reserves on an iterator's word, as it may be endless.
const MOST_RESERVED: usize = 256 << 20;

/// A running transducer `T` over values `D`, from `T::start()` or `T::start_with_origins()`.
///
/// If a value's `clone`, `eq` or `drop` panics, the machine stays safe to drop,
/// but what it would write afterwards is unspecified.
pub struct Machine<T: Transducer, D, O: Origins = NoOrigins> {
    pub(crate) configuration: WordConfiguration<T, D, O>,
}

impl<T: Transducer, D: Clone + Eq, O: Origins> Machine<T, D, O> {
    /// Reads one symbol, in amortised constant time.
    ///
    /// # Errors
    /// If no arm fits. The machine then stays as it was, and can go on with another symbol.
    #[inline]
    pub fn push(&mut self, letter: T::Input, value: D) -> Result<(), Rejected> {
        self.push_inlined(letter, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push_inlined(&mut self, letter: T::Input, value: D) -> Result<(), Rejected> {
        read::<T, D, O>(&mut self.configuration, iter::once((letter, value)))
            .map_err(|letter| self.rejected(letter))
    }

    /// Ends the input, and returns the output that was not drained.
    ///
    /// # Errors
    /// If the present state has no `end`.
    pub fn finish(self) -> Result<Vec<O::Symbol<T::Output, D>>, Rejected> {
        let word = T::end(self.configuration.state);
        let result = self
            .configuration
            .finish(word, |&(letter, from), registers, origin, back| {
                back.push_back(O::symbol(letter, proven(registers[from].clone()), origin));
            });
        Ok(result?.into_vec())
    }

    pub(super) fn run(
        mut self,
        mut input: impl Iterator<Item = (T::Input, D)>,
    ) -> Result<Vec<O::Symbol<T::Output, D>>, Rejected> {
        let total = input.size_hint().0;
        if total > SAMPLE && !T::BOUNDED {
            for _ in 0..SAMPLE {
                let Some((letter, value)) = input.next() else {
                    return self.finish();
                };
                self.push(letter, value)?;
            }
            let limit = MOST_RESERVED / size_of::<O::Symbol<T::Output, D>>().max(1);
            let end = T::end(self.configuration.state);
            self.configuration.reserve(
                Forecast {
                    read: SAMPLE,
                    total,
                    limit,
                },
                end,
            );
        }
        read_many::<T, D, O>(&mut self.configuration, input)
            .map_err(|letter| self.rejected(letter))?;
        self.finish()
    }

    #[inline]
    fn rejected(&self, letter: T::Input) -> Rejected {
        let name = T::LETTERS[T::letter_index(letter)];
        self.configuration.rejected(Found::Letter(name))
    }
}

/// Reads all of `input`, or up to a letter that no arm fits.
#[inline(never)]
fn read_many<T: Transducer, D: Clone + Eq, O: Origins>(
    machine: &mut WordConfiguration<T, D, O>,
    mut input: impl Iterator<Item = (T::Input, D)>,
) -> Result<(), T::Input> {
    machine.on_stack(
        #[inline(always)]
        move |machine| {
            if !const { T::BRANCH_FREE && is_plain::<D>() } {
                return read::<T, D, O>(machine, input);
            }
            while let Some(symbol) = T::glide::<D, O>(machine, &mut input) {
                read::<T, D, O>(machine, iter::once(symbol))?;
            }
            Ok(())
        },
    )
}

#[inline(always)]
fn read<T: Transducer, D: Clone + Eq, O: Origins>(
    machine: &mut WordConfiguration<T, D, O>,
    mut input: impl Iterator<Item = (T::Input, D)>,
) -> Result<(), T::Input> {
    loop {
        match T::advance::<D, O>(machine, &mut input) {
            Stop::Done => return Ok(()),
            Stop::Left(()) => {}
            Stop::Stuck(letter) => return Err(letter),
        }
    }
}

/// Whether values are cheap enough to compare and copy when the result may not be needed.
/// A large type with a niche most likely holds a reference, and compares what that points to.
const fn is_plain<D>() -> bool {
    let has_niche = size_of::<Option<D>>() == size_of::<D>();
    !needs_drop::<D>() && size_of::<D>() <= if has_niche { 4 } else { 16 }
}

impl<T: Transducer, D, O: Origins> Machine<T, D, O> {
    /// Removes the settled output: what begins the result however the input goes on.
    ///
    /// Symbols that the iterator has not yielded stay in the machine.
    pub fn drain(&mut self) -> impl Iterator<Item = O::Symbol<T::Output, D>> {
        self.configuration.drain()
    }

    /// The name of the present state.
    pub fn state(&self) -> &'static str {
        self.configuration.info().name
    }

    /// How many output symbols the machine holds, settled ones included.
    pub fn buffered(&self) -> usize {
        self.configuration.buffered()
    }
}

impl<T: Transducer, D, O: Origins> Default for Machine<T, D, O> {
    fn default() -> Self {
        Self {
            configuration: Configuration::new(),
        }
    }
}

impl<T: Transducer, D: Clone, O: Origins> Clone for Machine<T, D, O>
where
    O::Symbol<T::Output, D>: Clone,
{
    fn clone(&self) -> Self {
        Self {
            configuration: self.configuration.clone(),
        }
    }
}

impl<T: Transducer, D, O: Origins> fmt::Debug for Machine<T, D, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.configuration.fmt(f)
    }
}
