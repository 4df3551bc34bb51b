//! Runs a table from one position until the longest match is known.

use alloc::vec::Vec;

use super::failures::Failures;
use super::table::{Edge, Effect, HERE, Table, neighbour};
use crate::chunk::Chunk;
use crate::scan::{Detected, Instructions, Simd, Window, with_simd};

/// A scan may read this many bytes in vain without leaving a record of it.
const FORGIVEN: usize = 48;

/// What a state's patterns make of one position. Positions are indices in the chunk.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Attempt {
    /// The step to take, and where its match ends.
    Match(usize, usize),
    /// The state's one-byte arms take the bytes up to here.
    Failed(usize),
    /// The chunk ended too soon to tell.
    Undecided,
}

/// How far one scan has come. Its lengths count from its start, as the text may be moved.
#[derive(Clone, Copy)]
struct Scan {
    start: u64,
    row: usize,
    read: usize,
    /// The step of the longest match so far.
    step: Option<usize>,
    /// That match's length, or else the bytes at which none starts.
    passed: usize,
}

/// What matching keeps from one step, and one chunk, to the next.
#[derive(Clone, Default)]
pub struct Scanner {
    /// The byte before the chunk.
    pub(super) before: Option<u8>,
    /// Whether the input ends with the chunk.
    ended: bool,
    undecided: Option<usize>,
    suspended: Option<Scan>,
    /// The table's registers, and then the bounds of the longest match, as lengths.
    lengths: Vec<usize>,
    failures: Vec<Failures>,
    /// From this position on, nothing is known or suspended.
    horizon: u64,
}

impl Scanner {
    /// For a whole input in one chunk.
    pub fn of_whole_input() -> Self {
        Self {
            ended: true,
            ..Self::default()
        }
    }

    pub(super) fn start_chunk(&mut self, ended: bool) {
        (self.ended, self.undecided) = (ended, None);
    }

    /// The index in the chunk at which an attempt was undecided, if one was.
    #[inline]
    pub fn undecided(&self) -> Option<usize> {
        self.undecided
    }

    /// Forgets all about the bytes that no step has taken.
    pub(super) fn forget(&mut self) {
        (self.suspended, self.failures, self.horizon) = (None, Vec::new(), 0);
    }

    /// The index in the chunk from which other code may match without losing linear time.
    #[inline(always)]
    pub fn horizon<S>(&self, input: Chunk<S>) -> usize {
        self.horizon.saturating_sub(input.offset) as usize
    }

    /// Whether reading up to `stop` is short enough to repeat, when the next attempt is at `next`.
    #[inline(always)]
    pub(super) fn forgives(next: usize, stop: usize) -> bool {
        stop <= next + FORGIVEN
    }

    /// Whether the chunk starts with text that is half scanned, and so must not be searched again.
    #[inline(always)]
    pub fn resumes<S>(&self, input: Chunk<S>) -> bool {
        self.suspended
            .is_some_and(|scan| scan.start == input.offset)
    }

    /// The `neighbour` before an index.
    #[inline(always)]
    pub fn neighbour<S: Copy>(&self, input: Chunk<S>, at: usize) -> usize {
        neighbour(input.before(at).or(self.before))
    }

    /// The `index`th bound of the last match, which started `at`.
    #[inline(always)]
    pub fn bound(&self, table: &Table, at: usize, index: usize) -> usize {
        at + self.lengths[table.registers + index]
    }

    /// Matches at an index that has a byte. `enabled` has the bit of each guard that holds, and the lowest.
    #[inline(always)]
    pub fn attempt<S: Instructions>(
        &mut self,
        table: &Table,
        input: Chunk<S>,
        at: usize,
        enabled: u64,
    ) -> Attempt {
        self.attempt_outlined(table, &input.outlined(), at, enabled)
    }

    #[inline(never)]
    fn attempt_outlined(
        &mut self,
        table: &Table,
        input: &Chunk<Detected>,
        at: usize,
        enabled: u64,
    ) -> Attempt {
        with_simd!(
            input = *input,
            input.simd.enter(
                self,
                #[inline(always)]
                |scanner| { scanner.attempt_with(table, input, at, enabled) }
            )
        )
    }

    #[inline(always)]
    fn attempt_with<S: Simd>(
        &mut self,
        table: &Table,
        input: Chunk<S>,
        at: usize,
        enabled: u64,
    ) -> Attempt {
        let (start, first_row) = (
            input.offset + at as u64,
            table.starts[self.neighbour(input, at)],
        );
        let resumed = self.suspended.take().filter(|scan| scan.start == start);
        let mut scan = resumed.unwrap_or(Scan {
            start,
            row: first_row,
            read: 0,
            step: None,
            passed: 1,
        });
        if resumed.is_none() && table.registers + table.bounds != 0 {
            self.lengths.clear();
            self.lengths.resize(table.registers + table.bounds, 0);
        }
        let text = input.slice(at..input.bytes.len());
        let stopped = (start < self.horizon && self.scan_known(table, text, &mut scan, enabled))
            || scan.advance::<_, true>(table, text, &mut self.lengths, enabled);
        if !stopped {
            if !self.ended && !table.is_decided(scan.row, enabled) {
                (self.suspended, self.undecided) = (Some(scan), Some(at));
                self.horizon = self.horizon.max(start + 1);
                return Attempt::Undecided;
            }
            if let Edge::Special(_, effect) = table.edge(scan.row, table.columns - 1) {
                scan.apply(table, effect, &mut self.lengths, enabled);
            }
        }
        let passed = scan.passed;
        if !Self::forgives(passed, scan.read) && table.acyclic_from != 0 {
            self.record(
                table,
                first_row,
                &text.bytes[..scan.read],
                (start, passed),
                enabled,
            );
        }
        match scan.step {
            Some(step) => Attempt::Match(step, at + passed),
            None => Attempt::Failed(at + passed),
        }
    }

    /// Scans from sample to sample as far as failures are known, and tells whether the scan stopped.
    #[inline(always)]
    fn scan_known<S: Simd>(
        &mut self,
        table: &Table,
        text: Chunk<S>,
        scan: &mut Scan,
        enabled: u64,
    ) -> bool {
        let Some(failures) = self
            .failures
            .iter()
            .find(|known| known.is_of(table, enabled))
        else {
            return false;
        };
        let limit = failures.horizon().min(scan.start + text.bytes.len() as u64);
        loop {
            let sample = failures.sample_after(scan.start + scan.read as u64);
            if sample >= limit {
                return false;
            }
            let stretch = text.slice(0..(sample - scan.start) as usize);
            if scan.advance::<_, false>(table, stretch, &mut self.lengths, enabled)
                || failures.has(table, scan.row, sample)
            {
                return true;
            }
        }
    }

    #[cold]
    fn record(
        &mut self,
        table: &Table,
        row: usize,
        text: &[u8],
        (start, passed): (u64, usize),
        enabled: u64,
    ) {
        self.failures.retain(|known| known.horizon() > start);
        let index = self
            .failures
            .iter()
            .position(|known| known.is_of(table, enabled));
        let index = index.unwrap_or_else(|| {
            self.failures.push(Failures::new(table, enabled));
            self.failures.len() - 1
        });
        let failures = &mut self.failures[index];
        failures.record(table, row, text, start, start + passed as u64);
        self.horizon = self.horizon.max(failures.horizon());
    }
}

impl Scan {
    /// Reads on in `text`, and tells whether the automaton stopped before its end.
    #[inline(always)]
    fn advance<S: Simd, const BY_VECTOR: bool>(
        &mut self,
        table: &Table,
        text: Chunk<S>,
        lengths: &mut [usize],
        enabled: u64,
    ) -> bool {
        while let Some(byte) = text.get(self.read) {
            match table.edge(self.row, table.column(byte)) {
                Edge::Plain(next) => (self.row, self.read) = (next, self.read + 1),
                Edge::Special(next, effect) => {
                    self.apply(table, effect, lengths, enabled);
                    let Some(next) = next.filter(|_| effect.needs & enabled != 0) else {
                        return true;
                    };
                    (self.row, self.read) = (next, self.read + 1);
                    if BY_VECTOR && let Some(exits) = effect.run_until {
                        self.read = text.run_end(self.read, &mut Window::default(), exits);
                    }
                }
            }
        }
        false
    }

    #[inline(always)]
    fn apply(&mut self, table: &Table, effect: &Effect, lengths: &mut [usize], enabled: u64) {
        let here = self.read;
        let value = |lengths: &[usize], source| match source {
            HERE => here,
            register => lengths[register as usize],
        };
        if effect.resumes {
            self.passed = here;
        }
        if let Some(accept) = effect.accept(enabled) {
            (self.step, self.passed) = (accept.step, here);
            for (index, &source) in accept.bounds.iter().enumerate() {
                lengths[table.registers + index] = value(lengths, source);
            }
        }
        for &(register, source) in effect.moves {
            lengths[register as usize] = value(lengths, source);
        }
    }
}
