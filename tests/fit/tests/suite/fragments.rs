//! Tokens that come through `macro_rules!` mean what they would mean if written in place.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Level {
    Info,
    Error,
}

mod reexport {
    pub use ssrt;
}

#[test]
fn visibility_names_literals_and_attributes() {
    macro_rules! replacer {
        ($(#[$meta:meta])* $vis:vis $name:ident: $($from:literal => $to:literal),*) => {
            ssrt::ssrt! {
                $(#[$meta])*
                $vis transducer $name: bytes -> bytes {
                    variables out;
                    state Run {
                        $($from => { out += [$to]; })*
                        else => { out += [curr]; }
                        end => [out],
                    }
                }
            }
        };
    }
    mod inner {
        replacer!(/** Documented. */ #[derive(Default)] pub(crate) Tabs: b'\t' => "  ", '\n' => b"\\n", 0 => 48);
    }
    replacer!(Private: 0x61 => r#"""#);
    let _: inner::Tabs = Default::default();
    assert_eq!(inner::Tabs::run(b"a\tb\n\0").unwrap(), b"a  b\\n0");
    assert_eq!(Private::run(b"ab").unwrap(), b"\"b");
}

#[test]
fn paths_types_and_dollar_crate() {
    macro_rules! keep {
        ($name:ident, $input:path, $output:ty, $letters:pat) => {
            ssrt::ssrt! {
                alphabet In = $input { Info, Error }
                alphabet Out = $output { Info, Error }
                alphabet Own = $crate::fragments::Level { Info, Error }
                #[ssrt(crate = $crate::fragments::reexport::ssrt)]
                transducer $name: In -> Out {
                    variables out;
                    state Run { $letters => { out += [curr]; } else => {} end => [out] }
                }
            }
        };
    }
    keep!(Errors, self::Level, crate::fragments::Level, Error);
    let output = Errors::run([(Own::Info, 1), (In::Error, 2)]);
    assert_eq!(output.unwrap(), [(Out::Error, 2)]);
}

#[test]
fn a_guard_keeps_its_precedence_and_a_block_its_statements() {
    macro_rules! guarded {
        ($a:ident, $b:ident, $out:ident, $guard:expr, $block:block) => {
            ssrt::ssrt! {
                transducer Guarded: bytes -> bytes {
                    registers $a, $b;
                    variables $out;
                    state Run { _ if !$guard => $block else => {} end => [$out] }
                }
            }
        };
    }
    guarded!(a, b, out, curr == a || curr == b, {
        b = a;
        a = curr;
        out += [curr];
    });
    assert_eq!(Guarded::run(b"xyxyzx").unwrap(), b"xyzx");
}
