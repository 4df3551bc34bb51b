//! The keyed runner, the async adaptors and checkpoints, through the public interface.

mod asynchronous;
mod checkpoints;
mod generic;
mod keyed;
mod keyed_random;
mod letters;
mod refusals;
mod second_version;
