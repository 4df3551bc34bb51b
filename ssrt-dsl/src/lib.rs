//! The `ssrt` compiler, and its interface for build scripts.

// The generated parser names it.
extern crate alloc;

#[cfg(feature = "build")]
mod build;
mod built_in;
mod check;
#[cfg(feature = "build")]
mod code_size;
mod link;
mod regex;
mod resolve;
mod syntax;

#[cfg(feature = "build")]
pub use build::{Build, BuildError};

// The hidden modules serve the other ssrt crates, which pin this one's version.
#[doc(hidden)]
pub mod automaton;
#[doc(hidden)]
pub mod compile;
#[doc(hidden)]
pub mod control_flow;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod field_liveness;
#[doc(hidden)]
pub mod fingerprint;
#[cfg(feature = "interpret")]
#[doc(hidden)]
pub mod interpret;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod liveness;
#[doc(hidden)]
pub mod lower;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod plan;
#[cfg(feature = "build")]
#[doc(hidden)]
pub mod render;
#[doc(hidden)]
pub mod source;
