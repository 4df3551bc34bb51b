//! Partition refinement: the coarsest colouring in which like states have like successors.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

use ssrt_dsl::model::{IdVec, StateId};

use crate::error::Result;
use crate::exact::IndexSet;
use crate::search::Meter;

pub type Colours = IdVec<StateId, usize>;

/// Numbers the distinct keys from 0, in the order that they first occur.
pub fn number<K: Hash + Eq, C: FromIterator<usize>>(keys: impl Iterator<Item = K>) -> C {
    let mut seen = IndexSet::default();
    keys.map(|key| seen.insert_full(key).0).collect()
}

/// Splits `colours` until states of one colour have successors of the same colours, in order.
pub fn refine(
    mut colours: Colours,
    successors: &IdVec<StateId, Vec<Option<StateId>>>,
    meter: &mut Meter,
) -> Result<Colours> {
    let mut predecessors = successors.map(|_| Vec::new());
    let mut sizes = vec![0; colours.len()];
    for (state, targets) in successors.entries() {
        targets
            .iter()
            .flatten()
            .for_each(|&target| predecessors[target].push(state));
        sizes[colours[state]] += 1;
    }
    // Only a state with a recoloured successor can have come to differ from its fellows.
    let mut touched: BTreeSet<_> = colours.ids().collect();
    while !touched.is_empty() {
        let mut blocks: BTreeMap<usize, BTreeMap<Vec<_>, Vec<StateId>>> = BTreeMap::new();
        for state in std::mem::take(&mut touched) {
            meter.spend(1 + successors[state].len() / 8)?;
            let after = successors[state]
                .iter()
                .map(|target| target.map(|t| colours[t]));
            blocks
                .entry(colours[state])
                .or_default()
                .entry(after.collect())
                .or_default()
                .push(state);
        }
        for (colour, groups) in blocks {
            let mut groups: Vec<_> = groups.into_values().collect();
            groups.sort_by_key(Vec::len);
            if groups.iter().map(Vec::len).sum::<usize>() == sizes[colour] {
                groups.pop();
            }
            for group in groups {
                for &state in &group {
                    colours[state] = sizes.len();
                    touched.extend(&predecessors[state]);
                }
                sizes[colour] -= group.len();
                sizes.push(group.len());
            }
        }
    }
    Ok(colours)
}
