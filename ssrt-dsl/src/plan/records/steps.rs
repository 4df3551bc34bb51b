//! Turns arms into steps: a guard, and operations in the order in which to perform them.

use std::rc::Rc;

use ssrt_step::{Amount, NumberOperand, TextOperand};

use super::formula::{self, Formula};
use super::operands::{Read, Slot, SlotTable};
use super::plain_texts::{SpecialBytes, special_bytes};
use crate::model::{
    CalleeId, CounterId, Guard, Id, IdVec, Item, LetterSet, Reading, Text, Transducer, Update,
    VariableId,
};
use crate::plan::calls::{self, Calls};
use crate::plan::lowering::{Words, lower};
use crate::plan::transfers::Transfer;
use crate::plan::{self, ByteMap, Part, Place, Side, Source, Storage, VariablePlan};

#[derive(Debug, Clone)]
pub struct RecordStep {
    /// The arm's index in its state.
    pub arm: usize,
    /// The letters that earlier steps have not used up. A timer's step has none.
    pub letters: LetterSet,
    pub guard: Option<Formula>,
    pub body: Body,
}

pub type Body = ssrt_step::Body<Formula, Vec<Op>>;

/// It names a variable by its place among those that are stored. None lies in the output.
pub type Op = ssrt_step::Op<Piece, SlotStore>;

/// One of the stores that give the registers' slots their new values.
#[derive(Debug, Clone)]
pub enum SlotStore {
    /// Sets a slot from `curr`, or from another.
    Text(usize, TextOperand),
    Number(usize, NumberOperand),
    /// Frees the text in a slot that can no longer be read.
    DropText(usize),
    Swap(Slot, Slot),
}

#[derive(Debug, Clone)]
pub enum Piece {
    /// A variable's content, which leaves it empty.
    Content(VariableId),
    Text(TextOperand, Transform),
    Number(Amount),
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

pub(super) fn reads(op: &Op) -> Vec<Read> {
    match op {
        Op::Put(_, _, Piece::Text(text, _)) | Op::Store(SlotStore::Text(_, text)) => {
            Vec::from_iter(Read::of_text(text))
        }
        Op::Put(_, _, Piece::Number(amount)) => Read::of_amount(amount),
        Op::Store(SlotStore::Number(_, number)) => vec![Read::of_number(number)],
        Op::Put(_, _, Piece::Content(_) | Piece::Count(..))
        | Op::Store(SlotStore::DropText(_) | SlotStore::Swap(..))
        | Op::Clear(_)
        | Op::Commit
        | Op::Swap(..)
        | Op::Count(..) => Vec::new(),
    }
}

impl RecordStep {
    pub(super) fn reads(&self) -> impl Iterator<Item = Read> {
        let guards = self.guard.iter().chain(self.body.guards());
        (guards.flat_map(formula::reads)).chain(self.body.effects().flatten().flat_map(reads))
    }
}

/// An edge of the control flow, lowered.
pub(super) struct LoweredEdge {
    pub guard: Option<Formula>,
    pub ops: Vec<Op>,
}

impl LoweredEdge {
    pub fn reads(&self) -> impl Iterator<Item = Read> {
        (self.guard.iter().flat_map(formula::reads)).chain(self.ops.iter().flat_map(reads))
    }
}

pub(super) struct Lowering<'a> {
    transducer: &'a Transducer,
    calls: Calls,
    plans: IdVec<VariableId, VariablePlan>,
    /// Those that are read.
    pub slots: SlotTable,
    /// Those that are stored, in order.
    pub variables: Vec<VariableId>,
}

impl<'a> Lowering<'a> {
    pub fn new(transducer: &'a Transducer, plans: IdVec<VariableId, VariablePlan>) -> Self {
        let stored = plans
            .ids()
            .filter(|&id| plans[id].storage != Storage::Nowhere);
        Self {
            transducer,
            calls: calls::plan(transducer),
            variables: stored.collect(),
            plans,
            slots: SlotTable::default(),
        }
    }

    /// It stores in no register yet.
    pub fn edge(&mut self, transfer: &Transfer) -> LoweredEdge {
        let (edge, fields) = (transfer.edge, &self.transducer.extensions.fields);
        let guard = edge
            .guard
            .filter(|&guard| edge.block > 0 || *guard != Guard::TRUE);
        let ops = lower(transfer, &self.plans, None, self.words()).into_iter();
        let Update {
            registers: _,
            variables: _,
            counters,
        } = edge.update;
        let counts = counters.iter().map(|(&id, &change)| Op::Count(id, change));
        LoweredEdge {
            guard: guard.map(|guard| formula::lower(guard, fields, &mut self.slots)),
            ops: ops.map(|op| self.op(op)).chain(counts).collect(),
        }
    }

    pub fn end_word(&mut self, word: &[Item]) -> Vec<Op> {
        let parts = self.words().parts(word).into_iter();
        parts
            .map(|part| Op::Put(Place::Output, Side::Back, self.piece(part)))
            .collect()
    }

    fn words(&self) -> Words<'_> {
        Words {
            extensions: &self.transducer.extensions,
            calls: &self.calls,
            matched: Source::Match,
        }
    }

    fn op(&mut self, op: plan::Op) -> Op {
        match op {
            plan::Op::Clear(variable) => Op::Clear(self.place_of(variable)),
            plan::Op::Swap(a, b) => Op::Swap(self.place_of(a), self.place_of(b)),
            plan::Op::Put(Place::Output, side, part) => {
                Op::Put(Place::Output, side, self.piece(part))
            }
            plan::Op::Put(Place::Variable(variable), side, part) => Op::Put(
                Place::Variable(self.place_of(variable)),
                side,
                self.piece(part),
            ),
            plan::Op::Commit | plan::Op::Store(_) | plan::Op::Count(..) => {
                unreachable!("a transfer has only variables, none of which lies in the output")
            }
        }
    }

    fn piece(&mut self, part: Part) -> Piece {
        match part {
            Part::Content(variable) => Piece::Content(self.place_of(variable)),
            Part::Text(text) => Piece::Text(TextOperand::Literal(text), Transform::Unchanged),
            Part::Count(counter, plus) => Piece::Count(counter, plus),
            Part::Symbol(item) => self.reading(item),
            Part::Input(_) | Part::Mapped(..) | Part::Call(..) => {
                unreachable!("these read raw bytes")
            }
        }
    }

    fn reading(&mut self, item: Item) -> Piece {
        let (slots, reading) = (&mut self.slots, self.transducer.extensions.reading_in(item));
        match reading.expect("any other item of such a word is a part of its own") {
            Reading::Text(access) => Piece::Text(
                slots.text(access),
                transform(self.transducer, &self.calls, item),
            ),
            Reading::Number(amount) => Piece::Number(slots.amount(amount)),
        }
    }

    fn place_of(&self, variable: VariableId) -> VariableId {
        let place = self.variables.binary_search(&variable);
        VariableId::new(place.expect("a variable that is held somewhere has storage"))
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
