//! A transducer as an iterator adaptor.

use alloc::vec::{self, Vec};
use core::fmt;
use core::iter::FusedIterator;

use super::{Machine, Transducer};
use crate::{NoOrigins, Origins, Rejected};

/// The iterator from `T::stream(input)` or `T::stream_with_origins(input)`.
///
/// It reads only as much input as its next symbol needs. After an error it yields nothing more.
#[must_use = "a stream reads nothing until it is iterated"]
pub struct Stream<T: Transducer, D, I, O: Origins = NoOrigins> {
    input: I,
    /// `None` once the input has ended or was rejected.
    machine: Option<Machine<T, D, O>>,
    rest: vec::IntoIter<O::Symbol<T::Output, D>>,
}

impl<T: Transducer, D, I, O: Origins> Stream<T, D, I, O> {
    pub(super) fn new(input: I) -> Self {
        Self {
            input,
            machine: Some(Machine::default()),
            rest: Vec::new().into_iter(),
        }
    }
}

impl<T, D, I, O> Iterator for Stream<T, D, I, O>
where
    T: Transducer,
    D: Clone + Eq,
    I: Iterator<Item = (T::Input, D)>,
    O: Origins,
{
    type Item = Result<O::Symbol<T::Output, D>, Rejected>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        while let Some(machine) = &mut self.machine {
            if let Some(symbol) = machine.configuration.pop_settled() {
                return Some(Ok(symbol));
            }
            let step = match self.input.next() {
                Some((letter, value)) => machine.push(letter, value),
                None => self
                    .machine
                    .take()?
                    .finish()
                    .map(|rest| self.rest = rest.into_iter()),
            };
            if let Err(rejected) = step {
                self.machine = None;
                return Some(Err(rejected));
            }
        }
        self.rest.next().map(Ok)
    }
}

impl<T: Transducer, D, I, O: Origins> FusedIterator for Stream<T, D, I, O> where Self: Iterator {}

impl<T: Transducer, D, I, O: Origins> fmt::Debug for Stream<T, D, I, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("machine", &self.machine)
            .finish_non_exhaustive()
    }
}
