//! What the backward search needs of a graph of two runs, whatever its nodes stand for.

use super::step::Step;
use crate::error::Result;
use crate::search::Meter;

pub type NodeId = u32;
pub type StepId = u32;

/// One end of an edge, and its step unless a run rejects on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub node: NodeId,
    pub step: Option<StepId>,
}

pub struct Node {
    /// The length of a shortest input that leads here.
    pub depth: u32,
    /// Where that input comes from.
    parent: Option<Edge>,
    /// The edges that both runs take to here, the shallowest sources first.
    pub incoming: Vec<(NodeId, StepId)>,
}

/// What it means if the input ends at a node.
pub enum Ending {
    /// The outputs must be equal.
    BothAccept,
    OneAccepts,
    Nothing,
}

/// A graph that grows breadth first.
#[derive(Default)]
pub struct Paths {
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
    /// The nodes before this one have their edges.
    expanded: usize,
}

impl Paths {
    /// The length up to which every path is in the graph, unless all are.
    pub fn horizon(&self) -> Option<u32> {
        self.nodes.get(self.expanded).map(|node| node.depth)
    }

    pub fn add_node(&mut self, parent: Option<Edge>) {
        self.nodes.push(Node {
            depth: parent.map_or(0, |edge| self.nodes[edge.node as usize].depth + 1),
            parent,
            incoming: Vec::new(),
        });
    }

    /// Each edge is given by its target.
    pub fn add_edges(&mut self, source: NodeId, mut edges: Vec<(NodeId, StepId)>) {
        edges.sort_unstable();
        edges.dedup();
        for (node, step) in edges {
            self.nodes[node as usize].incoming.push((source, step));
        }
    }

    /// A shortest path to `node`: each edge by the node that it leads to.
    pub fn path_to(&self, mut node: NodeId) -> Vec<Edge> {
        let mut path = Vec::new();
        while let Some(parent) = self.nodes[node as usize].parent {
            path.push(Edge {
                node,
                step: parent.step,
            });
            node = parent.node;
        }
        path.reverse();
        path
    }
}

pub trait Explore {
    fn paths(&self) -> &Paths;

    fn paths_mut(&mut self) -> &mut Paths;

    /// Adds the edges that leave a node, and the nodes that they lead to.
    fn expand(&mut self, source: NodeId, meter: &mut Meter) -> Result<()>;

    fn ending(&self, node: NodeId) -> Ending;

    /// Moves the horizon until at least `count` nodes have their edges, or all do.
    fn grow(&mut self, count: usize, meter: &mut Meter) -> Result<()> {
        while let Some(depth) = self
            .paths()
            .horizon()
            .filter(|_| self.paths().expanded < count)
        {
            while self.paths().horizon() == Some(depth) {
                self.expand(self.paths().expanded as NodeId, meter)?;
                self.paths_mut().expanded += 1;
            }
        }
        Ok(())
    }
}
