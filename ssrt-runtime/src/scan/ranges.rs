//! Maps each byte of a range of the chunk, for calls to transducers that have one state.

use core::ops::Range;

use super::class::{Class, Reach};
use super::rewrite::Rewrites;
use super::simd::{BLOCK, Simd};
use super::translate::Map;
use crate::chunk::{ByteCell, Chunk};
use crate::store::Buffer;

impl<S: Simd> Chunk<'_, S> {
    /// Appends each byte's text. `map` gives that of every byte that is not `irregular`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn map_range<K: Class, M: Map, C: ByteCell>(
        self,
        range: Range<usize>,
        irregular: K,
        map: M,
        texts: &Rewrites,
        target: &mut Buffer<C>,
    ) {
        let Some(plain) = C::plain(target) else {
            for at in range {
                target.append_text(texts.get(self.bytes[at]), self.origin(at));
            }
            return;
        };
        let Range { mut start, end } = range;
        while let Some(view) = self.view_with_room(start, Reach::HERE, plain) {
            let len = BLOCK.min(end - start);
            if irregular.bits(view).trailing_zeros() as usize >= len {
                plain.push_block_back(&self.simd.bytes(map.apply(view)), len);
            } else {
                texts.append_each(&self.bytes[start..start + len], plain);
            }
            start += len;
            if start == end {
                return;
            }
        }
        texts.append_each(&self.bytes[start..end], plain);
    }
}
