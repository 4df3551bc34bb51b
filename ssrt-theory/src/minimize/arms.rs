//! Fewer arms and fewer tests: what each state must do in each case that can arise.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use ssrt_dsl::model::{
    Arm, Guard, Id, Item, LetterId, LetterSet, RegisterId, RegisterSet, Sides, State, StateId,
    Value, VariableId, tested,
};

use super::Work;
use super::guards::{Table, arms_for};
use super::reach::Reach;
use crate::error::Result;
use crate::exact::domain::Domain;
use crate::exact::graph::UNHELD;
use crate::exact::pair::{Held, Pair};
use crate::exact::product::{Product, Sameness, holding};
use crate::plain::PlainArm;
use crate::search::Meter;
use crate::unsupported::refused;

/// For a class of letters, by its first, and the registers that equal the value: the arms whose
/// target and update would do. The bit after the last arm's says that rejecting would.
type Cases = BTreeMap<(LetterId, RegisterSet), FixedBitSet>;

impl Work<'_, '_> {
    /// Drops the arms that lead to no acceptance, and writes new ones where that is shorter.
    pub fn rebuild_arms(&mut self) -> Result<()> {
        let product = Product::new(&self.model, &self.model, self.sameness)?;
        let reach = Reach::of(&product, self.meter)?;
        let mut states = Vec::new();
        for (id, state) in self.model.states.entries() {
            let (cases, useful) = cases(&product, &reach, id, self.meter)?;
            let arms = useful
                .ones()
                .map(|index| state.arms[index].clone())
                .collect();
            let trimmed = State {
                arms,
                ..state.clone()
            };
            let serves = |(&(letter, equal), fitting): (_, &FixedBitSet)| {
                let taken = trimmed
                    .choose(letter, equal)
                    .and_then(|index| useful.ones().nth(index));
                fitting.contains(taken.unwrap_or(state.arms.len()))
            };
            let table = table(&product, state, &cases);
            let rebuilt = State {
                arms: arms_for(&table, &state.arms, &self.model.sides),
                ..state.clone()
            };
            let keeps = cases.iter().all(serves)
                && all_fit(&trimmed, &cases)
                && cost(&trimmed) <= cost(&rebuilt);
            let best = if keeps { trimmed } else { rebuilt };
            states.extend((best != *state).then_some((id, best)));
        }
        self.replace_states(states)
    }
}

/// Registers tested, arms, and tests.
fn cost(state: &State) -> (u32, usize, usize) {
    fn tests(guard: &Guard) -> usize {
        match guard {
            Guard::Constant(_) | Guard::Equal(_) | Guard::Count(_) | Guard::Test(_) => 1,
            Guard::Not(inner) => tests(inner).max(2 * usize::from(guard.registers().0 == 0)),
            Guard::All(parts) | Guard::Any(parts) => parts.iter().map(tests).sum(),
        }
    }
    let tests = state.arms.iter().map(|arm| tests(&arm.guard)).sum();
    (tested(&state.arms).0.count_ones(), state.arms.len(), tests)
}

fn all_fit(state: &State, cases: &Cases) -> bool {
    let taken = cases
        .keys()
        .filter_map(|&(letter, equal)| state.choose(letter, equal));
    taken.collect::<FixedBitSet>().count_ones(..) == state.arms.len()
}

/// Also returns the arms that some accepted input takes.
fn cases(
    product: &Product,
    reach: &Reach,
    id: StateId,
    meter: &mut Meter,
) -> Result<(Cases, FixedBitSet)> {
    let side = &product.sides[0];
    let arms = &side.model.states[id].arms;
    let mut useful = FixedBitSet::with_capacity(arms.len() + 1);
    let mut cases = Cases::new();
    for pair in reach.at(id) {
        for symbol in product.domain.choices(&pair.held(), UNHELD) {
            meter.spend(2 + arms.len())?;
            let Some(letter) = side.letter(symbol) else {
                continue;
            };
            let case = (
                class(product, letter).iter().next().unwrap_or(letter),
                holding(&pair.registers[side.slots.clone()], symbol.value),
            );
            let mut fitting = FixedBitSet::with_capacity(arms.len() + 1);
            let taken = product.read(pair, symbol).and_then(|mut taken| {
                product.normalize(&mut taken.next);
                Some((taken.arms[0]?, taken.curr, reach.can_accept(&taken.next)))
            });
            if let Some((index, curr, can_accept)) = taken {
                let effect = |arm| effect(product, pair, arm, letter, curr);
                let wanted = effect(&arms[index]);
                let same = |&other: &usize| {
                    arms[other].target() == arms[index].target() && effect(&arms[other]) == wanted
                };
                fitting.extend((0..arms.len()).filter(same));
                useful.extend(can_accept.then_some(index));
            }
            fitting.set(
                arms.len(),
                taken.is_none_or(|(_, _, can_accept)| !can_accept),
            );
            add(&mut cases, case, fitting);
        }
    }
    let mut allowed = useful.clone();
    allowed.insert(arms.len());
    cases
        .values_mut()
        .for_each(|fitting| fitting.intersect_with(&allowed));
    Ok((cases, useful))
}

/// The letters that every pattern treats as it does `letter`, and that may write the same.
fn class(product: &Product, letter: LetterId) -> LetterSet {
    match &product.domain {
        Domain::Data { .. } => LetterSet::from_iter([letter]),
        Domain::Bytes(bytes) => bytes.letters(crate::Value(letter.0)).clone(),
    }
}

#[derive(PartialEq)]
enum Outcome {
    Register(Option<Held>),
    /// Starts the word of the next variable.
    Word,
    Variable(VariableId),
    Symbol(Option<LetterId>, Option<Held>),
    Constant(u8),
}

/// What `arm` would leave in the live registers and variables.
fn effect(product: &Product, pair: &Pair, arm: &Arm, letter: LetterId, curr: Held) -> Vec<Outcome> {
    let side = &product.sides[0];
    let (sides, live) = (&side.model.sides, &side.live[arm.target()]);
    let read = |value| match value {
        Value::Curr => Some(curr),
        Value::Register(register) => pair.registers[register.index()],
        Value::Computed(_) => refused(),
    };
    let register = |register| {
        let matters = product.sameness == Sameness::Record && live.written.contains(register);
        let held = read(arm.update().stored(register));
        Outcome::Register(held.map(|held| {
            if matters {
                held
            } else {
                Held::plain(held.value)
            }
        }))
    };
    let item = |&item: &Item| match (item, item.value().and_then(read)) {
        (Item::Variable(variable), _) => Outcome::Variable(variable),
        (Item::Byte(byte), _) => Outcome::Constant(byte),
        (Item::Symbol(letter, _), held) => Outcome::Symbol(Some(letter), held),
        (_, Some(held)) if product.domain.is_constant(held.value) => {
            Outcome::Constant(held.value.0 as u8)
        }
        (_, held) => Outcome::Symbol(
            sides.namesake(letter).filter(|_| *sides != Sides::Bytes),
            held,
        ),
    };
    let words = arm
        .update()
        .variables
        .values()
        .flat_map(|word| [Outcome::Word].into_iter().chain(word.iter().map(item)));
    live.registers.iter().map(register).chain(words).collect()
}

/// Settles each case, with few registers to test and few choices a letter.
fn table(product: &Product, state: &State, cases: &Cases) -> Table {
    let mut cases = cases.clone();
    for register in Vec::from_iter(product.sides[0].model.registers.ids())
        .into_iter()
        .rev()
    {
        cases = ignoring(&cases, register).unwrap_or(cases);
    }
    let reject = state.arms.len();
    let counts = |cases: &mut dyn Iterator<Item = &FixedBitSet>| {
        let mut counts = vec![0; reject + 1];
        cases
            .flat_map(FixedBitSet::ones)
            .for_each(|index| counts[index] += 1);
        counts
    };
    let overall = counts(&mut cases.values());
    let row = |cases: &[(&(LetterId, RegisterSet), &FixedBitSet)]| {
        let (mut open, mut row) = (cases.to_vec(), Vec::new());
        while !open.is_empty() {
            let counts = counts(&mut open.iter().map(|case| case.1));
            let best =
                (0..=reject).max_by_key(|&i| (counts[i], i == reject, overall[i], Reverse(i)));
            let best = best
                .filter(|&i| counts[i] > 0)
                .expect("a case's own arm serves it, or rejecting does");
            let settled = open.extract_if(.., |(_, fitting)| fitting.contains(best));
            row.extend(settled.map(|(&(_, equal), _)| (equal, (best != reject).then_some(best))));
        }
        (class(product, cases[0].0.0), row)
    };
    Vec::from_iter(&cases)
        .chunk_by(|a, b| a.0.0 == b.0.0)
        .map(row)
        .collect()
}

/// The cases without a test of `register`, if each still has an arm that serves.
fn ignoring(cases: &Cases, register: RegisterId) -> Option<Cases> {
    let mut fewer = Cases::new();
    for (&(letter, equal), fitting) in cases {
        add(
            &mut fewer,
            (letter, RegisterSet(equal.0 & !(1 << register.0))),
            fitting.clone(),
        );
    }
    fewer
        .values()
        .all(|fitting| !fitting.is_clear())
        .then_some(fewer)
}

fn add(cases: &mut Cases, case: (LetterId, RegisterSet), fitting: FixedBitSet) {
    cases
        .entry(case)
        .and_modify(|known| known.intersect_with(&fitting))
        .or_insert(fitting);
}
