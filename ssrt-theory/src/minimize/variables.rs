//! Fewer live variables in a state: none that is empty, a copy, or always next to another.

use std::collections::{BTreeMap, BTreeSet};

use ssrt_dsl::liveness::liveness;
use ssrt_dsl::model::{IdVec, Item, State, StateId, Transducer, Update, VariableId, Word};

use super::Work;
use super::contents::{Classes, contents};
use super::form::words_mut;
use crate::error::Result;
use crate::plain::{PlainArm, predecessors};

type Couple = (VariableId, VariableId);

impl Work<'_, '_> {
    pub fn drop_empty_variables(&mut self) -> Result<()> {
        let classes = classes(&self.model);
        for (state, filled) in self.model.states.iter_mut().zip(classes.iter()) {
            let may_write = |item: &Item| item.variable().is_none_or(|x| filled.contains_key(&x));
            words_mut(state).for_each(|word| word.retain(may_write));
        }
        Ok(())
    }

    /// Where `y` follows `x` in every output that has either, keeps both in `x`.
    pub fn join_neighbours(&mut self) -> Result<()> {
        let next = neighbours(&self.model).map(|couples| BTreeMap::from_iter(couples.clone()));
        let followers = next.map(|next| BTreeSet::from_iter(next.values().copied()));
        for (id, state) in next.ids().zip(self.model.states.iter_mut()) {
            for arm in &mut state.arms {
                let target = arm.target();
                let (next, words) = (&next[target], &mut arm.update_mut().variables);
                for &head in next.keys().filter(|x| !followers[target].contains(x)) {
                    let chain = std::iter::successors(Some(head), |x| next.get(x).copied());
                    let joined = chain.filter_map(|x| words.remove(&x)).flatten().collect();
                    words.insert(head, joined);
                }
            }
            let stays = |item: &Item| item.variable().is_none_or(|x| !followers[id].contains(&x));
            words_mut(state).for_each(|word| word.retain(stays));
        }
        Ok(())
    }

    pub fn merge_copies_with_a_common_neighbour(&mut self) -> Result<()> {
        self.merge_copies(|state, (x, y)| !sides_of(state, x).is_disjoint(&sides_of(state, y)))
    }

    pub fn merge_any_copies(&mut self) -> Result<()> {
        self.merge_copies(|_, _| true)
    }

    /// Keeps one of two variables with equal contents, where it can serve both without a copy.
    fn merge_copies(&mut self, wanted: fn(&State, Couple) -> bool) -> Result<()> {
        let mut classes = classes(&self.model);
        let sources = predecessors(&self.model);
        for id in classes.ids() {
            let variables: Vec<_> = classes[id].keys().copied().collect();
            for couple in couples(&variables).filter(|(x, y)| x < y) {
                if !are_equal(&classes[id], couple) || !wanted(&self.model.states[id], couple) {
                    continue;
                }
                let merges = merges(&self.model, &classes, id, couple).unwrap_or_default();
                self.meter.spend(4 + 4 * merges.len())?;
                for (id, (kept, dropped)) in merges {
                    classes[id].remove(&dropped);
                    let items = words_mut(&mut self.model.states[id]).flatten();
                    items
                        .filter(|item| **item == Item::Variable(dropped))
                        .for_each(|item| *item = Item::Variable(kept));
                    for &source in &sources[id] {
                        let arms = self.model.states[source]
                            .arms
                            .iter_mut()
                            .filter(|arm| arm.target() == id);
                        arms.for_each(|arm| _ = arm.update_mut().variables.remove(&dropped));
                    }
                }
            }
        }
        Ok(())
    }
}

fn classes(model: &Transducer) -> IdVec<StateId, Classes> {
    contents(model).map(|known| known.clone().map(|known| known.classes).unwrap_or_default())
}

fn are_equal(classes: &Classes, (x, y): Couple) -> bool {
    classes.contains_key(&x) && classes.get(&x) == classes.get(&y)
}

fn couples(variables: &[VariableId]) -> impl Iterator<Item = Couple> {
    let all = variables
        .iter()
        .flat_map(|&x| variables.iter().map(move |&y| (x, y)));
    all.filter(|(x, y)| x != y)
}

fn position(word: &Word, variable: VariableId) -> Option<usize> {
    word.iter()
        .position(|&item| item == Item::Variable(variable))
}

/// The variable that `update` moves `variable` into, and where in its word.
fn destination(update: &Update, variable: VariableId) -> Option<(VariableId, usize)> {
    update
        .variables
        .iter()
        .find_map(|(&x, word)| Some((x, position(word, variable)?)))
}

/// For each state, the live `(x, y)` that no output parts.
fn neighbours(model: &Transducer) -> IdVec<StateId, BTreeSet<Couple>> {
    let (live, incoming) = (liveness(model), predecessors(model));
    let mut joined: IdVec<StateId, BTreeSet<_>> =
        live.map(|live| couples(&Vec::from_iter(live.variables())).collect());
    let mut pending: BTreeSet<_> = live.ids().collect();
    while let Some(id) = pending.pop_last() {
        let state = &model.states[id];
        let stay_together = |&(x, y): &Couple| {
            let in_end = |end| position(end, x).map(|i| i + 1) == position(end, y);
            state.end_word().is_none_or(in_end)
                && state
                    .arms
                    .iter()
                    .all(|arm| match [x, y].map(|v| destination(arm.update(), v)) {
                        [Some((x, i)), Some((y, j))] if x == y => i + 1 == j,
                        [Some((x, i)), Some((y, 0))] => {
                            i + 1 == arm.update().variables[&x].len()
                                && joined[arm.target()].contains(&(x, y))
                        }
                        places => places == [None; 2],
                    })
        };
        let kept: BTreeSet<_> = joined[id].iter().copied().filter(stay_together).collect();
        if kept.len() < joined[id].len() {
            joined[id] = kept;
            pending.extend(&incoming[id]);
        }
    }
    joined
}

/// The variables that stand just before or after `variable` in some word of `state`.
fn sides_of(state: &State, variable: VariableId) -> BTreeSet<(bool, VariableId)> {
    let words = state
        .arms
        .iter()
        .flat_map(|arm| arm.update().variables.values())
        .chain(state.end_word());
    let beside = |pair: &[Item]| match *pair {
        [Item::Variable(x), Item::Variable(y)] if y == variable => Some((false, x)),
        [Item::Variable(x), Item::Variable(y)] if x == variable => Some((true, y)),
        _ => None,
    };
    words
        .flat_map(|word| word.windows(2))
        .filter_map(beside)
        .collect()
}

/// The merges that this one takes: an arm that reads both must move them into two that merge too.
fn merges(
    model: &Transducer,
    classes: &IdVec<StateId, Classes>,
    start: StateId,
    couple: Couple,
) -> Option<BTreeMap<StateId, Couple>> {
    let mut merges = BTreeMap::from([(start, couple)]);
    let mut pending = vec![start];
    while let Some(id) = pending.pop() {
        let (state, (x, y)) = (&model.states[id], merges[&id]);
        if state
            .end_word()
            .is_some_and(|end| position(end, x).and(position(end, y)).is_some())
        {
            return None;
        }
        for arm in &state.arms {
            let [Some((x, _)), Some((y, _))] = [x, y].map(|v| destination(arm.update(), v)) else {
                continue;
            };
            let next = (x.min(y), x.max(y));
            match merges.insert(arm.target(), next) {
                None if x != y && are_equal(&classes[arm.target()], next) => {
                    pending.push(arm.target())
                }
                Some(known) if known == next => {}
                _ => return None,
            }
        }
    }
    Some(merges)
}
