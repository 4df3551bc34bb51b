//! Finds the texts on which a call can be left out.
//!
//! ```text
//! state Plain, Spaced {
//!     ',' => Quoted { ... }
//!     ' ' => Spaced { cell += [curr]; }
//!     else => Plain { cell += [curr]; }
//! }
//! state Plain { end => [cell] }
//! ```
//!
//! On a text that has no comma and does not end with a space, this callee only appends each byte to
//! one variable, and stops in a state whose `end` writes just that. So its output is the text itself.

use crate::model::{Guard, Item, LetterId, StateId, Transducer, VariableId};

/// A callee that copies in more states is always called, which bounds the time of this analysis.
const MOST_STATES: usize = 32;

/// The bytes for which a text needs its call.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SpecialBytes {
    pub anywhere: Vec<u8>,
    /// As its first or its last.
    pub at_ends: Vec<u8>,
}

/// The bytes without which a text passes through all these callees unchanged, if any text does.
pub(super) fn special_bytes(callees: &[&Transducer]) -> Option<SpecialBytes> {
    let copiers = callees.iter().map(|callee| Copier::of(callee));
    let copiers = copiers.collect::<Option<Vec<_>>>()?;
    let failing = |copies: &dyn Fn(&Copier<'_>, u8) -> bool| -> Vec<u8> {
        let fails = |&byte: &u8| !copiers.iter().all(|copier| copies(copier, byte));
        (0..=u8::MAX).filter(fails).collect()
    };
    let special = SpecialBytes {
        anywhere: failing(&|copier, byte| copier.copies_inside(byte)),
        at_ends: failing(&|copier, byte| copier.copies_at_end(byte)),
    };
    (special.at_ends.len() < 256).then_some(special)
}

struct Copier<'a> {
    callee: &'a Transducer,
    output: VariableId,
    /// The states from which one more copied byte can end the text. Others are left to the call.
    copying: Vec<StateId>,
    /// Those of them that can be reached after the first byte.
    later: Vec<StateId>,
}

impl<'a> Copier<'a> {
    fn of(callee: &'a Transducer) -> Option<Self> {
        let &[Item::Variable(output)] = callee.states[StateId::INITIAL].end_word()?.as_slice()
        else {
            return None;
        };
        let mut copier = Self {
            callee,
            output,
            copying: Vec::new(),
            later: Vec::new(),
        };
        let (mut seen, mut waiting) = (vec![StateId::INITIAL], vec![StateId::INITIAL]);
        while let Some(state) = waiting.pop() {
            let targets = Vec::from_iter((0..=u8::MAX).filter_map(|byte| copier.step(state, byte)));
            if !targets.iter().any(|&target| copier.may_end(target)) {
                continue;
            }
            copier.copying.push(state);
            for target in targets {
                if !copier.later.contains(&target) {
                    copier.later.push(target);
                }
                if !seen.contains(&target) {
                    seen.push(target);
                    waiting.push(target);
                }
            }
            if seen.len() > MOST_STATES {
                return None;
            }
        }
        copier.later.retain(|state| copier.copying.contains(state));
        (callee.extensions.begin.is_empty() && !copier.copying.is_empty()).then_some(copier)
    }

    fn copies_inside(&self, byte: u8) -> bool {
        let goes_on = |target| self.copying.contains(&target);
        (self.later.iter()).all(|&state| self.step(state, byte).is_some_and(goes_on))
    }

    fn copies_at_end(&self, byte: u8) -> bool {
        let is_safe = |target| self.copying.contains(&target) && self.may_end(target);
        (self.copying.iter()).all(|&state| self.step(state, byte).is_some_and(is_safe))
    }

    fn may_end(&self, state: StateId) -> bool {
        self.callee.states[state]
            .end_word()
            .is_some_and(|word| *word == [Item::Variable(self.output)])
    }

    /// The next state, if the step on this byte is sure to append it to the output.
    fn step(&self, state: StateId, byte: u8) -> Option<StateId> {
        let state = &self.callee.states[state];
        let arms = (state.arms.iter()).filter(|arm| arm.letters.contains(LetterId(byte.into())));
        let arm = arms.min_by_key(|arm| arm.rank)?;
        let (update, target) = arm.simple()?;
        let word = update.variables.get(&self.output)?;
        let appends =
            arm.guard == Guard::TRUE && *word == [Item::Variable(self.output), Item::Curr];
        (appends && !state.has_patterns()).then_some(target)
    }
}
