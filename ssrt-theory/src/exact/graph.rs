//! The pairs that two runs can reach, found breadth first.

use ssrt_dsl::model::{LetterId, RegisterSet, State, tested};

use super::IndexSet;
use super::pair::{Held, Pair, Phase};
use super::paths::{Edge, Ending, Explore, NodeId, Paths, StepId};
use super::product::{Move, Product};
use super::step::{Step, StepKey};
use crate::error::Result;
use crate::plain::PlainArm;
use crate::search::Meter;
use crate::{DataWord, Symbol, Value};

/// Not a name that [`Product::normalize`] gives to a value.
pub const UNHELD: Value = Value(u32::MAX);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// The paths are those that inputs take.
    Exact,
    /// Any guard may go either way, so there are more paths but far fewer pairs.
    StatesOnly,
}

pub struct Graph<'p> {
    pub product: &'p Product<'p>,
    precision: Precision,
    pub pairs: IndexSet<Pair>,
    keys: IndexSet<StepKey>,
    paths: Paths,
}

impl<'p> Graph<'p> {
    pub fn new(product: &'p Product<'p>, roots: &[Pair], precision: Precision) -> Self {
        let mut graph = Self {
            product,
            precision,
            pairs: IndexSet::default(),
            keys: IndexSet::default(),
            paths: Paths::default(),
        };
        for root in roots {
            graph.add(root.clone(), None);
        }
        graph
    }

    fn add_step(&mut self, key: StepKey, meter: &mut Meter) -> Result<StepId> {
        meter.spend(key.len() / 16)?;
        let (index, is_new) = self.keys.insert_full(key);
        if is_new {
            meter.spend(20 + self.keys[index].len())?;
            self.paths
                .steps
                .push(Step::new(self.product, &self.keys[index]));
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
            self.paths.add_node(parent);
        }
        index as NodeId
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

impl Explore for Graph<'_> {
    fn paths(&self) -> &Paths {
        &self.paths
    }

    fn paths_mut(&mut self) -> &mut Paths {
        &mut self.paths
    }

    fn expand(&mut self, source: NodeId, meter: &mut Meter) -> Result<()> {
        let pair = self.pairs[source as usize].clone();
        let moves = match self.precision {
            Precision::Exact => self.product.moves(&pair, UNHELD).collect(),
            Precision::StatesOnly => any_moves(self.product, &pair, meter)?,
        };
        meter.spend(moves.len() * (1 + pair.registers.len() / 16))?;
        let (known, mut edges) = (self.pairs.len(), Vec::new());
        for taken in moves {
            let key = StepKey::of(self.product, &pair, &taken);
            let step = key.map(|key| self.add_step(key, meter)).transpose()?;
            let node = self.add(taken.next, Some(Edge { node: source, step }));
            edges.extend(step.map(|step| (node, step)));
        }
        self.paths.add_edges(source, edges);
        meter.spend((self.pairs.len() - known) * (4 + pair.registers.len() / 4))
    }

    fn ending(&self, node: NodeId) -> Ending {
        let pair = &self.pairs[node as usize];
        match self.product.accepts(pair) {
            [true, true] if !pair.is_shared() => Ending::BothAccept,
            [true, false] | [false, true] => Ending::OneAccepts,
            _ => Ending::Nothing,
        }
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
    let states = [0, 1].map(|i| Some(product.state(pair, i)?.arms[arms[i]?].target()));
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
