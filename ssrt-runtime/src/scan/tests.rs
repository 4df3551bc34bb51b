//! Each set of instructions against a byte-by-byte definition.

use std::prelude::rust_2024::*;

use fastrand::Rng;

use super::class::{Class, Reach};
use super::simd::BLOCK;
use super::*;
use crate::chunk::Chunk;
use crate::store::Buffer;

fn check_class<S: Simd>(simd: S, class: impl Class, holds: impl Fn(u8, u8) -> bool) {
    let mut rng = Rng::with_seed(3);
    let mut bytes: Vec<u8> = (0..=255)
        .chain(0..=255)
        .flat_map(|byte| [byte; 2])
        .collect();
    rng.shuffle(&mut bytes[512..]);
    let chunk = Chunk {
        simd,
        bytes: &bytes,
        offset: 0,
    };
    for at in (1..bytes.len() - BLOCK).step_by(37) {
        let expected = (0..BLOCK).filter(|i| holds(bytes[at + i - 1], bytes[at + i]));
        let expected = expected.fold(0, |bits, index| bits | 1 << index);
        assert_eq!(
            class.bits(chunk.view(at, Reach::BACK).unwrap()),
            expected,
            "at {at}"
        );
    }
}

fn check_classes(simd: impl Simd) {
    check_class(simd, Never, |_, _| false);
    check_class(simd, Not(Byte(0)), |_, byte| byte != 0);
    check_class(simd, Held(Some(0xff)), |_, byte| byte == 0xff);
    check_class(simd, Within(0x70, 0x90), |_, byte| {
        (0x70..=0x90).contains(&byte)
    });
    check_class(simd, Within(0, 0xff), |_, _| true);
    for set in [&b"&<>\"'"[..], b"\0\x7f", b"\x10a"] {
        check_class(simd, Nibbles::of(set), |_, byte| set.contains(&byte));
    }
    let mut rng = Rng::with_seed(5);
    for _ in 0..8 {
        let set: Vec<u8> = (0..=255).filter(|_| rng.bool()).collect();
        check_class(simd, Bitmap::of(&set), |_, byte| set.contains(&byte));
    }
    for ranges in [
        &[(0, 0xff)][..],
        &[(0, 8), (11, 12), (14, 31), (127, 0xff)],
        &[],
    ] {
        let holds = |byte| {
            ranges
                .iter()
                .any(|&(first, last)| (first..=last).contains(&byte))
        };
        let set: Vec<u8> = (0..=255).filter(|&byte| holds(byte)).collect();
        check_class(simd, Bitmap::of(&set), |_, byte| holds(byte));
    }
    let class = Or(And(After(Within(0, 99)), Within(50, 200)), Repeated);
    check_class(simd, class, |last, byte| {
        (last < 100 && (50..=200).contains(&byte)) || last == byte
    });
}

/// Sweeps run up to an exit, or to within two blocks of the end.
fn check_sweeps(simd: impl Simd) {
    const TEXTS: Rewrites = Rewrites::of(&[(b'a', b"1234567"), (b'b', b"")]);
    let mut rng = Rng::with_seed(9);
    for _ in 0..300 {
        let gap = rng.usize(2..40);
        let byte = |_| b"abc".get(rng.usize(..gap)).copied().unwrap_or(b'z');
        let mut bytes: Vec<u8> = (0..500).map(byte).collect();
        let exit = rng.usize(..bytes.len());
        bytes[exit] = b'\n';
        // Boxed at its exact length, so that valgrind sees any read past the end.
        let bytes: Box<[u8]> = bytes.into();
        let (chunk, exits) = (
            Chunk {
                simd,
                bytes: &bytes,
                offset: 0,
            },
            Byte(b'\n'),
        );
        let check = |sweep: &dyn Fn(&mut Buffer<u8>) -> usize, [a, b, c]: [&[u8]; 3]| {
            let mut output = Buffer::default();
            let end = sweep(&mut output);
            assert!(end == exit || (end < exit && end + 2 * BLOCK > bytes.len()));
            let text = |byte: &u8| [a, b, c, b"z"][usize::from(byte - b'a').min(3)];
            assert!(bytes[..end].iter().flat_map(text).eq(output.as_slice()));
        };
        let map = Replace(Byte(b'a'), b'#', Shift(Byte(b'c'), 224, Unchanged));
        check(
            &|out| chunk.copy(0, &mut Window::default(), exits, out),
            [b"a", b"b", b"c"],
        );
        check(
            &|out| chunk.filter(0, exits, Byte(b'b'), map, out),
            [b"#", b"", b"C"],
        );
        check(
            &|out| chunk.rewrite(0, exits, Within(b'a', b'b'), &TEXTS, out),
            [b"1234567", b"", b"c"],
        );
    }
}

/// A text of less than a block is passed up to an exit, or to where a test could reach past its end.
fn check_tails(simd: impl Simd) {
    let mut rng = Rng::with_seed(4);
    for len in 8..100 {
        let bytes: Box<[u8]> = (0..len).map(|_| b"abzzzz"[rng.usize(..6)]).collect();
        let (chunk, mut window) = (Chunk::new(simd, &bytes, 0), Window::default());
        let (exits, mut output) = (
            And(Byte(b'a'), Ahead::<1, _>(Byte(b'b'))),
            Buffer::default(),
        );
        let (from, mut at) = (rng.usize(..len - 7), 0);
        let exit = (from..len - 1).find(|&at| bytes[at..].starts_with(b"ab"));
        let stop = chunk.find(from, &mut Window::default(), exits);
        assert!(stop <= exit.unwrap_or(len - 1) && (Some(stop) == exit || stop + 7 > len));
        let last = (from..stop).rfind(|&at| bytes[at] == b'b');
        assert_eq!(
            chunk.after_last(from, stop, Byte(b'b')),
            last.map(|at| at + 1)
        );
        while at < len {
            let stop = chunk.copy(at, &mut window, exits, &mut output);
            assert!((at..stop).all(|at| !bytes[at..].starts_with(b"ab")));
            output.push_back(bytes[stop]);
            at = stop + 1;
        }
        assert_eq!(output.as_slice(), &*bytes);
    }
}

#[test]
fn the_portable_path_is_exact() {
    check_classes(Portable);
    check_sweeps(Portable);
}

#[test]
fn the_vector_path_is_exact_where_the_processor_has_it() {
    if let Some(native) = Native::detect() {
        check_classes(native);
        check_sweeps(native);
        check_tails(native);
    }
}
