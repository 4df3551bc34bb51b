//! One straight-line step for a small transducer over alphabets.
//!
//! Which arm fits depends on the data, and a wrong guess costs the processor more than doing
//! every cheap operation and keeping the results that count. A *case* is a state, a letter and
//! the registers that equal `curr`; each operation gets the cases in which it counts.

use super::steps::{Step, outcomes, tested};
use super::{Op, Part, Place, Side, StatePlan, Storage, VariablePlan};
use crate::model::{
    IdVec, Item, LetterId, RegisterId, RegisterSet, StateId, Transducer, Value, VariableId,
};

/// The cases are the bits of a word.
const MOST_CASES: usize = 64;
/// With more, the wasted work outweighs the wrong guesses.
const MOST_EFFECTS: usize = 6;

#[derive(Debug, Clone)]
pub struct BranchFree {
    /// A case's number is its state's, then its letter's, then one bit for each of these.
    pub tested: RegisterSet,
    /// The cases left to the ordinary arms: rejections, costly arms, and those taken only once.
    pub ordinary: u64,
    pub effects: Vec<(Condition, Effect)>,
    /// What each register that may change takes.
    pub stores: Vec<(RegisterId, Choice<Value>)>,
    pub target: Choice<StateId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Always,
    Equal(RegisterId),
    Unequal(RegisterId),
    Cases(u64),
}

/// The last value whose condition holds; the first one's need not be tested.
pub type Choice<T> = Vec<(Condition, T)>;

#[derive(Debug, Clone)]
pub enum Effect {
    Clear(VariableId),
    Commit,
    /// The letter is `None` for that of a bare `curr`.
    Push(Place, Side, Value, Choice<Option<LetterId>>),
}

/// An operation less its letter, with the mark's variable as the output that it lies in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Clear(VariableId),
    Commit,
    Push(Side, Value),
}

/// One operation that several cases share, with each one's letter.
struct Merged {
    place: Place,
    kind: Kind,
    letters: Vec<(usize, Option<LetterId>)>,
}

struct Case<'a> {
    number: usize,
    state: StateId,
    equal: RegisterSet,
    step: &'a Step,
}

pub(super) fn plan(
    transducer: &Transducer,
    states: &[StatePlan],
    variables: &IdVec<VariableId, VariablePlan>,
) -> Option<BranchFree> {
    let models = states.iter().map(|state| &transducer.states[state.id]);
    let registers: RegisterSet = models.flat_map(|state| tested(state).iter()).collect();
    let (count, letters) = (registers.iter().count(), transducer.sides.letter_count());
    if count > 3 || (states.len() * letters) << count > MOST_CASES {
        return None;
    }
    let (mut cases, mut ordinary, mut number) = (Vec::new(), 0, 0);
    for state in states {
        for letter in (0..letters as u32).map(LetterId) {
            for equal in outcomes(registers) {
                let arm = transducer.states[state.id].choose(letter, equal);
                let step = state.steps.iter().find(|step| Some(step.arm) == arm);
                match step.filter(|s| is_cheap(s, variables) && leads(states, s.target, state.id)) {
                    Some(step) => cases.push(Case {
                        number,
                        state: state.id,
                        equal,
                        step,
                    }),
                    None => ordinary |= 1 << number,
                }
                number += 1;
            }
        }
    }
    let differ =
        |a: &Step, b: &Step| (&a.ops, &a.stores, a.target) != (&b.ops, &b.stores, b.target);
    let saves_a_branch = |a: &Case| {
        cases
            .iter()
            .any(|b| a.state == b.state && differ(a.step, b.step))
    };
    let merged = merge(&cases, variables);
    if !cases.iter().any(saves_a_branch) || merged.len() > MOST_EFFECTS {
        return None;
    }
    let cases = Cases { cases, registers };
    Some(BranchFree {
        tested: registers,
        ordinary,
        effects: merged.iter().map(|merged| cases.effect(merged)).collect(),
        stores: cases.stores(),
        target: cases.choice(&cases.each(|step| step.target)),
    })
}

fn is_cheap(step: &Step, variables: &IdVec<VariableId, VariablePlan>) -> bool {
    step.ops.len() <= MOST_EFFECTS
        && step.ops.iter().all(|op| match op {
            Op::Clear(variable) => variables[*variable].storage != Storage::Rope,
            Op::Commit | Op::Put(_, _, Part::Symbol(_)) => true,
            Op::Put(..) | Op::Swap(..) => false,
        })
}

fn leads(states: &[StatePlan], from: StateId, to: StateId) -> bool {
    let (mut seen, mut next) = (vec![from], 0);
    while let Some(&id) = seen.get(next) {
        for step in states
            .iter()
            .filter(|state| state.id == id)
            .flat_map(|state| &state.steps)
        {
            if !seen.contains(&step.target) {
                seen.push(step.target);
            }
        }
        next += 1;
    }
    seen.contains(&to)
}

/// A short list that has each case's operations in their order. Only order within a place counts.
fn merge(cases: &[Case], variables: &IdVec<VariableId, VariablePlan>) -> Vec<Merged> {
    let home = |place| match place {
        Place::Variable(variable) if variables[variable].storage == Storage::Mark => Place::Output,
        other => other,
    };
    let mut longest_first: Vec<_> = cases.iter().collect();
    longest_first.sort_by_key(|case| std::cmp::Reverse(case.step.ops.len()));
    let mut merged: Vec<Merged> = Vec::new();
    for case in longest_first {
        for op in &case.step.ops {
            let (place, kind, letter) = match *op {
                Op::Clear(variable) => (Place::Variable(variable), Kind::Clear(variable), None),
                Op::Put(place, side, Part::Symbol(Item::Symbol(letter, value))) => {
                    (place, Kind::Push(side, value), Some(letter))
                }
                Op::Put(place, side, _) => (place, Kind::Push(side, Value::Curr), None),
                Op::Commit | Op::Swap(..) => (Place::Output, Kind::Commit, None),
            };
            let place = home(place);
            let ours =
                |m: &Merged| m.place == place && m.letters.iter().any(|l| l.0 == case.number);
            let from = merged.iter().rposition(ours).map_or(0, |index| index + 1);
            let found = merged[from..]
                .iter()
                .position(|m| (m.place, m.kind) == (place, kind));
            if found.is_none() {
                merged.insert(
                    from,
                    Merged {
                        place,
                        kind,
                        letters: Vec::new(),
                    },
                );
            }
            merged[from + found.unwrap_or(0)]
                .letters
                .push((case.number, letter));
        }
    }
    merged
}

struct Cases<'a> {
    cases: Vec<Case<'a>>,
    registers: RegisterSet,
}

fn bits(numbers: impl Iterator<Item = usize>) -> u64 {
    numbers.fold(0, |bits, number| bits | 1 << number)
}

impl Cases<'_> {
    fn each<T>(&self, value: impl Fn(&Step) -> T) -> Vec<(usize, T)> {
        self.cases
            .iter()
            .map(|case| (case.number, value(case.step)))
            .collect()
    }

    fn such_that(&self, holds: impl Fn(&Case) -> bool) -> u64 {
        bits(
            self.cases
                .iter()
                .filter(|case| holds(case))
                .map(|case| case.number),
        )
    }

    /// The simplest condition that, within `relevant`, holds for just `wanted`.
    fn condition(&self, wanted: u64, relevant: u64) -> Condition {
        if wanted == relevant {
            return Condition::Always;
        }
        for register in self.registers.iter() {
            let equal = self.such_that(|case| case.equal.contains(register));
            if wanted == relevant & equal {
                return Condition::Equal(register);
            } else if wanted == relevant & !equal {
                return Condition::Unequal(register);
            }
        }
        Condition::Cases(wanted)
    }

    fn choice<T: Copy + Ord>(&self, by_case: &[(usize, T)]) -> Choice<T> {
        let relevant = bits(by_case.iter().map(|entry| entry.0));
        let mut values: Vec<T> = by_case.iter().map(|entry| entry.1).collect();
        values.sort();
        values.dedup();
        let wanted = |value| bits(by_case.iter().filter(|e| e.1 == value).map(|e| e.0));
        values
            .into_iter()
            .map(|value| (self.condition(wanted(value), relevant), value))
            .collect()
    }

    fn effect(&self, merged: &Merged) -> (Condition, Effect) {
        let wanted = bits(merged.letters.iter().map(|entry| entry.0));
        let effect = match merged.kind {
            Kind::Clear(variable) => Effect::Clear(variable),
            Kind::Commit => Effect::Commit,
            Kind::Push(side, value) => {
                Effect::Push(merged.place, side, value, self.choice(&merged.letters))
            }
        };
        (self.condition(wanted, self.such_that(|_| true)), effect)
    }

    fn stores(&self) -> Vec<(RegisterId, Choice<Value>)> {
        let stores = self.cases.iter().flat_map(|case| &case.step.stores);
        let mut changed: Vec<RegisterId> = stores.map(|store| store.0).collect();
        changed.sort();
        changed.dedup();
        let takes = |step: &Step, register| {
            let store = step.stores.iter().find(|store| store.0 == register);
            store.map_or(Value::Register(register), |store| store.1)
        };
        let choice = |register| self.choice(&self.each(|step| takes(step, register)));
        changed
            .into_iter()
            .map(|register| (register, choice(register)))
            .collect()
    }
}
