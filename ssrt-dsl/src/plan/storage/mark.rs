//! Keeps a variable in the output buffer, behind the settled output.
//!
//! ```text
//! ' ' => { spaces += [curr]; }    '\n' => { spaces = []; }    else => { emit [spaces, curr]; spaces = []; }
//! ```
//!
//! The output never grows while the variable stays, so its content is already in its final place.

use crate::model::VariableSet;
use crate::model::{Item, VariableId, Word};
use crate::plan::transfers::{Transfer, variables_in};

/// The busiest variable that can lie just behind the settled output.
pub(super) fn best_mark(
    mut candidates: VariableSet,
    transfers: &[Transfer],
    ends: &[Word],
) -> Option<VariableId> {
    let not_first = |word: &Word| variables_in(word.get(1..).unwrap_or_default()).collect();
    for word in ends {
        candidates = candidates.difference(not_first(word));
    }
    for transfer in transfers {
        candidates = candidates.difference(not_first(&transfer.output));
        if !transfer.output.is_empty() {
            // The output cannot grow while something that stays lies behind it.
            let mut gone = transfer.discarded();
            gone.absorb(variables_in(&transfer.output).collect());
            candidates = candidates.difference(transfer.held.0.difference(gone));
        }
        for (&target, word) in &transfer.variables {
            let own = usize::from(word.first() == Some(&Item::Variable(target)));
            candidates = candidates.difference(variables_in(&word[own..]).collect());
        }
    }
    let writes = |v| {
        transfers
            .iter()
            .filter(|transfer| transfer.variables.contains_key(&v))
            .count()
    };
    candidates.iter().max_by_key(|&v| writes(v))
}
