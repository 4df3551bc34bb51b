//! What generated code tells the runtime of `key`, `clock` and `after`.

use alloc::boxed::Box;
use core::hash::Hasher;

use crate::Origins;
use crate::time::{Moment, Scale, Wait};
use crate::words::{SharedOutput, Steps, WordConfiguration};

/// The defaults are those of a transducer without a clock.
pub trait Timing<D>: Steps<D> {
    const SCALE: Option<Scale> = None;

    /// The value's `clock` field, unless it is absent.
    #[inline(always)]
    fn time(_: &D) -> Option<Moment> {
        None
    }

    /// How long the state's timer runs, if it has one.
    #[inline(always)]
    fn wait(_: Self::State) -> Option<Wait> {
        None
    }

    /// Takes the state's `after` arm that fits, if one does. Sets `restarts` if that names a state.
    #[inline(always)]
    fn expire<O: Origins>(
        _: &mut WordConfiguration<Self, D, O>,
        _: SharedOutput<'_, Self, D, O>,
        _restarts: &mut bool,
    ) {
    }

    /// When the state's timer is due if it starts at `from`; `None` if it never is.
    #[inline(always)]
    fn deadline(state: Self::State, from: Moment) -> Option<Moment> {
        Self::SCALE?.later(from, Self::wait(state)?)
    }
}

pub trait Keys<D>: Timing<D> {
    /// For each letter, whether it is sure to leave a new machine as it is.
    const IGNORED_AT_START: &'static [bool];

    fn hash_key(value: &D, hasher: &mut impl Hasher);

    fn have_one_key(value: &D, other: &D) -> bool;

    /// The value's key, for a message.
    fn key_name(value: &D) -> Box<str>;
}

/// A running transducer that may have a clock.
pub trait Clocked {
    const SCALE: Option<Scale>;

    /// Moves the clock unless it is past `now`, and fires the timers that are due.
    fn move_clock(&mut self, now: Moment);
}

/// Makes `$this` the transducer that `$runner` makes of `$each`.
#[doc(hidden)]
#[macro_export]
macro_rules! __schedule {
    ($this:ty, $runner:ident, $each:ty, [$($generics:tt)*] $value:ty) => {
        impl $crate::Alphabets for $this {
            type Input = <$each as $crate::Alphabets>::Input;
            type Output = <$each as $crate::Alphabets>::Output;
            type Configuration<D, O: $crate::Origins> = $runner<$each, D, O>;
        }

        impl<$($generics)*> $crate::Reads<$value> for $this {
            #[inline(always)]
            fn read_symbol<O: $crate::Origins>(
                machine: &mut $runner<$each, $value, O>,
                input: (Self::Input, $value),
            ) -> Result<(), $crate::Rejected> {
                machine.read(input)
            }

            fn read_end<O: $crate::Origins>(
                machine: $runner<$each, $value, O>,
            ) -> Result<Vec<O::Symbol<Self::Output, $value>>, $crate::Rejected> {
                machine.finish()
            }
        }
    };
}
