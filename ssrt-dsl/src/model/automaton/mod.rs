//! The nodes and edges of a state's automaton, which the module `automaton` builds.

mod columns;

pub use columns::{Column, Columns, Neighbour, is_word};

use crate::model::{IdVec, Rank, ids};

ids! {
    NodeId,
    EffectId,
    /// Holds a position that may become the start or the end of a capture.
    TagRegister,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Automaton {
    pub columns: Columns,
    /// By the `Neighbour` before the match. No edge leads to these nodes.
    pub starts: [NodeId; 5],
    /// An edge for each column. A match can be reached from every target.
    pub nodes: IdVec<NodeId, Vec<Edge>>,
    /// The first does nothing.
    pub effects: IdVec<EffectId, Effect>,
    /// All of them start as the position of the match's first byte.
    pub registers: usize,
    /// For each arm, its rank, and whether it has a pattern.
    pub(crate) arms: Vec<(Rank, bool)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// `None` where nothing longer can match.
    pub target: Option<NodeId>,
    pub effect: EffectId,
}

/// What happens at a position, once the byte there is known and before it is read.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Effect {
    /// The alternatives that match up to here, in the order of their arms.
    pub matches: Vec<Matched>,
    /// Made all at once, after the matches have read the registers.
    pub moves: Vec<(TagRegister, Position)>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Matched {
    pub arm: usize,
    /// 0 for an arm without a pattern.
    pub alternative: usize,
    /// The start and the end of each capture that the arm reads, in the order of their ids.
    pub bounds: Vec<Position>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Position {
    Here,
    Register(TagRegister),
}

/// The automaton would pass a limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TooLarge {
    /// The arm that has the greatest share in it.
    pub arm: usize,
}

impl EffectId {
    pub const NONE: Self = Self(0);
}

impl Edge {
    pub const STOP: Self = Self {
        target: None,
        effect: EffectId::NONE,
    };
}

/// For each node, the union of the `bits` of all the edges that can be reached from it.
pub fn reaching(
    nodes: &IdVec<NodeId, Vec<Edge>>,
    bits: impl Fn(Edge) -> u64,
) -> IdVec<NodeId, u64> {
    let mut sources = nodes.map(|_| Vec::new());
    for (id, edges) in nodes.entries() {
        for target in edges.iter().filter_map(|edge| edge.target) {
            if sources[target].last() != Some(&id) {
                sources[target].push(id);
            }
        }
    }
    let mut reached = nodes.map(|edges| edges.iter().fold(0, |all, &edge| all | bits(edge)));
    let mut pending: Vec<_> = nodes.ids().collect();
    while let Some(node) = pending.pop() {
        for &source in &sources[node] {
            if reached[node] & !reached[source] != 0 {
                reached[source] |= reached[node];
                pending.push(source);
            }
        }
    }
    reached
}
