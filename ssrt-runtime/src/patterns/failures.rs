//! Remembers the nodes and positions from which no match follows, so that no text is scanned in
//! vain twice (T. Reps, "Maximal-munch tokenization in linear time", TOPLAS 1998).
//!
//! Only nodes on a cycle are kept, and only at *samples*: positions that are multiples of a stride.
//! A scan that joins a failed one notices at the next sample, and memory is half a byte a byte.

use alloc::collections::VecDeque;

use super::table::{Edge, Table};

/// The stride is this many bytes for each word of a sample.
const BYTES_A_WORD: u64 = 16;

/// The failures of one table while one set of guards holds.
#[derive(Clone)]
pub(super) struct Failures {
    table: usize,
    enabled: u64,
    /// The words of one sample, which has a bit for each node. A power of two.
    width: usize,
    /// The position of the first sample in `words`.
    first: u64,
    words: VecDeque<u64>,
}

impl Failures {
    pub fn new(table: &Table, enabled: u64) -> Self {
        let nodes = table.acyclic_from / table.columns;
        Self {
            table: core::ptr::from_ref(table).addr(),
            enabled,
            width: nodes.div_ceil(64).next_power_of_two(),
            first: 0,
            words: VecDeque::new(),
        }
    }

    pub fn is_of(&self, table: &Table, enabled: u64) -> bool {
        (self.table, self.enabled) == (core::ptr::from_ref(table).addr(), enabled)
    }

    fn stride(&self) -> u64 {
        BYTES_A_WORD * self.width as u64
    }

    /// Nothing is known from this position on.
    pub fn horizon(&self) -> u64 {
        self.first + BYTES_A_WORD * self.words.len() as u64
    }

    pub fn sample_after(&self, position: u64) -> u64 {
        (position | (self.stride() - 1)) + 1
    }

    fn bit(&self, table: &Table, row: usize, sample: u64) -> Option<(usize, u64)> {
        let node = (row < table.acyclic_from).then(|| row / table.columns)?;
        let word = (sample.checked_sub(self.first)? / BYTES_A_WORD) as usize;
        Some((word + node / 64, 1 << (node % 64)))
    }

    pub fn has(&self, table: &Table, row: usize, sample: u64) -> bool {
        (self.bit(table, row, sample))
            .is_some_and(|(word, bit)| self.words.get(word).is_some_and(|word| word & bit != 0))
    }

    /// Scans `text` again, from `row` at the position `start`, and notes its samples past `matched`.
    pub fn record(&mut self, table: &Table, mut row: usize, text: &[u8], start: u64, matched: u64) {
        self.forget_before(start);
        let mut sample = self.sample_after(matched);
        for (position, &byte) in (start..).zip(text) {
            if position == sample {
                if let Some((word, bit)) = self.bit(table, row, sample) {
                    let len = (word + 1).next_multiple_of(self.width);
                    self.words.resize(len.max(self.words.len()), 0);
                    self.words[word] |= bit;
                }
                sample += self.stride();
            }
            match table.edge(row, table.column(byte)) {
                Edge::Plain(next) | Edge::Special(Some(next), _) => row = next,
                Edge::Special(None, _) => return,
            }
        }
    }

    fn forget_before(&mut self, position: u64) {
        let first = position & !(self.stride() - 1);
        let passed = first.saturating_sub(self.first) / BYTES_A_WORD;
        self.words
            .drain(..passed.min(self.words.len() as u64) as usize);
        self.first = self.first.max(first);
    }
}
