//! Lines that are not plain UTF-8: with stray bytes, NUL padding, UTF-16 or colour codes.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::memchr2;

use super::decode::Strays;
use crate::event::{Flow, Line, LineSink};
use crate::problem::{Fault, Warning};
use crate::scan::trim;

const ESCAPE: u8 = 0x1b;

/// A crash leaves a hole of NUL bytes, after which a new line starts. Fewer may pad a field.
const GAP: &str = "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";

/// The text of bytes that need no repair.
#[inline]
pub fn as_sound(bytes: &[u8]) -> Option<&str> {
    let text = simdutf8::basic::from_utf8(bytes).ok();
    text.filter(|_| memchr2(0, ESCAPE, bytes).is_none())
}

/// A log that was truncated under its writer starts with as many NUL bytes as it had held.
pub fn without_padding(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.iter().take_while(|&&byte| byte == 0).count()..]
}

#[inline(always)]
pub fn trimmed(text: &str) -> &str {
    trim(text).1
}

pub struct Repairer {
    /// Whether NUL and escape characters are ordinary text.
    literal: bool,
    buffer: String,
}

impl Repairer {
    pub fn new(literal: bool) -> Self {
        let buffer = String::new();
        Self { literal, buffer }
    }

    pub fn line(
        &mut self,
        number: u64,
        bytes: &[u8],
        strays: Strays,
        out: &mut impl LineSink,
    ) -> Flow {
        if let Some(text) = as_sound(bytes) {
            return out.line(Line::new(number, trimmed(text)));
        }
        self.buffer.clear();
        let flaw = decode(bytes, strays, &mut self.buffer);
        let text = trimmed(&self.buffer).trim_start_matches('\0');
        let line = Line::new(number, text);
        match flaw {
            Ok(None) => {}
            Ok(Some(warning)) => out.warning(line, warning)?,
            Err(fault) => return out.faulty_line(line, fault),
        }
        if self.literal {
            return out.line(line);
        }
        let text = text.trim_end_matches(['\0', '\r']);
        if text.contains("\x1b[") {
            out.warning(line, Warning::Colours)?;
        }
        if !text.contains('\0') {
            return out.line(Line::new(number, text));
        }
        let has_gap = text.contains(GAP);
        let warning = if has_gap {
            Warning::NulGap
        } else {
            Warning::Nul
        };
        out.warning(line, warning)?;
        let pieces = text
            .split(GAP)
            .map(|piece| trimmed(piece.trim_start_matches('\0')));
        let mut pieces = pieces.filter(|piece| !piece.is_empty());
        pieces.try_for_each(|piece| out.line(Line::new(number, piece)))
    }
}

/// Writes the best reading of `bytes` to `text`, and says what had to be guessed.
fn decode(bytes: &[u8], strays: Strays, text: &mut String) -> Result<Option<Warning>, Fault> {
    if let Some(units) = utf16_units(bytes) {
        let characters = char::decode_utf16(units);
        text.extend(characters.map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER)));
        return Ok(Some(Warning::Utf16Line));
    }
    if let Ok(valid) = simdutf8::basic::from_utf8(bytes) {
        text.push_str(valid);
        return Ok(None);
    }
    match strays {
        Strays::Invalid(encoding) => {
            text.push_str(&String::from_utf8_lossy(bytes));
            Err(Fault::Encoding(encoding.name()))
        }
        // Text in other scripts is often UTF-8 in places, by chance, so all of the line is theirs.
        Strays::Named(encoding) if encoding != WINDOWS_1252 => {
            let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            let (decoded, failed) = encoding.decode_without_bom_handling(bytes);
            text.push_str(&decoded);
            match failed {
                true => Err(Fault::Encoding(encoding.name())),
                false => Ok(None),
            }
        }
        // Windows-1252 gives each byte a character of its own.
        Strays::Named(_) | Strays::Unknown => {
            for chunk in bytes.utf8_chunks() {
                text.push_str(chunk.valid());
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
            }
            Ok((strays == Strays::Unknown).then_some(Warning::NotUtf8))
        }
    }
}

/// The code units of a line that has a mark of UTF-16, or a NUL as most of its second bytes.
///
/// The line was cut at the byte of its LF and lost its leading NUL. For Latin-1, that leaves the
/// same bytes in either byte order.
fn utf16_units(bytes: &[u8]) -> Option<impl Iterator<Item = u16>> {
    let (marked, bytes) = match bytes {
        [0xff, 0xfe, rest @ ..] | [0xfe, 0xff, rest @ ..] => (true, without_padding(rest)),
        _ => (false, bytes),
    };
    let used = bytes
        .iter()
        .rposition(|&byte| byte != 0)
        .map_or(0, |last| last + 1);
    let pairs = bytes.chunks(2).take(used.div_ceil(2));
    let latin = pairs
        .clone()
        .filter(|pair| matches!(pair, [1..=255, 0]))
        .count();
    let unit = |pair: &[u8]| u16::from_le_bytes([pair[0], pair.get(1).copied().unwrap_or(0)]);
    (marked || latin >= 2 && 2 * latin > pairs.len()).then(|| pairs.map(unit))
}

/// Whether the last line of a UTF-16 input was lines of UTF-8, which all decode to one.
pub fn is_utf8_read_as_utf16(line: &[u8], strays: Strays) -> bool {
    let to_bytes = match strays {
        Strays::Invalid(encoding) if encoding == UTF_16LE => u16::to_le_bytes,
        Strays::Invalid(encoding) if encoding == UTF_16BE => u16::to_be_bytes,
        _ => return false,
    };
    let text = String::from_utf8_lossy(line);
    let raw: Vec<u8> = text.encode_utf16().flat_map(to_bytes).collect();
    raw.ends_with(b"\n") && as_sound(&raw).is_some()
}
