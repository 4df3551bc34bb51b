//! Three ways to find the next delimiter, and a quick way to copy what lies before it.

use std::ops::Range;

/// Most peers are generic over this: which search wins depends on how far apart the hits are.
pub trait Search {
    fn first<const N: usize>(set: [u8; N], text: &[u8]) -> Option<usize>;
    fn last(byte: u8, text: &[u8]) -> Option<usize>;

    /// The first of `set` at or after `from`, or the length of `input`.
    #[inline(always)]
    fn next<const N: usize>(set: [u8; N], input: &[u8], from: usize) -> usize {
        Self::first(set, &input[from..]).map_or(input.len(), |offset| from + offset)
    }

    /// Where the line that holds `at` ends, after its newline.
    #[inline(always)]
    fn line_end(input: &[u8], at: usize) -> usize {
        Self::first([b'\n'], &input[at..]).map_or(input.len(), |offset| at + offset + 1)
    }

    /// Where the last line of `input[range]` starts.
    #[inline(always)]
    fn line_start(input: &[u8], range: Range<usize>) -> usize {
        range.start + Self::last(b'\n', &input[range]).map_or(0, |offset| offset + 1)
    }
}

/// One byte at a time.
pub struct Plain;

impl Search for Plain {
    #[inline(always)]
    fn first<const N: usize>(set: [u8; N], text: &[u8]) -> Option<usize> {
        let wanted = |&byte: &u8| set.into_iter().any(|member| member == byte);
        text.iter().position(wanted)
    }

    #[inline(always)]
    fn last(byte: u8, text: &[u8]) -> Option<usize> {
        text.iter().rposition(|&other| other == byte)
    }
}

pub struct Memchr;

impl Search for Memchr {
    #[inline(always)]
    fn first<const N: usize>(set: [u8; N], text: &[u8]) -> Option<usize> {
        match set[..] {
            [a] => memchr::memchr(a, text),
            [a, b] => memchr::memchr2(a, b, text),
            [a, b, c] => memchr::memchr3(a, b, c, text),
            _ => Plain::first(set, text),
        }
    }

    #[inline(always)]
    fn last(byte: u8, text: &[u8]) -> Option<usize> {
        memchr::memrchr(byte, text)
    }
}

/// Looks at the nearest sixteen bytes in registers, and only then pays for a call to memchr.
pub struct Probe;

impl Search for Probe {
    #[inline(always)]
    fn first<const N: usize>(set: [u8; N], text: &[u8]) -> Option<usize> {
        if let Some(near) = text.first_chunk() {
            let near = u128::from_le_bytes(*near);
            let hits = |word| set.iter().fold(0, |hits, &byte| hits | equal(word, byte));
            let hits = u128::from(hits(near as u64)) | u128::from(hits((near >> 64) as u64)) << 64;
            if hits != 0 {
                return Some(hits.trailing_zeros() as usize / 8);
            }
        }
        Memchr::first(set, text)
    }

    #[inline(always)]
    fn last(byte: u8, text: &[u8]) -> Option<usize> {
        if let Some(near) = text.last_chunk::<16>() {
            let mirrored = u128::from_le_bytes(*near).to_be_bytes();
            let (words, _) = mirrored.as_chunks();
            let [low, high] = [0, 1].map(|half| equal(u64::from_le_bytes(words[half]), byte));
            let hits = u128::from(low) | u128::from(high) << 64;
            if hits != 0 {
                return Some(text.len() - 1 - hits.trailing_zeros() as usize / 8);
            }
        }
        Memchr::last(byte, text)
    }
}

const ONES: u64 = u64::MAX / 255;

/// Flags the bytes of `word` under `limit`, which is at most 128. Only the lowest flag is exact.
#[inline(always)]
pub fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7)
}

/// Flags the bytes of `word` that equal `byte`. Only the lowest flag is exact.
#[inline(always)]
pub fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ (ONES * u64::from(byte)), 1)
}

/// Visits each byte that `is_hit`. A block's hits are listed first, with no branch on the data.
#[inline(always)]
pub fn for_each_hit(input: &[u8], is_hit: impl Fn(u8) -> bool, mut visit: impl FnMut(usize)) {
    const BLOCK: usize = 1024;
    let counts: [u8; 256] = std::array::from_fn(|byte| is_hit(byte as u8).into());
    let mut hits = [0; BLOCK];
    for (number, block) in input.chunks(BLOCK).enumerate() {
        let mut count = 0;
        for (offset, &byte) in block.iter().enumerate() {
            hits[count % BLOCK] = offset as u16;
            count += usize::from(counts[usize::from(byte)]);
        }
        for &offset in &hits[..count] {
            visit(number * BLOCK + usize::from(offset));
        }
    }
}

pub const WIDE: usize = 32;

/// An output with room for `length` bytes and for what [`append`] writes past them.
pub fn output(length: usize) -> Vec<u8> {
    Vec::with_capacity(length + WIDE)
}

/// Copies a short span as one fixed move, which spares a call to `memcpy` and its size branches.
#[inline(always)]
pub fn append(out: &mut Vec<u8>, input: &[u8], span: Range<usize>) {
    let length = span.end - span.start;
    match input[span.start..].first_chunk::<WIDE>() {
        Some(wide) if length <= WIDE => {
            let end = out.len() + length;
            out.extend_from_slice(wide);
            out.truncate(end);
        }
        _ => out.extend_from_slice(&input[span]),
    }
}
