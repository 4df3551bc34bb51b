//! What the checks ask of an automaton.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};

use super::{Automaton, Edge, NodeId};
use super::{Column, Columns, Neighbour};
use crate::limits::{Budget, Exhausted};
use crate::model::{Guard, State};

/// Two arms of one rank, at least one with a pattern, that match the same text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tie {
    pub earlier: usize,
    pub later: usize,
    pub example: Example,
}

/// A whole input, around a match.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Example {
    pub before: Option<u8>,
    pub text: Vec<u8>,
    pub after: Vec<u8>,
}

/// A search by breadth: the node and the column by which each node was first reached.
type Parents = HashMap<NodeId, Option<(NodeId, Column)>>;

impl Automaton {
    /// The alternatives, by arm and index, that have a match that is not empty on some input.
    pub fn matching(&self) -> HashSet<(usize, usize)> {
        let matches = self.effects.iter().flat_map(|effect| &effect.matches);
        matches
            .map(|found| (found.arm, found.alternative))
            .collect()
    }

    /// For each arm, whether it matches anywhere that no arm of lower rank without a guard does.
    pub fn winning(&self, state: &State) -> Vec<bool> {
        let mut winning = vec![false; state.arms.len()];
        for effect in self.effects.iter() {
            let arms = effect.matches.iter().map(|found| &state.arms[found.arm]);
            let certain = arms.filter(|arm| arm.guard == Guard::TRUE);
            let lowest = certain.map(|arm| arm.rank).min();
            for found in &effect.matches {
                winning[found.arm] |= lowest.is_none_or(|rank| state.arms[found.arm].rank <= rank);
            }
        }
        winning
    }

    /// Each pair once, with a short example.
    pub fn ties(&self, budget: &mut Budget) -> Result<Vec<Tie>, Exhausted> {
        let mut pairs = Vec::new();
        for effect in self.effects.iter() {
            let mut arms: Vec<_> = effect.matches.iter().map(|found| found.arm).collect();
            arms.dedup();
            budget.spend(arms.len() * arms.len())?;
            let all = arms.iter().flat_map(|&a| arms.iter().map(move |&b| (a, b)));
            let rivals = all.filter(|&(a, b)| {
                let ((rank, pattern), (other_rank, other_pattern)) = (self.arms[a], self.arms[b]);
                a < b && rank == other_rank && (pattern || other_pattern)
            });
            pairs.push(rivals.collect::<Vec<_>>());
        }
        let (mut ties, mut tied) = (Vec::new(), BTreeSet::new());
        if pairs.iter().all(Vec::is_empty) {
            return Ok(ties);
        }
        let (order, parents) = self.search_from_starts();
        // For each pair, the nodes from which one of the two is sure to match again.
        let mut doomed: HashMap<_, Parents> = HashMap::new();
        for node in order {
            // The end of the input comes first, as it makes the plainest example.
            for column in [self.columns.end()]
                .into_iter()
                .chain(0..self.columns.end())
            {
                let edge = self.nodes[node][column];
                for &pair in &pairs[edge.effect.0 as usize] {
                    if tied.contains(&pair) {
                        continue;
                    }
                    let seen = doomed.entry(pair).or_default();
                    if let Some(rest) = self.without_match(edge.target, pair, seen, budget)? {
                        let (start, text) = path(&self.columns, &parents, node);
                        let after = self.columns.example(column).into_iter().chain(rest);
                        tied.insert(pair);
                        ties.push(Tie {
                            earlier: pair.0,
                            later: pair.1,
                            example: Example {
                                before: self.byte_before(start),
                                text,
                                after: after.collect(),
                            },
                        });
                    }
                }
            }
        }
        Ok(ties)
    }

    fn search_from_starts(&self) -> (Vec<NodeId>, Parents) {
        let mut order = self.starts.to_vec();
        let mut parents: Parents = order.iter().map(|&start| (start, None)).collect();
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            done += 1;
            for (column, edge) in self.nodes[node].iter().enumerate() {
                if let Some(target) = edge.target.filter(|target| !parents.contains_key(target)) {
                    parents.insert(target, Some((node, column)));
                    order.push(target);
                }
            }
        }
        (order, parents)
    }

    /// The rest of an input in which neither arm matches again. Nodes that were `seen` have none.
    fn without_match(
        &self,
        from: Option<NodeId>,
        (a, b): (usize, usize),
        seen: &mut Parents,
        budget: &mut Budget,
    ) -> Result<Option<Vec<u8>>, Exhausted> {
        let Some(from) = from else {
            return Ok(Some(Vec::new()));
        };
        let quiet = |edge: &Edge| {
            let mut matches = self.effects[edge.effect].matches.iter();
            matches.all(|found| found.arm != a && found.arm != b)
        };
        let mut queue = VecDeque::from_iter(seen.insert(from, None).is_none().then_some(from));
        while let Some(node) = queue.pop_front() {
            budget.spend(self.nodes[node].len())?;
            for (column, edge) in self.nodes[node].iter().enumerate().rev() {
                match edge.target {
                    _ if !quiet(edge) => {}
                    None => {
                        let (_, mut rest) = path(&self.columns, seen, node);
                        rest.extend(self.columns.example(column));
                        return Ok(Some(rest));
                    }
                    Some(target) if seen.contains_key(&target) => {}
                    Some(target) => {
                        seen.insert(target, Some((node, column)));
                        queue.push_back(target);
                    }
                }
            }
        }
        Ok(None)
    }

    fn byte_before(&self, start: NodeId) -> Option<u8> {
        let bytes = [None, Some(b' '), Some(b'a'), Some(b'\n'), Some(b'\r')];
        let leads_there = |&byte: &Option<u8>| self.starts[Neighbour::of(byte) as usize] == start;
        bytes.into_iter().find(leads_there).flatten()
    }
}

/// Where the search came to `node` from, and by which bytes.
fn path(columns: &Columns, parents: &Parents, mut node: NodeId) -> (NodeId, Vec<u8>) {
    let mut text = Vec::new();
    while let Some((parent, column)) = parents[&node] {
        text.extend(columns.example(column));
        node = parent;
    }
    text.reverse();
    (node, text)
}
