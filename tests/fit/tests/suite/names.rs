//! A user's names never clash with generated ones, whichever side has them first.

#![allow(dead_code, nonstandard_style, unused_macros)]

/// The same pair of transducers, to drop into hostile scopes.
macro_rules! transducers {
    () => {
        ::ssrt::ssrt! {
            pub alphabet D { A, B }
            pub transducer Words: D -> D {
                registers r;
                variables run, out;
                state Run {
                    _ if curr == r => { run += [curr]; }
                    else => { r = curr; out = [run, out]; run = [curr]; }
                    end => [run, out],
                }
            }
            pub transducer Bytes: bytes -> bytes {
                registers r;
                variables line, out;
                state Run {
                    b'\n' => { out = [line, curr, out]; line = []; }
                    b'x' if curr == r => {}
                    else => { r = curr; line += [curr]; }
                    end => [line, out],
                }
            }
        }
    };
}

macro_rules! assert_they_run {
    ($scope:ident) => {{
        use $scope::{Bytes, D, Words};
        let output = Words::run([(D::A, 1), (D::B, 1), (D::A, 2)]).unwrap();
        assert_eq!(output, [(D::A, 2), (D::A, 1), (D::B, 1)]);
        assert_eq!(Bytes::run(b"ab\nc\n").unwrap(), b"c\nab\n");
    }};
}

#[test]
fn beside_a_users_own_prelude() {
    mod shadowed {
        pub struct Result;
        pub struct Option;
        pub struct Vec;
        pub struct Ok;
        pub struct Err;
        pub struct Some;
        pub struct None;
        pub struct State;
        pub struct This;
        pub struct Input;
        pub struct Output;
        pub struct Rejected;
        pub struct usize;
        pub struct u8;
        pub struct u32;
        pub struct u64;
        pub struct bool;
        pub struct str;
        pub trait Clone {}
        pub trait Copy {}
        pub trait Eq {}
        pub trait Sized {}
        pub trait Iterator {}
        pub trait IntoIterator {}
        pub trait Default {}
        pub fn drop() {}
        pub mod core {}
        pub mod std {}
        pub mod alloc {}
        pub mod ssrt {}
        macro_rules! matches {
            () => {};
        }
        macro_rules! unreachable {
            () => {};
        }
        macro_rules! panic {
            () => {};
        }
        macro_rules! vec {
            () => {};
        }
        transducers!();
    }
    assert_they_run!(shadowed);
}

#[test]
fn beside_lower_case_constants_statics_and_unit_structs() {
    mod crowded {
        const input: u8 = 0;
        const curr: u8 = 0;
        const var_out: u8 = 0;
        static state: u8 = 0;
        static reader: u8 = 0;
        struct machine;
        struct at;
        struct letter;
        transducers!();
    }
    assert_they_run!(crowded);
}

#[test]
fn with_no_prelude() {
    #[no_implicit_prelude]
    mod bare {
        transducers!();
    }
    assert_they_run!(bare);
}

#[test]
fn keywords_and_generated_names_are_free() {
    ssrt::ssrt! {
        alphabet r#enum { r#type, r#end, state, Größe, None }
        transducer r#fn: r#enum -> r#enum {
            registers state, input, self_, r#curr;
            variables r#type, registers, 出力;
            state r#match {
                state => alphabet { (state, input, self_, r#curr) = (curr, curr, curr, curr); }
            }
            state alphabet {
                r#type if curr == state => { r#type += [r#end(input)]; }
                r#end if curr != self_ => { registers += [None(r#curr)]; }
                Größe => { 出力 += [curr]; }
                end => [出力, registers, r#type],
            }
        }
    }
    use r#enum::*;
    let output = r#fn::run([(state, 1), (r#type, 1), (end, 2), (Größe, 3)]);
    assert_eq!(output.unwrap(), [(Größe, 3), (None, 1), (end, 1)]);
    assert_eq!(r#fn::start::<u8>().state(), "match");
}

#[test]
fn alphabets_and_transducers_may_take_well_known_names() {
    mod taken {
        ssrt::ssrt! {
            pub alphabet Option { Some, None }
            pub alphabet State { Ok, Err }
            pub transducer Result: Option -> State {
                variables out;
                state State { Some => { out += [Ok(curr)]; } None => {} end => [out] }
            }
            pub transducer input: bytes -> bytes { state Shape { _ => {} end => ["done"] } }
        }
    }
    let output = taken::Result::run([(taken::Option::Some, 7), (taken::Option::None, 8)]);
    assert_eq!(output.unwrap(), [(taken::State::Ok, 7)]);
    assert_eq!(taken::input::run(b"x").unwrap(), b"done");
}

#[test]
fn the_same_state_names_share_a_function_body() {
    ssrt::ssrt! {
        transducer First: bytes -> bytes { state Start { _ => Done } state Done { end => ["1"] } }
        transducer Second: bytes -> bytes { state Start { _ => Done } state Done { end => ["2"] } }
    }
    ssrt::ssrt! {
        transducer Third: bytes -> bytes { state Start { _ => Done } state Done { end => ["3"] } }
    }
    let outputs = [First::run(b"x"), Second::run(b"x"), Third::run(b"x")];
    assert_eq!(outputs.map(Result::unwrap), [b"1", b"2", b"3"]);
}

#[test]
fn nothing_but_the_declared_names_leaks() {
    mod generated {
        transducers!();
    }
    mod own {
        pub struct State(pub u8);
        pub struct This(pub u8);
        pub struct Run(pub u8);
        pub struct Shape(pub u8);
    }
    // Two globs that brought the same name would make it ambiguous.
    #[allow(unused_imports)]
    use {generated::*, own::*};
    assert_eq!(State(1).0 + This(1).0 + Run(1).0 + Shape(1).0, 4);
}
