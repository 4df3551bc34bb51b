//! Equivalent transducers that are built differently.

use fastrand::Rng;
use ssrt_dsl::model::{
    Arm, Guard, Id, IdVec, Item, Rank, RegisterId, State, StateId, Value, VariableId,
};

use crate::Ssrt;
use crate::minimize::form::{assigned, words_mut};
use crate::minimize::rename::{rename_guard, renamed, renamed_value};
use crate::plain::PlainArm;

/// `machine` with `copies` of each state, each with its registers and variables in its own order.
pub fn shuffled(seed: u64, machine: &Ssrt, copies: u32) -> Ssrt {
    let (rng, old) = (&mut Rng::with_seed(seed), &machine.model);
    let count = old.states.len() as u32;
    let layouts: IdVec<StateId, _> = (0..count * copies)
        .map(|_| {
            (
                order(rng, old.registers.ids()),
                order(rng, old.variables.ids()),
            )
        })
        .collect();
    let mut model = old.clone();
    let copy =
        |(id, (registers, variables)): (StateId, &(IdVec<_, RegisterId>, IdVec<_, VariableId>))| {
            let mut state = old.states[StateId(id.0 % count)].clone();
            state.name = format!("{}_{}", state.name, id.0 / count);
            let rename = &|register: RegisterId| registers[register];
            for arm in &mut state.arms {
                arm.target().0 += count * rng.u32(..copies);
                let ((registers, variables), update) =
                    (&layouts[arm.target()], arm.update().clone());
                let store = |(old, &new)| (new, renamed_value(update.stored(old), rename));
                arm.update_mut().registers = registers.entries().map(store).collect();
                arm.update_mut().variables = variables
                    .entries()
                    .map(|(old, &new)| (new, assigned(&update, old)))
                    .collect();
                rename_guard(&mut arm.guard, rename);
            }
            for item in words_mut(&mut state).flatten() {
                *item = item
                    .variable()
                    .map_or(renamed(*item, rename), |x| Item::Variable(variables[x]));
            }
            state
        };
    model.states = layouts.entries().map(copy).collect();
    machine.with_model(model)
}

fn order<I: Id>(rng: &mut Rng, ids: impl Iterator<Item = I>) -> IdVec<I, I> {
    let mut ids: Vec<_> = ids.map(|id| (rng.u32(..), id)).collect();
    ids.sort_unstable();
    ids.into_iter().map(|(_, id)| id).collect()
}

/// `machine` with one more register, which is tested to no effect, and one more variable, which
/// holds the end of what another did.
pub fn padded(seed: u64, machine: &Ssrt) -> Ssrt {
    let (rng, mut model) = (&mut Rng::with_seed(seed), machine.model.clone());
    let idle = model
        .registers
        .push(format!("idle{}", model.registers.len()));
    model
        .states
        .iter_mut()
        .for_each(|state| test_idly(rng, state, idle));
    if !model.variables.is_empty() {
        let head = VariableId(rng.u32(..model.variables.len() as u32));
        let tail = model
            .variables
            .push(format!("tail{}", model.variables.len()));
        model
            .states
            .iter_mut()
            .for_each(|state| cut_in_two(rng, state, head, tail));
    }
    machine.with_model(model)
}

fn test_idly(rng: &mut Rng, state: &mut State, idle: RegisterId) {
    let equal = Guard::Equal(idle);
    let outcomes = [Guard::Not(Box::new(equal.clone())), equal];
    for arm in std::mem::take(&mut state.arms) {
        let guards = match arm.rank {
            Rank::Plain if rng.bool() => Vec::from(
                outcomes
                    .clone()
                    .map(|test| Guard::All(vec![arm.guard.clone(), test])),
            ),
            _ => vec![arm.guard.clone()],
        };
        for guard in guards {
            let mut arm = Arm {
                guard,
                ..arm.clone()
            };
            arm.update_mut()
                .registers
                .extend(rng.bool().then_some((idle, Value::Curr)));
            state.arms.push(arm);
        }
    }
}

fn cut_in_two(rng: &mut Rng, state: &mut State, head: VariableId, tail: VariableId) {
    for arm in &mut state.arms {
        let word = assigned(arm.update(), head);
        arm.update_mut().variables.insert(head, word);
    }
    for word in words_mut(state) {
        if let Some(index) = word.iter().position(|&item| item == Item::Variable(head)) {
            word.insert(index + 1, Item::Variable(tail));
        }
    }
    for arm in &mut state.arms {
        let word = arm.update_mut().variables.entry(head).or_default();
        let end = word.split_off(rng.u32(..=word.len() as u32) as usize);
        arm.update_mut().variables.insert(tail, end);
    }
}
