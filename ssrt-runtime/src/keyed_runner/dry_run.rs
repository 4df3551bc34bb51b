//! What a symbol would do to a machine's size, found without changing the machine.
//!
//! A step cannot be undone, and a clone costs as much as the machine holds. So the step is taken
//! on a stand-in that has one symbol for each variable, whose origin is that variable's length.

use core::iter;

use crate::shape::Slot;
use crate::words::Steps;
use crate::{Machine, Origins, WithOrigins};

impl<T: Steps<D>, D: Clone, O: Origins> Machine<T, D, O> {
    /// How many unsettled symbols are held before and after this one; `None` if it is rejected.
    #[cold]
    pub(super) fn dry_run(&self, letter: T::In, value: &D) -> Option<(usize, usize)> {
        let real = &self.configuration;
        let mut stand_in = Machine::<T, D, WithOrigins>::default();
        let double = &mut stand_in.configuration;
        double.state = real.state;
        double
            .counters
            .as_mut()
            .copy_from_slice(real.counters.as_ref());
        double
            .registers
            .as_mut()
            .clone_from_slice(real.registers.as_ref());
        for &slot in T::VARIABLES {
            let (len, mut content) = real.stored(slot);
            if let Some(first) = content.next() {
                let (&letter, value, _) = O::parts(first);
                double.store(slot, iter::once((letter, value.clone(), len as u64)));
            }
        }
        // The stand-in is at position 0, so each new symbol gets the origin 1: its own length.
        stand_in.push(letter, value.clone()).ok()?;
        let slots = T::VARIABLES.iter();
        let built = slots.filter(|slot| !matches!(slot, Slot::Mirror(_)));
        let symbols = built.flat_map(|&slot| stand_in.configuration.stored(slot).1);
        let after = symbols.map(|&(_, _, len)| len as usize).sum();
        Some((real.buffered() - real.settled(), after))
    }
}
