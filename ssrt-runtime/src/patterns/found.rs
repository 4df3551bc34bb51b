//! The longest match at one position, as generated code keeps it.

use super::scanner::{Attempt, Scanner};
use super::table::Table;
use crate::chunk::Chunk;
use crate::scan::Instructions;

/// Positions are indices in the chunk. Once inlined, each field is a variable of its own.
pub struct Found<const REGISTERS: usize, const BOUNDS: usize> {
    step: usize,
    end: usize,
    registers: [usize; REGISTERS],
    bounds: [usize; BOUNDS],
}

impl<const REGISTERS: usize, const BOUNDS: usize> Found<REGISTERS, BOUNDS> {
    #[inline(always)]
    pub fn nothing(at: usize) -> Self {
        Self {
            step: usize::MAX,
            end: at + 1,
            registers: [at; REGISTERS],
            bounds: [at; BOUNDS],
        }
    }

    /// Past the last step's number if nothing matches.
    #[inline(always)]
    pub fn step(&self) -> usize {
        self.step
    }

    /// Where the match ends, or else the first place where another may start.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.end
    }

    #[inline(always)]
    pub fn bound(&self, index: usize) -> usize {
        self.bounds[index]
    }

    #[inline(always)]
    pub fn get(&self, register: usize) -> usize {
        self.registers[register]
    }

    #[inline(always)]
    pub fn set(&mut self, register: usize, position: usize) {
        self.registers[register] = position;
    }

    #[inline(always)]
    pub fn accept<const N: usize>(&mut self, step: usize, end: usize, bounds: [usize; N]) {
        (self.step, self.end) = (step, end);
        self.bounds[..N].copy_from_slice(&bounds);
    }

    #[inline(always)]
    pub fn resume(&mut self, position: usize) {
        self.end = position;
    }

    /// Whether the bytes that were read in vain, up to `stop`, are few enough to read again.
    #[inline(always)]
    pub fn is_near(&self, stop: usize) -> bool {
        Scanner::forgives(self.end, stop)
    }

    /// Starts over with the table, and tells whether the step is decided.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn look_up<S: Instructions>(
        &mut self,
        scanner: &mut Scanner,
        table: &Table,
        input: Chunk<S>,
        at: usize,
        enabled: u64,
    ) -> bool {
        match scanner.attempt(table, input, at, enabled) {
            Attempt::Match(step, end) => {
                let bounds =
                    core::array::from_fn::<_, BOUNDS, _>(|index| scanner.bound(table, at, index));
                self.accept(step, end, bounds);
            }
            Attempt::Failed(resume) => self.accept(usize::MAX, resume, []),
            Attempt::Undecided => return false,
        }
        true
    }
}
