//! Holds the bytes of an undecided step until the next chunk.

use alloc::vec::Vec;
use core::mem;

use super::scanner::Scanner;

/// This much of a chunk is copied behind the held bytes at first, and then twice as much each time.
const FIRST_PIECE: usize = 256;

/// An emptied store keeps at most this many bytes for the next time.
const RETAINED: usize = 256 * 1024;

type Reader<'a, E> = dyn FnMut(&[u8], &mut Scanner) -> (usize, Result<(), E>) + 'a;

/// The bytes that were fed, and that no step has taken yet.
#[derive(Clone, Default)]
pub struct HeldInput {
    bytes: Vec<u8>,
    /// This many at the front have been taken.
    taken: usize,
    scanner: Scanner,
}

impl HeldInput {
    /// Holds nothing, after a step that took the byte `before` last.
    pub fn after(before: Option<u8>) -> Self {
        let mut held = Self::default();
        held.scanner.before = before;
        held
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[self.taken..]
    }

    /// The last byte that a step took.
    pub fn before(&self) -> Option<u8> {
        self.scanner.before
    }

    /// Passes the held bytes and then `bytes` to `read`, in slices that start at a step.
    ///
    /// `read` takes steps until its slice ends, an attempt is undecided, or it fails. It returns how
    /// many bytes it took, and after a failure the rest are forgotten.
    #[inline]
    pub fn feed<E>(
        &mut self,
        mut bytes: &[u8],
        ends_input: bool,
        read: &mut Reader<E>,
    ) -> Result<(), E> {
        let mut piece = FIRST_PIECE;
        while !self.bytes.is_empty() {
            let (more, later) = bytes.split_at(piece.min(bytes.len()));
            self.bytes.extend_from_slice(more);
            let ended = ends_input && later.is_empty();
            let passed = pass(&mut self.scanner, &self.bytes[self.taken..], ended, read);
            self.taken += passed.inspect_err(|_| self.release())?;
            if let Some(used) = more.len().checked_sub(self.bytes().len()) {
                bytes = &bytes[used..];
                self.release();
                break;
            }
            if self.taken > self.bytes.len() / 2 {
                self.bytes.drain(..mem::take(&mut self.taken));
            }
            if later.is_empty() {
                return Ok(());
            }
            (bytes, piece) = (later, piece.saturating_mul(2));
        }
        let taken = pass(&mut self.scanner, bytes, ends_input, read)?;
        self.bytes.extend_from_slice(&bytes[taken..]);
        Ok(())
    }

    fn release(&mut self) {
        self.bytes.clear();
        self.bytes.shrink_to(RETAINED);
        self.taken = 0;
    }
}

#[inline]
fn pass<E>(
    scanner: &mut Scanner,
    bytes: &[u8],
    ended: bool,
    read: &mut Reader<E>,
) -> Result<usize, E> {
    scanner.start_chunk(ended);
    let (taken, result) = read(bytes, scanner);
    scanner.before = bytes[..taken].last().copied().or(scanner.before);
    result.map(|()| taken).inspect_err(|_| scanner.forget())
}
