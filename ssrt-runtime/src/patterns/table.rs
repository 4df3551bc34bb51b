//! The automaton of one state, as data.

use crate::scan::Bitmap;

/// Stands for the present position where a register could.
pub const HERE: u32 = u32::MAX;

/// A node is named by its *row*: the index of its first entry. A table is known by its address.
///
/// Numbers are little-endian in byte strings, which compile far faster than arrays.
pub struct Table<'a> {
    /// The column of each byte. The last column is the end of the input.
    pub classes: &'a [u8; 256],
    pub columns: usize,
    /// The first row, by the `neighbour` before the match.
    pub starts: [usize; 5],
    /// Four bytes each: the next row, or with the top bit set, an index in `edges`.
    pub entries: &'a [u8],
    /// The edges that stop or have an effect, eight bytes each: the next row, or all ones to stop,
    /// and an index in `effects`.
    pub edges: &'a [u8],
    pub effects: &'a [Effect<'a>],
    /// The nodes that lie on a cycle come first. This is the row after them.
    pub acyclic_from: usize,
    pub registers: usize,
    /// The most bounds that a match has.
    pub bounds: usize,
}

/// What happens at a position, before the byte there is read.
pub struct Effect<'a> {
    /// The first whose guard holds is the longest match so far.
    pub accepts: &'a [Accept<'a>],
    /// Registers and what they take, one after the other.
    pub moves: &'a [(u32, u32)],
    /// If nothing matches in the end, no match starts before this position either.
    pub resumes: bool,
    /// Going on is of use only if one of these guards holds.
    pub needs: u64,
    /// The next node stays where it is until one of these bytes.
    pub run_until: Option<Bitmap>,
}

#[derive(PartialEq, Eq)]
pub struct Accept<'a> {
    /// One bit. The lowest stands for no guard.
    pub guard: u64,
    /// `None` leaves the byte to the state's one-byte arms.
    pub step: Option<usize>,
    /// The registers with the start and the end of each capture.
    pub bounds: &'a [u32],
}

pub(super) enum Edge<'a> {
    Plain(usize),
    Special(Option<usize>, &'a Effect<'a>),
}

/// What assertions can see of a byte: the edge of the input, another byte, a word's, LF or CR.
#[inline(always)]
pub fn neighbour(byte: Option<u8>) -> usize {
    const KINDS: [u8; 256] = {
        let (mut kinds, mut byte) = ([0; 256], 0);
        while byte < kinds.len() {
            kinds[byte] = match byte as u8 {
                b'0'..=b'9' | b'A'..=b'Z' | b'_' | b'a'..=b'z' => 2,
                b'\n' => 3,
                b'\r' => 4,
                _ => 1,
            };
            byte += 1;
        }
        kinds
    };
    byte.map_or(0, |byte| KINDS[usize::from(byte)].into())
}

impl<'a> Table<'a> {
    #[inline(always)]
    pub(super) fn column(&self, byte: u8) -> usize {
        self.classes[usize::from(byte)].into()
    }

    #[inline(always)]
    pub(super) fn edge(&self, row: usize, column: usize) -> Edge<'a> {
        let entry = i32::from_le_bytes(self.entries.as_chunks().0[row + column]);
        if let Ok(next) = usize::try_from(entry) {
            return Edge::Plain(next);
        }
        let edge = u64::from_le_bytes(self.edges.as_chunks().0[(entry & i32::MAX) as usize]);
        let next = (edge as u32 != u32::MAX).then_some(edge as u32 as usize);
        Edge::Special(next, &self.effects[(edge >> 32) as usize])
    }

    /// Whether a node stops with the same match whatever comes next.
    pub(super) fn is_decided(&self, row: usize, enabled: u64) -> bool {
        let outcome = |column| match self.edge(row, column) {
            Edge::Special(next, effect) if next.is_none() || effect.needs & enabled == 0 => {
                Some(effect.accept(enabled))
            }
            _ => None,
        };
        let at_end = outcome(self.columns - 1);
        (0..self.columns - 1).all(|column| outcome(column) == at_end)
    }
}

impl<'a> Effect<'a> {
    /// Does nothing, and goes on.
    pub const NONE: Self = Self {
        accepts: &[],
        moves: &[],
        resumes: false,
        needs: 1,
        run_until: None,
    };

    #[inline(always)]
    pub(super) fn accept(&self, enabled: u64) -> Option<&'a Accept<'a>> {
        self.accepts
            .iter()
            .find(|accept| accept.guard & enabled != 0)
    }
}
