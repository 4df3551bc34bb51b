//! The keyed runner, the async adaptors and checkpoints, through the public interface.

mod asynchronous;
mod checkpoints;
mod keyed;
mod keyed_random;
mod refusals;
