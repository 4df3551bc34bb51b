//! Searches for bytes that are near. Cells and strings are mostly so short that a word at a time,
//! inline, is quicker than a call to `memchr`.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH: u64 = ONES << 7;

/// The position of the first `wanted` at or after `from`, or else the length.
#[inline(always)]
pub fn find_byte(bytes: &[u8], from: usize, wanted: u8) -> usize {
    find(bytes, from, |word| equal(word, wanted))
}

/// The same for the first byte that a JSON string cannot hold as it is.
#[inline(always)]
pub fn find_string_break(bytes: &[u8], from: usize) -> usize {
    // Flipping that bit swaps the quote with the space, next to the control characters.
    find(bytes, from, |word| {
        below(word ^ (ONES * 2), b'!') | below(word ^ (ONES * u64::from(b'\\')), 1)
    })
}

/// Gives `found` the position of each `wanted`, up to the first word that has a quote.
/// Says whether there was no quote.
#[inline(always)]
pub fn each_before_quote(bytes: &[u8], wanted: u8, mut found: impl FnMut(usize)) -> bool {
    let (mut at, mut is_plain) = (0, true);
    while is_plain && at < bytes.len() {
        // Rows agree in their numbers of cells and words do not, so one loop over many words' marks
        // is better predicted than one for each word.
        let (start, end, mut marks) = (at, bytes.len().min(at + 64), 0);
        while at < end {
            let word = word_at(bytes, at);
            if below(word ^ (ONES * u64::from(b'"')), 1) != 0 {
                is_plain = false;
                break;
            }
            marks |= gather(equal(word, wanted) >> 7) << (at - start);
            at += 8;
        }
        while marks != 0 {
            found(start + marks.trailing_zeros() as usize);
            marks &= marks - 1;
        }
    }
    is_plain
}

/// Eight bytes that are each 0 or 1, as eight bits.
#[inline(always)]
pub fn gather(flags: u64) -> u64 {
    flags.wrapping_mul(0x0102_0408_1020_4080) >> 56
}

#[inline(always)]
fn find(bytes: &[u8], mut at: usize, marks: impl Fn(u64) -> u64) -> usize {
    while at < bytes.len() {
        match marks(word_at(bytes, at)) {
            0 => at += 8,
            marks => return at + marks.trailing_zeros() as usize / 8,
        }
    }
    bytes.len()
}

/// The eight bytes from `at`, with the first lowest. Past the end they are 0xff, which a search passes, or finds right at the end.
#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> u64 {
    let rest = &bytes[at..];
    match (rest.first_chunk(), bytes.last_chunk()) {
        (Some(word), _) => u64::from_le_bytes(*word),
        (None, Some(last)) => !(!u64::from_le_bytes(*last) >> (8 * (8 - rest.len()))),
        (None, None) => rest
            .iter()
            .rfold(u64::MAX, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// Marks the lowest byte that is less than `limit`, none before it, and perhaps some after it.
#[inline(always)]
fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & HIGH
}

/// Marks just the bytes that equal `byte`.
#[inline(always)]
fn equal(word: u64, byte: u8) -> u64 {
    let difference = word ^ (ONES * u64::from(byte));
    !(((difference & !HIGH) + !HIGH) | difference) & HIGH
}

/// The position of the first space, control character or byte beyond ASCII at or after `from`,
/// or else the length.
#[inline(always)]
pub fn find_word_end(bytes: &[u8], from: usize) -> usize {
    find(bytes, from, |word| below(word, b'!') | word & HIGH)
}

/// A line without the CR of its end, and without the byte-order mark of a file that starts there.
/// With it comes the number of bytes that it lost at the front.
#[inline(always)]
pub fn trim(mut text: &str) -> (usize, &str) {
    const MARK: &str = "\u{feff}";
    while let [.., b'\r'] = text.as_bytes() {
        text = &text[..text.len() - 1];
    }
    match text.as_bytes() {
        [0xef, ..] if text.starts_with(MARK) => (MARK.len(), &text[MARK.len()..]),
        _ => (0, text),
    }
}

/// Whether two texts are equal. Short ones need no call of `memcmp`.
#[inline(always)]
pub fn same(left: &[u8], right: &[u8]) -> bool {
    left.len() == right.len()
        && match (edges(left), edges(right)) {
            (Some(left), Some(right)) => left == right,
            _ => same_long(left, right),
        }
}

/// For texts of one length, which is over 16.
#[inline(never)]
fn same_long(left: &[u8], right: &[u8]) -> bool {
    let part = |text: &[u8], at: usize| text[at..].first_chunk::<16>().copied();
    let agree = |at| part(left, at) == part(right, at);
    match left.len() {
        length @ ..=48 => agree(0) & agree(length / 2 - 8) & agree(length - 16),
        _ => left == right,
    }
}

/// Two words that, with its length, tell a text from any other, if it has at most 16 bytes.
#[inline(always)]
pub fn edges(text: &[u8]) -> Option<(u64, u64)> {
    if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        return (text.len() <= 16).then(|| (u64::from_le_bytes(*first), u64::from_le_bytes(*last)));
    }
    if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        return Some((
            u32::from_le_bytes(*first).into(),
            u32::from_le_bytes(*last).into(),
        ));
    }
    let at = |index: usize| u64::from(text.get(index).copied().unwrap_or(0));
    Some((
        at(0) | at(text.len() / 2) << 8,
        at(text.len().wrapping_sub(1)),
    ))
}

#[test]
fn texts_are_the_same_only_if_every_byte_is() {
    let text: [u8; 60] = std::array::from_fn(|at| at as u8 + 1);
    for length in 0..text.len() {
        assert!(same(&text[..length], &text[..length]) && !same(&text[..length], &text[..=length]));
        for at in 0..length {
            let mut other = text;
            other[at] = 0;
            assert!(!same(&text[..length], &other[..length]));
        }
    }
}
