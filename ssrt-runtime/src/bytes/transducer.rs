//! The trait of transducers over bytes.

use alloc::vec::Vec;

use super::{ByteMachine, Digits};
use crate::chunk::{ByteCell, Chunk};
use crate::configuration::{Configuration, proven};
use crate::patterns::Scanner;
use crate::scan::{Detected, Simd};
use crate::shape::{End, Shape, Stop, is_block};
use crate::store::Buffer;
use crate::{NoOrigins, Rejected, WithOrigins};

/// What an `end` word writes besides variables.
#[doc(hidden)]
pub enum Written {
    Text(&'static [u8]),
    Register(usize),
    /// The digits of a counter plus a number.
    Count(usize, u64),
    /// What this makes of the registers.
    Computed(fn(&[Option<u8>]) -> Vec<u8>),
}

impl Written {
    pub(super) fn append<C: ByteCell>(
        &self,
        registers: &[Option<u8>],
        counters: &[u64],
        origin: u64,
        target: &mut Buffer<C>,
    ) {
        match *self {
            Self::Text(text) => target.append_text(text, origin),
            Self::Register(from) => target.push_back(C::new(proven(registers[from]), origin)),
            Self::Count(counter, plus) => {
                target.append_text(
                    Digits::of(counters[counter].saturating_add(plus)).text(),
                    origin,
                );
            }
            Self::Computed(compute) => target.append_text(&compute(registers), origin),
        }
    }
}

/// A transducer over bytes, for code that is generic over them.
///
/// Only generated code implements it. Each transducer also has these functions as its own,
/// so calling them needs no import.
pub trait ByteTransducer: Shape {
    /// The whole output.
    ///
    /// # Errors
    /// If the transducer rejects the input.
    fn run(input: impl AsRef<[u8]>) -> Result<Vec<u8>, Rejected> {
        Self::start().run(Detected::best(), input.as_ref())
    }

    /// The whole output, each byte with its origin.
    ///
    /// # Errors
    /// If the transducer rejects the input.
    fn run_with_origins(input: impl AsRef<[u8]>) -> Result<Vec<(u8, u64)>, Rejected> {
        Self::start_with_origins().run(Detected::best(), input.as_ref())
    }

    /// Streams `reader` to `writer`, and returns the number of bytes written.
    ///
    /// Settled output is written and flushed after each read. Neither side needs a buffer.
    ///
    /// # Errors
    /// Those of either side. A rejection is `InvalidData` holding the [`Rejected`],
    /// after the output that was settled before it.
    #[cfg(feature = "std")]
    fn pipe(
        mut reader: impl std::io::Read,
        mut writer: impl std::io::Write,
    ) -> std::io::Result<u64> {
        super::pipe::pipe::<Self>(&mut reader, &mut writer)
    }

    /// A machine to feed bytes to. Without a `begin`, it allocates nothing yet.
    fn start() -> ByteMachine<Self, NoOrigins> {
        ByteMachine::default()
    }

    /// As [`start`](Self::start), for output with origins.
    fn start_with_origins() -> ByteMachine<Self, WithOrigins> {
        ByteMachine::default()
    }

    /// What starts the output.
    #[doc(hidden)]
    const BEGIN: &'static [u8] = &[];

    /// Whether a step may need more than one byte.
    #[doc(hidden)]
    const LOOKS_AHEAD: bool = false;

    /// The `end` word, less the settled output.
    #[doc(hidden)]
    fn end(state: Self::State) -> End<Written>;

    /// Runs the present state's `end`, if that is a block. The chunk is the last byte, if that is kept.
    #[doc(hidden)]
    fn end_block<C: ByteCell>(_: &mut Configuration<Self, u8, C>, _: Chunk<'_, Detected>) {}

    /// Reads `input` from the index `at`, and gives the index at which it left or stuck.
    /// It is also done if the scanner is undecided.
    #[doc(hidden)]
    fn advance<S: Simd, C: ByteCell>(
        machine: &mut Configuration<Self, u8, C>,
        input: Chunk<'_, S>,
        at: usize,
        scanner: &mut Scanner,
    ) -> Stop<usize, usize>;
}

impl<T: ByteTransducer, C: ByteCell> Configuration<T, u8, C> {
    #[inline]
    pub(super) fn begin(&mut self) {
        if !T::BEGIN.is_empty() {
            self.output.append_text(T::BEGIN, 0);
        }
        self.mark = self.output.len();
    }

    /// The word that ends the output, once any `end` block has run.
    #[inline]
    pub(super) fn end(&mut self) -> End<Written> {
        let word = T::end(self.state);
        if is_block(word) {
            let last = self.registers.as_ref().last().copied().flatten();
            let offset = self.position.saturating_sub(1);
            T::end_block(self, Chunk::new(Detected::best(), last.as_slice(), offset));
        }
        word
    }

    /// Ends a chunk of which steps have `taken` so many bytes.
    #[inline]
    pub(super) fn pass<S: Copy>(&mut self, chunk: Chunk<S>, taken: usize) {
        self.position += taken as u64;
        for span in self.spans.as_mut() {
            span.keep(chunk);
        }
    }
}

/// Gives a transducer over bytes its own functions.
#[doc(hidden)]
#[macro_export]
macro_rules! __byte_functions {
    () => {
        /// The whole output.
        ///
        /// # Errors
        /// If the transducer rejects the input.
        pub fn run(input: impl AsRef<[u8]>) -> Result<Vec<u8>, $crate::Rejected> {
            <Self as $crate::ByteTransducer>::run(input)
        }

        /// The whole output, each byte with its origin.
        ///
        /// # Errors
        /// If the transducer rejects the input.
        pub fn run_with_origins(
            input: impl AsRef<[u8]>,
        ) -> Result<Vec<(u8, u64)>, $crate::Rejected> {
            <Self as $crate::ByteTransducer>::run_with_origins(input)
        }

        $crate::__pipe_function!();

        /// A machine to feed bytes to. Without a `begin`, it allocates nothing yet.
        #[inline]
        #[must_use]
        pub fn start() -> $crate::ByteMachine<Self> {
            <Self as $crate::ByteTransducer>::start()
        }

        /// As `start`, for output with origins.
        #[inline]
        #[must_use]
        pub fn start_with_origins() -> $crate::ByteMachine<Self, $crate::WithOrigins> {
            <Self as $crate::ByteTransducer>::start_with_origins()
        }
    };
}

/// A macro of its own, so that this crate's features decide and not the user's.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __pipe_function {
    () => {
        /// Streams `reader` to `writer`, and returns the number of bytes written.
        ///
        /// # Errors
        /// Those of either side. A rejection is `InvalidData` holding the `Rejected`.
        pub fn pipe(reader: impl io::Read, writer: impl io::Write) -> io::Result<u64> {
            <Self as $crate::ByteTransducer>::pipe(reader, writer)
        }
    };
}

#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __pipe_function {
    () => {};
}
