//! A running transducer over bytes.

use alloc::vec::Vec;
use core::fmt;

use super::ByteTransducer;
use crate::chunk::Chunk;
use crate::configuration::Configuration;
use crate::patterns::{HeldInput, Scanner};
use crate::rejected::Found;
use crate::scan::{Detected, Portable, Simd, with_simd};
use crate::shape::{Count, Slot, Stop};
use crate::store::{Forecast, Rope};
use crate::{NoOrigins, Origins, Rejected};

/// How many bytes `run` reads before it sizes its result.
const SAMPLE: usize = 32 * 1024;

/// `run` reads this much at a time, so that what a scan has passed is in the cache when copied.
const PIECE: usize = 128 * 1024;

/// A running transducer `T` over bytes, from `T::start()` or `T::start_with_origins()`.
pub struct ByteMachine<T: ByteTransducer, O: Origins = NoOrigins> {
    pub(crate) configuration: Configuration<T, u8, O::Byte>,
    pub(crate) held: HeldInput,
}

impl<T: ByteTransducer, O: Origins> ByteMachine<T, O> {
    /// Reads some bytes, in amortised time linear in their number.
    /// How an input is split into calls makes no difference to the output.
    ///
    /// # Errors
    /// If no arm fits a byte. The machine has then read just the bytes before it, and can go on.
    /// With patterns, that byte may be one that an earlier call left undecided.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Rejected> {
        for slot in T::GROWING {
            if let Slot::Rope(index) = *slot {
                self.configuration.ropes.as_mut()[index].expect_at_front(2 * bytes.len());
            }
        }
        self.scan(Detected::best(), bytes, false)
    }

    /// Removes the settled output: what begins the result however the input goes on.
    ///
    /// Bytes that the iterator has not yielded stay in the machine.
    pub fn drain(&mut self) -> impl Iterator<Item = O::Byte> {
        self.configuration.drain()
    }

    /// Ends the input, and returns the output that was not drained.
    ///
    /// # Errors
    /// If no arm fits the bytes that were still undecided, or the last state has no `end`.
    pub fn finish(mut self) -> Result<Vec<O::Byte>, Rejected> {
        self.decide_held()?;
        self.into_rope().map(Rope::into_vec)
    }

    /// The name of the present state.
    #[must_use]
    pub fn state(&self) -> &'static str {
        self.configuration.info().name
    }

    /// How many output bytes the machine holds, settled ones included, and how many input bytes
    /// wait for a pattern to be decided.
    #[must_use]
    pub fn buffered(&self) -> usize {
        self.configuration.buffered() + self.held.bytes().len()
    }

    /// Takes the steps that were waiting for more input, now that there is none.
    pub(crate) fn decide_held(&mut self) -> Result<(), Rejected> {
        match self.held.bytes() {
            [] => Ok(()),
            _ => self.scan(Detected::best(), &[], true),
        }
    }

    pub(super) fn into_rope(mut self) -> Result<Rope<O::Byte>, Rejected> {
        let word = self.configuration.end();
        let counters = T::Counters::cloned(&self.configuration.counters);
        self.configuration
            .finish(word, |written, registers, origin, back| {
                written.append(registers, counters.as_ref(), origin, back);
            })
    }

    pub(super) fn run(mut self, simd: Detected, input: &[u8]) -> Result<Vec<O::Byte>, Rejected> {
        let (sample, rest) = input.split_at(input.len().min(SAMPLE));
        if T::STREAMS {
            self.configuration.output.reserve_back(sample.len());
        }
        self.scan(simd, sample, rest.is_empty())?;
        if !rest.is_empty() {
            let (total, limit) = (input.len(), input.len().saturating_mul(8));
            let end = T::end(self.configuration.state);
            self.configuration.reserve(
                Forecast {
                    read: SAMPLE,
                    total,
                    limit,
                },
                end,
            );
            rest.chunks(PIECE)
                .try_for_each(|piece| self.scan(simd, piece, false))?;
        }
        self.finish()
    }

    fn scan(&mut self, simd: Detected, bytes: &[u8], ends_input: bool) -> Result<(), Rejected> {
        with_simd!(
            input = Chunk::new(simd, bytes, 0),
            self.scan_with(input.simd, bytes, ends_input)
        )
    }

    fn scan_with(
        &mut self,
        simd: impl Simd,
        bytes: &[u8],
        ends_input: bool,
    ) -> Result<(), Rejected> {
        let configuration = &mut self.configuration;
        let mut read = |bytes: &[u8], scanner: &mut Scanner| {
            let (chunk, mut at) = (Chunk::new(simd, bytes, configuration.position), 0);
            let stuck = loop {
                match T::advance(configuration, chunk, at, scanner) {
                    Stop::Done => break None,
                    Stop::Left(next) => at = next,
                    Stop::Stuck(at) => break Some(at),
                }
            };
            let taken = stuck.or(scanner.undecided()).unwrap_or(bytes.len());
            configuration.pass(chunk, taken);
            let rejected = stuck.map(|at| configuration.rejected(Found::Byte(bytes[at])));
            (taken, rejected.map_or(Ok(()), Err))
        };
        match T::LOOKS_AHEAD {
            true => self.held.feed(bytes, ends_input, &mut read),
            false => read(bytes, &mut Scanner::default()).1,
        }
    }
}

/// `feed` as a processor without vector extensions runs it, for tests and benchmarks.
pub fn feed_portably<T: ByteTransducer, O: Origins>(
    machine: &mut ByteMachine<T, O>,
    bytes: &[u8],
) -> Result<(), Rejected> {
    machine.scan_with(Portable, bytes, false)
}

/// `run` as a processor without vector extensions runs it, for benchmarks.
pub fn run_portably<T: ByteTransducer>(input: &[u8]) -> Result<Vec<u8>, Rejected> {
    T::start().run(Detected::Portable, input)
}

impl<T: ByteTransducer, O: Origins> Default for ByteMachine<T, O> {
    fn default() -> Self {
        let mut configuration = Configuration::new();
        configuration.begin();
        Self {
            configuration,
            held: HeldInput::default(),
        }
    }
}

impl<T: ByteTransducer, O: Origins> Clone for ByteMachine<T, O> {
    fn clone(&self) -> Self {
        Self {
            configuration: self.configuration.clone(),
            held: self.held.clone(),
        }
    }
}

impl<T: ByteTransducer, O: Origins> fmt::Debug for ByteMachine<T, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.configuration.fmt(f)
    }
}
