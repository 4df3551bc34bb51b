//! The backward search for a shortest path on which two runs differ.

use std::ops::Range;

use indexmap::map::Entry;
use rustc_hash::FxHashMap;

use super::graph::{Graph, Precision};
use super::pair::Pair;
use super::paths::{Edge, Ending, Explore, NodeId, Paths, StepId};
use super::product::Product;
use super::step::{Equation, Token};
use super::{IndexMap, IndexSet};
use crate::error::{Error, Result};
use crate::search::Meter;
use crate::{DataWord, Value};

/// Says whether an equation is true of the variables that the runs start with.
pub type Holds<'a> = &'a dyn Fn(&Equation) -> bool;

/// What the exact search may spend before the coarse one gets a try.
const HEAD_START: u64 = 10_000;
const MOST_COARSE_STEPS: u64 = 2_000_000;

pub enum Verdict<'p> {
    /// The runs never differ, as long as these equations hold at the roots.
    Same(IndexSet<Equation>),
    /// They differ on this shortest path from a root.
    Differ(Box<Graph<'p>>, Vec<Edge>),
}

/// A shortest non-empty input on which the runs from `root` differ, up to
/// [`Domain::renamings`](super::domain::Domain::renamings). Its new values come from `fresh`.
pub fn difference(
    product: &Product,
    root: &Pair,
    holds: Holds,
    fresh: impl FnMut() -> Value,
    meter: &mut Meter,
) -> Result<Option<DataWord>> {
    let Verdict::Differ(graph, path) = decide(product, std::slice::from_ref(root), holds, meter)?
    else {
        return Ok(None);
    };
    let input = graph.input(root, &path, fresh);
    input.map(Some).ok_or(Error::Unconfirmed(
        "no input follows the path that was found",
    ))
}

/// Whether any non-empty input makes the runs from `roots` differ.
pub fn decide<'p>(
    product: &'p Product<'p>,
    roots: &[Pair],
    holds: Holds,
    meter: &mut Meter,
) -> Result<Verdict<'p>> {
    let with = |precision, meter: &mut Meter| {
        let mut graph = Graph::new(product, roots, precision);
        Ok(match search(&mut graph, holds, meter)? {
            Outcome::Same(equations) => Verdict::Same(equations),
            Outcome::Differ(path) => Verdict::Differ(Box::new(graph), path),
        })
    };
    if let Some(verdict) = meter.attempt(HEAD_START, |meter| with(Precision::Exact, meter))? {
        return Ok(verdict);
    }
    // Runs that have parted ways meet in very many patterns of registers, often to no effect.
    let share = MOST_COARSE_STEPS.min(meter.remaining() / 2);
    match meter.attempt(share, |meter| with(Precision::StatesOnly, meter))? {
        Some(same @ Verdict::Same(_)) => Ok(same),
        _ => with(Precision::Exact, meter),
    }
}

/// A [`Verdict`] without its graph.
pub enum Outcome {
    Same(IndexSet<Equation>),
    Differ(Vec<Edge>),
}

/// Grows `graph` in rounds, so that a short path is found without the whole of it.
pub fn search(graph: &mut impl Explore, holds: Holds, meter: &mut Meter) -> Result<Outcome> {
    let mut claims = Claims::new();
    let mut size = 1;
    loop {
        graph.grow(size, meter)?;
        let paths = graph.paths();
        let mut round = Round::new(paths, &mut claims);
        round.run(&|node| graph.ending(node), holds, meter)?;
        match (round.best, round.at_roots) {
            (Some(path), _) => return Ok(Outcome::Differ(path)),
            (None, equations) if paths.horizon().is_none() => return Ok(Outcome::Same(equations)),
            _ => size = 2 * paths.nodes.len(),
        }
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
        graph: &Paths,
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
    graph: &'a Paths,
    claims: &'a mut Claims,
    /// In the order of their suffixes' lengths.
    obligations: IndexMap<(NodeId, ClaimId), Reason>,
    at_roots: IndexSet<Equation>,
    best: Option<Vec<Edge>>,
    /// Only paths shorter than this are of use.
    bound: u32,
}

impl<'a> Round<'a> {
    fn new(graph: &'a Paths, claims: &'a mut Claims) -> Self {
        Self {
            graph,
            claims,
            obligations: IndexMap::default(),
            at_roots: IndexSet::default(),
            best: None,
            bound: graph.horizon().map_or(u32::MAX, |length| length + 1),
        }
    }

    fn run(
        &mut self,
        ending: &dyn Fn(NodeId) -> Ending,
        holds: Holds,
        meter: &mut Meter,
    ) -> Result<()> {
        for node in 0..self.graph.nodes.len() as NodeId {
            match ending(node) {
                Ending::BothAccept => {
                    let reason = Reason {
                        length: 0,
                        step: 0,
                        next: 0,
                    };
                    self.obligations
                        .insert((node, Claims::EQUAL_OUTPUTS), reason);
                }
                Ending::OneAccepts => {
                    self.record(self.graph.path_to(node));
                    break;
                }
                Ending::Nothing => {}
            }
        }
        meter.spend(self.obligations.len())?;
        let mut index = 0;
        while index < self.obligations.len() {
            let known = self.obligations.len();
            self.discharge(index, holds, meter)?;
            meter.spend(self.obligations.len() - known)?;
            index += 1;
        }
        Ok(())
    }

    fn discharge(&mut self, index: usize, holds: Holds, meter: &mut Meter) -> Result<()> {
        let (&(node, claim), &Reason { length, .. }) =
            self.obligations.get_index(index).expect("it is in range");
        let nodes = &self.graph.nodes;
        let (depth, incoming) = (nodes[node as usize].depth, &nodes[node as usize].incoming);
        meter.spend(incoming.len() / 4)?;
        if depth + length >= self.bound || self.is_implied(node, claim, length) {
            return Ok(());
        }
        if let Some(equation) = self.claims.equation(claim).filter(|_| depth == 0) {
            self.at_roots.insert(equation.clone());
            if !holds(equation) {
                self.record(self.suffix(index).collect());
            }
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
