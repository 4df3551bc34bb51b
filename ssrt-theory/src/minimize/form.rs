//! The explicit form: every state is reachable, and an update assigns just the variables that are
//! live after it. Others count as kept, but are never read, so the meaning is the model's own.

use ssrt_dsl::compile::analyze;
use ssrt_dsl::liveness::liveness;
use ssrt_dsl::model::{
    Arm, IdVec, Item, Sides, State, StateId, Transducer, Update, Value, VariableId, Word,
};

use crate::Ssrt;
use crate::plain::{PlainArm, end_mut};

pub fn make_explicit(model: &mut Transducer) {
    drop_unreachable(model);
    let live = liveness(model);
    for arm in model.states.iter_mut().flat_map(|state| &mut state.arms) {
        let (live, update) = (&live[arm.target()], arm.update_mut());
        update.variables = live.variables().map(|x| (x, assigned(update, x))).collect();
        update
            .registers
            .retain(|&r, value| live.registers.contains(r) && *value != Value::Register(r));
        prefer_bare_curr(&model.sides, arm);
    }
}

/// What `variable` holds after `update`.
pub fn assigned(update: &Update, variable: VariableId) -> Word {
    let word = update.variables.get(&variable).cloned();
    word.unwrap_or_else(|| vec![Item::Variable(variable)])
}

/// The words that a state's arms assign, and its `end` word.
pub fn words_mut(state: &mut State) -> impl Iterator<Item = &mut Word> {
    let updates = state
        .arms
        .iter_mut()
        .flat_map(|arm| arm.update_mut().variables.values_mut());
    updates.chain(end_mut(&mut state.end))
}

/// A measure of the work that one pass over the machine takes.
pub fn size(model: &Transducer) -> usize {
    let arms = model.states.iter().flat_map(|state| &state.arms);
    arms.map(|arm| 1 + arm.update().variables.len() / 4).sum()
}

pub fn retarget(model: &mut Transducer, new: impl Fn(StateId) -> StateId) {
    for arm in model.states.iter_mut().flat_map(|state| &mut state.arms) {
        arm.set_target(new(arm.target()));
    }
}

/// Whether the compiler finds each register set where it is written. It goes by paths of arms, and
/// so may refuse a machine that no input makes write an unset one.
pub fn passes_checks(model: &Transducer) -> bool {
    let reads_register = |item: &Item| matches!(item.value(), Some(Value::Register(_)));
    let states = model.states.iter();
    let mut words = states.flat_map(|s| {
        s.arms
            .iter()
            .flat_map(|arm| arm.update().variables.values())
            .chain(s.end_word())
    });
    let mut first_end = model.states[StateId::INITIAL]
        .end_word()
        .into_iter()
        .flatten();
    if first_end.any(|item| item.value().is_some()) {
        return false;
    }
    if !words.any(|word| word.iter().any(reads_register)) {
        return true;
    }
    // The explicit form is not copyless in the compiler's eyes, so it sees only those reads.
    let mut reads = model.clone();
    reads.variables = IdVec::from_iter(["_reads".to_owned()]);
    reads.registers = model
        .registers
        .ids()
        .map(|register| format!("r{}", register.0))
        .collect();
    for state in reads.states.iter_mut() {
        words_mut(state).for_each(|word| word.retain(reads_register));
        for arm in &mut state.arms {
            let word = arm.update().variables.values().flatten().copied().collect();
            arm.update_mut().variables = [(VariableId(0), word)].into();
        }
    }
    !analyze(&Ssrt::from_model(reads).to_string()).has_errors()
}

fn drop_unreachable(model: &mut Transducer) {
    let mut reached = model.states.map(|_| false);
    let mut pending = vec![StateId::INITIAL];
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut reached[state], true) {
            pending.extend(model.states[state].arms.iter().map(|arm| arm.target()));
        }
    }
    let mut kept = IdVec::default();
    let entries = model.states.entries();
    let new: IdVec<StateId, _> = entries
        .map(|(id, state)| reached[id].then(|| kept.push(state.clone())))
        .collect();
    model.states = kept;
    retarget(model, |old| {
        new[old].expect("reachable states lead to reachable ones")
    });
}

/// Turns `A(curr)` into `curr` where the letter is `A`, so that more words look alike.
fn prefer_bare_curr(sides: &Sides, arm: &mut Arm) {
    let Some(letter) = arm.letters.iter().next().filter(|_| arm.letters.len() == 1) else {
        return;
    };
    let spelled_out = sides
        .namesake(letter)
        .map(|namesake| Item::Symbol(namesake, Value::Curr));
    for item in arm.update_mut().variables.values_mut().flatten() {
        if Some(*item) == spelled_out {
            *item = Item::Curr;
        }
    }
}
