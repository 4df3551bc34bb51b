//! The compiled machines. The peers and the measuring are in `ssrt-bench-harness`, which does not
//! depend on ssrt, so a change to the compiler rebuilds only this crate.

use ssrt_bench_harness::Machines;

/// Every machine that this build holds.
pub fn machines() -> Machines {
    Machines {
        #[cfg(feature = "bytes")]
        bytes: bytes::machines(),
        #[cfg(not(feature = "bytes"))]
        bytes: Vec::new(),
        #[cfg(feature = "words")]
        words: words::machines(),
        #[cfg(not(feature = "words"))]
        words: Vec::new(),
    }
}

#[cfg(feature = "bytes")]
mod bytes;
#[cfg(feature = "words")]
mod words;
