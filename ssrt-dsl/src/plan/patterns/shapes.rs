//! What the back ends ask of a matcher's graph.

use super::matcher::Matcher;
use crate::automaton::{Column, Edge, EffectId, Neighbour, NodeId};
use crate::model::{IdVec, LetterSet};
use crate::plan::Class;
use crate::plan::loops::after_cycles;

/// A loop on fewer bytes, such as blanks, most likely ends before a vector would pay.
const FEWEST_IN_RUN: usize = 5;

impl Matcher {
    /// The node at which a match starts after a byte of a column.
    pub(super) fn start_after(&self, column: Column) -> NodeId {
        self.starts[Neighbour::of(self.columns.example(column)) as usize]
    }

    /// The bytes at which a match may start.
    pub fn leads(&self) -> LetterSet {
        let goes_on =
            |column: Column| (self.starts.iter()).any(|&s| self.nodes[s][column].target.is_some());
        self.columns.bytes(goes_on)
    }

    /// A node's distinct edges on bytes, each with its columns.
    pub fn branches(&self, node: NodeId) -> Vec<(Edge, Vec<Column>)> {
        let mut branches: Vec<(Edge, Vec<Column>)> = Vec::new();
        for (column, &edge) in self.nodes[node][..self.columns.end()].iter().enumerate() {
            match branches.iter_mut().find(|branch| branch.0 == edge) {
                Some((_, columns)) => columns.push(column),
                None => branches.push((edge, vec![column])),
            }
        }
        branches
    }

    /// The one edge of a node that stops whatever comes next.
    pub fn only_stop(&self, node: NodeId) -> Option<Edge> {
        let edges = &self.nodes[node];
        edges
            .iter()
            .all(|edge| *edge == edges[0])
            .then_some(edges[0])
    }

    /// The bytes that end a node's loop, if it is worth passing over by vector.
    pub fn run_until(&self, node: NodeId) -> Option<LetterSet> {
        let stays = Edge {
            target: Some(node),
            effect: EffectId::NONE,
        };
        if !self.nodes[node].contains(&stays) {
            return None;
        }
        let exits = self
            .columns
            .bytes(|column| self.nodes[node][column] != stays);
        (256 - exits.len() >= FEWEST_IN_RUN).then_some(exits)
    }

    /// As [`Self::run_until`], as a vector test.
    pub fn run_class(&self, node: NodeId) -> Option<Class> {
        self.run_until(node).as_ref().map(Class::of)
    }

    /// The most bounds that a match has.
    pub fn bounds(&self) -> usize {
        let accepts = self.effects.iter().flat_map(|effect| &effect.accepts);
        accepts.map(|accept| accept.bounds.len()).max().unwrap_or(0)
    }

    pub fn resumes(&self) -> bool {
        self.effects.iter().any(|effect| effect.resumes)
    }

    /// The nodes that a text of any length may lead to.
    pub fn after_cycles(&self) -> IdVec<NodeId, bool> {
        after_cycles(&self.targets())
    }

    /// The nodes that lie on a cycle, or between two.
    pub fn on_cycles(&self) -> IdVec<NodeId, bool> {
        let (after, before) = (self.after_cycles(), after_cycles(&self.sources()));
        after
            .ids()
            .map(|node| after[node] && before[node])
            .collect()
    }

    /// For each node, those with an edge to it.
    pub(super) fn sources(&self) -> IdVec<NodeId, Vec<NodeId>> {
        let mut sources = self.nodes.map(|_| Vec::new());
        for (node, targets) in self.targets().entries() {
            for &target in targets {
                sources[target].push(node);
            }
        }
        sources
    }

    fn targets(&self) -> IdVec<NodeId, Vec<NodeId>> {
        self.nodes.map(|edges| {
            let mut targets: Vec<_> = edges.iter().filter_map(|edge| edge.target).collect();
            targets.dedup();
            targets
        })
    }
}
