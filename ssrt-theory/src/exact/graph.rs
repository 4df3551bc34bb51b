//! The pairs that two runs can reach, found breadth first.

use ssrt_dsl::model::{LetterId, RegisterSet, State, tested};

use super::IndexSet;
use super::pair::{Held, Pair, Phase};
use super::product::{Move, Product};
use super::step::{Step, StepKey};
use crate::error::Result;
use crate::search::Meter;
use crate::{DataWord, Symbol, Value};

pub type NodeId = u32;
pub type StepId = u32;

/// Not a name that [`Product::normalize`] gives to a value.
pub const UNHELD: Value = Value(u32::MAX);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// The paths are those that inputs take.
    Exact,
    /// Any guard may go either way, so there are more paths but far fewer pairs.
    StatesOnly,
}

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

pub struct Graph<'p> {
    pub product: &'p Product<'p>,
    precision: Precision,
    pub pairs: IndexSet<Pair>,
    pub nodes: Vec<Node>,
    keys: IndexSet<StepKey>,
    pub steps: Vec<Step>,
    /// The nodes before this one have their edges.
    expanded: usize,
}

impl<'p> Graph<'p> {
    pub fn new(product: &'p Product<'p>, roots: &[Pair], precision: Precision) -> Self {
        let mut graph = Self {
            product,
            precision,
            pairs: IndexSet::default(),
            nodes: Vec::new(),
            keys: IndexSet::default(),
            steps: Vec::new(),
            expanded: 0,
        };
        for root in roots {
            graph.add(root.clone(), None);
        }
        graph
    }

    /// The length up to which every path is in the graph, unless all are.
    pub fn horizon(&self) -> Option<u32> {
        self.nodes.get(self.expanded).map(|node| node.depth)
    }

    /// Moves the horizon until at least `count` nodes have their edges, or all do.
    pub fn grow(&mut self, count: usize, meter: &mut Meter) -> Result<()> {
        while let Some(depth) = self.horizon().filter(|_| self.expanded < count) {
            while self.horizon() == Some(depth) {
                self.expand(meter)?;
            }
        }
        Ok(())
    }

    fn expand(&mut self, meter: &mut Meter) -> Result<()> {
        let source = self.expanded as NodeId;
        let pair = self.pairs[self.expanded].clone();
        self.expanded += 1;
        let moves = match self.precision {
            Precision::Exact => self.product.moves(&pair, UNHELD).collect(),
            Precision::StatesOnly => any_moves(self.product, &pair, meter)?,
        };
        meter.spend(moves.len() * (1 + pair.registers.len() / 16))?;
        let (known, mut edges) = (self.nodes.len(), Vec::new());
        for taken in moves {
            let key = StepKey::of(self.product, &pair, &taken);
            let step = key.map(|key| self.add_step(key, meter)).transpose()?;
            let node = self.add(taken.next, Some(Edge { node: source, step }));
            edges.extend(step.map(|step| (node, step)));
        }
        edges.sort_unstable();
        edges.dedup();
        for (node, step) in edges {
            self.nodes[node as usize].incoming.push((source, step));
        }
        meter.spend((self.nodes.len() - known) * (4 + pair.registers.len() / 4))
    }

    fn add_step(&mut self, key: StepKey, meter: &mut Meter) -> Result<StepId> {
        meter.spend(key.len() / 16)?;
        let (index, is_new) = self.keys.insert_full(key);
        if is_new {
            meter.spend(20 + self.keys[index].len())?;
            self.steps.push(Step::new(self.product, &self.keys[index]));
        }
        Ok(index as StepId)
    }

    fn add(&mut self, mut pair: Pair, parent: Option<Edge>) -> NodeId {
        match self.precision {
            Precision::Exact => self.product.normalize(&mut pair),
            Precision::StatesOnly => pair.registers.fill(None),
        }
        let (index, is_new) = self.pairs.insert_full(pair);
        if is_new {
            let depth = parent.map_or(0, |edge| self.nodes[edge.node as usize].depth + 1);
            self.nodes.push(Node {
                depth,
                parent,
                incoming: Vec::new(),
            });
        }
        index as NodeId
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

    /// An input that takes `root` along `path`. `fresh` gives values that it has not given before.
    pub fn input(
        &self,
        root: &Pair,
        path: &[Edge],
        mut fresh: impl FnMut() -> Value,
    ) -> Option<DataWord> {
        let (mut pair, mut unused) = (root.clone(), fresh());
        let mut word = Vec::new();
        for edge in path {
            let taken = self.product.moves(&pair, unused).find(|taken| {
                let key = StepKey::of(self.product, &pair, taken);
                let mut next = taken.next.clone();
                self.product.normalize(&mut next);
                next == self.pairs[edge.node as usize]
                    && key.as_ref() == edge.step.map(|step| &self.keys[step as usize])
            })?;
            if taken.symbol.value == unused {
                unused = fresh();
            }
            word.push(taken.symbol);
            pair = taken.next;
            // Records must be renamed, or every stored one would pass for the newest.
            let mut named = pair.clone();
            self.product.normalize(&mut named);
            for (held, name) in pair.registers.iter_mut().zip(named.registers) {
                *held = held.zip(name).map(|(held, name)| Held {
                    value: held.value,
                    ..name
                });
            }
        }
        Some(word)
    }
}

/// Each arm that the first run could take on a letter, with each that the second could.
fn any_moves(product: &Product, pair: &Pair, meter: &mut Meter) -> Result<Vec<Move>> {
    let mut moves = Vec::new();
    for symbol in product.domain.choices(&[], UNHELD) {
        let mut outcomes = [vec![None], vec![None]];
        for (i, side) in product.sides.iter().enumerate() {
            if let Some((state, letter)) = product.state(pair, i).zip(side.letter(symbol)) {
                outcomes[i] = possible_arms(state, letter, meter)?;
            }
        }
        for &first in &outcomes[0] {
            for &second in &outcomes[1] {
                let phase = if pair.is_shared() {
                    Phase::Hidden
                } else {
                    pair.phase
                };
                moves.extend(any_move(product, pair, symbol, [first, second], phase));
            }
            if pair.is_shared() {
                moves.extend(any_move(product, pair, symbol, [first; 2], pair.phase));
            }
        }
    }
    Ok(moves)
}

fn any_move(
    product: &Product,
    pair: &Pair,
    symbol: Symbol,
    arms: [Option<usize>; 2],
    phase: Phase,
) -> Option<Move> {
    let states = [0, 1].map(|i| Some(product.state(pair, i)?.arms[arms[i]?].target));
    let next = Pair {
        states,
        phase,
        ..pair.clone()
    };
    let curr = Held::plain(symbol.value);
    (states != [None; 2]).then_some(Move {
        symbol,
        curr,
        arms,
        next,
    })
}

fn possible_arms(state: &State, letter: LetterId, meter: &mut Meter) -> Result<Vec<Option<usize>>> {
    let arms = state.arms.iter().filter(|arm| arm.letters.contains(letter));
    let RegisterSet(tested) = tested(arms);
    meter.spend(1 << tested.count_ones().min(31))?;
    let subsets = std::iter::successors(Some(tested), |set| Some(set.checked_sub(1)? & tested));
    let taken = subsets.map(|equal| state.choose(letter, RegisterSet(equal)));
    Ok(taken.collect::<IndexSet<_>>().into_iter().collect())
}
