//! The graph of two runs on one input, for any kind of machine, and the two questions asked of it.

use std::hash::Hash;

use fastrand::Rng;
use ssrt_dsl::model::{Id, VariableId};

use super::marks::{Known, Writing, differing_path};
use crate::error::{Error, Result};
use crate::exact::IndexSet;
use crate::exact::obligations::{Outcome, search};
use crate::exact::paths::{Edge, Ending, Explore, NodeId, Paths, StepId};
use crate::exact::step::{Step, Token};
use crate::search::Meter;

/// Two machines side by side, without their variables. They start with empty ones.
pub trait Runs {
    type Node: Clone + Eq + Hash;
    /// Describes the symbols that take an edge.
    type Input;

    fn start(&self) -> Self::Node;

    fn transitions(
        &mut self,
        node: &Self::Node,
        writings: &mut IndexSet<Writing>,
        meter: &mut Meter,
    ) -> Result<Vec<Transition<Self::Node, Self::Input>>>;
}

pub struct Transition<N, I> {
    pub input: I,
    pub target: Target<N>,
    /// Its index among the writings, unless a run has rejected.
    pub writing: Option<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Target<N> {
    Node(N),
    /// The input ends, and each run's only variable is its output.
    BothAccept,
    OneAccepts,
}

pub struct Joint<R: Runs> {
    pub runs: R,
    targets: IndexSet<Target<R::Node>>,
    writings: IndexSet<Writing>,
    paths: Paths,
}

impl<R: Runs> Joint<R> {
    /// No edge may lead back to the start.
    pub fn new(runs: R) -> Self {
        let mut paths = Paths::default();
        paths.add_node(None);
        Self {
            targets: IndexSet::from_iter([Target::Node(runs.start())]),
            runs,
            writings: IndexSet::default(),
            paths,
        }
    }

    /// A shortest path on which the outputs differ, if each symbol also shows the step that wrote it.
    pub fn misaligned(&mut self, meter: &mut Meter) -> Result<Option<Vec<R::Input>>> {
        match search(self, &|_| true, meter)? {
            Outcome::Same(_) => Ok(None),
            Outcome::Differ(path) => self.inputs(&path, meter).map(Some),
        }
    }

    /// A path on which the outputs differ in their symbols.
    pub fn differing(&mut self, meter: &mut Meter) -> Result<Option<Vec<R::Input>>> {
        if self.misaligned(meter)?.is_none() {
            return Ok(None);
        }
        // A part of the graph is enough to show most differences.
        let mut size = 64;
        loop {
            self.grow(size, meter)?;
            let path = match (
                self.node(&Target::OneAccepts),
                self.node(&Target::BothAccept),
            ) {
                (Some(node), _) => Some(self.paths.path_to(node)),
                (None, Some(end)) => differing_path(&self.paths, &self.writings, end, meter)?,
                (None, None) => None,
            };
            match path {
                Some(path) => return self.inputs(&path, meter).map(Some),
                None if self.paths.horizon().is_none() => return Ok(None),
                None => size = 8 * self.targets.len(),
            }
        }
    }

    /// Explores some more of the graph, to give [`Self::sample`] more to choose from.
    pub fn widen(&mut self, meter: &mut Meter) -> Result<()> {
        const STEPS: u64 = 1_000_000;
        meter
            .attempt(STEPS, |meter| self.grow(usize::MAX, meter))
            .map(drop)
    }

    /// A random path on which a run accepts, with about so many edges more than it needs.
    pub fn sample(
        &mut self,
        detour: usize,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Result<Option<Vec<R::Input>>> {
        let Some(mut node) = (self.node(&Target::BothAccept)).or(self.node(&Target::OneAccepts))
        else {
            return Ok(None);
        };
        let mut suffix = Vec::new();
        for _ in 0..detour {
            let incoming = &self.paths.nodes[node as usize].incoming;
            // The start has no edges to it, so it would end the walk.
            let incoming = &incoming[incoming.partition_point(|edge| edge.0 == 0)..];
            let Some(&(source, step)) =
                incoming.get(rng.u32(..incoming.len().max(1) as u32) as usize)
            else {
                break;
            };
            let step = Some(step);
            suffix.push(Edge { node, step });
            node = source;
        }
        let mut path = self.paths.path_to(node);
        path.extend(suffix.into_iter().rev());
        self.inputs(&path, meter).map(Some)
    }

    fn node(&self, target: &Target<R::Node>) -> Option<NodeId> {
        self.targets.get_index_of(target).map(|node| node as NodeId)
    }

    fn inputs(&mut self, path: &[Edge], meter: &mut Meter) -> Result<Vec<R::Input>> {
        let (mut inputs, mut source) = (Vec::new(), 0);
        for edge in path {
            let taken = self.transitions(source, meter)?.into_iter().find(|found| {
                found.target == self.targets[edge.node as usize]
                    && found.writing == edge.step.map(|step| step as usize)
            });
            let lost = Error::Unconfirmed("no input follows the path that was found");
            inputs.push(taken.ok_or(lost)?.input);
            source = edge.node;
        }
        Ok(inputs)
    }

    fn transitions(
        &mut self,
        source: NodeId,
        meter: &mut Meter,
    ) -> Result<Vec<Transition<R::Node, R::Input>>> {
        match &self.targets[source as usize] {
            Target::Node(node) => self.runs.transitions(node, &mut self.writings, meter),
            Target::BothAccept | Target::OneAccepts => Ok(Vec::new()),
        }
    }
}

impl<R: Runs> Explore for Joint<R> {
    fn paths(&self) -> &Paths {
        &self.paths
    }

    fn paths_mut(&mut self) -> &mut Paths {
        &mut self.paths
    }

    fn expand(&mut self, source: NodeId, meter: &mut Meter) -> Result<()> {
        let transitions = self.transitions(source, meter)?;
        meter.spend(4 + transitions.len())?;
        for writing in &self.writings[self.paths.steps.len()..] {
            meter.spend(20 + writing.symbols.len())?;
            self.paths.steps.push(Step::assigning(&writing.words));
        }
        let mut edges = Vec::new();
        for found in transitions {
            let step = found.writing.map(|writing| writing as StepId);
            let (node, is_new) = self.targets.insert_full(found.target);
            if is_new {
                self.paths.add_node(Some(Edge { node: source, step }));
            }
            edges.extend(step.map(|step| (node as NodeId, step)));
        }
        self.paths.add_edges(source, edges);
        Ok(())
    }

    fn ending(&self, node: NodeId) -> Ending {
        match self.targets[node as usize] {
            Target::Node(_) => Ending::Nothing,
            Target::BothAccept => Ending::BothAccept,
            Target::OneAccepts => Ending::OneAccepts,
        }
    }
}

/// Numbers the symbols of one step. Those with equal labels must be equal.
pub struct Labels<L>(IndexSet<L>);

impl<L: Eq + Hash> Labels<L> {
    pub fn new() -> Self {
        Self(IndexSet::default())
    }

    pub fn token(&mut self, label: L) -> Token {
        Token::Symbol(self.0.insert_full(label).0 as u32)
    }

    pub fn known(&self, describe: impl FnMut(&L) -> Known) -> Vec<Known> {
        self.0.iter().map(describe).collect()
    }
}

pub fn variable(index: usize) -> Token {
    Token::Variable(VariableId::new(index))
}
