//! A byte machine's registers, counters, variables and output.
//!
//! The plan's operations name variables and not their storage, so here each is a rope. Only the
//! marked one lies in the output, and a mirror is not built.

use std::mem;

use ssrt_dsl::model::{
    CounterId, Guard, IdVec, RegisterId, RegisterSet, StateId, Transducer, VariableId,
};
use ssrt_dsl::plan::{Op, Part, Place, Side};
use ssrt_runtime::__private::prelude::ByteCell;
use ssrt_runtime::__private::{Buffer, Rope};

pub struct Store<C> {
    pub state: StateId,
    /// The number of bytes that steps took before the present chunk, and the last of them.
    pub position: u64,
    pub last: Option<u8>,
    pub registers: IdVec<RegisterId, Option<u8>>,
    pub counters: IdVec<CounterId, u64>,
    /// Settled output that was not handed over, and in a marked state one variable after it.
    pub output: Buffer<C>,
    /// In a marked state, the length of the settled output.
    pub mark: usize,
    marked: Option<VariableId>,
    pub variables: IdVec<VariableId, Rope<C>>,
}

impl<C: ByteCell> Store<C> {
    pub fn new(transducer: &Transducer, marked: Option<VariableId>) -> Self {
        let mut store = Self {
            state: StateId::INITIAL,
            position: 0,
            last: None,
            registers: transducer.registers.map(|_| None),
            counters: transducer.extensions.counters.map(|_| 0),
            output: Buffer::default(),
            mark: 0,
            marked,
            variables: transducer.variables.map(|_| Rope::default()),
        };
        store.restart(transducer);
        store
    }

    /// Makes it new, but keeps its allocations.
    pub fn restart(&mut self, transducer: &Transducer) {
        (self.state, self.position, self.last) = (StateId::INITIAL, 0, None);
        self.registers.iter_mut().for_each(|value| *value = None);
        self.counters.iter_mut().for_each(|count| *count = 0);
        self.variables.iter_mut().for_each(Rope::clear);
        self.output.clear();
        self.output.append_text(&transducer.extensions.begin, 0);
        self.mark = self.output.len();
    }

    pub fn holds(&self, guard: &Guard, curr: u8) -> bool {
        let equal = (self.registers.entries()).filter(|(_, value)| **value == Some(curr));
        let equal: RegisterSet = equal.map(|(register, _)| register).collect();
        guard.holds_counting(equal, &self.counters)
    }

    #[inline(always)]
    pub fn buffer(&mut self, place: Place, side: Side) -> &mut Buffer<C> {
        match (place, side) {
            (Place::Variable(id), Side::Front) => self.variables[id].front(),
            _ => self.registers_and_back(place).1,
        }
    }

    /// The registers, beside the buffer that appends to a place.
    #[inline(always)]
    pub fn registers_and_back(&mut self, place: Place) -> (&[Option<u8>], &mut Buffer<C>) {
        let buffer = match place {
            Place::Variable(id) if Some(id) != self.marked => self.variables[id].back(),
            _ => &mut self.output,
        };
        (&self.registers, buffer)
    }

    /// Executes an operation that writes nothing new.
    #[inline]
    pub fn rearrange(&mut self, op: &Op) {
        match *op {
            Op::Clear(id) if Some(id) == self.marked => self.output.truncate(self.mark),
            Op::Clear(id) => self.variables[id].clear(),
            Op::Commit => self.mark = self.output.len(),
            Op::Swap(a, b) => {
                let (a, b) = self.variables.pair_mut(a, b);
                mem::swap(a, b);
            }
            Op::Put(Place::Variable(id), side, Part::Content(source))
                if Some(id) != self.marked =>
            {
                let (target, source) = self.variables.pair_mut(id, source);
                match side {
                    Side::Front => target.join_front(source),
                    Side::Back => target.join_back(source),
                }
            }
            Op::Put(_, _, Part::Content(source)) => {
                self.variables[source].append_to(&mut self.output)
            }
            Op::Count(counter, change) => {
                self.counters[counter] = change.apply(self.counters[counter])
            }
            Op::Put(..) | Op::Store(_) => unreachable!("this operation reads the input"),
        }
    }
}
