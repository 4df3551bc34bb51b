//! Vector scans, which take a state's self-loops 64 bytes at a time.
//!
//! A sweep may stop early, as it does near the end of a chunk: the state's own arms, which are
//! complete without it, read whatever it leaves.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod avx2;
mod class;
mod detected;
#[cfg(feature = "formulas")]
mod formula;
mod portable;
mod probes;
mod ranges;
mod rewrite;
mod simd;
mod sweep;
#[cfg(test)]
mod tests;
mod translate;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use avx2::Avx2;
pub use class::{
    After, Ahead, And, Bitmap, Byte, Gated, Held, Never, Nibbles, Not, Or, Repeated, Within,
};
pub(crate) use detected::with_simd;
pub use detected::{Detected, Instructions};
#[cfg(feature = "formulas")]
pub use formula::{Formula, Term, Test, Translation};
pub(crate) use portable::Portable;
pub use probes::{Buckets, Hashed};
pub use rewrite::Rewrites;
pub use simd::Simd;
pub use sweep::Window;
pub use translate::{Replace, Shift, Unchanged};
