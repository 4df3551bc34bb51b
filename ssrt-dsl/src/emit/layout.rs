//! Arranges a graph as Rust's blocks and loops, since there is no `goto`.
//!
//! A node that is entered in one place stands there. The others, the *roots*, stand in a row, each
//! behind a labelled block that is left in order to reach it. An edge back to an enclosing node
//! continues that node's loop, and any other edge back starts the row again.

use std::collections::BTreeSet;

use crate::automaton::NodeId;
use crate::model::IdVec;

pub(super) struct Layout {
    /// In the order in which they stand.
    pub roots: Vec<NodeId>,
    /// The roots that are reached by starting the row again.
    pub restarts: BTreeSet<NodeId>,
    /// The nodes that an edge inside them leads back to.
    pub loops: BTreeSet<NodeId>,
    /// How many nodes stand in each, itself included.
    pub sizes: IdVec<NodeId, usize>,
    parents: IdVec<NodeId, Option<NodeId>>,
    ranks: IdVec<NodeId, usize>,
}

pub(super) enum Jump {
    Inline,
    Loop,
    Forward,
    Restart,
}

impl Layout {
    /// `targets` has an entry for each branch of each node.
    pub fn new(targets: &IdVec<NodeId, Vec<NodeId>>, starts: &[NodeId]) -> Self {
        let (mut order, mut seen) = (Vec::new(), targets.map(|_| false));
        starts
            .iter()
            .for_each(|&start| visit(start, targets, &mut seen, &mut order));
        order.reverse();
        let mut ranks = targets.map(|_| 0);
        order
            .iter()
            .enumerate()
            .for_each(|(rank, &node)| ranks[node] = rank);
        let edges = order
            .iter()
            .flat_map(|&from| targets[from].iter().map(move |&to| (from, to)));
        let (forward, back): (Vec<_>, Vec<_>) =
            edges.partition(|&(from, to)| ranks[from] < ranks[to]);
        let parents = targets.ids().map(|node| {
            let mut entries = forward.iter().filter(|edge| edge.1 == node);
            entries
                .next()
                .filter(|_| entries.next().is_none() && !starts.contains(&node))
                .map(|edge| edge.0)
        });
        let mut layout = Self {
            roots: Vec::new(),
            restarts: BTreeSet::new(),
            loops: BTreeSet::new(),
            sizes: targets.map(|_| 1),
            parents: parents.collect(),
            ranks,
        };
        let strays = |layout: &Self| {
            let edges = forward.iter().chain(&back);
            let strays =
                edges.filter(|&&(from, to)| matches!(layout.jump(from, to), Jump::Restart));
            strays.map(|edge| edge.1).collect::<BTreeSet<_>>()
        };
        while let Some(&node) = strays(&layout)
            .iter()
            .find(|&&node| layout.parents[node].is_some())
        {
            layout.parents[node] = None;
        }
        layout.restarts = strays(&layout);
        layout.loops = back
            .iter()
            .filter(|&&(from, to)| layout.encloses(to, from))
            .map(|edge| edge.1)
            .collect();
        for &node in order.iter().rev() {
            if let Some(parent) = layout.parents[node] {
                layout.sizes[parent] += layout.sizes[node];
            }
        }
        layout.roots = order
            .into_iter()
            .filter(|&node| layout.parents[node].is_none())
            .collect();
        layout
    }

    pub fn jump(&self, from: NodeId, to: NodeId) -> Jump {
        if self.encloses(to, from) {
            Jump::Loop
        } else if self.ranks[to] < self.ranks[from] {
            Jump::Restart
        } else if self.parents[to].is_some() {
            Jump::Inline
        } else {
            Jump::Forward
        }
    }

    fn encloses(&self, outer: NodeId, inner: NodeId) -> bool {
        std::iter::successors(Some(inner), |&node| self.parents[node]).any(|node| node == outer)
    }
}

/// Adds the nodes in post-order.
fn visit(
    node: NodeId,
    targets: &IdVec<NodeId, Vec<NodeId>>,
    seen: &mut IdVec<NodeId, bool>,
    order: &mut Vec<NodeId>,
) {
    if !std::mem::replace(&mut seen[node], true) {
        targets[node]
            .iter()
            .for_each(|&target| visit(target, targets, seen, order));
        order.push(node);
    }
}
