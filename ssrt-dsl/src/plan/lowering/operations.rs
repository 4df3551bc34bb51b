//! Turns a block's simultaneous update into a sequence of operations on storage.

use std::collections::BTreeMap;
use std::rc::Rc;

use ssrt_step::{Place, Side};

use crate::model::{
    CalleeId, CaptureId, CounterId, Extensions, IdVec, Item, RegisterId, Text, Value, VariableId,
};
use crate::plan::calls::{ByteMap, Calls};
use crate::plan::storage::{Storage, VariablePlan, host_in};
use crate::plan::transfers::Transfer;

/// An operation of a transducer over bytes or alphabets.
pub type Op = ssrt_step::Op<Part, Stores>;

/// Registers and their new values, which are all stored at once.
pub type Stores = Vec<(RegisterId, Value)>;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// One symbol with the value of `curr`, of a register, or of a computed byte.
    /// Under `from`, what a word takes from a record.
    Symbol(Item),
    Text(Vec<u8>),
    /// A variable's content, which leaves it empty.
    Content(VariableId),
    /// A stretch of the input, as it is.
    Input(Source),
    /// The text of each byte of a stretch.
    Mapped(Source, Rc<ByteMap>),
    /// What these callees, the innermost first, make of a stretch.
    Call(Source, Vec<CalleeId>),
    /// The digits of a counter plus a number.
    Count(CounterId, u64),
}

/// A stretch of the input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// The one byte that the step reads.
    Curr,
    /// All that a pattern matched.
    Match,
    Capture(CaptureId),
}

/// What turns the items of one step's words into parts.
#[derive(Clone, Copy)]
pub(in crate::plan) struct Words<'a> {
    pub extensions: &'a Extensions,
    pub calls: &'a Calls,
    /// [`Source::Curr`] or [`Source::Match`].
    pub matched: Source,
}

type Variables = IdVec<VariableId, VariablePlan>;

/// Whether an operation needs the last byte of its step as a value, and not only as a range.
pub fn reads_last_byte(op: &Op, extensions: &Extensions) -> bool {
    match op {
        Op::Put(_, _, Part::Symbol(item)) => extensions.reads_curr(*item),
        Op::Put(_, _, Part::Mapped(source, _)) => *source == Source::Curr,
        Op::Store(stores) => stores
            .iter()
            .any(|store| extensions.reads_curr(Item::of(store.1))),
        Op::Put(
            _,
            _,
            Part::Text(_) | Part::Content(_) | Part::Input(_) | Part::Call(..) | Part::Count(..),
        )
        | Op::Clear(_)
        | Op::Commit
        | Op::Swap(..)
        | Op::Count(..) => false,
    }
}

impl Words<'_> {
    pub fn parts(self, word: &[Item]) -> Vec<Part> {
        let mut parts = Vec::new();
        for &item in word {
            match (item, parts.last_mut()) {
                (Item::Byte(byte), Some(Part::Text(text))) => text.push(byte),
                (Item::Byte(byte), _) => parts.push(Part::Text(vec![byte])),
                (Item::Variable(variable), _) => parts.push(Part::Content(variable)),
                (Item::Text(text), _) => parts.push(self.text(text)),
                (Item::Count(counter, plus), _) => parts.push(Part::Count(counter, plus)),
                _ => parts.push(Part::Symbol(item)),
            }
        }
        parts
    }

    fn text(self, text: Text) -> Part {
        let source = match self.extensions.source_of(text) {
            Text::Capture(capture) => Source::Capture(capture),
            Text::Reading(_) => return Part::Symbol(Item::Text(text)),
            _ => self.matched,
        };
        let Text::Call(call) = text else {
            return match source {
                Source::Curr => Part::Symbol(Item::Curr),
                _ => Part::Input(source),
            };
        };
        let call = &self.calls[call];
        match &call.on_byte {
            Some(map) if source == Source::Curr || (call.is_bytewise && map.is_short()) => {
                Part::Mapped(source, map.clone())
            }
            _ => Part::Call(source, call.callees.clone()),
        }
    }

    fn put(self, ops: &mut Vec<Op>, place: Place, side: Side, word: &[Item]) {
        let mut parts = self.parts(word);
        if side == Side::Front {
            parts.reverse();
        }
        ops.extend(parts.into_iter().map(|part| Op::Put(place, side, part)));
    }
}

/// Works upstream from the output, so that a variable is emptied before it is filled again.
pub(in crate::plan) fn lower(
    transfer: &Transfer,
    variables: &Variables,
    mark: Option<VariableId>,
    words: Words,
) -> Vec<Op> {
    let built = |&v: &VariableId| !matches!(variables[v].storage, Storage::Mirror(_));
    let mut ops: Vec<_> = transfer
        .discarded()
        .iter()
        .filter(built)
        .map(Op::Clear)
        .collect();

    let in_place = mark.is_some_and(|mark| transfer.output.first() == Some(&Item::Variable(mark)));
    words.put(
        &mut ops,
        Place::Output,
        Side::Back,
        &transfer.output[usize::from(in_place)..],
    );
    if let Some(mark) = mark
        && transfer.held.1.contains(mark)
        && !(transfer.held.0.contains(mark) && transfer.output.is_empty())
    {
        ops.push(Op::Commit);
    }

    let cycle = |&v: &VariableId| (variables[v].reach, variables[v].cycle.iter().next());
    let mut targets: Vec<_> = transfer.variables.keys().copied().filter(built).collect();
    targets.sort_by_key(cycle);
    for group in targets.chunk_by(|a, b| cycle(a) == cycle(b)) {
        lower_cycle(&mut ops, transfer, group, variables, words);
    }
    ops
}

/// Builds each word around one of the cycle's variables, then swaps the results into place.
fn lower_cycle(
    ops: &mut Vec<Op>,
    transfer: &Transfer,
    targets: &[VariableId],
    variables: &Variables,
    words: Words,
) {
    let (mut hosts, mut fresh) = (BTreeMap::new(), Vec::new());
    for &target in targets {
        let word = &transfer.variables[&target];
        let host = host_in(word, target, variables[target].cycle);
        match host.and_then(|index| Some((index, word[index].variable()?))) {
            Some((index, host)) => {
                words.put(ops, Place::Variable(host), Side::Front, &word[..index]);
                words.put(ops, Place::Variable(host), Side::Back, &word[index + 1..]);
                hosts.insert(target, host);
            }
            None => fresh.push((target, word)),
        }
    }
    while let Some((target, host)) = hosts.pop_first() {
        if host != target {
            ops.push(Op::Swap(target, host));
            hosts
                .values_mut()
                .filter(|at| **at == target)
                .for_each(|at| *at = host);
        }
    }
    for (target, word) in fresh {
        let plan = &variables[target];
        let side = if plan.prepended && !plan.appended {
            Side::Front
        } else {
            Side::Back
        };
        words.put(ops, Place::Variable(target), side, word);
    }
}
