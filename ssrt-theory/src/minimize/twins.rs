//! Merging, in one quick pass, the states that have the same arms but for the names in them.
//!
//! Each state numbers its registers and variables by how they are used, which twins do alike.
//! The numbers need only be a good guess: states merge only if their renumbered arms are the same.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use ssrt_dsl::liveness::{Liveness, liveness};
use ssrt_dsl::model::{Arm, Id, IdVec, Item, RegisterId, StateId, Transducer, Value, VariableId};

use super::Work;
use super::allocate::{Local, Places, rewrite};
use super::instance::Instance;
use super::partition::{number, refine};
use super::rename::rename_guard;
use crate::error::Result;
use crate::plain::PlainArm;

/// How many symbols ahead a use may be and still tell two locals apart.
const MOST_ROUNDS: usize = 32;

impl Work<'_, '_> {
    pub fn merge_twins(&mut self) -> Result<()> {
        let live = liveness(&self.model);
        let mut roles = Roles::new(&live);
        for _ in 0..MOST_ROUNDS {
            self.spend_a_pass()?;
            let distinct = roles.distinct();
            roles = roles.refined(&self.model, &live);
            if roles.distinct() <= distinct {
                break;
            }
        }
        let (registers, variables) = (ranked(&roles.registers), ranked(&roles.variables));
        let (register_places, variable_places) =
            (Places::numbered(&registers), Places::numbered(&variables));
        let states = self.model.states.entries();
        let mut states: IdVec<StateId, _> = states
            .map(|(id, state)| rewrite(id, state, &live, &register_places, &variable_places))
            .collect();
        for state in states.iter_mut() {
            state
                .arms
                .sort_by_cached_key(|arm| (arm.rank, arm.letters.iter().next(), arm.guard.clone()));
        }
        let look = states.entries().map(|(id, state)| {
            let arms = state
                .arms
                .iter()
                .map(|arm| (arm.rank, &arm.letters, &arm.guard, arm.update()));
            (
                Vec::from_iter(arms),
                &state.end,
                registers[id].len(),
                variables[id].len(),
            )
        });
        let targets = states.map(|state| state.arms.iter().map(|arm| Some(arm.target())).collect());
        let colours = refine(number(look), &targets, self.meter)?;
        let first: BTreeMap<_, _> = colours
            .entries()
            .rev()
            .map(|(id, &colour)| (colour, id))
            .collect();
        for arm in self
            .model
            .states
            .iter_mut()
            .flat_map(|state| &mut state.arms)
        {
            let (from, to) = (arm.target(), first[&colours[arm.target()]]);
            if from != to {
                let registers = registers[to]
                    .iter()
                    .copied()
                    .zip(registers[from].iter().copied())
                    .collect();
                let variables = variables[to]
                    .iter()
                    .zip(&variables[from])
                    .map(|(&x, &y)| (x, vec![y]))
                    .collect();
                Instance {
                    from,
                    to,
                    registers,
                    variables,
                }
                .redirect_arm(arm);
            }
        }
        Ok(())
    }
}

/// For each live register and variable of each state, a digest of its uses that names no other.
#[derive(Clone)]
struct Roles {
    registers: IdVec<StateId, BTreeMap<RegisterId, u64>>,
    variables: IdVec<StateId, BTreeMap<VariableId, u64>>,
}

impl Roles {
    fn new(live: &Liveness) -> Self {
        Self {
            registers: live.map(|live| live.registers.iter().map(|r| (r, 0)).collect()),
            variables: live.map(|live| live.variables().map(|x| (x, 0)).collect()),
        }
    }

    fn distinct(&self) -> usize {
        let registers = self.registers.iter().flat_map(BTreeMap::values);
        let variables = self.variables.iter().flat_map(BTreeMap::values);
        BTreeSet::from_iter(registers).len() + BTreeSet::from_iter(variables).len()
    }

    /// The roles that look one symbol further ahead.
    fn refined(&self, model: &Transducer, live: &Liveness) -> Self {
        let mut next = Self::new(live);
        for (id, state) in model.states.entries() {
            next.note_word(id, state.end_word().map_or(&[][..], Vec::as_slice), 0);
            for arm in &state.arms {
                let (condition, tests) = condition(arm);
                for (place, register) in tests.into_iter().enumerate() {
                    note(&mut next.registers, (id, register), (condition, place));
                }
                for (&register, role) in &self.registers[arm.target()] {
                    if let Value::Register(source) = arm.update().stored(register) {
                        note(&mut next.registers, (id, source), (role, condition));
                    }
                }
                for (variable, word) in &arm.update().variables {
                    next.note_word(
                        id,
                        word,
                        digest((condition, self.variables[arm.target()][variable])),
                    );
                }
            }
        }
        next
    }

    fn note_word(&mut self, state: StateId, word: &[Item], context: u64) {
        for (place, item) in word.iter().enumerate() {
            let usage = (context, place, word.len());
            match (item.variable(), item.value()) {
                (Some(variable), _) => note(&mut self.variables, (state, variable), usage),
                (_, Some(Value::Register(register))) => {
                    note(&mut self.registers, (state, register), usage)
                }
                _ => {}
            }
        }
    }
}

/// Adds a use. A sum does not depend on the order of the arms.
fn note<I: Id>(
    roles: &mut IdVec<StateId, BTreeMap<I, u64>>,
    (state, id): Local<I>,
    usage: impl Hash,
) {
    roles[state]
        .entry(id)
        .and_modify(|role| *role = role.wrapping_add(digest(usage)));
}

/// A digest of when an arm is taken, less the registers that it tests, and those in order.
fn condition(arm: &Arm) -> (u64, Vec<RegisterId>) {
    let (mut guard, tests) = (arm.guard.clone(), std::cell::RefCell::new(Vec::new()));
    rename_guard(&mut guard, &|register| {
        tests.borrow_mut().push(register);
        RegisterId(0)
    });
    (digest((arm.rank, &arm.letters, guard)), tests.into_inner())
}

fn digest(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// Each state's locals, in the order of their roles.
fn ranked<I: Id>(roles: &IdVec<StateId, BTreeMap<I, u64>>) -> IdVec<StateId, Vec<I>> {
    roles.map(|roles| {
        let mut ids = Vec::from_iter(roles.keys().copied());
        ids.sort_by_key(|id| roles[id]);
        ids
    })
}
