//! Unpacking an input that starts as gzip does.

use std::io::Write;

use flate2::write::MultiGzDecoder;

use crate::event::Flow;
use crate::problem::Cause;

const MAGIC: [u8; 2] = [0x1f, 0x8b];

type Next<'a> = dyn FnMut(&[u8], bool) -> Flow + 'a;

#[derive(Default)]
pub enum Unpacker {
    #[default]
    AtStart,
    /// The one byte so far is the first of [`MAGIC`].
    InMagic,
    Plain,
    Gzip(Box<MultiGzDecoder<Vec<u8>>>),
}

impl Unpacker {
    pub fn feed(&mut self, bytes: &[u8], last: bool, next: &mut Next<'_>) -> Flow {
        let held = match self {
            Self::Plain => return next(bytes, last),
            Self::Gzip(decoder) => return inflate(decoder, bytes, last, next),
            Self::AtStart => &[],
            Self::InMagic => &MAGIC[..1],
        };
        let start: Vec<u8> = held.iter().chain(bytes).take(2).copied().collect();
        if start == MAGIC[..1] && !last {
            *self = Self::InMagic;
            return Ok(());
        }
        *self = match start == MAGIC {
            true => Self::Gzip(Box::new(MultiGzDecoder::new(Vec::new()))),
            false => Self::Plain,
        };
        self.feed(held, false, next)?;
        self.feed(bytes, last, next)
    }
}

/// A write unpacks a bounded amount, so memory does not depend on how well the input was packed.
fn inflate(
    decoder: &mut MultiGzDecoder<Vec<u8>>,
    mut bytes: &[u8],
    last: bool,
    next: &mut Next<'_>,
) -> Flow {
    let mut pass_on = |decoder: &mut MultiGzDecoder<Vec<u8>>, sound: bool| -> Flow {
        next(decoder.get_ref(), false)?;
        decoder.get_mut().clear();
        sound.then_some(()).ok_or_else(|| Cause::DamagedGzip.into())
    };
    while !bytes.is_empty() {
        let taken = decoder.write(bytes).unwrap_or(0);
        bytes = &bytes[taken..];
        let flushed = decoder.flush().is_ok();
        pass_on(decoder, taken > 0 && flushed)?;
    }
    if last {
        let whole = decoder.try_finish().is_ok();
        pass_on(decoder, whole)?;
        next(&[], true)?;
    }
    Ok(())
}
