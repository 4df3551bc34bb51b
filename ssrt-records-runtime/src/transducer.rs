//! The trait of transducers over records of text.

use std::io;

use ssrt_runtime::{Origins, WithOrigins};

use crate::compiled::Compiled;
use crate::machine::RecordMachine;
use crate::report::RecordError;

/// A transducer whose alphabet is `from` a format, for code that is generic over them.
///
/// Only generated code implements it. Each transducer also has these functions as its own,
/// so calling them needs no import.
pub trait RecordTransducer: Compiled + Sized {
    /// The whole output, from the bytes of a file.
    ///
    /// # Errors
    /// If a record cannot be read or gets no letter, or a machine rejects.
    fn run(input: impl AsRef<[u8]>) -> Result<Vec<u8>, RecordError> {
        run(Self::start(), input.as_ref())
    }

    /// The whole output, each byte with the line of the record that wrote it.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    fn run_with_origins(input: impl AsRef<[u8]>) -> Result<Vec<(u8, u64)>, RecordError> {
        run(Self::start_with_origins(), input.as_ref())
    }

    /// Streams `reader` to `writer`, and returns the number of bytes written.
    ///
    /// Settled output is written and flushed after each read. Neither side needs a buffer.
    ///
    /// # Errors
    /// Those of either side. Any other is `InvalidData` holding the [`RecordError`],
    /// after the output that was settled before it.
    fn pipe(reader: impl io::Read, writer: impl io::Write) -> io::Result<u64> {
        Self::start().pipe(reader, writer)
    }

    /// A machine to feed bytes to.
    #[must_use]
    fn start() -> RecordMachine<Self> {
        RecordMachine::default()
    }

    /// As [`start`](Self::start), for output with origins.
    #[must_use]
    fn start_with_origins() -> RecordMachine<Self, WithOrigins> {
        RecordMachine::default()
    }
}

fn run<T: Compiled, O: Origins>(
    mut machine: RecordMachine<T, O>,
    input: &[u8],
) -> Result<Vec<O::Byte>, RecordError> {
    machine.feed(input)?;
    machine.finish()
}

/// Gives a transducer over records of text its own functions.
#[doc(hidden)]
#[macro_export]
macro_rules! __record_functions {
    () => {
        /// The whole output, from the bytes of a file.
        ///
        /// # Errors
        /// If a record cannot be read or gets no letter, or a machine rejects.
        pub fn run(input: impl AsRef<[u8]>) -> Result<Vec<u8>, $crate::RecordError> {
            <Self as $crate::RecordTransducer>::run(input)
        }

        /// The whole output, each byte with the line of the record that wrote it.
        ///
        /// # Errors
        /// As for `run`.
        pub fn run_with_origins(
            input: impl AsRef<[u8]>,
        ) -> Result<Vec<(u8, u64)>, $crate::RecordError> {
            <Self as $crate::RecordTransducer>::run_with_origins(input)
        }

        /// Streams `reader` to `writer`, and returns the number of bytes written.
        ///
        /// # Errors
        /// Those of either side. Any other is `InvalidData` holding the `RecordError`.
        pub fn pipe(reader: impl io::Read, writer: impl io::Write) -> io::Result<u64> {
            <Self as $crate::RecordTransducer>::pipe(reader, writer)
        }

        /// A machine to feed bytes to.
        #[must_use]
        pub fn start() -> $crate::RecordMachine<Self> {
            <Self as $crate::RecordTransducer>::start()
        }

        /// As `start`, for output with origins.
        #[must_use]
        pub fn start_with_origins() -> $crate::RecordMachine<Self, $crate::__private::WithOrigins> {
            <Self as $crate::RecordTransducer>::start_with_origins()
        }
    };
}
