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
