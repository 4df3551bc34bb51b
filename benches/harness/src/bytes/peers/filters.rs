//! Jobs that decide on each byte from it and the one before. memchr cannot search for these.

use std::hint::black_box;

/// What to write for a byte, and whether to keep it.
pub trait Rule {
    fn apply(previous: u8, byte: u8) -> (u8, bool);

    /// What stands in for the byte before the first.
    fn before(_first: u8) -> u8 {
        b'\n'
    }
}

pub struct Squeeze;

impl Rule for Squeeze {
    #[inline(always)]
    fn apply(previous: u8, byte: u8) -> (u8, bool) {
        (byte, byte != previous)
    }

    fn before(first: u8) -> u8 {
        !first
    }
}

pub struct MaskNumbers;

impl Rule for MaskNumbers {
    #[inline(always)]
    fn apply(previous: u8, byte: u8) -> (u8, bool) {
        let digit = byte.is_ascii_digit();
        let written = if digit { b'#' } else { byte };
        (written, !(digit & previous.is_ascii_digit()))
    }
}

pub struct CollapseBlanks;

impl Rule for CollapseBlanks {
    #[inline(always)]
    fn apply(previous: u8, byte: u8) -> (u8, bool) {
        let blank = |byte| (byte == b' ') | (byte == b'\t');
        let written = if byte == b'\t' { b' ' } else { byte };
        (written, !(blank(byte) & blank(previous)))
    }
}

pub struct KeepPrintable;

impl Rule for KeepPrintable {
    #[inline(always)]
    fn apply(_: u8, byte: u8) -> (u8, bool) {
        let layout = (byte.wrapping_sub(b'\t') < 2) | (byte == b'\r');
        (byte, (byte.wrapping_sub(b' ') < 95) | layout)
    }
}

/// Stores every byte, and moves on only past those that are kept.
pub fn branch_free<R: Rule>(input: &[u8]) -> Vec<u8> {
    let mut out = vec![0; input.len()];
    let before = input.first().map_or(0, |&first| R::before(first));
    let length = compact::<R>(before, input, &mut out);
    out.truncate(length);
    out
}

#[inline(always)]
fn compact<R: Rule>(mut previous: u8, input: &[u8], out: &mut [u8]) -> usize {
    let mut length = 0;
    for &byte in input {
        let (written, keep) = R::apply(previous, byte);
        out[length] = written;
        length += usize::from(keep);
        previous = byte;
    }
    length
}

/// Applies the rule to a block at once, which the compiler vectorises, and then compacts the block.
/// With `SKIP`, a block that loses nothing is copied whole.
pub fn by_blocks<R: Rule, const BLOCK: usize, const SKIP: bool>(input: &[u8]) -> Vec<u8> {
    let Some((&first, rest)) = input.split_first() else {
        return Vec::new();
    };
    let mut out = vec![0; input.len()];
    let mut length = compact::<R>(R::before(first), &[first], &mut out);
    let (blocks, tail) = rest.as_chunks::<BLOCK>();
    // If the compiler sees that the two overlap, it shares their loads and gives up on vectors.
    let (shifted, _) = black_box(input).as_chunks::<BLOCK>();
    for (block, earlier) in blocks.iter().zip(shifted) {
        let (written, keep) = decide::<R, BLOCK>(earlier, block);
        let window = &mut out[length..][..BLOCK];
        let keep = keep
            .as_chunks()
            .0
            .iter()
            .map(|&flags| u64::from_le_bytes(flags));
        if SKIP && keep.clone().fold(u64::MAX, |all, flags| all & flags) == u64::MAX {
            window.copy_from_slice(&written);
            length += BLOCK;
            continue;
        }
        let mut kept = 0;
        for (&word, flags) in written.as_chunks().0.iter().zip(keep) {
            let (word, count) = pack(u64::from_le_bytes(word), flags);
            window[kept.min(BLOCK - 8)..][..8].copy_from_slice(&word.to_le_bytes());
            kept += count;
        }
        length += kept;
    }
    length += compact::<R>(input[rest.len() - tail.len()], tail, &mut out[length..]);
    out.truncate(length);
    out
}

/// What to write, and 255 for each byte to keep. Inlined, this loop is not always vectorised.
#[inline(never)]
fn decide<R: Rule, const BLOCK: usize>(
    earlier: &[u8; BLOCK],
    block: &[u8; BLOCK],
) -> ([u8; BLOCK], [u8; BLOCK]) {
    let (mut written, mut keep) = ([0; BLOCK], [0; BLOCK]);
    for at in 0..BLOCK {
        let (byte, kept) = R::apply(earlier[at], block[at]);
        (written[at], keep[at]) = (byte, if kept { u8::MAX } else { 0 });
    }
    (written, keep)
}

/// For each choice of eight bytes: the places that take the byte 1, then 2, then 4 places above
/// them, and how many bytes are chosen.
static PACKINGS: [[u64; 4]; 256] = {
    let mut packings = [[0; 4]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (choice, byte) = (index / 8, index % 8);
        if choice >> byte & 1 == 1 {
            let distance = byte - packings[choice][3] as usize;
            let mut stage = 0;
            while stage < 3 {
                if distance >> stage & 1 == 1 {
                    packings[choice][stage] |= 0xFF << (8 * (byte - distance % (2 << stage)));
                }
                stage += 1;
            }
            packings[choice][3] += 1;
        }
        index += 1;
    }
    packings
};

/// Moves the flagged bytes of `word` to its low end, and counts them.
#[inline(always)]
fn pack(mut word: u64, flags: u64) -> (u64, usize) {
    let choice = (flags & 0x8040_2010_0804_0201).wrapping_mul(u64::MAX / 255) >> 56;
    let [moves @ .., count] = &PACKINGS[choice as usize];
    for (places, distance) in moves.iter().zip([8, 16, 32]) {
        word ^= (word ^ word >> distance) & places;
    }
    (word, *count as usize)
}

pub fn uppercase(input: &[u8]) -> Vec<u8> {
    input.iter().map(u8::to_ascii_uppercase).collect()
}

pub fn split_planes(input: &[u8]) -> Vec<u8> {
    // Narrowing 16-bit words vectorises, where `step_by` does not.
    let (odd_one, rest) = input.split_at(input.len() % 2);
    let words = || {
        rest.as_chunks()
            .0
            .iter()
            .map(|&pair| u16::from_le_bytes(pair))
    };
    let mut out = Vec::with_capacity(input.len());
    out.extend(words().map(|word| word as u8));
    out.extend_from_slice(odd_one);
    out.extend(words().map(|word| (word >> 8) as u8));
    out
}
