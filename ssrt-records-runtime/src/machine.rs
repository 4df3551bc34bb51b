//! A running transducer over records of text.

use std::marker::PhantomData;
use std::mem::take;
use std::{fmt, io};

use ssrt_runtime::__private::Buffer;
use ssrt_runtime::{NoOrigins, Origins};

use crate::clock::ClockValue;
use crate::compiled::{Compiled, StepsOf};
use crate::notice::Notice;
use crate::report::{RecordError, RecordErrorKind};
use crate::run::{Observer, Runner};

/// Small enough that a chunk and its output stay in the second-level cache.
const CHUNK: usize = 64 << 10;

/// A running transducer `T` over records of text, with the machines of all its keys.
/// It comes from `T::start()` or `T::start_with_origins()`.
///
/// An error in the input is final: later calls return it again, and [`drain`](Self::drain)
/// still gives the output that was settled before it.
pub struct RecordMachine<T: Compiled, O: Origins = NoOrigins> {
    runner: Runner<StepsOf<T>, O::Byte>,
    warnings: Warnings,
    failure: Option<RecordError>,
}

impl<T: Compiled, O: Origins> RecordMachine<T, O> {
    /// Reads some bytes of the input, which need not end where a record does.
    /// How an input is split into calls makes no difference to the output.
    ///
    /// # Errors
    /// If a record cannot be read, gets no letter, is rejected or passes a cap.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), RecordError> {
        self.attempt(|runner, warnings| runner.feed(bytes, warnings))
    }

    /// Moves the clock without a record, and fires the timers that are then due.
    /// A value that is not past the clock does nothing.
    ///
    /// # Errors
    /// If what the timers write passes a cap. Also if `to` is no value of the clock, and then
    /// the machine is as it was.
    pub fn advance_clock(&mut self, to: impl ClockValue) -> Result<(), RecordError> {
        self.attempt(|runner, warnings| runner.advance_clock(to.moment(), warnings))
    }

    /// Removes the settled output: what begins the result however the input goes on.
    ///
    /// Bytes that the iterator has not yielded stay in the machine.
    pub fn drain(&mut self) -> impl Iterator<Item = O::Byte> {
        let output = self.runner.output();
        (0..output.len()).map(|_| output.pop_front().expect("it has that many"))
    }

    /// Ends the input, and returns the output that was not drained.
    ///
    /// # Errors
    /// Those of [`feed`](Self::feed) for a last line without a line end, or if a machine's
    /// state has no `end`.
    pub fn finish(mut self) -> Result<Vec<O::Byte>, RecordError> {
        self.end()?;
        Ok(take(self.runner.output()).into_vec())
    }

    /// Makes it an error to have more live keys than this. A forgotten key does not count.
    pub fn set_max_keys(&mut self, most: Option<usize>) {
        self.runner.set_max_keys(most);
    }

    /// Makes it an error for the variables of all keys to hold more bytes than this.
    pub fn set_max_symbols(&mut self, most: Option<usize>) {
        self.runner.set_max_held(most);
    }

    /// How many keys have a machine that is not as good as new.
    #[must_use]
    pub fn live_keys(&self) -> usize {
        self.runner.live_keys()
    }

    /// What `ssrt run` would have warned of so far, such as a guess at the encoding, a record
    /// that is far behind the clock, or a field that many records have lacked. Each comes once.
    #[must_use]
    pub fn warnings(&self) -> &[String] {
        &self.warnings.0
    }

    fn end(&mut self) -> Result<(), RecordError> {
        self.attempt(|runner, warnings| {
            runner.end_input(warnings)?;
            runner.finish(warnings)
        })
    }

    fn attempt(
        &mut self,
        action: impl FnOnce(&mut Runner<StepsOf<T>, O::Byte>, &mut Warnings) -> Result<(), RecordError>,
    ) -> Result<(), RecordError> {
        self.failure.clone().map_or(Ok(()), Err)?;
        action(&mut self.runner, &mut self.warnings).inspect_err(|error| {
            self.failure = (error.kind() != RecordErrorKind::Clock).then(|| error.clone());
        })
    }
}

impl<T: Compiled> RecordMachine<T> {
    /// Streams the rest of the input from `reader` to `writer`, as `T::pipe` does, under this
    /// machine's caps.
    ///
    /// # Errors
    /// Those of either side, or `InvalidData` holding a [`RecordError`].
    pub fn pipe(
        mut self,
        mut reader: impl io::Read,
        mut writer: impl io::Write,
    ) -> io::Result<u64> {
        let (mut chunk, mut written) = (vec![0; CHUNK], 0);
        loop {
            let (outcome, has_ended) = match reader.read(&mut chunk) {
                Ok(0) => (self.end(), true),
                Ok(length) => (self.feed(&chunk[..length]), false),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error),
            };
            let output = self.runner.output();
            if !output.is_empty() {
                writer.write_all(output.as_slice())?;
                writer.flush()?;
                written += output.len() as u64;
                output.truncate(0);
            }
            outcome?;
            if has_ended {
                return Ok(written);
            }
        }
    }
}

impl<T: Compiled, O: Origins> Default for RecordMachine<T, O> {
    fn default() -> Self {
        let layout = T::layout();
        let options = layout.schema.reader_options();
        Self {
            runner: Runner::new(layout, StepsOf(PhantomData), options),
            warnings: Warnings(Vec::new()),
            failure: None,
        }
    }
}

impl<T: Compiled, O: Origins> fmt::Debug for RecordMachine<T, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordMachine")
            .field("live_keys", &self.live_keys())
            .finish_non_exhaustive()
    }
}

struct Warnings(Vec<String>);

impl<C> Observer<C> for Warnings {
    fn notice(&mut self, notice: Notice, _: &mut Buffer<C>) {
        self.0.push(match notice.at() {
            Some(at) => format!("line {}: {notice}", at.line),
            None => notice.to_string(),
        });
    }

    fn key_rejected(&mut self, error: RecordError, _: &mut Buffer<C>) -> Result<(), RecordError> {
        Err(error)
    }
}
