//! The steps of a transducer with many states, as data.

use crate::chunk::{ByteCell, Chunk};
use crate::scan::{Class, Simd, Window};
use crate::store::Buffer;

/// Room is made for this many steps at a time.
const STRETCH: usize = 256;

/// The table reads this many bytes from a candidate before the search goes on.
const LOOK_AGAIN: usize = 10;

/// A state is named by its *row*: the index of its first entry. Numbers are little-endian.
pub struct StateTable {
    /// The column of each byte.
    pub classes: &'static [u8; 256],
    pub columns: usize,
    /// Two `u32`s each: the next row and an index in `short_texts`, or the top bit and one in `specials`.
    pub entries: &'static [u8],
    /// Two `u64`s each. The first, plus the second times the byte read, is a text and then its length.
    pub short_texts: &'static [u8],
    /// Four `u32`s each: see `Special`.
    pub specials: &'static [u8],
    /// A `u32` for the start of `texts`, and one for the end of each.
    pub text_ends: &'static [u8],
    pub texts: &'static [u8],
}

/// An entry that needs code. After its action come the next row, its first text and whether the
/// next state has code; or for a test, the entries for when that holds and for when it does not.
#[derive(Clone, Copy)]
pub struct Special(&'static [u8; 16]);

#[inline(always)]
fn word(bytes: &[u8], index: usize) -> usize {
    u32::from_le_bytes(bytes.as_chunks().0[index]) as usize
}

impl Special {
    #[inline(always)]
    pub fn action(self) -> usize {
        word(self.0, 0)
    }

    #[inline(always)]
    pub fn row(self) -> usize {
        word(self.0, 1)
    }

    #[inline(always)]
    pub fn leaves(self) -> bool {
        word(self.0, 3) != 0
    }
}

impl StateTable {
    #[inline(always)]
    pub fn row(&self, state: usize) -> usize {
        state * self.columns
    }

    #[inline(always)]
    pub fn state(&self, row: usize) -> usize {
        row / self.columns
    }

    #[inline(always)]
    fn special(&self, index: usize) -> Special {
        Special(&self.specials.as_chunks().0[index])
    }

    #[inline(always)]
    pub fn choose(&self, test: Special, holds: bool) -> Special {
        self.special(word(test.0, if holds { 1 } else { 2 }))
    }

    /// The `index`th constant text of an entry.
    #[inline(always)]
    pub fn text(&self, special: Special, index: usize) -> &'static [u8] {
        let text = word(special.0, 2) + index;
        &self.texts[word(self.text_ends, text)..word(self.text_ends, text + 1)]
    }

    /// Takes a plain entry and gives its text and length, or else gives the special one.
    #[inline(always)]
    fn step(&self, row: &mut usize, byte: u8) -> Result<([u8; 8], usize), Special> {
        let entry =
            &self.entries.as_chunks::<8>().0[*row + usize::from(self.classes[usize::from(byte)])];
        if word(entry, 0) >> 31 != 0 {
            return Err(self.special(word(entry, 1)));
        }
        *row = word(entry, 0);
        let parts = self.short_texts.as_chunks::<16>().0[word(entry, 1)]
            .as_chunks()
            .0;
        let [constant, factor] = [parts[0], parts[1]].map(u64::from_le_bytes);
        let text = constant.wrapping_add(factor.wrapping_mul(byte.into()));
        Ok((text.to_le_bytes(), (constant >> 56) as usize % 8))
    }

    /// Takes plain entries up to a special one, or to the end of the chunk.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn walk<S: Copy, C: ByteCell>(
        &self,
        input: Chunk<S>,
        at: &mut usize,
        row: &mut usize,
        target: &mut Buffer<C>,
    ) -> Option<Special> {
        loop {
            let (text, len) = match self.step(row, input.get(*at)?) {
                Ok(text) => text,
                Err(special) => return Some(special),
            };
            let Some(plain) = C::plain(target) else {
                target.append_text(&text[..len], input.origin(*at));
                *at += 1;
                continue;
            };
            plain.push_block_back(&text, len);
            *at += 1;
            let bytes = &input.bytes[*at..];
            let bytes = &bytes[..bytes.len().min(STRETCH)];
            *at += plain.try_extend_blocks(
                bytes.len(),
                #[inline(always)]
                |index| self.step(row, bytes[index]).ok(),
            );
        }
    }
}

impl<S: Simd> Chunk<'_, S> {
    #[inline(always)]
    pub fn up_to(self, limit: usize) -> Self {
        self.slice(0..limit.min(self.bytes.len()))
    }

    /// From the first state, copies the input until `lead_in` bytes before a candidate.
    /// Gives the index at which the table goes on, and the one at which it should ask again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn copy_lagging<C: ByteCell>(
        self,
        at: usize,
        is_in_first_state: bool,
        candidates: impl Class,
        lead_in: usize,
        target: &mut Buffer<C>,
    ) -> (usize, usize) {
        // Late copies have later origins.
        if C::plain(target).is_none() {
            return (at, usize::MAX);
        }
        if !is_in_first_state {
            return (at, at + 2);
        }
        let stop = self.copy(at, &mut Window::default(), candidates, target);
        let restart = at.max(stop.saturating_sub(lead_in));
        target.drop_last(stop - restart);
        // Close candidates are likely to have more behind them.
        (
            restart,
            stop + if restart == at {
                4 * LOOK_AGAIN
            } else {
                LOOK_AGAIN
            },
        )
    }
}
