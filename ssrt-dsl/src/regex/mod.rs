//! The text of a regular expression to the model's tree, by way of regex-syntax.
//!
//! Each `regex(...)` is first checked alone, so that a fault has a place in its string. Then its
//! constants are written out, and the whole is parsed just as the regex crate would parse it.

#[cfg(feature = "regex")]
mod branches;
#[cfg(feature = "regex")]
mod faults;
#[cfg(feature = "regex")]
mod lower;
#[cfg(feature = "regex")]
mod outline;
mod parts;
#[cfg(feature = "regex")]
mod searches;
#[cfg(feature = "regex")]
mod unicode;

#[cfg(not(feature = "regex"))]
mod absent;

#[cfg(not(feature = "regex"))]
pub use absent::{dead_branch, lower, named_groups, outline};
pub use parts::{Dialect, Fault, Outline, escaped, escaped_range};
#[cfg(feature = "regex")]
pub use {branches::dead_branch, lower::lower, outline::outline, searches::named_groups};
