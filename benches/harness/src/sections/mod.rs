//! Each section prints its tables, and then which targets are met.

pub mod builds;
pub mod bytes;
pub mod pipe;
pub mod scale;
pub mod words;
