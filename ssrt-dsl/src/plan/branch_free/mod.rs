//! One straight-line step for a small transducer over alphabets.
//!
//! ```text
//! _ if curr == last => {}     else => { last = curr; emit [curr]; }
//! ```
//!
//! Which arm fits depends on the data, and a wrong guess costs the processor more than doing
//! every cheap operation and keeping the results that count. A *case* is a state, a letter and
//! the registers that equal `curr`; each operation gets the cases in which it counts.
//! Above, every symbol is written behind the output, whose end moves on only if the values differ.
//!
//! An arm that moves a variable's content defeats it, as that takes a loop of its own. Such cases
//! are left to the ordinary arms.

mod cheap_operations;

use std::collections::BTreeMap;

use super::lowering::{Simple, Step, outcomes};
use super::{Place, Side, StatePlan, States};
use crate::model::{LetterId, RegisterId, RegisterSet, StateId, Value, VariableId, tested};
use cheap_operations::{CheapOp, Kind, cheap_ops};

/// The cases are the bits of a word.
const MOST_CASES: usize = 64;
/// Each step compares `curr` with all that any step does.
const MOST_REGISTERS: usize = 3;
/// With more, the wasted work outweighs the wrong guesses.
const MOST_EFFECTS: usize = 6;
const MOST_EFFECTS_IN_PROTOCOL: usize = 2;

#[derive(Debug, Clone)]
pub struct BranchFree {
    /// A case's number is its state's, then its letter's, then one bit for each of these.
    pub tested: RegisterSet,
    /// The states that the loop runs in.
    pub states: Vec<StateId>,
    /// Their cases that are left to the ordinary arms: rejections, costly arms, and those taken only once.
    pub ordinary: Option<Condition>,
    /// Whether the effects all append the same symbol, each to another place and in other cases.
    pub sorts: bool,
    pub effects: Vec<(Condition, Effect)>,
    /// What each register that may change takes.
    pub stores: Vec<(RegisterId, Choice<Value>)>,
    pub target: Choice<StateId>,
}

/// A step waits for all that its conditions read, so each reads as little as it can.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Always,
    AnyEqual(RegisterSet),
    NoneEqual(RegisterSet),
    /// The set bits, of the cases numbered with zero for all but these factors.
    Cases(u64, Factors),
}

/// Some of what makes a case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Factors {
    pub state: bool,
    pub letter: bool,
    pub registers: RegisterSet,
}

/// The last value whose condition holds; the first one's need not be tested.
pub type Choice<T> = Vec<(Condition, T)>;

#[derive(Debug, Clone)]
pub enum Effect {
    Clear(VariableId),
    Commit,
    /// The letter is `None` for that of a bare `curr`.
    Push(Place, Side, Value, Choice<Option<LetterId>>),
    /// Every step has it, so that the swaps of two steps cancel out.
    Swap(VariableId, VariableId),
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
    step: Simple<'a>,
    ops: Vec<CheapOp>,
}

pub(super) fn plan(whole: &States) -> Option<BranchFree> {
    let (transducer, states) = (whole.transducer, whole.all);
    let models = states.iter().map(|state| &transducer.states[state.id]);
    let registers: RegisterSet = models
        .flat_map(|state| tested(&state.arms).iter())
        .collect();
    let (count, letters) = (registers.iter().count(), transducer.sides.letter_count());
    // A case has no room for the outcome of any other test.
    let tests_more =
        !transducer.extensions.counters.is_empty() || transducer.first_record_feature().is_some();
    if tests_more || count > MOST_REGISTERS || (states.len() * letters) << count > MOST_CASES {
        return None;
    }
    let cases = Cases {
        cases: cheap_cases(whole, registers),
        letters,
        registers,
    };
    let merged = merge(&cases.cases);
    let entered = states.iter().map(|state| state.id);
    let entered: Vec<_> = entered
        .filter(|&id| {
            cases
                .cases
                .iter()
                .any(|c| c.state == id || c.step.target == id)
        })
        .collect();
    let relevant = bits(
        (0..(states.len() * letters) << count)
            .filter(|case| entered.contains(&states[(case >> count) / letters].id)),
    );
    let ordinary = relevant & !cases.such_that(|_| true);
    // A transducer that rejects in its loop follows a protocol, whose order a processor can guess.
    let follows_protocol = entered.iter().any(|&id| !states[whole.index_of(id)].total);
    // There the loop gains little, so it must not be left on each round of the protocol.
    let is_left = |&id: &StateId| {
        let steps = states[whole.index_of(id)]
            .steps
            .iter()
            .filter_map(Step::simple);
        let mut looping = steps.filter(|step| leads(states, step.target, id));
        looping.any(|step| cases.cases.iter().all(|case| case.step != step))
    };
    if follows_protocol && entered.iter().any(is_left) {
        return None;
    }
    let limit = if follows_protocol {
        MOST_EFFECTS_IN_PROTOCOL
    } else {
        MOST_EFFECTS
    };
    // Where all steps do the same, the gain is that the optimiser can unroll the loop.
    let pays = cases.save_a_branch() || (ordinary == 0 && !merged.is_empty());
    let swaps = merged.iter().filter(|it| matches!(it.kind, Kind::Swap(..)));
    (pays && merged.len() <= limit && swaps.count() <= 1).then(|| BranchFree {
        tested: registers,
        states: entered,
        ordinary: (ordinary != 0).then(|| cases.condition(ordinary, relevant)),

        sorts: sorts(&cases.cases, &merged),
        effects: merged.iter().map(|merged| cases.effect(merged)).collect(),
        stores: cases.stores(),
        target: cases.choice(&cases.each(|step| step.target)),
    })
}

/// The cases whose steps lie on a loop of the states, and have only a few cheap operations.
fn cheap_cases<'a>(whole: &States<'a>, registers: RegisterSet) -> Vec<Case<'a>> {
    let (transducer, states) = (whole.transducer, whole.all);
    let letters = (0..transducer.sides.letter_count() as u32).map(LetterId);
    let all = states.iter().flat_map(|state| {
        letters
            .clone()
            .flat_map(move |letter| outcomes(registers).map(move |equal| (state, letter, equal)))
    });
    let cases = all
        .enumerate()
        .filter_map(|(number, (state, letter, equal))| {
            let arm = transducer.states[state.id].choose(letter, equal)?;
            let step = state.steps.iter().find(|step| step.arm == arm)?.simple()?;
            let ops = cheap_ops(whole, step).filter(|ops| ops.len() <= MOST_EFFECTS)?;
            leads(states, step.target, state.id).then_some(Case {
                number,
                state: state.id,
                step,
                ops,
            })
        });
    let mut cases: Vec<_> = cases.collect();
    let swap = |case: &Case| {
        case.ops
            .iter()
            .map(|op| op.kind)
            .find(|kind| matches!(kind, Kind::Swap(..)))
    };
    if cases.iter().any(|case| swap(case) != swap(&cases[0])) {
        cases.retain(|case| swap(case).is_none());
    }
    cases
}

impl BranchFree {
    /// The registers whose comparison with `curr` some condition reads.
    pub fn compared(&self) -> RegisterSet {
        fn tested<T>(choice: &Choice<T>) -> impl Iterator<Item = Condition> {
            choice.iter().skip(1).map(|option| option.0)
        }
        let letters = self.effects.iter().filter_map(|(_, effect)| match effect {
            Effect::Push(.., letters) => Some(letters),
            Effect::Clear(_) | Effect::Commit | Effect::Swap(..) => None,
        });
        let conditions = (self.effects.iter().map(|effect| effect.0))
            .chain(self.ordinary)
            .chain(tested(&self.target))
            .chain(letters.flat_map(tested))
            .chain(self.stores.iter().flat_map(|store| tested(&store.1)));
        let registers = conditions.map(|condition| match condition {
            Condition::Always => RegisterSet::default(),
            Condition::AnyEqual(registers)
            | Condition::NoneEqual(registers)
            | Condition::Cases(_, Factors { registers, .. }) => registers,
        });
        registers.flat_map(RegisterSet::iter).collect()
    }

    /// The registers that the loop reads or stores in. It runs only once they are all set.
    pub fn registers(&self) -> RegisterSet {
        let written = self.effects.iter().filter_map(|(_, effect)| match *effect {
            Effect::Push(_, _, value, _) => Some(value),
            Effect::Clear(_) | Effect::Commit | Effect::Swap(..) => None,
        });
        let stored = self
            .stores
            .iter()
            .flat_map(|store| &store.1)
            .map(|option| option.1);
        let read = written.chain(stored).filter_map(|value| match value {
            Value::Register(register) => Some(register),
            Value::Curr | Value::Computed(_) => None,
        });
        read.chain(self.stores.iter().map(|store| store.0))
            .chain(self.compared().iter())
            .collect()
    }

    /// How many steps one round of the loop takes: two if that makes their swaps cancel out.
    pub fn round(&self) -> usize {
        let swaps = |effect: &_| matches!(effect, (_, Effect::Swap(..)));
        1 + usize::from(self.effects.iter().any(swaps))
    }

    /// How many free slots a round needs at each end that it writes to. The loop takes only as many
    /// rounds as there is room for, since a call of the allocator in it would cost it its registers.
    pub fn room(&self) -> BTreeMap<(Place, Side), usize> {
        let (mut room, mut swapped) = (BTreeMap::new(), None::<[Place; 2]>);
        for (_, effect) in (0..self.round()).flat_map(|_| &self.effects) {
            match *effect {
                Effect::Push(place, side, ..) => {
                    let place = match swapped {
                        Some([a, b] | [b, a]) if a == place => b,
                        _ => place,
                    };
                    *room.entry((place, side)).or_default() += 1;
                }
                Effect::Swap(a, b) => swapped = swapped.xor(Some([a, b].map(Place::Variable))),
                Effect::Clear(_) | Effect::Commit => {}
            }
        }
        room
    }

    /// Whether a step just moves `curr`, which is as cheap for one type of value as for another.
    pub fn only_moves(&self) -> bool {
        let moves = matches!(
            self.effects[..],
            [(_, Effect::Push(_, _, Value::Curr, _)), ..]
        );
        self.sorts && moves && self.tested.iter().next().is_none() && self.stores.is_empty()
    }

    /// Whether each round uses up all of its room, so that the ordinary arms soon make more.
    pub fn only_grows(&self) -> bool {
        self.effects.iter().all(|effect| {
            matches!(
                effect,
                (Condition::Always, Effect::Push(..) | Effect::Swap(..))
            )
        })
    }
}

fn leads(states: &[StatePlan], from: StateId, to: StateId) -> bool {
    let (mut seen, mut next) = (vec![from], 0);
    while let Some(&id) = seen.get(next) {
        for target in states
            .iter()
            .filter(|state| state.id == id)
            .flat_map(StatePlan::targets)
        {
            if !seen.contains(&target) {
                seen.push(target);
            }
        }
        next += 1;
    }
    seen.contains(&to)
}

fn sorts(cases: &[Case], merged: &[Merged]) -> bool {
    let mut ops = cases.iter().flat_map(|case| &case.ops);
    let symbol = |op: &CheapOp| match op.kind {
        Kind::Push(_, Side::Back, value) => Some((value, op.letter)),
        _ => None,
    };
    let first = ops.next().and_then(symbol);
    merged.len() > 1
        && first.is_some()
        && ops.all(|op| symbol(op) == first)
        && cases.iter().all(|case| case.ops.len() <= 1)
}

/// A short list that has each case's operations in their order. Only order within a place counts.
fn merge(cases: &[Case]) -> Vec<Merged> {
    let mut longest_first: Vec<_> = cases.iter().collect();
    longest_first.sort_by_key(|case| std::cmp::Reverse(case.ops.len()));
    let mut merged: Vec<Merged> = Vec::new();
    for case in longest_first {
        for &CheapOp {
            place,
            kind,
            letter,
        } in &case.ops
        {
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
    letters: usize,
    registers: RegisterSet,
}

fn bits(numbers: impl Iterator<Item = usize>) -> u64 {
    numbers.fold(0, |bits, number| bits | 1 << number)
}

impl Cases<'_> {
    fn each<T>(&self, value: impl Fn(Simple) -> T) -> Vec<(usize, T)> {
        self.cases
            .iter()
            .map(|case| (case.number, value(case.step)))
            .collect()
    }

    fn save_a_branch(&self) -> bool {
        let others = |a: &Case| {
            self.cases
                .iter()
                .any(|b| a.state == b.state && a.step != b.step)
        };
        self.cases.iter().any(others)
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
        let mut subsets: Vec<_> = outcomes(self.registers).collect();
        subsets.sort_by_key(|subset| subset.iter().count());
        for &subset in &subsets[1..] {
            let mask = self.positions(subset);
            let equal = bits((0..MOST_CASES).filter(|number| number & mask != 0));
            if wanted == relevant & equal {
                return Condition::AnyEqual(subset);
            } else if wanted == relevant & !equal {
                return Condition::NoneEqual(subset);
            }
        }
        let all =
            [(false, false), (false, true), (true, false), (true, true)].map(|(state, letter)| {
                subsets.iter().map(move |&registers| Factors {
                    state,
                    letter,
                    registers,
                })
            });
        let mut all: Vec<_> = all.into_iter().flatten().collect();
        // Only the letter is known before the step that came before has ended.
        all.sort_by_key(|factors| usize::from(factors.state) + factors.registers.iter().count());
        let mut fitting = all.into_iter().filter_map(|factors| {
            let (holds, fails) = (
                self.project(wanted, factors),
                self.project(relevant & !wanted, factors),
            );
            (holds & fails == 0).then_some(Condition::Cases(holds, factors))
        });
        fitting
            .next()
            .expect("all factors together tell any two cases apart")
    }

    /// The bits of a case's number that stand for these registers.
    fn positions(&self, registers: RegisterSet) -> usize {
        let numbered = self.registers.iter().enumerate();
        numbered
            .filter(|&(_, register)| registers.contains(register))
            .map(|(index, _)| 1 << index)
            .sum()
    }

    /// Renumbers a set of cases with zero for all but `factors`.
    fn project(&self, cases: u64, factors: Factors) -> u64 {
        let count = self.registers.iter().count();
        let kept = self.positions(factors.registers);
        bits(
            (0..MOST_CASES)
                .filter(|number| cases >> number & 1 == 1)
                .map(|number| {
                    let (state, letter) = (
                        (number >> count) / self.letters,
                        (number >> count) % self.letters,
                    );
                    let row = state * self.letters * usize::from(factors.state)
                        + letter * usize::from(factors.letter);
                    row << count | number & kept
                }),
        )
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
            Kind::Swap(a, b) => Effect::Swap(a, b),

            Kind::Push(place, side, value) => {
                Effect::Push(place, side, value, self.choice(&merged.letters))
            }
        };
        (self.condition(wanted, self.such_that(|_| true)), effect)
    }

    fn stores(&self) -> Vec<(RegisterId, Choice<Value>)> {
        let stores = self.cases.iter().flat_map(|case| case.step.stores);
        let mut changed: Vec<RegisterId> = stores.map(|store| store.0).collect();
        changed.sort();
        changed.dedup();
        let takes = |step: Simple, register| {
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
