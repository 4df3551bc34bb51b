//! Each arm as a list of moves, which write settled output directly and build nothing dead.
//!
//! Between steps, only the variables that `Flow` says a state holds have any content.

use ssrt_dsl::liveness::{Liveness, liveness};
use ssrt_dsl::model::{
    Arm, Change, CounterId, IdVec, Item, LetterId, RegisterId, Sides, StateId, TransducerItem,
    Value, VariableId,
};
use ssrt_dsl::plan::{Flow, StateFlow};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Output,
    Back(VariableId),
    Front(VariableId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Move {
    /// Takes a variable's old content out, so that it can be written later in the same step.
    SetAside(VariableId),
    Clear(VariableId),
    /// A variable here stands for what was set aside.
    Write(Target, Item),
}

pub struct ArmScript {
    pub moves: Vec<Move>,
    /// Registers that take another's old value, then those that take the current one.
    pub copies: Vec<(RegisterId, RegisterId)>,
    pub stores: Vec<RegisterId>,
    pub counts: Vec<(CounterId, Change)>,
    pub target: StateId,
}

impl ArmScript {
    fn new(arm: &Arm, from: &StateFlow, to: &StateFlow) -> Self {
        let (mut copies, mut stores) = (Vec::new(), Vec::new());
        for (&register, &value) in &arm.update.registers {
            match value {
                Value::Register(source) => copies.push((register, source)),
                Value::Curr => stores.push(register),
                Value::Computed(_) => unreachable!("only bytes are computed"),
            }
        }
        Self {
            moves: arm_moves(arm, from, to),
            copies,
            stores,
            counts: arm.update.counters.clone().into_iter().collect(),
            target: arm.target,
        }
    }
}

pub struct StateScript {
    /// In the order of the state's arms.
    pub arms: Vec<ArmScript>,
    pub end: Option<Vec<Move>>,
}

pub struct Script {
    pub states: IdVec<StateId, StateScript>,
    /// What a bare `curr` writes for each input letter.
    pub namesakes: IdVec<LetterId, Option<LetterId>>,
    pub live: Liveness,
    pub may_write_at_end: bool,
    /// Whether the empty input is accepted, with no output.
    pub new_ends_silently: bool,
}

impl Script {
    pub fn new(item: &TransducerItem) -> Self {
        let transducer = &item.transducer;
        let flow = Flow::of(transducer, &item.facts);
        let states = transducer.states.entries().map(|(id, state)| {
            let from = &flow.states[id];
            let arm = |arm: &Arm| ArmScript::new(arm, from, &flow.states[arm.target]);
            StateScript {
                arms: state.arms.iter().map(arm).collect(),
                end: state.end.as_ref().map(|word| end_moves(word, from)),
            }
        });
        let writes_at_end = |id: StateId| {
            let (held, mut word) = (
                flow.states[id].held(),
                transducer.states[id].end.iter().flatten(),
            );
            item.facts[id].reachable
                && word.any(|item| item.variable().is_none_or(|v| held.contains(v)))
        };
        let first_end = transducer.states[StateId::INITIAL].end.as_ref();
        Self {
            states: states.collect(),
            live: liveness(transducer),
            may_write_at_end: transducer.states.ids().any(writes_at_end),
            new_ends_silently: first_end
                .is_some_and(|word| word.iter().all(|item| item.variable().is_some())),
            namesakes: namesakes(&transducer.sides),
        }
    }
}

fn namesakes(sides: &Sides) -> IdVec<LetterId, Option<LetterId>> {
    let letters = (0..sides.letter_count() as u32).map(LetterId);
    letters.map(|letter| sides.namesake(letter)).collect()
}

fn arm_moves(arm: &Arm, from: &StateFlow, to: &StateFlow) -> Vec<Move> {
    let mut unused = from.held();
    let held = unused;
    let word = |variable| -> Vec<Item> {
        let stored = |item: &Item| item.variable().is_none_or(|v| held.contains(v));
        from.assigned(arm, variable).filter(stored).collect()
    };
    let mut writes = Vec::new();
    for &variable in &to.settled {
        writes.extend(
            word(variable)
                .into_iter()
                .map(|item| (Target::Output, item)),
        );
    }
    for variable in to.held().iter() {
        // Its own content stays where it is, and the rest grows around it.
        let word = word(variable);
        let (before, after) = match word
            .iter()
            .position(|&item| item == Item::Variable(variable))
        {
            Some(own) => {
                unused.set(variable, false);
                (&word[..own], &word[own + 1..])
            }
            None => (&[][..], &word[..]),
        };
        writes.extend(
            before
                .iter()
                .rev()
                .map(|&item| (Target::Front(variable), item)),
        );
        writes.extend(after.iter().map(|&item| (Target::Back(variable), item)));
    }
    let mut moves = Vec::new();
    for variable in writes.iter().filter_map(|(_, item)| item.variable()) {
        unused.set(variable, false);
        moves.push(Move::SetAside(variable));
    }
    moves.extend(unused.iter().map(Move::Clear));
    moves.extend(
        writes
            .iter()
            .map(|&(target, item)| Move::Write(target, item)),
    );
    moves
}

fn end_moves(word: &[Item], from: &StateFlow) -> Vec<Move> {
    let variables = from.strip(word).filter_map(Item::variable);
    let writes = from
        .strip(word)
        .map(|item| Move::Write(Target::Output, item));
    variables.map(Move::SetAside).chain(writes).collect()
}
