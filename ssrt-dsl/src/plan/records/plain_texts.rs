//! Finds the texts on which a call can be left out.
//!
//! ```text
//! state Plain { ',' | '"' => Quoted { ... } else => { cell += [curr]; } end => [cell] }
//! ```
//!
//! On a text without a comma or a quote, this callee stays in its first state and only appends each
//! byte to the one variable that its `end` writes. So its output is the text itself.

use crate::model::{Guard, Item, LetterId, StateId, Transducer};

/// The bytes without which a text passes through all these callees unchanged, if any text does.
pub(super) fn special_bytes(callees: &[&Transducer]) -> Option<Vec<u8>> {
    let is_special = |&byte: &u8| !callees.iter().all(|callee| copies(callee, byte));
    Some((0..=u8::MAX).filter(is_special).collect::<Vec<_>>()).filter(|special| special.len() < 256)
}

fn copies(callee: &Transducer, byte: u8) -> bool {
    let state = &callee.states[StateId::INITIAL];
    let Some(&[Item::Variable(output)]) = state.end.as_deref() else {
        return false;
    };
    let arms = (state.arms.iter()).filter(|arm| arm.letters.contains(LetterId(byte.into())));
    let appends = arms.min_by_key(|arm| arm.rank).is_some_and(|arm| {
        let word = arm.update.variables.get(&output);
        arm.guard == Guard::TRUE
            && arm.target == StateId::INITIAL
            && word.is_some_and(|word| *word == [Item::Variable(output), Item::Curr])
    });
    appends && !state.has_patterns() && callee.extensions.begin.is_empty()
}
