//! The sweep that puts short texts in place of bytes, as escaping does.

use super::class::Class;
use super::simd::{BLOCK, Simd};
use super::sweep::before_first;
use crate::chunk::{ByteCell, Chunk};
use crate::store::Buffer;

/// With more changes than this in a block, looking every byte up beats copying between them.
const DENSE: u32 = 14;

/// Without shuffles a test costs as much as the lookups, so after such a block so many more get none.
const UNTESTED: u32 = 15;

/// What each byte becomes: up to seven bytes, then their count.
pub struct Rewrites([[u8; 8]; 256]);

impl Rewrites {
    /// Bytes that are not listed stay as they are.
    ///
    /// # Panics
    /// If a text is longer than seven bytes.
    pub const fn of(mut changes: &[(u8, &[u8])]) -> Self {
        let mut table = [[0, 0, 0, 0, 0, 0, 0, 1]; 256];
        let mut byte = 0;
        while byte < table.len() {
            table[byte][0] = byte as u8;
            byte += 1;
        }
        while let [(byte, text), rest @ ..] = changes {
            assert!(text.len() < 8);
            let entry = &mut table[*byte as usize];
            entry.split_at_mut(text.len()).0.copy_from_slice(text);
            entry[7] = text.len() as u8;
            changes = rest;
        }
        Self(table)
    }

    #[inline(always)]
    fn text(&self, byte: u8) -> (&[u8; 8], usize) {
        let entry = &self.0[usize::from(byte)];
        (entry, usize::from(entry[7] % 8))
    }

    #[inline(always)]
    pub fn get(&self, byte: u8) -> &[u8] {
        let (text, len) = self.text(byte);
        &text[..len]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append<C: ByteCell>(&self, byte: u8, origin: u64, target: &mut Buffer<C>) {
        match C::plain(target) {
            Some(plain) => self.append_each(&[byte], plain),
            None => target.append_text(self.get(byte), origin),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append_each(&self, bytes: &[u8], target: &mut Buffer<u8>) {
        target.extend_blocks(
            bytes.len(),
            #[inline(always)]
            |index| {
                let (text, len) = self.text(bytes[index]);
                (*text, len)
            },
        );
    }
}

impl<S: Simd> Chunk<'_, S> {
    /// Until one of `exits`, appends each byte's text. `changed` has every byte that is not its own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rewrite<K: Class, L: Class, C: ByteCell>(
        self,
        mut at: usize,
        exits: K,
        changed: L,
        texts: &Rewrites,
        target: &mut Buffer<C>,
    ) -> usize {
        let Some(target) = C::plain(target) else {
            return at;
        };
        let mut untested = 0;
        // A blind copy may start anywhere in the block, so the next block must be there too.
        while let (Some(view), Some(bytes)) = (
            self.view_with_room(at, K::REACH, target),
            self.array::<{ 2 * BLOCK }>(at),
        ) {
            let found = exits.bits(view);
            let run = found.trailing_zeros() as usize;
            let changes = match untested {
                1.. if !S::HAS_SHUFFLES => u64::MAX,
                _ => changed.bits(view) & before_first(found),
            };
            if changes == 0 {
                target.push_block_back(&self.simd.bytes(view.here), run);
            } else if changes.count_ones() > if S::HAS_SHUFFLES { DENSE } else { DENSE / 3 } {
                texts.append_each(&bytes[..run], target);
                untested = u32::checked_sub(untested, 1).unwrap_or(UNTESTED);
            } else {
                copy_between(bytes, run, changes, texts, target);
            }
            if found != 0 {
                return at + run;
            }
            at += BLOCK;
        }
        at
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn copy_between(
    bytes: &[u8; 2 * BLOCK],
    run: usize,
    mut changes: u64,
    texts: &Rewrites,
    target: &mut Buffer<u8>,
) {
    let mut from = 0;
    while changes != 0 {
        let change = changes.trailing_zeros() as usize;
        copy_range(bytes, from, change, target);
        let (text, len) = texts.text(bytes[change]);
        target.push_block_back(text, len);
        from = change + 1;
        changes &= changes - 1;
    }
    copy_range(bytes, from, run, target);
}

#[inline(always)]
fn copy_range(bytes: &[u8; 2 * BLOCK], from: usize, to: usize, target: &mut Buffer<u8>) {
    let block = bytes[from..].first_chunk::<BLOCK>();
    target.push_block_back(block.expect("a run starts in the first block"), to - from);
}
