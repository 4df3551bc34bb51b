//! What a `Machine` gains from `clock` and `key`.

use super::by_key::ByKey;
use super::declared::{Clocked, Keys};
use crate::limit::Limit;
use crate::time::Clock;
use crate::{Alphabets, Machine, Origins, Rejected};

/// For a transducer with `clock`.
impl<T: Alphabets, D, O: Origins> Machine<T, D, O>
where
    T::Configuration<D, O>: Clocked,
{
    /// Moves the clock without a symbol, and fires the timers that are due at or before `now`.
    /// What they write can then be drained. A time before the clock changes nothing.
    ///
    /// `now` has the type of the `clock` field, though any integer does for an integer and any float
    /// for a float. With another type, or without a clock, the program does not build.
    pub fn advance_clock<C: Clock>(&mut self, now: C) {
        let scale = const {
            let Some(scale) = T::Configuration::<D, O>::SCALE else {
                panic!("`advance_clock` needs a transducer with `clock`");
            };
            assert!(
                scale.takes(C::SCALE),
                "`advance_clock` needs a time of the type of the `clock` field"
            );
            scale
        };
        if let Some(now) = now.moment().and_then(|now| scale.convert(now, C::SCALE)) {
            self.configuration.move_clock(now);
        }
    }
}

/// For a transducer with `key`.
impl<T, Each, D: Clone, O: Origins> Machine<T, D, O>
where
    T: Alphabets<Configuration<D, O> = ByKey<Each, D, O>>,
    Each: Keys<D, In = T::Input>,
{
    /// How many keys are live. One that is as good as new is forgotten, and does not count.
    pub fn live_keys(&self) -> usize {
        self.configuration.runner.len()
    }

    /// Caps the live keys. At the cap, a symbol that would make another live is not read.
    pub fn set_max_keys(&mut self, most: Option<usize>) {
        self.configuration.runner.set_max_keys(most);
    }

    /// Caps the symbols that the keys' variables hold. A symbol that would leave more than this held
    /// is not read, unless it lessens what is held. A timer always fires.
    pub fn set_max_symbols(&mut self, most: Option<usize>) {
        self.configuration.runner.set_max_symbols(most);
    }

    /// As [`push`](Self::push), but a value that would pass a cap is handed back, with that cap.
    ///
    /// # Errors
    /// If no arm fits.
    pub fn try_push(
        &mut self,
        letter: T::Input,
        value: D,
    ) -> Result<Result<(), (Limit, D)>, Rejected> {
        self.configuration.offer((letter, value))
    }

    /// Makes room by ending the input of the key that has been idle longest, whose `end` word can
    /// then be drained. It tells whether there was a key. A later symbol starts that key afresh.
    ///
    /// # Errors
    /// If that key's state has no `end`. The key is dropped all the same.
    pub fn finish_longest_idle(&mut self) -> Result<bool, Rejected> {
        self.configuration.finish_longest_idle()
    }
}
