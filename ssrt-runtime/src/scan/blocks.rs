//! Maps blocks of so many bytes to blocks of so many, as hexadecimal and base64 do.

use super::simd::{BLOCK, Gather, LANE, Simd};
use crate::chunk::{ByteCell, Chunk};
use crate::store::Buffer;

/// Room is made for this many vectors at a time.
const BATCH: usize = 4;

/// One output byte: some bits of an input byte and of the one before it.
pub struct Field {
    pub byte: usize,
    pub shift: u8,
    pub mask: u8,
    pub is_looked_up: bool,
    /// Added to it by OR.
    pub constant: u8,
}

/// As many blocks as fit in a lane of a vector.
pub struct Blocks {
    reads: usize,
    writes: usize,
    gather: Gather,
    masks: [u8; LANE],
    /// `0xff` for each field that is written as it is.
    as_is: [u8; LANE],
    constants: [u8; LANE],
    tables: [[u8; LANE]; LANE],
    table_count: usize,
}

impl Blocks {
    /// # Panics
    /// If a block reads or writes more than a lane, or nothing.
    pub const fn new(reads: usize, fields: &[Field], table: &[u8]) -> Self {
        let count = LANE
            / if reads > fields.len() {
                reads
            } else {
                fields.len()
            };
        let mut blocks = Self {
            reads: count * reads,
            writes: count * fields.len(),
            gather: Gather::NOTHING,
            masks: [0; LANE],
            as_is: [0; LANE],
            constants: [0; LANE],
            tables: [[0; LANE]; LANE],
            table_count: table.len().div_ceil(LANE),
        };
        assert!(blocks.reads != 0 && blocks.writes != 0);
        blocks
            .tables
            .as_flattened_mut()
            .split_at_mut(table.len())
            .0
            .copy_from_slice(table);
        let mut index = 0;
        while index < blocks.writes {
            let field = &fields[index % fields.len()];
            blocks.gather.set(
                index,
                index / fields.len() * reads + field.byte,
                field.shift,
            );
            blocks.masks[index] = field.mask;
            blocks.as_is[index] = if field.is_looked_up { 0 } else { 0xff };
            blocks.constants[index] = field.constant;
            index += 1;
        }
        blocks
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<S: Simd>(&self, simd: S, bytes: &[u8]) -> [u8; BLOCK] {
        let lane = |lane: usize| {
            bytes[lane * self.reads..]
                .first_chunk()
                .expect("a lane reads no more")
        };
        let lanes = simd.load_lanes([lane(0), lane(1), lane(2), lane(3)]);
        let fields = simd.and(simd.gather(lanes, &self.gather), simd.repeat(self.masks));
        let (low, high) = (
            simd.and(fields, simd.splat(0x0f)),
            simd.high_nibbles(fields),
        );
        let mut entries = simd.splat(0);
        for (index, &table) in (0..).zip(&self.tables[..self.table_count]) {
            let part = simd.look_up(table, low);
            entries = match self.table_count {
                1 => part,
                _ => simd.or(entries, simd.and(part, simd.equal(high, simd.splat(index)))),
            };
        }
        simd.bytes(simd.or(
            simd.select(simd.repeat(self.as_is), fields, entries),
            simd.repeat(self.constants),
        ))
    }
}

impl<S: Simd> Chunk<'_, S> {
    /// Appends the output of the whole blocks from `at` on, but for the last few.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn map_blocks<C: ByteCell>(
        self,
        mut at: usize,
        blocks: &Blocks,
        target: &mut Buffer<C>,
    ) -> usize {
        let Some(plain) = C::plain(target).filter(|_| S::HAS_SHUFFLES) else {
            return at;
        };
        let (simd, stride) = (self.simd, BLOCK / LANE * blocks.reads);
        while let Some(bytes) = self.window(at, (BATCH - 1) * stride + BLOCK) {
            if blocks.writes == LANE {
                plain.extend_blocks(
                    BATCH,
                    #[inline(always)]
                    |index| (blocks.apply(simd, &bytes[index * stride..]), BLOCK),
                );
            } else {
                for index in 0..BATCH {
                    let lanes = blocks.apply(simd, &bytes[index * stride..]);
                    plain.extend_blocks(
                        BLOCK / LANE,
                        #[inline(always)]
                        |lane| (lanes.as_chunks::<LANE>().0[lane], blocks.writes),
                    );
                }
            }
            at += BATCH * stride;
        }
        at
    }
}
