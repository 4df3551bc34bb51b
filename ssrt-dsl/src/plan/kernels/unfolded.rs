//! The states and patterns around a home state as one automaton, whose edges keep or drop a byte.
//!
//! A path from home back to home is what the transducer does on those bytes. A path that breaks
//! off says nothing, so a kernel must then go back to the last time that it was at home.

use crate::automaton::{Edge, NodeId, reaching};
use crate::model::{IdVec, LetterSet, StateId};
use crate::plan::class::byte_set;
use crate::plan::sweeps::{Lookup, text, text_place};
use crate::plan::{ALWAYS, Op, Part, Patterns, Place, Side, Simple, Source};

const MOST_NODES: usize = 24;

pub(super) const HOME: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Move {
    pub target: usize,
    pub keeps: bool,
}

pub(super) struct Unfolded {
    /// Where kept bytes go.
    pub place: Place,
    /// For each node and byte; `None` where the path breaks off.
    pub moves: Vec<Vec<Option<Move>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Node {
    State(StateId),
    Inside(NodeId),
}

/// The bits of what a whole match may come to.
const KEPT: u64 = 1;
const DROPPED: u64 = 2;

impl Unfolded {
    pub fn new(home: &Lookup) -> Option<Self> {
        let place = home
            .plan
            .all_steps()
            .find_map(|step| text_place(&step.body.entry.effect, home.whole.variables));
        let place = place.unwrap_or(Place::Output);
        let inside = match &home.plan.patterns {
            Some(patterns) => Some(Inside::new(patterns, home.plan.id, place)?),
            None => None,
        };
        let (mut nodes, mut moves) = (vec![Node::State(home.plan.id)], Vec::new());
        while let Some(&node) = nodes.get(moves.len()) {
            let edges: Vec<_> = match node {
                Node::Inside(node) => (0..=u8::MAX)
                    .map(|byte| inside.as_ref()?.edge(node, byte))
                    .collect(),
                Node::State(id) => state_edges(
                    &home.other(id),
                    inside.as_ref().filter(|_| id == home.plan.id),
                    place,
                ),
            };
            let numbered = edges.into_iter().map(|edge| {
                let (node, keeps) = edge?;
                let target = nodes
                    .iter()
                    .position(|&known| known == node)
                    .unwrap_or_else(|| {
                        nodes.push(node);
                        nodes.len() - 1
                    });
                Some(Move { target, keeps })
            });
            moves.push(numbered.collect());
            if nodes.len() > MOST_NODES {
                return None;
            }
        }
        (moves.len() > 1).then_some(Self { place, moves })
    }

    /// The bytes on which a node's move is `wanted`.
    pub fn bytes(&self, node: usize, wanted: impl Fn(Move) -> bool) -> LetterSet {
        byte_set(|byte| self.moves[node][usize::from(byte)].is_some_and(&wanted))
    }

    pub fn leading(&self, from: usize, to: usize) -> LetterSet {
        self.bytes(from, |step| step.target == to)
    }
}

fn state_edges(state: &Lookup, inside: Option<&Inside>, place: Place) -> Vec<Option<(Node, bool)>> {
    let steps = state.unguarded_steps();
    let edges = (0..=u8::MAX).map(|byte| {
        if let Some(patterns) = &state.plan.patterns {
            let (matcher, inside) = (&patterns.matcher, inside?);
            if matcher.nodes[matcher.starts[0]][matcher.columns.of(byte)]
                .target
                .is_some()
            {
                return inside.edge(matcher.starts[0], byte);
            }
        }
        let step = steps[usize::from(byte)]?.without_stores()?;
        match text(&state.transducer.extensions, step.ops, place, byte)?[..] {
            [] => Some((Node::State(step.target), false)),
            [only] if only == byte => Some((Node::State(step.target), true)),
            _ => None,
        }
    });
    edges.collect()
}

/// The inside of the home state's patterns.
struct Inside<'a> {
    patterns: &'a Patterns,
    home: StateId,
    /// For each step, and for the matches that can be reached from each node.
    of_step: Vec<u64>,
    of_node: IdVec<NodeId, u64>,
}

impl<'a> Inside<'a> {
    fn new(patterns: &'a Patterns, home: StateId, place: Place) -> Option<Self> {
        let matcher = &patterns.matcher;
        if matcher.starts != [matcher.starts[0]; 5] || matcher.nodes.len() > 2 * MOST_NODES {
            return None;
        }
        let whole_match = [Op::Put(place, Side::Back, Part::Input(Source::Match))];
        let of_step = patterns.steps.iter().map(|step| {
            let step = step.simple().and_then(Simple::without_stores);
            match step.filter(|step| step.target == home).map(|step| step.ops) {
                Some([]) => DROPPED,
                Some(ops) if ops == whole_match => KEPT,
                _ => 0,
            }
        });
        let mut inside = Self {
            patterns,
            home,
            of_step: of_step.collect(),
            of_node: IdVec::default(),
        };
        inside.of_node = reaching(&matcher.nodes, |edge| inside.completed(edge).unwrap_or(0));
        Some(inside)
    }

    /// What the match comes to, if the edge reads its last byte and nothing else can decide.
    fn completed(&self, edge: Edge) -> Option<u64> {
        let matcher = &self.patterns.matcher;
        let stop = matcher.only_stop(edge.target?)?;
        let accept = matcher.effects[stop.effect].accepts.first();
        let step = accept
            .filter(|accept| accept.guard == ALWAYS)
            .and_then(|accept| accept.step);
        Some(step.map_or(0, |step| self.of_step[step]))
    }

    fn edge(&self, node: NodeId, byte: u8) -> Option<(Node, bool)> {
        let matcher = &self.patterns.matcher;
        let edge = matcher.nodes[node][matcher.columns.of(byte)];
        let (target, fate) = match self.completed(edge) {
            Some(fate) => (Node::State(self.home), fate),
            None => (Node::Inside(edge.target?), self.of_node[edge.target?]),
        };
        [KEPT, DROPPED]
            .contains(&fate)
            .then_some((target, fate == KEPT))
    }
}
