//! Unpacking an input that starts as gzip does.

use std::io::Write;

use flate2::write::GzDecoder;

use super::repair::without_padding;
use crate::event::Flow;
use crate::problem::Cause;

const MAGIC: [u8; 2] = [0x1f, 0x8b];

type Member = GzDecoder<Vec<u8>>;

type Next<'a> = dyn FnMut(&[u8], bool) -> Flow + 'a;

#[derive(Default)]
pub enum Unpacker {
    #[default]
    AtStart,
    /// The one byte so far is the first of [`MAGIC`].
    InMagic,
    Plain,
    /// With the member that is being unpacked, unless the last one has ended.
    Gzip(Option<Box<Member>>),
}

impl Unpacker {
    pub fn feed(&mut self, bytes: &[u8], last: bool, next: &mut Next<'_>) -> Flow {
        let held = match self {
            Self::Plain => return next(bytes, last),
            Self::Gzip(member) => return inflate(member, bytes, last, next),
            Self::AtStart => &[],
            Self::InMagic => &MAGIC[..1],
        };
        let start: Vec<u8> = held.iter().chain(bytes).take(2).copied().collect();
        if start == MAGIC[..1] && !last {
            *self = Self::InMagic;
            return Ok(());
        }
        *self = match start == MAGIC {
            true => Self::Gzip(None),
            false => Self::Plain,
        };
        self.feed(held, false, next)?;
        self.feed(bytes, last, next)
    }
}

/// A write unpacks a bounded amount, so memory does not depend on how well the input was packed.
fn inflate(
    current: &mut Option<Box<Member>>,
    mut bytes: &[u8],
    last: bool,
    next: &mut Next<'_>,
) -> Flow {
    let mut pass_on = |member: &mut Member, sound: bool| -> Flow {
        next(member.get_ref(), false)?;
        member.get_mut().clear();
        sound.then_some(()).ok_or_else(|| Cause::DamagedGzip.into())
    };
    loop {
        if current.is_none() {
            // Tapes and block devices fill the rest of a block with zeros.
            bytes = without_padding(bytes);
        }
        if bytes.is_empty() {
            break;
        }
        let member = current.get_or_insert_with(|| Box::new(Member::new(Vec::new())));
        match member.write(bytes) {
            Ok(0) => {
                let whole = member.try_finish().is_ok();
                pass_on(member, whole)?;
                *current = None;
            }
            Ok(taken) => {
                bytes = &bytes[taken..];
                let flushed = member.flush().is_ok();
                pass_on(member, flushed)?;
            }
            Err(_) => {
                // The text before the damage is still handed over.
                let _ = member.flush();
                pass_on(member, false)?;
            }
        }
    }
    if !last {
        return Ok(());
    }
    if let Some(member) = current {
        let whole = member.try_finish().is_ok();
        pass_on(member, whole)?;
    }
    next(&[], true)
}
