//! A state's automaton, turned so that each byte's part in a step is known when it is read.
//!
//! The automaton learns which arm won, and where its captures lie, only after the match. Walking
//! back from each match gives *places* that know both in advance. Going forwards among them is a
//! guess, and only the right one leads to an exit.

use rustc_hash::FxHashMap;
use ssrt_dsl::automaton::{
    Automaton, Edge, EffectId, Matched, NodeId, Position, TagRegister, reaching,
};
use ssrt_dsl::model::{IdVec, State};

use super::byte_set::ByteSet;
use crate::error::Result;
use crate::exact::{IndexMap, IndexSet};
use crate::search::Meter;

pub struct Scanner {
    pub places: Vec<Place>,
    /// The places of each node at which a step can start.
    pub entries: FxHashMap<NodeId, Vec<usize>>,
    pub prospects: IdVec<NodeId, Prospect>,
}

/// A point just after a byte of the match.
#[derive(Default)]
pub struct Place {
    /// `None` for all the arms that do not read their match, as those need not be told apart yet.
    pub arm: Option<usize>,
    /// The start and the end of each capture that the arm reads.
    bounds: Vec<Bound>,
    pub edges: Vec<(ByteSet, usize)>,
    pub exits: Vec<Exit>,
}

/// What must come next for the match to end at a place.
#[derive(Clone, Copy)]
pub struct Exit {
    pub arm: usize,
    pub node: NodeId,
    pub bytes: ByteSet,
    pub at_end: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Bound {
    Passed(TagRegister),
    Here,
    Ahead,
}

/// What can follow a node: it decides whether a match that was taken is really the longest.
pub struct Prospect {
    pub ways: Vec<Way>,
    pub matches_at_end: bool,
}

#[derive(Clone, Copy)]
pub struct Way {
    pub bytes: ByteSet,
    /// Whether an arm matches up to just before these bytes.
    pub matches: bool,
    /// `None` where nothing longer can match.
    pub target: Option<NodeId>,
}

impl Place {
    /// Whether the byte just read belongs to a capture.
    pub fn is_inside(&self, capture: usize) -> bool {
        let is_passed = |tag: usize| matches!(self.bounds[tag], Bound::Passed(_));
        is_passed(2 * capture) && !is_passed(2 * capture + 1)
    }

    /// Whether no later byte does.
    pub fn has_all_of(&self, capture: usize) -> bool {
        self.bounds[2 * capture + 1] != Bound::Ahead
    }
}

impl Scanner {
    /// `enabled` says for each arm whether its guard holds, and `reads` whether it reads its match.
    pub fn new(
        automaton: &Automaton,
        state: &State,
        enabled: &[bool],
        reads: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Result<Self> {
        let end = automaton.columns.end();
        meter.spend(32 + automaton.nodes.len() * (4 + end / 4))?;
        let winners = automaton.effects.map(|effect| {
            let matches = effect.matches.iter().filter(|found| enabled[found.arm]);
            matches
                .min_by_key(|found| (state.arms[found.arm].rank, found.alternative))
                .cloned()
        });
        let columns = ByteSet::ALL.split(|byte| automaton.columns.of(byte));
        let edges = automaton.nodes.map(|edges| {
            let mut distinct = IndexMap::<Edge, ByteSet>::default();
            for &(column, bytes) in &columns {
                *distinct.entry(edges[column]).or_default() |= bytes;
            }
            Vec::from_iter(distinct)
        });
        let mut walk = Walk::default();
        let mut incoming = automaton.nodes.map(|_| Vec::new());
        for (node, edges) in edges.entries() {
            for &(edge, bytes) in edges {
                if let Some(target) = edge.target {
                    incoming[target].push((node, edge.effect, bytes));
                }
                if let Some(winner) = &winners[edge.effect] {
                    walk.exit(node, winner, reads(winner.arm)).bytes |= bytes;
                }
            }
            if let Some(winner) = &winners[automaton.nodes[node][end].effect] {
                walk.exit(node, winner, reads(winner.arm)).at_end = true;
            }
        }
        walk.back(automaton, &incoming, meter)?;

        let matches = |edge: Edge| winners[edge.effect].is_some();
        let hopeful = reaching(&automaton.nodes, |edge| matches(edge).into());
        let way = |&(edge, bytes): &(Edge, ByteSet)| Way {
            bytes,
            matches: matches(edge),
            target: edge.target.filter(|&target| hopeful[target] != 0),
        };
        let prospects = edges.entries().map(|(node, edges)| Prospect {
            ways: edges.iter().map(way).collect(),
            matches_at_end: matches(automaton.nodes[node][end]),
        });
        let mut entries = FxHashMap::<_, Vec<_>>::default();
        for (place, (node, ..)) in walk.keys.iter().enumerate() {
            if automaton.starts.contains(node) {
                entries.entry(*node).or_default().push(place);
            }
        }
        Ok(Self {
            places: walk.places,
            entries,
            prospects: prospects.collect(),
        })
    }
}

#[derive(Default)]
struct Walk {
    keys: IndexSet<(NodeId, Option<usize>, Vec<Bound>)>,
    places: Vec<Place>,
}

impl Walk {
    fn place(&mut self, node: NodeId, arm: Option<usize>, bounds: Vec<Bound>) -> &mut Place {
        let (index, is_new) = self.keys.insert_full((node, arm, bounds));
        if is_new {
            self.places.push(Place {
                arm,
                bounds: self.keys[index].2.clone(),
                ..Place::default()
            });
        }
        &mut self.places[index]
    }

    fn exit(&mut self, node: NodeId, winner: &Matched, reads: bool) -> &mut Exit {
        let (arm, bounds) = (winner.arm, winner.bounds.iter().copied().map(Bound::at));
        let exits = &mut self
            .place(node, reads.then_some(arm), bounds.collect())
            .exits;
        let index = exits.iter().position(|exit| exit.arm == arm);
        let index = index.unwrap_or_else(|| {
            exits.push(Exit {
                arm,
                node,
                bytes: ByteSet::default(),
                at_end: false,
            });
            exits.len() - 1
        });
        &mut exits[index]
    }

    fn back(
        &mut self,
        automaton: &Automaton,
        incoming: &IdVec<NodeId, Vec<(NodeId, EffectId, ByteSet)>>,
        meter: &mut Meter,
    ) -> Result<()> {
        let mut index = 0;
        while let Some((node, arm, bounds)) = self.keys.get_index(index).cloned() {
            meter.spend(4 + incoming[node].len() * (2 + bounds.len() / 4))?;
            for &(source, effect, bytes) in &incoming[node] {
                let moves = &automaton.effects[effect].moves;
                let before = bounds.iter().map(|bound| bound.before(moves)).collect();
                self.place(source, arm, before).edges.push((bytes, index));
            }
            index += 1;
        }
        Ok(())
    }
}

impl Bound {
    fn at(position: Position) -> Self {
        match position {
            Position::Here => Self::Here,
            Position::Register(register) => Self::Passed(register),
        }
    }

    fn before(self, moves: &[(TagRegister, Position)]) -> Self {
        let Self::Passed(register) = self else {
            return Self::Ahead;
        };
        let stored = moves.iter().find(|entry| entry.0 == register);
        stored.map_or(self, |entry| Self::at(entry.1))
    }
}
