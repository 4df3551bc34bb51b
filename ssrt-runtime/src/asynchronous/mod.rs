//! Machines as adaptors of `futures` streams.
//!
//! An item is pushed in the same poll that receives it, so between polls everything is in the
//! machine, and dropping a pending `next()` loses nothing.

mod bytes;
mod words;

use core::task::{Context, Poll};

pub use bytes::AsyncByteStream;
pub use words::AsyncStream;

/// Lets other tasks run, when the input is always ready but settles no output.
fn yield_now<T>(context: &Context<'_>) -> Poll<T> {
    context.waker().wake_by_ref();
    Poll::Pending
}
