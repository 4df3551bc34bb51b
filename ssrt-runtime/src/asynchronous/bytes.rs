//! The adaptor for transducers over bytes.

use alloc::vec::Vec;
use core::fmt;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};

use super::yield_now;
use crate::{ByteMachine, ByteTransducer, NoOrigins, Origins, Rejected};

/// The most chunks that one poll reads.
const BUDGET: usize = 32;

pin_project_lite::pin_project! {
    /// The stream from [`ByteMachine::stream_async`].
    #[must_use = "a stream reads nothing until it is polled"]
    pub struct AsyncByteStream<T: ByteTransducer, S, O: Origins = NoOrigins> {
        #[pin]
        input: S,
        // `None` once it is finished.
        machine: Option<ByteMachine<T, O>>,
        // The input is not polled again, though the steps that waited for it may have output.
        input_ended: bool,
        // It waits for the output that was settled before it.
        rejection: Option<Rejected>,
        rejected: bool,
        // Whether `None` was yielded. `select!` polls no further once a stream says it has ended.
        terminated: bool,
    }
}

impl<T: ByteTransducer, O: Origins> ByteMachine<T, O> {
    /// Reads a `futures` stream of chunks, and yields the settled output in chunks, never empty.
    ///
    /// The input is polled only while no output is waiting, and dropping a pending `next()` loses
    /// nothing. A rejection comes after the output that was settled before it, and is the last item.
    /// It works on any executor.
    ///
    /// Needs the feature `async`.
    pub fn stream_async<S: Stream<Item: AsRef<[u8]>>>(self, input: S) -> AsyncByteStream<T, S, O> {
        AsyncByteStream {
            input,
            machine: Some(self),
            input_ended: false,
            rejection: None,
            rejected: false,
            terminated: false,
        }
    }
}

impl<T: ByteTransducer, S, O: Origins> AsyncByteStream<T, S, O> {
    /// The machine, until the input ends. It holds all that was read and not yet yielded,
    /// so it can be saved between any two polls.
    pub fn machine(&self) -> Option<&ByteMachine<T, O>> {
        self.machine.as_ref().filter(|_| !self.input_ended)
    }
}

impl<T: ByteTransducer, S: Stream<Item: AsRef<[u8]>>, O: Origins> Stream
    for AsyncByteStream<T, S, O>
{
    type Item = Result<Vec<O::Byte>, Rejected>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let mut this = self.project();
        for _ in 0..BUDGET {
            let Some(machine) = this.machine.as_mut().filter(|_| !*this.rejected) else {
                *this.terminated = true;
                return Poll::Ready(None);
            };
            let configuration = &mut machine.configuration;
            let settled = configuration.settled();
            if settled != 0 {
                let chunk = configuration.output.as_slice()[..settled].to_vec();
                configuration.output.forget_front(settled);
                configuration.mark = 0;
                return Poll::Ready(Some(Ok(chunk)));
            }
            if let Some(rejected) = this.rejection.take() {
                *this.rejected = true;
                return Poll::Ready(Some(Err(rejected)));
            }
            if *this.input_ended {
                let rest = this.machine.take().map(ByteMachine::finish);
                let rest = rest.filter(|rest| !rest.as_ref().is_ok_and(Vec::is_empty));
                *this.terminated = rest.is_none();
                return Poll::Ready(rest);
            }
            let chunk = ready!(this.input.as_mut().poll_next(context));
            *this.input_ended = chunk.is_none();
            *this.rejection = match chunk {
                Some(chunk) => machine.feed(chunk.as_ref()).err(),
                None => machine.decide_held().err(),
            };
        }
        yield_now(context)
    }
}

impl<T: ByteTransducer, S, O: Origins> FusedStream for AsyncByteStream<T, S, O>
where
    Self: Stream,
{
    fn is_terminated(&self) -> bool {
        self.terminated
    }
}

impl<T: ByteTransducer, S, O: Origins> fmt::Debug for AsyncByteStream<T, S, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncByteStream")
            .field("machine", &self.machine)
            .finish_non_exhaustive()
    }
}
