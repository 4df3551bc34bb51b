//! Streaming string register transducers, compiled to native Rust.
//!
//! A transducer is a state machine that filters, groups, reorders or rewrites a stream in one
//! pass. It reads bytes, the records of a file, or, as here, *symbols*: pairs of a letter from an
//! alphabet and a value of your own. A register remembers a value, and `emit` writes output.
//!
//! ```
//! ssrt::ssrt! {
//!     alphabet Log { Line }
//!
//!     /// Keeps the first of each run of equal values.
//!     transducer Dedup: Log -> Log {
//!         registers previous;
//!
//!         state Run {
//!             Line if curr != previous => { previous = curr; emit [curr]; }
//!             else => {}
//!             end => [],
//!         }
//!     }
//! }
//!
//! let lines = ["up", "up", "down"].map(|line| (Log::Line, line));
//! let output = Dedup::run_with_origins(lines)?;
//! assert_eq!(output, [(Log::Line, "up", 1), (Log::Line, "down", 3)]);
//! # Ok::<(), ssrt::Rejected>(())
//! ```
//!
//! The third field of each result is its *origin*: the position of the input that wrote it.
//!
//! Each transducer has the functions of [`Transducer`], [`ByteTransducer`] or `RecordTransducer`
//! as its own, so calling them needs no import.
//! The folder `docs` of the repository has a tutorial and the language reference.
//!
//! # Features
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `macros` | yes | `ssrt!` |
//! | `regex` | yes | `regex(...)` in the macro's patterns |
//! | `std` | yes | `pipe`, and detection of vector instructions at run time |
//! | `keyed` | no | `key` and `clock` for Rust values, and `KeyedRunner`, which runs one machine for each key |
//! | `records` | no | Alphabets `from` lines, CSV and JSON Lines: `RecordTransducer` and `RecordMachine` |
//! | `async` | no | Adaptors for `futures` streams |
//! | `serde` | no | Checkpoints |

#![no_std]

#[cfg(feature = "macros")]
pub use ssrt_macros::ssrt;
#[cfg(feature = "records")]
pub use ssrt_records_runtime::{
    ClockValue, RecordError, RecordErrorKind, RecordMachine, RecordTransducer,
};
#[allow(unused_imports, reason = "it is empty without the optional features")]
pub use ssrt_runtime::optional::*;
pub use ssrt_runtime::{
    Alphabets, ByteMachine, ByteTransducer, Keyed, Machine, NoOrigins, Origins, Reads, Rejected,
    Stream, Transducer, WithOrigins,
};

/// For generated code only; it changes between releases.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "records")]
    pub use ssrt_records_runtime::__private::prelude as records_prelude;
    pub use ssrt_runtime::__private::*;

    pub use crate::__require_records as require_records;
}

/// A macro, so that this crate's features decide and not the user's.
#[cfg(feature = "records")]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_records {
    () => {};
}

#[cfg(not(feature = "records"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __require_records {
    () => {
        ::core::compile_error!(
            "an alphabet `from` lines, csv or json needs the feature `records`: run `cargo add ssrt --features records`"
        );
    };
}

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

#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/tutorial.md")]
    struct Tutorial;
    #[doc = include_str!("../docs/records.md")]
    struct Records;
    #[doc = include_str!("../docs/architecture.md")]
    struct Architecture;
}
