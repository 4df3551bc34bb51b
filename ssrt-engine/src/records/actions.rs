//! Executes the operations of one block.

use ssrt_dsl::plan::records::{Op, Piece, Slot, SlotStore, Transform};
use ssrt_records_runtime::__private::Scope;
use ssrt_records_runtime::__private::prelude::{
    Buffer, ByteCell, ByteSet, Curr, Memory, Rewrites, Sink, Text, move_to_back, move_to_front,
};
use ssrt_runtime::__private::Rope;
use ssrt_step::{CalleeId, Id, Place, Side, TextOperand};

use crate::bytes::{TextCalls, rewrites};

pub struct Actions<'t> {
    echo: Echo,
    /// Those after the echo.
    rest: Vec<Action<'t>>,
}

/// An operation. Only one that writes a text is prepared, with its tables or as a common case.
enum Action<'t> {
    /// Mostly a line end, which is not worth a call of `memcpy`.
    EmitByte(u8),
    EmitField(usize),
    Put(Place, Side, &'t TextOperand),
    Rewrite(Place, Side, &'t TextOperand, Box<Rewrites>),
    Call(
        Place,
        Side,
        &'t TextOperand,
        Option<Box<ByteSet>>,
        &'t [CalleeId],
    ),
    Plain(&'t Op),
}

/// The start of most steps that write: the record, with perhaps a byte on each side.
#[derive(Default)]
struct Echo {
    before: Option<u8>,
    has_record: bool,
    after: Option<u8>,
}

impl Echo {
    /// Takes it off the front of the actions.
    fn take(actions: &mut Vec<Action<'_>>) -> Self {
        let byte = |index: usize| match actions.get(index) {
            Some(&Action::EmitByte(byte)) => Some(byte),
            _ => None,
        };
        let mut echo = Self {
            before: byte(0),
            ..Self::default()
        };
        let mut count = usize::from(echo.before.is_some());
        if let Some(Action::Put(Place::Output, _, TextOperand::Record)) = actions.get(count) {
            (echo.has_record, echo.after) = (true, byte(count + 1));
            count += 1 + usize::from(echo.after.is_some());
        }
        actions.drain(..count);
        echo
    }

    #[inline(always)]
    fn write<C: ByteCell>(&self, curr: Option<&Curr<'_>>, sink: &mut Sink<C>) {
        if let Some(byte) = self.before {
            sink.output.push_back(C::new(byte, sink.origin));
        }
        if self.has_record {
            let record = curr.and_then(Curr::whole).unwrap_or_default();
            sink.output.append_text(record, sink.origin);
        }
        if let Some(byte) = self.after {
            sink.output.push_back(C::new(byte, sink.origin));
        }
    }
}

impl<'t> Actions<'t> {
    pub fn new(ops: &'t [Op]) -> Self {
        let mut rest = ops.iter().map(Action::new).collect();
        Self {
            echo: Echo::take(&mut rest),
            rest,
        }
    }

    #[inline(always)]
    pub fn execute<C: ByteCell>(
        &self,
        curr: Option<&Curr<'_>>,
        memory: &mut Memory<'_, C>,
        sink: &mut Sink<C>,
        calls: &mut TextCalls<'_>,
    ) {
        self.echo.write(curr, sink);
        for action in &self.rest {
            let (texts, numbers) = (&*memory.texts, &*memory.numbers);
            let scope = Scope {
                curr,
                texts,
                numbers,
            };
            let (place, side, text) = match *action {
                Action::EmitByte(byte) => {
                    sink.output.push_back(C::new(byte, sink.origin));
                    continue;
                }
                Action::EmitField(field) => {
                    let text = curr.and_then(|curr| curr.text(field));
                    sink.output
                        .append_text(text.unwrap_or_default(), sink.origin);
                    continue;
                }
                Action::Plain(op) => {
                    execute_plain(op, curr, memory, sink);
                    continue;
                }
                Action::Put(place, side, operand) => {
                    (place, side, scope.text(operand).unwrap_or_default())
                }
                Action::Rewrite(place, side, operand, ref table) => {
                    let text = scope.text(operand).unwrap_or_default();
                    (place, side, sink.scratch.rewritten(text, table))
                }
                Action::Call(place, side, operand, ref special, chain) => {
                    let text = scope.text(operand).unwrap_or_default();
                    match special {
                        Some(special) if !special.is_in(text) => (place, side, text),
                        _ => (place, side, calls.run(chain, text)),
                    }
                }
            };
            put(
                text,
                sink.origin,
                (place, side),
                memory.variables,
                &mut sink.output,
            );
        }
    }
}

impl<'t> Action<'t> {
    fn new(op: &'t Op) -> Self {
        let Op::Put(place, side, Piece::Text(ref operand, ref transform)) = *op else {
            return Self::Plain(op);
        };
        match transform {
            Transform::Unchanged => match (place, operand) {
                (Place::Output, TextOperand::Literal(text)) if text.len() == 1 => {
                    Self::EmitByte(text[0])
                }
                (Place::Output, TextOperand::Field(field)) => Self::EmitField(field.index()),
                _ => Self::Put(place, side, operand),
            },
            Transform::Map(map) => {
                let texts = (0..=u8::MAX).map(|byte| (byte, map.text(byte)));
                Self::Rewrite(place, side, operand, rewrites(texts))
            }
            Transform::Call { callees, special } => {
                let special = special.as_ref();
                let special = special.map(|it| Box::new(ByteSet::of(&it.anywhere, &it.at_ends)));
                Self::Call(place, side, operand, special, callees)
            }
        }
    }
}

#[inline(always)]
pub fn scope<'a, C>(curr: Option<&'a Curr<'a>>, memory: &'a Memory<'_, C>) -> Scope<'a> {
    Scope {
        curr,
        texts: memory.texts,
        numbers: memory.numbers,
    }
}

#[inline(always)]
fn execute_plain<C: ByteCell>(
    op: &Op,
    curr: Option<&Curr<'_>>,
    memory: &mut Memory<'_, C>,
    sink: &mut Sink<C>,
) {
    match *op {
        Op::Put(place, side, ref piece) => {
            let text = match *piece {
                Piece::Content(from) => {
                    let (variables, from) = (&mut *memory.variables, from.index());
                    return match (place, side) {
                        (Place::Output, _) => variables[from].append_to(&mut sink.output),
                        (Place::Variable(to), Side::Back) => {
                            move_to_back(variables, from, to.index())
                        }
                        (Place::Variable(to), Side::Front) => {
                            move_to_front(variables, from, to.index())
                        }
                    };
                }
                Piece::Number(ref amount) => {
                    sink.scratch.number(scope(curr, memory).amount(amount))
                }
                Piece::Count(counter, plus) => sink
                    .scratch
                    .count(memory.counters[counter.index()].saturating_add(plus)),
                Piece::Text(..) => unreachable!("a text has an action of its own"),
            };
            put(
                text,
                sink.origin,
                (place, side),
                memory.variables,
                &mut sink.output,
            );
        }
        Op::Store(ref only) => store(only, curr, memory),
        Op::Count(counter, change) => {
            let count = &mut memory.counters[counter.index()];
            *count = change.apply(*count);
        }
        Op::Clear(variable) => memory.variables[variable.index()].clear(),
        Op::Swap(a, b) => memory.variables.swap(a.index(), b.index()),
        Op::Commit => unreachable!("no variable lies in the output"),
    }
}

#[inline(always)]
fn store<C>(store: &SlotStore, curr: Option<&Curr<'_>>, memory: &mut Memory<'_, C>) {
    match *store {
        SlotStore::Text(to, TextOperand::Slot(from)) => Text::copy(memory.texts, from, to),
        SlotStore::Text(to, ref from) => {
            let without_slots = Scope {
                curr,
                texts: &[],
                numbers: &[],
            };
            memory.texts[to].set(without_slots.text(from));
        }
        SlotStore::Number(to, ref from) => memory.numbers[to] = scope(curr, memory).number(from),
        SlotStore::DropText(slot) => memory.texts[slot].set(None),
        SlotStore::Swap(Slot::Text(a), b) => memory.texts.swap(a, b.index()),
        SlotStore::Swap(Slot::Number(a), b) => memory.numbers.swap(a, b.index()),
    }
}

#[inline(always)]
fn put<C: ByteCell>(
    text: &[u8],
    origin: u64,
    to: (Place, Side),
    variables: &mut [Rope<C>],
    output: &mut Buffer<C>,
) {
    match to {
        (Place::Output, _) => output.append_text(text, origin),
        (Place::Variable(id), Side::Back) => variables[id.index()].back().append_text(text, origin),
        (Place::Variable(id), Side::Front) => {
            variables[id.index()].front().prepend_text(text, origin)
        }
    }
}
