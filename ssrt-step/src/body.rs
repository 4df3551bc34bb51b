//! What an arm does, as a graph of basic blocks.
//!
//! ```text
//! a; if g { b; } else { c; } d;        entry: a -> J0
//!                                      J0:    if g: b -> J1, otherwise: c -> J1, and its join is J1
//!                                      J1:    d -> the target
//! ```
//!
//! What follows an `if` stands once, behind its join, so the graph is no larger than the source.

use alloc::vec::Vec;
use core::iter;

use crate::{IdVec, JunctionId, StateId};

/// Its guards are of the type `G`, and what a block does is an `E`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Body<G, E> {
    pub entry: Block<E>,
    /// A block leads only to a later junction than the one that it leaves.
    pub junctions: IdVec<JunctionId, Junction<G, E>>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block<E> {
    pub effect: E,
    pub next: Next,
}

/// A place between blocks, where paths part or meet.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Junction<G, E> {
    /// The block of the first guard that holds is run. Where paths only meet, there are none.
    pub cases: Vec<(G, Block<E>)>,
    pub otherwise: Block<E>,
    /// Where these paths meet again, unless they run to the end of the branch that they are in.
    /// It changes nothing, and lets a printer nest its code as the source did.
    pub join: Option<JunctionId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Next {
    Junction(JunctionId),
    /// The step is over.
    State(Target),
    /// An `end` block is over, and the output is what has been emitted.
    End,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Target {
    pub state: StateId,
    /// Whether the step names that state, in a transducer that has a clock.
    pub restarts_timer: bool,
}

impl Target {
    /// It leaves any timer as it is.
    pub fn of(state: StateId) -> Self {
        Self {
            state,
            restarts_timer: false,
        }
    }
}

impl Next {
    pub fn target(self) -> Option<Target> {
        match self {
            Self::State(target) => Some(target),
            Self::Junction(_) | Self::End => None,
        }
    }
}

impl<G, E> Junction<G, E> {
    /// Each block, with its guard unless it is the last.
    pub fn blocks(&self) -> impl Iterator<Item = (Option<&G>, &Block<E>)> + Clone {
        let cases = self.cases.iter().map(|(guard, block)| (Some(guard), block));
        cases.chain([(None, &self.otherwise)])
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block<E>> {
        let cases = self.cases.iter_mut().map(|case| &mut case.1);
        cases.chain([&mut self.otherwise])
    }
}

impl<G, E> Body<G, E> {
    /// A body of one block.
    pub fn new(effect: E, next: Next) -> Self {
        Self {
            entry: Block { effect, next },
            junctions: IdVec::default(),
        }
    }

    /// What it does and where it leads, if it is one block that ends a step.
    #[inline]
    pub fn straight(&self) -> Option<(&E, Target)> {
        Some((&self.entry.effect, self.entry.next.target()?))
    }

    pub fn branches(&self) -> bool {
        !self.junctions.is_empty()
    }

    /// The entry, and then each junction's blocks. Lists that go with a body have this order.
    pub fn blocks(&self) -> impl Iterator<Item = &Block<E>> + Clone {
        let later = self.junctions.iter().flat_map(Junction::blocks);
        iter::once(&self.entry).chain(later.map(|(_, block)| block))
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block<E>> {
        let later = self.junctions.iter_mut().flat_map(Junction::blocks_mut);
        iter::once(&mut self.entry).chain(later)
    }

    pub fn effects(&self) -> impl Iterator<Item = &E> + Clone {
        self.blocks().map(|block| &block.effect)
    }

    pub fn guards(&self) -> impl Iterator<Item = &G> + Clone {
        let cases = self.junctions.iter().flat_map(|junction| &junction.cases);
        cases.map(|case| &case.0)
    }

    /// Where it may lead. A state comes once for each block that leads there.
    pub fn targets(&self) -> impl Iterator<Item = Target> + Clone {
        self.blocks().filter_map(|block| block.next.target())
    }

    /// The same graph with other guards and effects. It takes the blocks in their order.
    pub fn map<'a, H, F>(
        &'a self,
        mut guard: impl FnMut(&'a G) -> H,
        mut effect: impl FnMut(&'a Block<E>) -> F,
    ) -> Body<H, F> {
        let mut block = |block: &'a Block<E>| Block {
            effect: effect(block),
            next: block.next,
        };
        let entry = block(&self.entry);
        let junctions = self.junctions.iter().map(|junction| Junction {
            cases: (junction.cases.iter())
                .map(|case| (guard(&case.0), block(&case.1)))
                .collect(),
            otherwise: block(&junction.otherwise),
            join: junction.join,
        });
        let junctions = junctions.collect();
        Body { entry, junctions }
    }

    /// Performs the blocks of one path on a `machine`, and returns the target unless it is an `end`.
    #[inline(always)]
    pub fn run<'a, M>(
        &'a self,
        machine: &mut M,
        mut holds: impl FnMut(&mut M, &'a G) -> bool,
        mut perform: impl FnMut(&mut M, &'a E),
    ) -> Option<Target> {
        let mut block = &self.entry;
        loop {
            perform(machine, &block.effect);
            let Next::Junction(id) = block.next else {
                return block.next.target();
            };
            let junction = &self.junctions[id];
            let case = junction.cases.iter().find(|case| holds(machine, &case.0));
            block = case.map_or(&junction.otherwise, |case| &case.1);
        }
    }
}
