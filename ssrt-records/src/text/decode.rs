//! From the encoding that an input marks, or that the user names, to UTF-8.

use std::mem::take;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE};
use memchr::memchr2;

use crate::event::Flow;
use crate::options::Encoding;
use crate::problem::Cause;

/// Stands for bytes that the decoder refused. It is never UTF-8, so its line gets reported.
const MALFORMED: u8 = 0xff;

const TAR_HEADER: usize = 512;

const PACKED: &str = "compressed";

/// How files start that are sure to be misread as text, with `?` for any byte; what they are; and
/// what to do.
#[rustfmt::skip]
const NOT_TEXT: [(&[u8], &str, &str); 19] = [
    (b"\x1f\x8b", "compressed twice", "pipe it through `gzip -dc`"),
    (b"\x1f\x9d", PACKED, "pipe it through `gzip -dc`"),
    (b"BZh?1AY&SY", PACKED, "pipe it through `bzip2 -dc`"),
    (b"BZh?\x17rE8P", PACKED, "pipe it through `bzip2 -dc`"),
    (b"\x28\xb5\x2f\xfd", PACKED, "pipe it through `zstd -dc`"),
    (b"\xfd7zX", PACKED, "pipe it through `xz -dc`"),
    (b"]\0\0??\xff\xff", PACKED, "pipe it through `xz -dc`"),
    (b"\x04\x22\x4d\x18", PACKED, "pipe it through `lz4 -dc`"),
    (b"LZIP\x01", PACKED, "pipe it through `lzip -dc`"),
    (b"\x89LZO\0", PACKED, "pipe it through `lzop -dc`"),
    (b"x\x9c", PACKED, "pipe it through `pigz -dz`"),
    (b"7z\xbc\xaf", "a 7z archive", "unpack it"),
    (b"Rar!\x1a", "a RAR archive", "unpack it"),
    (b"PK\x03\x04", "a workbook or a zip archive", "save it as CSV, or unpack it"),
    (b"\xd0\xcf\x11\xe0", "a workbook", "save it as CSV"),
    (b"PAR1\x15", "a Parquet file", "export it as CSV"),
    (b"SQLite format 3\0", "an SQLite database", "export it as CSV"),
    (b"\xff\xfe\0\0", "UTF-32", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32", "save it as UTF-8"),
];

/// What to make of bytes that are not UTF-8 after decoding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strays {
    /// Nothing says what they are.
    Unknown,
    /// The input is marked as UTF-8, and the user named this encoding for the rest.
    Named(&'static encoding_rs::Encoding),
    /// They break this encoding.
    Invalid(&'static encoding_rs::Encoding),
}

type Next<'a> = dyn FnMut(&[u8], bool, Strays) -> Flow + 'a;

pub enum Decoder {
    /// The bytes so far are too few to tell the encoding.
    AtStart(Option<Encoding>, Vec<u8>),
    Utf8(Strays),
    /// With a buffer for its output.
    Other(encoding_rs::Decoder, Vec<u8>),
}

impl Decoder {
    pub fn new(named: Option<Encoding>) -> Self {
        Self::AtStart(named, Vec::new())
    }

    pub fn feed(&mut self, bytes: &[u8], last: bool, next: &mut Next<'_>) -> Flow {
        match self {
            Self::Utf8(strays) => next(bytes, last, *strays),
            Self::Other(decoder, text) => {
                decode(decoder, bytes, last, text);
                next(text, last, Strays::Invalid(decoder.encoding()))
            }
            Self::AtStart(named, start) => {
                start.extend_from_slice(bytes);
                if !last && is_undecided(start) {
                    return Ok(());
                }
                let start = take(start);
                *self = Self::detect(&start, *named)?;
                self.feed(&start, last, next)
            }
        }
    }

    fn detect(start: &[u8], named: Option<Encoding>) -> Result<Self, Cause> {
        if is_tar(start) {
            let (kind, mend) = (
                "a tar archive",
                "unpack it, or pipe in what `tar -xOf FILE` writes",
            );
            return Err(Cause::NotText { kind, mend });
        }
        let is_marked = |mark: &[u8]| start.len() >= mark.len() && agrees(start, mark);
        if let Some(&(_, kind, mend)) = NOT_TEXT.iter().find(|(mark, ..)| is_marked(mark)) {
            return Err(Cause::NotText { kind, mend });
        }
        let marked = encoding_rs::Encoding::for_bom(start).map(|(encoding, _)| encoding);
        let named = named.map(|Encoding(named)| named);
        let encoding = marked.or(named).or(match start {
            [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        });
        Ok(match (encoding.filter(|&found| found != UTF_8), named) {
            (Some(other), _) => Self::Other(other.new_decoder_without_bom_handling(), Vec::new()),
            (None, Some(named)) if named == UTF_8 => Self::Utf8(Strays::Invalid(UTF_8)),
            (None, Some(named)) if named.is_ascii_compatible() => Self::Utf8(Strays::Named(named)),
            (None, _) => Self::Utf8(Strays::Unknown),
        })
    }
}

/// Whether more bytes could change what is detected. A short first line must not wait for them.
fn is_undecided(start: &[u8]) -> bool {
    let unicode: [&[u8]; 5] = [
        b"\xef\xbb\xbf",
        b"\xff\xfe",
        b"\xfe\xff",
        b"?\0?\0",
        b"\0?\0?",
    ];
    let mut marks = NOT_TEXT.iter().map(|(mark, ..)| *mark).chain(unicode);
    marks.any(|mark| start.len() < mark.len() && agrees(start, mark))
        || start.len() < TAR_HEADER && !has_line_end(start)
}

/// Whether the input starts with the header of a tar archive. The oldest kind has no mark, but all
/// hold the sum of their bytes in octal, in which that sum itself counts as spaces.
fn is_tar(start: &[u8]) -> bool {
    let Some(header) = start.get(..TAR_HEADER).filter(|it| !has_line_end(it)) else {
        return false;
    };
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    let stated = &header[148..156];
    let digits = str::from_utf8(stated).unwrap_or_default();
    header.contains(&0)
        && u32::from_str_radix(digits.trim_matches([' ', '\0']), 8)
            == Ok(sum(header) - sum(stated) + sum(&[b' '; 8]))
}

fn has_line_end(bytes: &[u8]) -> bool {
    memchr2(b'\n', b'\r', bytes).is_some()
}

fn agrees(start: &[u8], mark: &[u8]) -> bool {
    let mut pairs = start.iter().zip(mark);
    pairs.all(|(found, wanted)| found == wanted || *wanted == b'?')
}

fn decode(decoder: &mut encoding_rs::Decoder, mut raw: &[u8], last: bool, text: &mut Vec<u8>) {
    text.clear();
    let mut block = [0; 4096];
    loop {
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(raw, &mut block, last);
        raw = &raw[read..];
        text.extend_from_slice(&block[..written]);
        match result {
            DecoderResult::InputEmpty => return,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => text.push(MALFORMED),
        }
    }
}
