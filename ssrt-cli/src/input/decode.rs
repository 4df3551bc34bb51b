//! From the encoding that a file marks, or that the user names, to UTF-8.

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{CHUNK, Input};
use crate::error::Result;
use crate::message::Message;

/// Stands for bytes that the decoder refused. It is never UTF-8, so its line gets reported.
const MALFORMED: u8 = 0xff;

/// How files start that are sure to be misread as text: what they are, and what to do.
const FOREIGN: [(&[u8], &str, &str); 6] = [
    (b"\x1f\x8b", "compressed", "pipe it through `gzip -dc`"),
    (
        b"\x28\xb5\x2f\xfd",
        "compressed",
        "pipe it through `zstd -dc`",
    ),
    (b"\xfd7zX", "compressed", "pipe it through `xz -dc`"),
    (
        b"PK\x03\x04",
        "a workbook or a zip archive",
        "save it as CSV, or unpack it",
    ),
    (b"\xff\xfe\0\0", "UTF-32", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32", "save it as UTF-8"),
];

pub struct Decoded<'a> {
    pub input: Input<'a>,
    /// `None` if nothing says what it is; such bytes pass unchanged, as UTF-8 does.
    pub encoding: Option<&'static Encoding>,
    decoder: Option<Decoder>,
    raw: Vec<u8>,
    /// How much of `raw` was read and is not yet decoded.
    pending: usize,
    at_end: bool,
}

impl<'a> Decoded<'a> {
    pub fn new(mut input: Input<'a>, named: Option<&'static Encoding>) -> Result<Self> {
        let mut raw = vec![0; CHUNK];
        let (mut pending, mut at_end) = (0, false);
        // Four bytes tell the encoding, but a shorter first line must not wait for them.
        while pending < 4 && !at_end && !raw[..pending].ends_with(b"\n") {
            let count = input.read(&mut raw[pending..])?;
            pending += count;
            at_end = count == 0;
        }
        let start = &raw[..pending];
        if let Some((_, kind, mend)) = FOREIGN.iter().find(|(mark, ..)| start.starts_with(mark)) {
            let text = format!("cannot read {} as text: it is {kind}", input.name);
            return Err(Message::new(text).help(mend).into());
        }
        let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
        let encoding = marked.or(named).or(match start {
            [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        });
        let foreign = encoding.filter(|&encoding| encoding != UTF_8);
        Ok(Self {
            input,
            encoding,
            decoder: foreign.map(Encoding::new_decoder_without_bom_handling),
            raw,
            pending,
            at_end,
        })
    }

    /// Appends what is at hand to `text`, and says whether more may follow.
    pub fn read_into(&mut self, text: &mut Vec<u8>) -> Result<bool> {
        if self.pending == 0 && !self.at_end {
            self.pending = self.input.read(&mut self.raw)?;
            self.at_end = self.pending == 0;
        }
        let raw = &self.raw[..std::mem::take(&mut self.pending)];
        match &mut self.decoder {
            None => text.extend_from_slice(raw),
            Some(decoder) => decode(decoder, raw, self.at_end, text),
        }
        Ok(!self.at_end)
    }
}

fn decode(decoder: &mut Decoder, mut raw: &[u8], last: bool, text: &mut Vec<u8>) {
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
