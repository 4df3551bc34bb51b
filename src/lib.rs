//! Streaming string register transducers, compiled to native Rust.

#![no_std]

#[cfg(feature = "macros")]
pub use ssrt_macros::ssrt;
#[doc(hidden)]
pub use ssrt_runtime::__private;
#[allow(unused_imports, reason = "it is empty without the optional features")]
pub use ssrt_runtime::optional::*;
pub use ssrt_runtime::{
    ByteMachine, ByteTransducer, Keyed, Machine, NoOrigins, Origins, Rejected, Stream, Transducer,
    WithOrigins,
};

/// Includes the code that `ssrt_dsl::Build` generated from a `.ssrt` file in a build script.
///
/// The name is the file's path under the folder given to `Build::dir`, without the extension:
/// `include_ssrt!("logs/filter")` for `machines/logs/filter.ssrt`.
#[macro_export]
macro_rules! include_ssrt {
    ($name:expr $(,)?) => {
        ::core::include!(::core::concat!(
            ::core::env!(
                "OUT_DIR",
                "`include_ssrt!` needs a build script that calls `ssrt_dsl::Build::compile`"
            ),
            "/ssrt/",
            $name,
            ".rs"
        ));
    };
}
