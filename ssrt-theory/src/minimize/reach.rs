//! The patterns in which each state's registers can be equal or unset.

use ssrt_dsl::model::{IdVec, StateId};

use crate::error::Result;
use crate::exact::IndexSet;
use crate::exact::graph::{Graph, Precision};
use crate::exact::pair::Pair;
use crate::exact::paths::Explore;
use crate::exact::product::Product;
use crate::search::Meter;

/// What one machine can reach, as pairs of its product with itself whose halves are the same.
pub struct Reach {
    pairs: IndexSet<Pair>,
    by_state: IdVec<StateId, Vec<usize>>,
    can_accept: Vec<bool>,
}

impl Reach {
    pub fn of(product: &Product, meter: &mut Meter) -> Result<Self> {
        let mut graph = Graph::new(product, &[product.start()], Precision::Exact);
        graph.grow(usize::MAX, meter)?;
        let mut by_state = product.sides[0].model.states.map(|_| Vec::new());
        let mut pending = Vec::new();
        for (node, pair) in graph.pairs.iter().enumerate() {
            by_state[pair.states[0].expect("the halves reject together")].push(node);
            pending.extend(product.accepts(pair)[0].then_some(node));
        }
        let mut can_accept = vec![false; graph.paths().nodes.len()];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut can_accept[node], true) {
                let incoming = graph.paths().nodes[node].incoming.iter();
                pending.extend(incoming.map(|&(source, _)| source as usize));
            }
        }
        Ok(Self {
            pairs: graph.pairs,
            by_state,
            can_accept,
        })
    }

    pub fn at(&self, state: StateId) -> impl Iterator<Item = &Pair> + Clone {
        self.by_state[state].iter().map(|&node| &self.pairs[node])
    }

    /// `pair` must be normalized.
    pub fn contains(&self, pair: &Pair) -> bool {
        self.pairs.contains(pair)
    }

    /// Whether some input leads from `pair`, which must be normalized, to acceptance.
    pub fn can_accept(&self, pair: &Pair) -> bool {
        self.pairs
            .get_index_of(pair)
            .is_some_and(|node| self.can_accept[node])
    }
}
