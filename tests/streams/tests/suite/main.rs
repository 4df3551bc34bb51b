//! Rust values, keys, timers, the async adaptors and checkpoints, through the public interface.

mod asynchronous;
mod checkpoints;
mod clocks;
mod fields;
mod fields_random;
mod generic;
mod key_fields;
mod keyed;
mod keyed_random;
mod letters;
mod refusals;
mod second_version;
mod timer_checkpoints;
