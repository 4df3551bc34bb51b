//! The backward search for a shortest path on which two runs differ.

use std::ops::Range;

use indexmap::map::Entry;
use rustc_hash::FxHashMap;

use super::graph::{Edge, Graph, NodeId, Precision, StepId};
use super::pair::Pair;
use super::product::Product;
use super::step::{Equation, Token};
use super::{IndexMap, IndexSet};
use crate::error::{Error, Result};
use crate::search::Meter;
use crate::{DataWord, Value};

/// Says whether an equation is true of the variables that the runs start with.
pub type Holds<'a> = &'a mut dyn FnMut(&Equation) -> bool;

/// What the exact search may spend before the coarse one gets a try.
const HEAD_START: u64 = 300_000;

/// A shortest non-empty input on which the runs from `root` differ, up to
/// [`Domain::renamings`](super::domain::Domain::renamings). Its new values come from `fresh`.
pub fn difference(
    product: &Product,
    root: &Pair,
    holds: Holds,
    fresh: impl FnMut() -> Value,
    meter: &mut Meter,
) -> Result<Option<DataWord>> {
    let roots = std::slice::from_ref(root);
    let mut graph = Graph::new(product, roots, Precision::Exact);
    let mut found = meter.attempt(HEAD_START, |meter| search(&mut graph, holds, meter))?;
    if found.is_none() {
        // Runs that have parted ways meet in very many patterns of registers, often to no effect.
        graph = Graph::new(product, roots, Precision::StatesOnly);
        let share = meter.remaining() / 10;
        if let Some(None) = meter.attempt(share, |meter| search(&mut graph, holds, meter))? {
            return Ok(None);
        }
        graph = Graph::new(product, roots, Precision::Exact);
        found = Some(search(&mut graph, holds, meter)?);
    }
    let Some(path) = found.flatten() else {
        return Ok(None);
    };
    let input = graph.input(root, &path, fresh);
    input.map(Some).ok_or(Error::Unconfirmed(
        "no input follows the path that was found",
    ))
}

/// A shortest path from a root on which the runs differ. It grows `graph` only as far as it must.
pub fn search(graph: &mut Graph, holds: Holds, meter: &mut Meter) -> Result<Option<Vec<Edge>>> {
    let mut claims = Claims::new();
    let mut size = 1;
    loop {
        graph.grow(size, meter)?;
        let path = Round::new(graph, &mut claims).run(holds, meter)?;
        if path.is_some() || graph.horizon().is_none() {
            return Ok(path);
        }
        size = 2 * graph.nodes.len();
    }
}

type ClaimId = u32;

/// The equations met so far, and what undoing a step makes of each.
struct Claims {
    /// `None` claims that the outputs are equal.
    all: IndexSet<Option<Equation>>,
    undone: FxHashMap<(ClaimId, StepId), Option<Range<u32>>>,
    parts: Vec<ClaimId>,
}

impl Claims {
    const EQUAL_OUTPUTS: ClaimId = 0;

    fn new() -> Self {
        Self {
            all: IndexSet::from_iter([None]),
            undone: FxHashMap::default(),
            parts: Vec::new(),
        }
    }

    fn equation(&self, claim: ClaimId) -> Option<&Equation> {
        self.all[claim as usize].as_ref()
    }

    fn undo(
        &mut self,
        graph: &Graph,
        claim: ClaimId,
        step: StepId,
        meter: &mut Meter,
    ) -> Result<Option<&[ClaimId]>> {
        let range = match self.undone.get(&(claim, step)) {
            Some(range) => range.clone(),
            None => {
                let start = self.parts.len() as u32;
                let before = graph.steps[step as usize].undo(self.equation(claim));
                let holds = before.is_some();
                for equation in before.into_iter().flatten() {
                    meter.spend(2 + (equation[0].len() + equation[1].len()) / 4)?;
                    self.parts
                        .push(self.all.insert_full(Some(equation)).0 as ClaimId);
                }
                let range = holds.then_some(start..self.parts.len() as u32);
                self.undone.insert((claim, step), range.clone());
                meter.spend(2)?;
                range
            }
        };
        Ok(range.map(|range| &self.parts[range.start as usize..range.end as usize]))
    }
}

/// Why a claim must hold at a node: a suffix of this length, whose first step leads to the
/// obligation with the index `next`.
#[derive(Clone, Copy)]
struct Reason {
    length: u32,
    step: StepId,
    next: u32,
}

/// One search of the graph as it stands.
struct Round<'a> {
    graph: &'a Graph<'a>,
    claims: &'a mut Claims,
    /// In the order of their suffixes' lengths.
    obligations: IndexMap<(NodeId, ClaimId), Reason>,
    best: Option<Vec<Edge>>,
    /// Only paths shorter than this are of use.
    bound: u32,
}

impl<'a> Round<'a> {
    fn new(graph: &'a Graph<'a>, claims: &'a mut Claims) -> Self {
        Self {
            graph,
            claims,
            obligations: IndexMap::default(),
            best: None,
            bound: graph.horizon().map_or(u32::MAX, |length| length + 1),
        }
    }

    fn run(mut self, holds: Holds, meter: &mut Meter) -> Result<Option<Vec<Edge>>> {
        for (node, pair) in (0..).zip(&self.graph.pairs) {
            match self.graph.product.accepts(pair) {
                [true, true] if !pair.is_shared() => {
                    let reason = Reason {
                        length: 0,
                        step: 0,
                        next: 0,
                    };
                    self.obligations
                        .insert((node, Claims::EQUAL_OUTPUTS), reason);
                }
                [true, false] | [false, true] => {
                    self.record(self.graph.path_to(node));
                    break;
                }
                _ => {}
            }
        }
        let mut index = 0;
        while index < self.obligations.len() {
            self.discharge(index, holds, meter)?;
            index += 1;
        }
        Ok(self.best)
    }

    fn discharge(&mut self, index: usize, holds: Holds, meter: &mut Meter) -> Result<()> {
        let (&(node, claim), &Reason { length, .. }) =
            self.obligations.get_index(index).expect("it is in range");
        let nodes = &self.graph.nodes;
        let (depth, incoming) = (nodes[node as usize].depth, &nodes[node as usize].incoming);
        meter.spend(1 + incoming.len() / 4)?;
        if depth + length >= self.bound || self.is_implied(node, claim, length) {
            return Ok(());
        }
        if depth == 0
            && self
                .claims
                .equation(claim)
                .is_some_and(|equation| !holds(equation))
        {
            self.record(self.suffix(index).collect());
        }
        for &(source, step) in incoming {
            if nodes[source as usize].depth + 1 + length >= self.bound {
                break;
            }
            let Some(parts) = self.claims.undo(self.graph, claim, step, meter)? else {
                let mut path = self.graph.path_to(source);
                path.push(Edge {
                    node,
                    step: Some(step),
                });
                path.extend(self.suffix(index));
                self.record(path);
                break;
            };
            for &part in parts {
                if let Entry::Vacant(entry) = self.obligations.entry((source, part)) {
                    entry.insert(Reason {
                        length: length + 1,
                        step,
                        next: index as u32,
                    });
                }
            }
        }
        Ok(())
    }

    /// Whether a claim is `x y = u v` where `x = u` and `y = v` are owed already. Without this,
    /// variables that are cleared or permuted at will would yield every subset or order of them.
    fn is_implied(&self, node: NodeId, claim: ClaimId, length: u32) -> bool {
        let Some([left, right]) = self.claims.equation(claim) else {
            return false;
        };
        let is_owed = |(&x, &u): (&Token, &Token)| {
            let claim = self.claims.all.get_index_of(&Some([vec![x], vec![u]]));
            let reason = claim.and_then(|claim| self.obligations.get(&(node, claim as ClaimId)));
            (x, u) == (Token::Hidden, Token::Hidden) || reason.is_some_and(|r| r.length <= length)
        };
        left.len() > 1 && left.len() == right.len() && left.iter().zip(right).all(is_owed)
    }

    /// The path from an obligation's node to the end of the input.
    fn suffix(&self, index: usize) -> impl Iterator<Item = Edge> {
        let mut reason = self.obligations[index];
        (0..reason.length).map(move |_| {
            let step = Some(reason.step);
            let (&(node, _), &next) = self
                .obligations
                .get_index(reason.next as usize)
                .expect("it is in range");
            reason = next;
            Edge { node, step }
        })
    }

    fn record(&mut self, path: Vec<Edge>) {
        self.bound = path.len() as u32;
        self.best = Some(path);
    }
}
