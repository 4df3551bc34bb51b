//! Builds only one of two variables that are each other's reverse.
//!
//! ```text
//! _ => { forward += [curr]; backward = [curr, backward]; }
//! ```
//!
//! Every arm gives one the reversed word of the other, and no `end` word needs both.

use std::collections::HashMap;

use super::kinds::{Storage, VariablePlan};
use crate::model::VariableSet;
use crate::model::{IdVec, Item, VariableId, Word};
use crate::plan::transfers::{Transfer, variables_in};

/// Pairs of a variable and the one that it reverses. Both keep to themselves until the end.
pub(super) fn mirrors(
    plans: &IdVec<VariableId, VariablePlan>,
    transfers: &[Transfer],
    ends: &[Word],
) -> Vec<(VariableId, VariableId)> {
    /// A variable's assignments by arm, with `None` for its own content.
    type History = Vec<(usize, Vec<Option<Item>>)>;
    let mut histories: IdVec<VariableId, History> = plans.map(|_| Vec::new());
    let mut mixed = VariableSet::default();
    for (index, transfer) in transfers.iter().enumerate() {
        mixed.absorb(variables_in(&transfer.output).collect());
        for (&target, word) in &transfer.variables {
            for other in variables_in(word).filter(|&other| other != target) {
                mixed.absorb([other, target].into_iter().collect());
            }
            // A text of several bytes is not its own reverse.
            if word
                .iter()
                .any(|item| matches!(item, Item::Text(_) | Item::Count(..)))
            {
                mixed.set(target, true);
            }
            let items = word
                .iter()
                .map(|&item| item.variable().is_none().then_some(item));
            histories[target].push((index, items.collect()));
        }
    }
    let mut candidates: Vec<_> = plans.ids().filter(|&v| !mixed.contains(v)).collect();
    candidates.retain(|&v| plans[v].storage != Storage::Nowhere);
    // Of a pair, build the one that is appended to.
    candidates.sort_by_key(|&v| plans[v].prepended);
    let (mut originals, mut pairs) = (HashMap::new(), Vec::new());
    for variable in candidates {
        let mut reversed = histories[variable].clone();
        reversed.iter_mut().for_each(|(_, word)| word.reverse());
        let together = |other| {
            let both = [Item::Variable(variable), Item::Variable(other)];
            ends.iter()
                .any(|word| both.iter().all(|item| word.contains(item)))
        };
        match originals.remove(&reversed) {
            Some(original) if !together(original) => pairs.push((variable, original)),
            _ => drop(originals.insert(&histories[variable], variable)),
        }
    }
    pairs
}
