//! A transducer as an iterator adaptor.

use alloc::vec::{self, Vec};
use core::fmt;
use core::iter::FusedIterator;

use super::machine::Machine;
use super::reads::{Alphabets, Reads, Running};
use crate::{NoOrigins, Origins, Rejected};

/// The iterator from `T::stream(input)` or `T::stream_with_origins(input)`.
///
/// It reads only as much input as its next symbol needs. After an error it yields nothing more.
#[must_use = "a stream reads nothing until it is iterated"]
pub struct Stream<T: Alphabets, D, I, O: Origins = NoOrigins> {
    input: I,
    /// `None` once the input has ended or was rejected.
    machine: Option<Machine<T, D, O>>,
    rest: vec::IntoIter<O::Symbol<T::Output, D>>,
    /// It follows the `rest`.
    rejected: Option<Rejected>,
}

impl<T: Alphabets, D, I, O: Origins> Stream<T, D, I, O> {
    pub(super) fn new(input: I) -> Self {
        Self {
            input,
            machine: Some(Machine::default()),
            rest: Vec::new().into_iter(),
            rejected: None,
        }
    }
}

impl<T, D, I, O> Iterator for Stream<T, D, I, O>
where
    T: Reads<D>,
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
                self.rejected = Some(rejected);
                if let Some(mut machine) = self.machine.take() {
                    // Timers may have written before the symbol was rejected.
                    self.rest = Vec::from_iter(machine.drain()).into_iter();
                }
            }
        }
        let symbol = self.rest.next().map(Ok);
        symbol.or_else(|| self.rejected.take().map(Err))
    }
}

impl<T: Alphabets, D, I, O: Origins> FusedIterator for Stream<T, D, I, O> where Self: Iterator {}

impl<T: Alphabets, D, I, O: Origins> fmt::Debug for Stream<T, D, I, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("machine", &self.machine)
            .finish_non_exhaustive()
    }
}
