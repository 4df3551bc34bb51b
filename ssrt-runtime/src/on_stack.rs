//! Runs a hot loop on a configuration that lives in a local variable.
//!
//! Behind a reference, each cursor is stored to memory at every step. As a local whose address
//! never escapes, the optimiser splits it up and keeps the cursors in processor registers.

use core::mem::{self, ManuallyDrop};

use crate::configuration::Configuration;
use crate::shape::Shape;

/// A larger configuration would not fit in registers, and would only be copied for nothing.
const LARGEST: usize = 1024;

/// Puts the configuration back, after a panic too. What it leaves behind is fresh and owns nothing.
struct Loan<'a, T: Shape, V, C> {
    home: &'a mut Configuration<T, V, C>,
    local: ManuallyDrop<Configuration<T, V, C>>,
}

impl<T: Shape, V, C> Drop for Loan<'_, T, V, C> {
    #[inline(always)]
    fn drop(&mut self) {
        let local = mem::replace(&mut *self.local, Configuration::new());
        mem::forget(mem::replace(self.home, local));
    }
}

impl<T: Shape, V, C> Configuration<T, V, C> {
    #[inline(always)]
    pub(crate) fn on_stack<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        if const { size_of::<Self>() > LARGEST } {
            return work(self);
        }
        let local = ManuallyDrop::new(mem::replace(self, Self::new()));
        let mut loan = Loan { home: self, local };
        work(&mut loan.local)
    }
}
