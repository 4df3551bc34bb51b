//! Transducers for the tests and the benchmark; between them they have each kind of storage.

#![no_std]

macro_rules! modules {
    ($($name:ident)*) => {$(
        /// Compiled code.
        pub mod $name {
            ssrt::include_ssrt!(stringify!($name));
        }
    )*};
}

modules! {
    committed_rows dedup failed_logins_v1 identity_or_reverse reverse reverse_runs splice
    swap_columns_v1 swap_names third_or_fourth triage
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/streams.md")]
struct Streams;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/checkpoints.md")]
struct Checkpoints;
