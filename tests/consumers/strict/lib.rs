//! Generated code fires no lint and needs no `std`. Building this is the test for rustc's lints,
//! and `cargo clippy` on it is the test for Clippy's.

#![no_std]
#![forbid(unsafe_code, missing_docs)]
#![deny(warnings, rust_2018_idioms, clippy::pedantic)]
#![deny(missing_debug_implementations, missing_copy_implementations)]
#![deny(
    unreachable_pub,
    unused_qualifications,
    trivial_casts,
    trivial_numeric_casts
)]
// The sources' doc comments are prose, not Rust's.
#![allow(clippy::doc_markdown)]

include!(concat!(env!("OUT_DIR"), "/all.rs"));

ssrt::ssrt! {
    alphabet Private { Unused }

    #[ssrt(allow(unused))]
    transducer NeverCalled: Private -> Private {
        registers idle;
        variables lost;
        state Start { Unused if false => {} }
        state Unreached { else => { idle = curr; lost += [curr]; } }
    }
}

#[test]
fn both_forms_run() {
    assert_eq!(squeeze::Squeeze::run(b"aabba").unwrap(), b"aba");
    assert_eq!(squeeze_0::Squeeze::run(b"aabba").unwrap(), b"aba");
}
