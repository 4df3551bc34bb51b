//! Searches for bytes that are near. Cells and strings are mostly so short that a word at a time,
//! inline, is quicker than a call to `memchr`.

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The position of the first `wanted` at or after `from`, or else the length.
#[inline]
pub fn find_byte(bytes: &[u8], from: usize, wanted: u8) -> usize {
    find(
        bytes,
        from,
        |word| equal(word, wanted),
        |byte| byte == wanted,
    )
}

/// The same for the first byte that a JSON string cannot hold as it is.
#[inline]
pub fn find_string_break(bytes: &[u8], from: usize) -> usize {
    let marks = |word| equal(word, b'"') | equal(word, b'\\') | below(word, b' ');
    find(bytes, from, marks, |byte| {
        matches!(byte, b'"' | b'\\' | ..b' ')
    })
}

#[inline]
fn find(bytes: &[u8], mut at: usize, marks: impl Fn(u64) -> u64, is: impl Fn(u8) -> bool) -> usize {
    while let Some(word) = bytes[at..].first_chunk() {
        match marks(u64::from_le_bytes(*word)) {
            0 => at += 8,
            marks => return at + marks.trailing_zeros() as usize / 8,
        }
    }
    let found = bytes[at..].iter().position(|&byte| is(byte));
    found.map_or(bytes.len(), |offset| at + offset)
}

/// Marks the lowest byte that is less than `limit`, none before it, and perhaps some after it.
#[inline]
fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7)
}

#[inline]
fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ (ONES * u64::from(byte)), 1)
}
