//! A lowered machine: finitely many states, one byte a step, and nothing but variables to update.

use std::hash::Hash;

use super::byte_set::{Byte, ByteSet};
use crate::counters::Tally;
use crate::error::Result;
use crate::exact::{IndexMap, IndexSet};
use crate::search::Meter;

pub type StateIndex = usize;

/// No edge leads here, and it has no variables.
pub const INITIAL: StateIndex = 0;
/// The last byte of an accepted input leads here. Its only variable is the output.
pub const FINAL: StateIndex = 1;

/// Several edges may take a byte, but all the paths of an input to [`FINAL`] write the same.
#[derive(Default)]
pub struct Lowered {
    pub edges: Vec<Vec<Edge>>,
    pub effects: IndexSet<Effect>,
    /// For each state, the variable that is sure to start the output.
    pub settled: Vec<Option<usize>>,
    /// What stands before the output of every input.
    pub begin: Vec<u8>,
    /// What follows it if the input is empty.
    pub on_empty: Option<Vec<u8>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub target: StateIndex,
    pub effect: usize,
    pub bytes: ByteSet,
}

/// The target's variables and written counters, in terms of the source's.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Effect {
    pub words: Vec<Vec<Atom>>,
    pub tallies: Vec<Tally>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Atom {
    Variable(usize),
    Byte(Byte),
    /// Decimal digits.
    Number(Tally),
}

pub fn constants(bytes: &[u8]) -> impl Iterator<Item = Atom> {
    bytes.iter().map(|&byte| Atom::Byte(Byte::Constant(byte)))
}

/// An edge to the state that a key stands for, or to [`FINAL`].
pub struct Move<K> {
    pub bytes: ByteSet,
    pub target: Option<K>,
    pub effect: Effect,
}

impl<K> Move<K> {
    pub fn last(bytes: ByteSet, output: Vec<Atom>) -> Self {
        let effect = Effect {
            words: vec![output],
            tallies: Vec::new(),
        };
        let target = None;
        Self {
            bytes,
            target,
            effect,
        }
    }
}

/// How much of a machine to build. A part of one accepts fewer inputs, and writes the same for them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// As much as this many steps pay for.
    Steps(u64),
    /// Enough to accept a shortest input.
    FirstAccepted,
}

impl Lowered {
    /// The states that `moves` leads to from `start`, breadth first.
    pub fn explore<K: Clone + Eq + Hash>(
        start: K,
        extent: Extent,
        meter: &mut Meter,
        mut moves: impl FnMut(&K, &mut Meter) -> Result<Vec<Move<K>>>,
    ) -> Result<Self> {
        let (mut machine, mut keys) = (Self::default(), IndexSet::<K>::default());
        let (mut next, at_start) = (Some(start), meter.remaining());
        while let Some(key) = next {
            let (known, mut edges) = (keys.len(), Vec::new());
            for found in moves(&key, meter)? {
                let size: usize = found.effect.words.iter().map(|word| 1 + word.len()).sum();
                meter.spend(8 + size / 4)?;
                edges.push(Edge {
                    target: (found.target).map_or(FINAL, |key| 2 + keys.insert_full(key).0),
                    effect: machine.effects.insert_full(found.effect).0,
                    bytes: found.bytes,
                });
            }
            meter.spend(16 * (keys.len() - known))?;
            let is_enough = match extent {
                Extent::Whole => false,
                Extent::Steps(steps) => at_start - meter.remaining() > steps,
                Extent::FirstAccepted => edges.iter().any(|edge| edge.target == FINAL),
            };
            machine.edges.push(joined(edges));
            machine.edges.resize(machine.edges.len().max(2), Vec::new());
            let waiting = keys.get_index(machine.edges.len() - 2);
            next = waiting.filter(|_| !is_enough).cloned();
        }
        machine.edges.resize(keys.len() + 2, Vec::new());
        Ok(machine)
    }

    pub fn effect(&self, edge: &Edge) -> &Effect {
        &self.effects[edge.effect]
    }

    pub fn writes_numbers(&self) -> bool {
        let mut atoms = self
            .effects
            .iter()
            .flat_map(|effect| &effect.words)
            .flatten();
        atoms.any(|atom| matches!(atom, Atom::Number(_)))
    }

    /// The most variables that a state has, and the most tallies.
    pub fn widths(&self) -> (usize, usize) {
        self.effects.iter().fold((0, 0), |most, effect| {
            (
                most.0.max(effect.words.len()),
                most.1.max(effect.tallies.len()),
            )
        })
    }

    /// The bytes that can stand at each place of a shortest non-empty input that it accepts.
    pub fn shortest_accepted(&self) -> Option<Vec<ByteSet>> {
        let mut reached = IndexMap::from_iter([(INITIAL, None)]);
        let mut index = 0;
        while !reached.contains_key(&FINAL) {
            for edge in &self.edges[*reached.get_index(index)?.0] {
                let entry = reached.entry(edge.target);
                entry.or_insert(Some((index, edge.bytes)));
            }
            index += 1;
        }
        Some(trail(&reached, reached.get_index_of(&FINAL)?))
    }
}

/// The labels on the way to an entry of a search that keeps each entry's parent.
pub fn trail<K, L: Copy>(reached: &IndexMap<K, Option<(usize, L)>>, index: usize) -> Vec<L> {
    let links = std::iter::successors(reached[index], |link| reached[link.0]);
    let mut labels: Vec<L> = links.map(|link| link.1).collect();
    labels.reverse();
    labels
}

/// One edge for each target and effect.
pub fn joined(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.sort_unstable();
    edges.dedup_by(|next, kept| {
        let is_alike = (next.target, next.effect) == (kept.target, kept.effect);
        if is_alike {
            kept.bytes |= next.bytes;
        }
        is_alike
    });
    edges.shrink_to_fit();
    edges
}
