//! The adaptor for transducers over alphabets.

use alloc::vec::{self, Vec};
use core::fmt;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};

use super::yield_now;
use crate::words::Running;
use crate::{Alphabets, Machine, NoOrigins, Origins, Reads, Rejected};

/// The most symbols that one poll reads.
const BUDGET: usize = 1024;

pin_project_lite::pin_project! {
    /// The stream from [`Machine::stream_async`].
    #[must_use = "a stream reads nothing until it is polled"]
    pub struct AsyncStream<T: Alphabets, D, S, O: Origins = NoOrigins> {
        #[pin]
        input: S,
        // `None` once the input has ended.
        machine: Option<Machine<T, D, O>>,
        rest: vec::IntoIter<O::Symbol<T::Output, D>>,
        rejected: bool,
        // It follows what timers wrote before the symbol was rejected.
        error: Option<Rejected>,
        // Whether `None` was yielded. `select!` polls no further once a stream says it has ended.
        terminated: bool,
    }
}

impl<T: Reads<D>, D, O: Origins> Machine<T, D, O> {
    /// Reads a `futures` stream, and yields each output symbol as soon as it is settled.
    ///
    /// The input is polled only while no output is waiting, and dropping a pending `next()` loses
    /// nothing. After an error the stream yields nothing more. It works on any executor.
    ///
    /// Needs the feature `async`.
    pub fn stream_async<S: Stream<Item = (T::Input, D)>>(
        self,
        input: S,
    ) -> AsyncStream<T, D, S, O> {
        AsyncStream {
            input,
            machine: Some(self),
            rest: Vec::new().into_iter(),
            rejected: false,
            error: None,
            terminated: false,
        }
    }
}

impl<T: Alphabets, D, S, O: Origins> AsyncStream<T, D, S, O> {
    /// The machine, until the input ends. It holds all that was read and not yet yielded,
    /// so it can be saved between any two polls.
    pub fn machine(&self) -> Option<&Machine<T, D, O>> {
        self.machine.as_ref()
    }
}

impl<T, D, S, O> Stream for AsyncStream<T, D, S, O>
where
    T: Reads<D>,
    S: Stream<Item = (T::Input, D)>,
    O: Origins,
{
    type Item = Result<O::Symbol<T::Output, D>, Rejected>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let mut this = self.project();
        for _ in 0..BUDGET {
            if let Some(machine) = this.machine
                && let Some(symbol) = machine.configuration.pop_settled()
            {
                return Poll::Ready(Some(Ok(symbol)));
            }
            let Some(machine) = this.machine.as_mut().filter(|_| !*this.rejected) else {
                let item = this.error.take().map(Err);
                let item = item.or_else(|| this.rest.next().map(Ok));
                *this.terminated = item.is_none();
                return Poll::Ready(item);
            };
            let step = match ready!(this.input.as_mut().poll_next(context)) {
                Some((letter, value)) => machine.push(letter, value),
                None => this.machine.take().map_or(Ok(()), |machine| {
                    machine.finish().map(|rest| *this.rest = rest.into_iter())
                }),
            };
            if let Err(rejected) = step {
                (*this.rejected, *this.error) = (true, Some(rejected));
            }
        }
        yield_now(context)
    }
}

impl<T: Alphabets, D, S, O: Origins> FusedStream for AsyncStream<T, D, S, O>
where
    Self: Stream,
{
    fn is_terminated(&self) -> bool {
        self.terminated
    }
}

impl<T: Alphabets, D, S, O: Origins> fmt::Debug for AsyncStream<T, D, S, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncStream")
            .field("machine", &self.machine)
            .finish_non_exhaustive()
    }
}
