//! A running transducer over bytes.

use alloc::vec::Vec;
use core::fmt;

use super::{ByteCell, ByteTransducer, Chunk, Written};
use crate::configuration::{Configuration, proven};
use crate::rejected::Found;
use crate::scan::{Portable, Simd};
use crate::shape::{Slot, Stop};
use crate::store::{Forecast, Rope};
use crate::{NoOrigins, Origins, Rejected};

/// How many bytes `run` reads before it sizes its result.
const SAMPLE: usize = 32 * 1024;

/// `run` reads this much at a time, so that what a scan has passed is in the cache when copied.
const PIECE: usize = 128 * 1024;

/// A running transducer `T` over bytes, from `T::start()` or `T::start_with_origins()`.
pub struct ByteMachine<T: ByteTransducer, O: Origins = NoOrigins> {
    pub(crate) configuration: Configuration<T, u8, O::Byte>,
}

impl<T: ByteTransducer, O: Origins> ByteMachine<T, O> {
    /// Reads some bytes, in amortised time linear in their number.
    /// How an input is split into calls makes no difference to the output.
    ///
    /// # Errors
    /// If no arm fits a byte. The machine has then read just the bytes before it, and can go on.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Rejected> {
        for slot in T::GROWING {
            if let Slot::Rope(index) = *slot {
                self.configuration.ropes.as_mut()[index].expect_at_front(2 * bytes.len());
            }
        }
        self.scan(bytes)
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
    /// If the present state has no `end`.
    pub fn finish(self) -> Result<Vec<O::Byte>, Rejected> {
        self.into_rope().map(Rope::into_vec)
    }

    /// The name of the present state.
    #[must_use]
    pub fn state(&self) -> &'static str {
        self.configuration.info().name
    }

    /// How many output bytes the machine holds, settled ones included.
    #[must_use]
    pub fn buffered(&self) -> usize {
        self.configuration.buffered()
    }

    pub(super) fn into_rope(self) -> Result<Rope<O::Byte>, Rejected> {
        let word = T::end(self.configuration.state);
        self.configuration
            .finish(word, |written, registers, origin, back| match *written {
                Written::Text(text) => back.append_text(text, origin),
                Written::Register(from) => {
                    back.push_back(O::Byte::new(proven(registers[from]), origin))
                }
            })
    }

    pub(super) fn run(mut self, input: &[u8]) -> Result<Vec<O::Byte>, Rejected> {
        let (sample, rest) = input.split_at(input.len().min(SAMPLE));
        if T::STREAMS {
            self.configuration.output.reserve_back(sample.len());
        }
        self.scan(sample)?;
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
            rest.chunks(PIECE).try_for_each(|piece| self.scan(piece))?;
        }
        self.finish()
    }

    fn scan(&mut self, bytes: &[u8]) -> Result<(), Rejected> {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Some(avx2) = crate::scan::Avx2::detect() {
            return self.scan_with(avx2, bytes);
        }
        self.scan_with(Portable, bytes)
    }

    fn scan_with(&mut self, simd: impl Simd, bytes: &[u8]) -> Result<(), Rejected> {
        let configuration = &mut self.configuration;
        let chunk = Chunk {
            simd,
            bytes,
            offset: configuration.position,
        };
        let mut at = 0;
        let stuck = loop {
            match T::advance(configuration, chunk, at) {
                Stop::Done => break None,
                Stop::Left(next) => at = next,
                Stop::Stuck(at) => break Some(at),
            }
        };
        configuration.position += stuck.unwrap_or(bytes.len()) as u64;
        for span in configuration.spans.as_mut() {
            span.keep(chunk);
        }
        stuck.map_or(Ok(()), |at| {
            Err(configuration.rejected(Found::Byte(bytes[at])))
        })
    }
}

/// `feed` as a processor without vector extensions runs it, for tests and benchmarks.
pub fn feed_portably<T: ByteTransducer, O: Origins>(
    machine: &mut ByteMachine<T, O>,
    bytes: &[u8],
) -> Result<(), Rejected> {
    machine.scan_with(Portable, bytes)
}

impl<T: ByteTransducer, O: Origins> Default for ByteMachine<T, O> {
    fn default() -> Self {
        Self {
            configuration: Configuration::new(),
        }
    }
}

impl<T: ByteTransducer, O: Origins> Clone for ByteMachine<T, O> {
    fn clone(&self) -> Self {
        Self {
            configuration: self.configuration.clone(),
        }
    }
}

impl<T: ByteTransducer, O: Origins> fmt::Debug for ByteMachine<T, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.configuration.fmt(f)
    }
}
