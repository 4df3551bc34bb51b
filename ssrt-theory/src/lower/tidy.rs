//! Takes from a lowered machine the guesses that never come true, and the variables that do not count.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::machine::{Atom, Edge, Effect, FINAL, INITIAL, Lowered, StateIndex, joined};
use crate::error::Result;
use crate::exact::IndexSet;
use crate::search::Meter;

/// For each state, the sources and effects of the edges that lead to it.
type Incoming = Vec<Vec<(StateIndex, usize)>>;

impl Lowered {
    /// Afterwards every state but the initial one can accept, and each of its variables can be
    /// non-empty and can reach the output.
    pub fn tidied(mut self, meter: &mut Meter) -> Result<Self> {
        meter.spend(2 * self.edge_count())?;
        let live = self.live_variables();
        for edges in &mut self.edges {
            edges.retain(|edge| live[edge.target].is_some());
        }
        let filled = self.filled_variables();
        let needed = live.iter().zip(&filled).map(|sets| match sets {
            (Some(live), Some(filled)) => live.intersection(filled).collect(),
            _ => Vec::new(),
        });
        let mut needed: Vec<Vec<usize>> = needed.collect();
        needed[FINAL] = vec![0];
        self.keep_variables(needed);
        while self.merge_twins() {
            meter.spend(self.edge_count())?;
        }
        self.settled = self.settled_variables();
        Ok(self)
    }

    fn edge_count(&self) -> usize {
        self.edges.iter().map(Vec::len).sum()
    }

    fn incoming(&self) -> Incoming {
        let mut incoming = vec![Vec::new(); self.edges.len()];
        for (source, edges) in self.edges.iter().enumerate() {
            for edge in edges {
                incoming[edge.target].push((source, edge.effect));
            }
        }
        incoming
    }

    /// `None` for a state that cannot accept.
    fn live_variables(&self) -> Vec<Option<FixedBitSet>> {
        let incoming = self.incoming();
        let output = FixedBitSet::from_iter([0]);
        spread(self.edges.len(), FINAL, output, |state, live, reach| {
            for &(source, effect) in &incoming[state] {
                let words = live
                    .ones()
                    .filter_map(|x| self.effects[effect].words.get(x));
                let read = words.flatten().filter_map(|atom| match *atom {
                    Atom::Variable(variable) => Some(variable),
                    _ => None,
                });
                reach(source, read.collect());
            }
        })
    }

    fn filled_variables(&self) -> Vec<Option<FixedBitSet>> {
        let none = FixedBitSet::new();
        spread(self.edges.len(), INITIAL, none, |state, filled, reach| {
            let fills = |atom: &Atom| !matches!(*atom, Atom::Variable(x) if !filled.contains(x));
            for edge in &self.edges[state] {
                let words = self.effect(edge).words.iter().enumerate();
                let words = words.filter(|(_, word)| word.iter().any(fills));
                reach(edge.target, words.map(|(variable, _)| variable).collect());
            }
        })
    }

    /// Numbers the variables that each state keeps from 0.
    fn keep_variables(&mut self, kept: Vec<Vec<usize>>) {
        let mut lists = IndexSet::default();
        let list_of = Vec::from_iter(kept.into_iter().map(|list| lists.insert_full(list).0));
        let (old, mut known) = (std::mem::take(&mut self.effects), FxHashMap::default());
        for (source, edges) in self.edges.iter_mut().enumerate() {
            for edge in edges {
                let (before, after) = (list_of[source], list_of[edge.target]);
                let entry = known.entry((before, edge.effect, after));
                edge.effect = *entry.or_insert_with(|| {
                    let effect = renumbered(&old[edge.effect], &lists[before], &lists[after]);
                    self.effects.insert_full(effect).0
                });
            }
        }
    }

    /// Makes one of the states that have the same edges. Says whether another round is worthwhile.
    fn merge_twins(&mut self) -> bool {
        let mut old = std::mem::take(&mut self.edges).into_iter();
        let mut states: Vec<Vec<Edge>> = old.by_ref().take(2).collect();
        let mut distinct = IndexSet::default();
        let others = old.map(|edges| 2 + distinct.insert_full(joined(edges)).0);
        let names: Vec<_> = [INITIAL, FINAL].into_iter().chain(others).collect();
        states.extend(distinct);
        for edge in states.iter_mut().flatten() {
            edge.target = names[edge.target];
        }
        self.edges = states.into_iter().map(joined).collect();
        self.edges.len() * 10 < names.len() * 9
    }

    fn settled_variables(&self) -> Vec<Option<usize>> {
        let incoming = self.incoming();
        // The outer `None` is for a state of which no edge has been seen.
        let mut settled = vec![None; self.edges.len()];
        settled[FINAL] = Some(Some(0));
        let mut pending = vec![FINAL];
        while let Some(state) = pending.pop() {
            for &(source, effect) in &incoming[state] {
                let word = (settled[state].flatten()).map(|x| &self.effects[effect].words[x][..]);
                let first = match word {
                    Some(&[Atom::Variable(first), ..]) => Some(first),
                    _ => None,
                };
                let agreed = first.filter(|_| settled[source].is_none_or(|known| known == first));
                if settled[source].replace(agreed) != Some(agreed) {
                    pending.push(source);
                }
            }
        }
        settled.into_iter().map(Option::flatten).collect()
    }
}

/// The least sets, one for each state that is reached, which hold all that `step` passes on.
fn spread(
    states: usize,
    start: StateIndex,
    first: FixedBitSet,
    step: impl Fn(StateIndex, &FixedBitSet, &mut dyn FnMut(StateIndex, FixedBitSet)),
) -> Vec<Option<FixedBitSet>> {
    let mut sets = vec![None; states];
    sets[start] = Some(first);
    let mut pending = VecDeque::from([start]);
    while let Some(state) = pending.pop_front() {
        let set = sets[state].clone().unwrap_or_default();
        step(state, &set, &mut |next, more| {
            if !sets[next].as_ref().is_some_and(|set| more.is_subset(set)) {
                sets[next].get_or_insert_default().union_with(&more);
                pending.push_back(next);
            }
        });
    }
    sets
}

fn renumbered(effect: &Effect, before: &[usize], after: &[usize]) -> Effect {
    let renamed = |atom: &Atom| match atom {
        Atom::Variable(variable) => before.binary_search(variable).ok().map(Atom::Variable),
        other => Some(*other),
    };
    let word = |&variable: &usize| {
        let atoms = effect.words.get(variable).into_iter().flatten();
        atoms.filter_map(renamed).collect()
    };
    Effect {
        words: after.iter().map(word).collect(),
        tallies: effect.tallies.clone(),
    }
}
