//! Turns arms into steps: a guard, and operations in the order in which to perform them.

use std::rc::Rc;

use super::formula::Formula;
use super::operands::{NumberOperand, Read, Slot, SlotTable, TextOperand};
use super::plain_texts::{SpecialBytes, special_bytes};
use crate::model::{
    CalleeId, Change, CounterId, Decimal, Guard, IdVec, Item, LetterSet, Reading, State, StateId,
    Text, Transducer, VariableId,
};
use crate::plan::calls::{self, Calls};
use crate::plan::lowering::{Words, lower};
use crate::plan::restated_arms::Move;
use crate::plan::{ByteMap, Op, Part, Place, Side, Source, VariablePlan};

#[derive(Debug, Clone)]
pub struct RecordStep {
    /// The arm's index in its state.
    pub arm: usize,
    /// The letters that earlier steps have not used up. A timer's step has none.
    pub letters: LetterSet,
    pub guard: Option<Formula>,
    pub operations: Vec<Operation>,
    pub target: StateId,
    pub restarts_timer: bool,
}

#[derive(Debug, Clone)]
pub enum Operation {
    Put(Target, Piece),
    /// Moves a variable's content.
    Move(usize, Target),
    Clear(usize),
    SwapVariables(usize, usize),
    /// Sets a slot from `curr`, or from another.
    SetText(usize, TextOperand),
    SetNumber(usize, NumberOperand),
    /// Frees the text in a slot that can no longer be read.
    DropText(usize),
    SwapSlots(Slot, Slot),
    Count(CounterId, Change),
}

#[derive(Debug, Clone, Copy)]
pub enum Target {
    Output,
    Back(usize),
    Front(usize),
}

#[derive(Debug, Clone)]
pub enum Piece {
    Text(TextOperand, Transform),
    Difference(NumberOperand, NumberOperand),
    /// The digits of a counter plus a number.
    Count(CounterId, u64),
}

#[derive(Debug, Clone)]
pub enum Transform {
    Unchanged,
    /// Each byte becomes a short text.
    Map(Rc<ByteMap>),
    Call {
        /// The innermost first.
        callees: Vec<CalleeId>,
        /// A text without any of these bytes needs no call.
        special: Option<SpecialBytes>,
    },
}

impl Operation {
    pub(super) fn reads(&self) -> impl Iterator<Item = Read> + use<> {
        let reads = match self {
            Self::Put(_, Piece::Text(text, _)) | Self::SetText(_, text) => [text.read(), None],
            Self::Put(_, Piece::Difference(left, right)) => [left.read(), right.read()],
            Self::SetNumber(_, number) => [number.read(), None],
            _ => [None, None],
        };
        reads.into_iter().flatten()
    }
}

impl RecordStep {
    pub(super) fn reads(&self) -> impl Iterator<Item = Read> {
        let of_guard = self.guard.iter().flat_map(Formula::reads);
        of_guard.chain(self.operations.iter().flat_map(Operation::reads))
    }
}

pub(super) struct Lowering<'a> {
    transducer: &'a Transducer,
    calls: Calls,
    plans: IdVec<VariableId, VariablePlan>,
    slots: SlotTable,
    variables: Vec<VariableId>,
}

impl<'a> Lowering<'a> {
    pub fn new(transducer: &'a Transducer, plans: IdVec<VariableId, VariablePlan>) -> Self {
        Self {
            transducer,
            calls: calls::plan(transducer),
            plans,
            slots: SlotTable::default(),
            variables: Vec::new(),
        }
    }

    /// The slots that are read, and the variables that are stored.
    pub fn into_tables(self) -> (SlotTable, Vec<VariableId>) {
        (self.slots, self.variables)
    }

    /// The steps on records, and those of the timer. They store in no register yet.
    pub fn steps(
        &mut self,
        state: &State,
        mut moves: Vec<&Move>,
    ) -> (Vec<RecordStep>, Vec<RecordStep>) {
        moves.sort_by_key(|step| state.arms[step.arm].rank);
        let (mut steps, mut timeouts) = (Vec::new(), Vec::<RecordStep>::new());
        let mut used_up = LetterSet::default();
        for step in moves {
            let arm = &state.arms[step.arm];
            let letters = arm.letters.difference(&used_up);
            if arm.guard == Guard::TRUE {
                used_up = used_up.union(&letters);
            }
            if !letters.is_empty() {
                steps.push(self.step(state, step, letters));
            } else if arm.after.is_some() && timeouts.iter().all(|step| step.guard.is_some()) {
                timeouts.push(self.step(state, step, letters));
            }
        }
        (steps, timeouts)
    }

    pub fn end(&mut self, word: &[Item]) -> Vec<Operation> {
        let parts = self.words().parts(word).into_iter();
        parts.map(|part| self.put(Target::Output, part)).collect()
    }

    fn step(&mut self, state: &State, step: &Move, letters: LetterSet) -> RecordStep {
        let (arm, fields) = (&state.arms[step.arm], &self.transducer.extensions.fields);
        let ops = lower(step, &self.plans, None, self.words()).into_iter();
        let counts = arm
            .update
            .counters
            .iter()
            .filter(|entry| *entry.1 != Change::Add(0));
        let counts = counts.map(|(&counter, &change)| Operation::Count(counter, change));
        let has_timer = state
            .after()
            .or(self.transducer.states[arm.target].after())
            .is_some();
        RecordStep {
            arm: step.arm,
            letters,
            guard: (arm.guard != Guard::TRUE)
                .then(|| Formula::new(&arm.guard, fields, &mut self.slots)),
            operations: ops.map(|op| self.operation(op)).chain(counts).collect(),
            target: arm.target,
            restarts_timer: arm.restarts_timer && has_timer,
        }
    }

    fn words(&self) -> Words<'_> {
        Words {
            extensions: &self.transducer.extensions,
            calls: &self.calls,
            matched: Source::Match,
        }
    }

    fn operation(&mut self, op: Op) -> Operation {
        match op {
            Op::Clear(variable) => Operation::Clear(self.index(variable)),
            Op::Swap(a, b) => Operation::SwapVariables(self.index(a), self.index(b)),
            Op::Put(place, side, part) => {
                let target = match (place, side) {
                    (Place::Output, _) => Target::Output,
                    (Place::Variable(variable), Side::Back) => Target::Back(self.index(variable)),
                    (Place::Variable(variable), Side::Front) => Target::Front(self.index(variable)),
                };
                self.put(target, part)
            }
            Op::Commit => unreachable!("no variable lies in the output"),
        }
    }

    fn put(&mut self, target: Target, part: Part) -> Operation {
        let piece = match part {
            Part::Content(variable) => return Operation::Move(self.index(variable), target),
            Part::Text(text) => Piece::Text(TextOperand::Literal(text), Transform::Unchanged),
            Part::Count(counter, plus) => Piece::Count(counter, plus),
            Part::Symbol(item) => self.reading(item),
            Part::Input(_) | Part::Mapped(..) | Part::Call(..) => {
                unreachable!("these read raw bytes")
            }
        };
        Operation::Put(target, piece)
    }

    fn reading(&mut self, item: Item) -> Piece {
        let (slots, reading) = (&mut self.slots, self.transducer.extensions.reading_in(item));
        match reading.expect("any other item of such a word is a part of its own") {
            Reading::Text(access) => Piece::Text(
                slots.text(access),
                transform(self.transducer, &self.calls, item),
            ),
            Reading::Difference(left, right) => {
                Piece::Difference(slots.number(left), slots.number(right))
            }
            Reading::Sum(access, amount) => {
                let opposite = NumberOperand::Literal(Decimal(-amount.0).into());
                Piece::Difference(slots.number(access), opposite)
            }
        }
    }

    fn index(&mut self, variable: VariableId) -> usize {
        let known = self.variables.iter().position(|&other| other == variable);
        known.unwrap_or_else(|| {
            self.variables.push(variable);
            self.variables.len() - 1
        })
    }
}

fn transform(transducer: &Transducer, calls: &Calls, item: Item) -> Transform {
    let Item::Text(Text::Call(call)) = item else {
        return Transform::Unchanged;
    };
    let call = &calls[call];
    match &call.on_byte {
        Some(map) if call.is_bytewise && map.is_short() => Transform::Map(map.clone()),
        _ => {
            let callee = |&id: &CalleeId| &transducer.extensions.callees[id].item.transducer;
            Transform::Call {
                callees: call.callees.clone(),
                special: special_bytes(&call.callees.iter().map(callee).collect::<Vec<_>>()),
            }
        }
    }
}
