//! Attributes and visibilities pass to the generated items.

#[test]
fn derives_and_representations_add_to_the_usual_ones() {
    ssrt::ssrt! {
        //! An inner doc comment is only a comment.

        #[derive(Default, Debug, core::clone::Clone)]
        #[repr(u16)]
        alphabet Letter { A, #[default] B, #[deprecated] C }

        #[derive(Default, PartialEq)]
        transducer Count: Letter -> Letter {
            /// Doc comments may stand on states...
            state Run {
                /// ...and on arms.
                _ => {}
                end => []
            }
        }
    }
    assert_eq!((Letter::default(), size_of::<Letter>()), (Letter::B, 2));
    assert!(Letter::A < Letter::B);
    assert_eq!(Count, Default::default());
}

#[test]
fn cfg_removes_a_whole_item() {
    ssrt::ssrt! {
        #[cfg(any())]
        alphabet Gone = no::such::Path { A }
        #[cfg(any())]
        transducer Which: Gone -> Gone { state S { end => [] } }
        #[cfg(test)]
        transducer Which: bytes -> bytes { state S { end => ["kept"] } }
    }
    assert_eq!(Which::run(b"").unwrap(), b"kept");
}

#[test]
fn two_blocks_share_an_alphabet() {
    mod first {
        ssrt::ssrt! { pub(super) alphabet Shared { A, B } }
    }
    use first::Shared;
    ssrt::ssrt! {
        transducer Flip: Shared -> Alias {
            variables out;
            state S { A => { out += [B(curr)]; } B => { out += [A(curr)]; } end => [out] }
        }
        alphabet Shared = first::Shared { B, A }
        alphabet Alias = Shared { A, B }
    }
    assert_eq!(Flip::run([(Shared::A, ())]).unwrap(), [(Alias::B, ())]);
}

#[test]
#[deny(deprecated)]
fn an_existing_enum_may_have_deprecated_variants() {
    #[derive(Debug, Clone, Copy, PartialEq)]
    enum Level {
        Info,
        #[deprecated]
        Notice,
    }
    ssrt::ssrt! {
        alphabet Known = Level { Info, Notice }
        transducer Keep: Known -> Known {
            variables out;
            state S { _ => { out += [curr]; } end => [out] }
        }
    }
    assert_eq!(Keep::run([(Level::Info, 1)]).unwrap(), [(Level::Info, 1)]);
}

#[test]
fn cfg_attr_counts_as_what_it_gives() {
    ssrt::ssrt! {
        #[cfg_attr(test, derive(Debug, Default), cfg_attr(test, derive(core::hash::Hash)))]
        #[cfg_attr(not(test), derive(PartialEq, Eq))]
        alphabet Letter { #[cfg_attr(test, default)] A }
        #[cfg_attr(test, derive(Clone, Copy))]
        transducer Keep: Letter -> Letter { state S { _ => { emit [curr]; } end => [] } }

        #[cfg_attr(test, cfg(any()))]
        alphabet Gone for no::such::Type { A }
        #[cfg_attr(test, cfg(any()))]
        transducer Unused: Gone -> Gone { state S { end => [] } }
    }
    assert_eq!(
        Keep::run([(Letter::default(), 1)]).unwrap(),
        [(Letter::A, 1)]
    );
}

#[test]
fn an_existing_enum_may_be_non_exhaustive() {
    ssrt::ssrt! {
        alphabet Order = std::sync::atomic::Ordering { Relaxed, Release, Acquire, AcqRel, SeqCst }
        alphabet Report { SeqCst, Relaxed }
        transducer Extremes: Order -> Report {
            state Run { Relaxed | SeqCst => { emit [curr]; } Release => {} end => [] }
        }
    }
    let output = Extremes::run([(Order::Relaxed, 1), (Order::Release, 2), (Order::SeqCst, 3)]);
    assert_eq!(output.unwrap(), [(Report::Relaxed, 1), (Report::SeqCst, 3)]);
    let rejected = Extremes::run([(Order::AcqRel, 1)]).unwrap_err();
    assert!(rejected.to_string().contains("AcqRel"), "{rejected}");
}

#[test]
fn an_existing_enum_may_be_wide_and_have_gaps() {
    #[derive(Debug, Clone, Copy, PartialEq)]
    #[repr(u16)]
    enum Status {
        Fine = 200,
        Missing = 404,
    }
    ssrt::ssrt! {
        alphabet Code = Status { Fine, Missing }
        transducer Misses: Code -> Code { state S { Missing => { emit [curr]; } Fine => {} end => [] } }
    }
    let output = Misses::run([(Code::Fine, 1), (Code::Missing, 2)]);
    assert_eq!(output.unwrap(), [(Status::Missing, 2)]);
}
