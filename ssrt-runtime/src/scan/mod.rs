//! Vector scans, which take a state's self-loops 64 bytes at a time.
//!
//! A sweep may stop early, as it does near the end of a chunk: the state's own arms, which are
//! complete without it, read whatever it leaves.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod avx2;
mod bitmap;
mod blocks;
mod class;
mod detected;
#[cfg(feature = "formulas")]
mod formula;
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
#[allow(unsafe_code)]
mod neon;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    )
))]
mod packing;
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
use avx2::Avx2 as Native;
pub use bitmap::Bitmap;
pub use blocks::{Blocks, Field};
pub use class::{After, Ahead, And, Byte, Gated, Held, Never, Nibbles, Not, Or, Repeated, Within};
pub(crate) use class::{Class, Reach, View};
pub(crate) use detected::with_simd;
pub use detected::{Detected, Instructions};
#[cfg(feature = "formulas")]
pub use formula::{Formula, Term, Test, Translation};
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
use neon::Neon as Native;
#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    )
)))]
use portable::Portable as Native;
pub(crate) use portable::Portable;
pub use probes::{Buckets, Hashed};
pub use rewrite::Rewrites;
pub(crate) use simd::BLOCK;
pub use simd::Simd;
pub use sweep::Window;
pub(crate) use sweep::before_first;
pub use translate::{Replace, Shift, Unchanged};
