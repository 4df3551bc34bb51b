//! The cap on what the variables of all machines hold.

use crate::memory::Store;
use crate::report::{At, Reason, RecordError};

/// The bytes are counted only while there is a cap.
#[derive(Default)]
pub struct Held {
    pub bytes: usize,
    pub most: Option<usize>,
}

impl Held {
    /// Leaves a machine out, as its step begins.
    #[inline(always)]
    pub fn remove<C>(&mut self, store: &impl Store<C>) {
        if self.most.is_some() {
            self.bytes -= store.held();
        }
    }

    #[inline(always)]
    pub fn add<C>(&mut self, store: &impl Store<C>) {
        if self.most.is_some() {
            self.bytes += store.held();
        }
    }

    #[inline(always)]
    pub fn check(&self, at: impl FnOnce() -> Option<At>) -> Result<(), RecordError> {
        match self.most {
            Some(most) if self.bytes > most => Err(Reason::TooMuchHeld(most).at(at())),
            _ => Ok(()),
        }
    }
}
