//! What holds on every path to a state: which variables are empty or equal, which registers unset.

use std::collections::{BTreeMap, BTreeSet};

use ssrt_dsl::model::{Arm, IdVec, Item, RegisterSet, StateId, Transducer, Value, VariableId};

use super::partition::number;
use crate::plain::PlainArm;
use crate::unsupported::refused;

/// For each variable that may hold something, a number that only its equals share.
pub type Classes = BTreeMap<VariableId, usize>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Contents {
    pub classes: Classes,
    pub maybe_set: RegisterSet,
}

/// `None` for a state that no path reaches. `model` must be in explicit form, but for those.
pub fn contents(model: &Transducer) -> IdVec<StateId, Option<Contents>> {
    let mut known = model.states.map(|_| None);
    known[StateId::INITIAL] = Some(Contents {
        classes: BTreeMap::new(),
        maybe_set: RegisterSet::default(),
    });
    let mut pending = BTreeSet::from([StateId::INITIAL]);
    while let Some(state) = pending.pop_first() {
        let Some(before) = known[state].clone() else {
            continue;
        };
        for arm in &model.states[state].arms {
            let mut after = before.after(model, arm);
            if let Some(other) = &known[arm.target()] {
                after = after.meet(other);
            }
            if known[arm.target()].as_ref() != Some(&after) {
                known[arm.target()] = Some(after);
                pending.insert(arm.target());
            }
        }
    }
    known
}

impl Contents {
    fn after(&self, model: &Transducer, arm: &Arm) -> Self {
        let part = |&item: &Item| match item {
            Item::Variable(variable) => self.classes.get(&variable).map(|&class| Ok(class)),
            symbol => Some(Err(symbol)),
        };
        let words = arm.update().variables.iter();
        let words = words.map(|(&x, word)| (x, word.iter().filter_map(part).collect::<Vec<_>>()));
        let is_set = |&register: &_| match arm.update().stored(register) {
            Value::Curr => true,
            Value::Register(source) => self.maybe_set.contains(source),
            Value::Computed(_) => refused(),
        };
        Self {
            classes: classes(words.filter(|(_, word)| !word.is_empty())),
            maybe_set: model.registers.ids().filter(is_set).collect(),
        }
    }

    fn meet(&self, other: &Self) -> Self {
        let filled: BTreeSet<_> = self.classes.keys().chain(other.classes.keys()).collect();
        let both = |x: &VariableId| (*x, (self.classes.get(x), other.classes.get(x)));
        Self {
            classes: classes(filled.into_iter().map(both)),
            maybe_set: RegisterSet(self.maybe_set.0 | other.maybe_set.0),
        }
    }
}

fn classes<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = (VariableId, K)>) -> Classes {
    let (variables, keys): (Vec<_>, Vec<_>) = keys.unzip();
    let numbers: Vec<_> = number(keys.into_iter());
    variables.into_iter().zip(numbers).collect()
}
