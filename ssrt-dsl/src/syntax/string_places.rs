//! From offsets in a string's value back to places in the source.

use crate::diagnostic::Span;

/// Quickest when it is asked from left to right.
pub struct StringPlaces<'s> {
    /// The source, up to the end of the string.
    source: &'s str,
    /// Where the value starts in the source.
    start: usize,
    is_raw: bool,
    /// An offset in the value, and the same place in the source.
    reached: (usize, usize),
}

impl<'s> StringPlaces<'s> {
    pub fn new(source: &'s str, literal: &Span) -> Self {
        let written = &source[literal.clone()];
        let prefix = &written[..written.find('"').unwrap_or(0)];
        let start = literal.start + prefix.len() + 1;
        Self {
            source: &source[..literal.end],
            start,
            is_raw: prefix.contains('r'),
            reached: (0, start),
        }
    }

    pub fn of(&mut self, part: &Span) -> Span {
        self.place(part.start)..self.place(part.end)
    }

    fn place(&mut self, offset: usize) -> usize {
        if offset < self.reached.0 {
            self.reached = (0, self.start);
        }
        let (decoded, at) = &mut self.reached;
        while *decoded < offset && *at < self.source.len() {
            let (width, bytes) = next_unit(&self.source[*at..], self.is_raw);
            (*decoded, *at) = (*decoded + bytes, *at + width);
        }
        *at
    }
}

/// The length of the character or escape that starts `text`: as written, and in the value.
fn next_unit(text: &str, is_raw: bool) -> (usize, usize) {
    match text.as_bytes() {
        [b'\r', b'\n', ..] => (2, 1),
        [b'\\', b'x', ..] if !is_raw => (4, 1),
        [b'\\', b'u', ..] if !is_raw => {
            let width = text.find('}').map_or(2, |brace| brace + 1);
            let value = syn::parse_str::<syn::LitChar>(&format!("'{}'", &text[..width]));
            (width, value.map_or(1, |value| value.value().len_utf8()))
        }
        [b'\\', b'\n' | b'\r', ..] if !is_raw => {
            (text.len() - text[1..].trim_ascii_start().len(), 0)
        }
        [b'\\', ..] if !is_raw => (2, 1),
        _ => {
            let width = text.chars().next().map_or(1, char::len_utf8);
            (width, width)
        }
    }
}
