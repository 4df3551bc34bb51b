//! Generated code fires no lint and needs no `std`. Building this is the test for rustc's lints,
//! and `cargo clippy` on it is the test for Clippy's.

#![no_std]
#![forbid(unsafe_code, missing_docs, deprecated, dead_code, unused)]
#![forbid(non_camel_case_types, non_snake_case, overlapping_range_endpoints)]
#![forbid(missing_debug_implementations, missing_copy_implementations)]
#![forbid(
    unreachable_pub,
    unnameable_types,
    trivial_casts,
    trivial_numeric_casts
)]
#![deny(warnings, rust_2018_idioms, unused_qualifications, clippy::pedantic)]
#![forbid(clippy::too_many_lines, clippy::inline_always, clippy::never_loop)]
#![forbid(clippy::as_conversions, clippy::panic, clippy::unwrap_used)]
// The sources' doc comments are prose, not Rust's.
#![allow(clippy::doc_markdown)]

include!(concat!(env!("OUT_DIR"), "/all.rs"));

/// What some transducers must allow, and others need not.
#[forbid(
    clippy::approx_constant,
    clippy::float_cmp,
    clippy::excessive_precision
)]
#[forbid(clippy::arithmetic_side_effects, clippy::indexing_slicing)]
#[forbid(clippy::exhaustive_structs, clippy::exhaustive_enums)]
mod forbidding {
    ssrt::ssrt! {
        alphabet Reading for (u32, f32) { Taken }
        transducer High: Reading -> Reading {
            state Run { Taken if curr.0 == 100000 && curr.1 > 0.25 => { emit [curr]; } end => [] }
        }
    }
}

ssrt::ssrt! {
    alphabet Private { Unused }

    #[ssrt(allow(unused))]
    transducer NeverCalled: Private -> Private {
        registers idle;
        variables lost;
        state Start { Unused if false => {} }
        state Unreached { else => { idle = curr; lost += [curr]; } }
    }

    alphabet Spare { Never }
    alphabet Alias = Private { Unused }

    #[forbid(deprecated)]
    transducer OverExisting: Alias -> Alias {
        state lower_case { _ => State0_ }
        state State0_ { end => [] }
    }

    transducer Overlapping: bytes -> bytes {
        registers first;
        state Start { _ => Rest { first = curr; } }
        state Rest {
            b'a'..=b'm' if curr == first => Start,
            b'm'..=b'z' if curr != first => {}
            end => [first],
        }
    }
}

/// It has no `==`, and its fields are named like locals.
#[derive(Debug, Clone, Copy)]
pub struct Sale<'a> {
    state: &'a str,
    held: f32,
    position: (u8, core::time::Duration),
}

ssrt::ssrt! {
    pub alphabet Event for Sale<'a> { Buy, Refund }

    pub transducer Keyed: Event -> Event {
        key state;
        clock position.1;
        registers last;
        state Run {
            Buy if curr.held != last.held && curr.position.0 < 100 => { last = curr; emit [curr]; }
            after 1s => {}
            end => [],
        }
    }
}

#[test]
fn both_forms_run() {
    assert_eq!(squeeze::Squeeze::run(b"aabba"), Ok(b"aba".into()));
    assert_eq!(squeeze_expanded::Squeeze::run(b"aabba"), Ok(b"aba".into()));
}
