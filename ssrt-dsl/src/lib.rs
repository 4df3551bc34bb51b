//! The `ssrt` compiler, and its interface for build scripts.

// The hidden modules serve the other ssrt crates, which pin this one's version.
#[doc(hidden)]
pub mod interpret;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod plan;
