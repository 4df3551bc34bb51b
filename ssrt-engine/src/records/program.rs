//! Executes the planned steps.

use std::iter::repeat_with;

use ssrt_dsl::model::{CalleeId, Change, Extensions, Id, LetterId, Target};
use ssrt_dsl::plan::records::{
    self as plan, Op, Piece, RecordPlan, RecordStep, Slot, SlotStore, Transform,
};
use ssrt_dsl::plan::{Place, Side};
use ssrt_records_runtime::__private::prelude::{
    ByteCell, ByteSet, Curr, Guard, Memory, Number, NumberOperand, Rewrites, Sink, Taken, Test,
    Text, TextOperand, is_between, move_to_back, move_to_front,
};
use ssrt_records_runtime::__private::{Scope, Scratch, Steps, Store};
use ssrt_runtime::__private::Rope;

use super::guards;
use crate::bytes::{TextCalls, rewrites};

pub struct Program<'t> {
    plan: &'t RecordPlan,
    counters: usize,
    states: Vec<State<'t>>,
    calls: TextCalls<'t>,
}

struct State<'t> {
    steps: Vec<Step<'t>>,
    /// For each letter, the indices of its steps. It is made when the state is first reached.
    by_letter: Vec<Vec<usize>>,
    timeouts: Vec<Step<'t>>,
    end: Option<Body<'t>>,
}

struct Step<'t> {
    guard: Option<Guard<Check>>,
    arm: usize,
    body: Body<'t>,
}

type Body<'t> = ssrt_step::Body<Guard<Check>, Actions<'t>>;

struct Actions<'t> {
    echo: Echo,
    /// Those after the echo.
    rest: Vec<Action<'t>>,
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
        if let Some(Action::Put(Place::Output, _, Made::Text(TextOperand::Record))) =
            actions.get(count)
        {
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

enum Check {
    Test(Test),
    /// A counter, with its least and its greatest value.
    Count(usize, u64, u64),
}

/// An operation, with its operands ready.
enum Action<'t> {
    Put(Place, Side, Made<'t>),
    /// Mostly a line end, which is not worth a call of `memcpy`.
    EmitByte(u8),
    EmitField(usize),
    SetText(usize, TextOperand),
    SetNumber(usize, NumberOperand),
    SetCount(usize, u64),
    AddCount(usize, u64),
    /// It reads no operand.
    Plain(&'t Op),
}

enum Made<'t> {
    Text(TextOperand),
    Rewritten(TextOperand, Box<Rewrites>),
    Called(TextOperand, Option<Box<ByteSet>>, &'t [CalleeId]),
    Difference(NumberOperand, NumberOperand),
    Count(usize, u64),
}

/// A machine's memory, of the sizes that the plan gives.
pub struct Slices<C> {
    texts: Box<[Text]>,
    numbers: Box<[Option<Number>]>,
    counters: Box<[u64]>,
    variables: Box<[Rope<C>]>,
}

impl<C> Store<C> for Slices<C> {
    fn variables(&self) -> &[Rope<C>] {
        &self.variables
    }

    #[inline(always)]
    fn memory(&mut self) -> Memory<'_, C> {
        Memory {
            texts: &mut self.texts,
            numbers: &mut self.numbers,
            counters: &mut self.counters,
            variables: &mut self.variables,
        }
    }
}

impl<'t> Program<'t> {
    pub fn new(extensions: &'t Extensions, plan: &'t RecordPlan) -> Self {
        let states = plan.states.iter().map(|state| State {
            steps: state.steps.iter().map(Step::new).collect(),
            by_letter: Vec::new(),
            timeouts: state.timeouts.iter().map(Step::new).collect(),
            end: state.end.as_ref().map(body),
        });
        Self {
            plan,
            counters: extensions.counters.len(),
            states: states.collect(),
            calls: TextCalls::new(extensions),
        }
    }

    #[cold]
    fn sort_by_letter(&mut self, state: usize) {
        let steps = &(*self.plan.states)[state].steps;
        let fitting = |letter: LetterId| {
            let indices = 0..steps.len();
            indices
                .filter(|&index| steps[index].letters.contains(letter))
                .collect()
        };
        self.states[state].by_letter = self.plan.schema.letters.ids().map(fitting).collect();
    }
}

impl<C: ByteCell> Steps<C> for Program<'_> {
    type Store = Slices<C>;

    fn store(&self) -> Slices<C> {
        fn filled<T: Default>(length: usize) -> Box<[T]> {
            repeat_with(T::default).take(length).collect()
        }
        Slices {
            texts: filled(self.plan.slots.texts.len()),
            numbers: filled(self.plan.slots.numbers.len()),
            counters: filled(self.counters),
            variables: filled(self.plan.variables.len()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(
        &mut self,
        state: usize,
        letter: usize,
        curr: &Curr<'_>,
        memory: Memory<'_, C>,
        sink: &mut Sink<C>,
    ) -> Option<Taken> {
        if self.states[state].by_letter.is_empty() {
            self.sort_by_letter(state);
        }
        let state = &self.states[state];
        for &index in &state.by_letter[letter] {
            let step = &state.steps[index];
            if step.fits(Some(curr), &memory) {
                return Some(step.take(Some(curr), memory, sink, &mut self.calls));
            }
        }
        None
    }

    fn fire(&mut self, state: usize, memory: Memory<'_, C>, sink: &mut Sink<C>) -> Option<Taken> {
        let step = (self.states[state].timeouts.iter()).find(|step| step.fits(None, &memory))?;
        Some(step.take(None, memory, sink, &mut self.calls))
    }

    fn end(&mut self, state: usize, memory: Memory<'_, C>, sink: &mut Sink<C>) -> bool {
        let end = self.states[state].end.as_ref();
        end.map(|end| run(end, None, memory, sink, &mut self.calls))
            .is_some()
    }
}

impl<'t> Step<'t> {
    fn new(step: &'t RecordStep) -> Self {
        Self {
            guard: step.guard.as_ref().map(guard),
            arm: step.arm,
            body: body(&step.body),
        }
    }

    #[inline(always)]
    fn take<C: ByteCell>(
        &self,
        curr: Option<&Curr<'_>>,
        memory: Memory<'_, C>,
        sink: &mut Sink<C>,
        calls: &mut TextCalls<'_>,
    ) -> Taken {
        let target = run(&self.body, curr, memory, sink, calls).expect("an arm leads to a state");
        Taken {
            arm: self.arm,
            target: target.state.index(),
            restarts_timer: target.restarts_timer,
        }
    }

    #[inline(always)]
    fn fits<C>(&self, curr: Option<&Curr<'_>>, memory: &Memory<'_, C>) -> bool {
        self.guard
            .as_ref()
            .is_none_or(|guard| holds(guard, curr, memory))
    }
}

fn guard(formula: &plan::Formula) -> Guard<Check> {
    guards::guard(formula, &|check| match check {
        plan::Check::Count(test) => Check::Count(test.counter.index(), test.min, test.max),
        _ => Check::Test(guards::test(check)),
    })
}

fn body(planned: &plan::Body) -> Body<'_> {
    planned.map(guard, |block| {
        let mut rest = block.effect.iter().map(action).collect();
        Actions {
            echo: Echo::take(&mut rest),
            rest,
        }
    })
}

#[inline(always)]
fn holds<C>(guard: &Guard<Check>, curr: Option<&Curr<'_>>, memory: &Memory<'_, C>) -> bool {
    let (texts, numbers) = (&*memory.texts, &*memory.numbers);
    guard.holds(&mut |check| match check {
        Check::Test(test) => Scope {
            curr,
            texts,
            numbers,
        }
        .decide(test),
        &Check::Count(counter, min, max) => is_between(memory.counters[counter], min, max),
    })
}

#[inline(always)]
fn run<C: ByteCell>(
    body: &Body<'_>,
    curr: Option<&Curr<'_>>,
    mut memory: Memory<'_, C>,
    sink: &mut Sink<C>,
    calls: &mut TextCalls<'_>,
) -> Option<Target> {
    body.run(
        &mut memory,
        |memory, guard| holds(guard, curr, memory),
        #[inline(always)]
        |memory, actions| {
            actions.echo.write(curr, sink);
            execute(&actions.rest, curr, memory, sink, calls);
        },
    )
}

fn action(op: &Op) -> Action<'_> {
    use plan::TextOperand::{Field, Literal};
    match op {
        Op::Put(Place::Output, _, Piece::Text(Literal(text), Transform::Unchanged))
            if text.len() == 1 =>
        {
            Action::EmitByte(text[0])
        }
        Op::Put(Place::Output, _, Piece::Text(Field(field), Transform::Unchanged)) => {
            Action::EmitField(field.index())
        }
        Op::Put(_, _, Piece::Content(_)) => Action::Plain(op),
        Op::Put(place, side, piece) => Action::Put(*place, *side, made(piece)),
        Op::Store(SlotStore::Text(slot, from)) => Action::SetText(*slot, guards::text(from)),
        Op::Store(SlotStore::Number(slot, from)) => Action::SetNumber(*slot, guards::number(*from)),
        &Op::Count(id, Change::Set(value)) => Action::SetCount(id.index(), value),
        &Op::Count(id, Change::Add(amount)) => Action::AddCount(id.index(), amount),
        _ => Action::Plain(op),
    }
}

fn made(piece: &Piece) -> Made<'_> {
    match piece {
        Piece::Content(_) => unreachable!("a content is moved"),
        Piece::Text(text, Transform::Unchanged) => Made::Text(guards::text(text)),
        Piece::Text(text, Transform::Map(map)) => {
            let texts = (0..=u8::MAX).map(|byte| (byte, map.text(byte)));
            Made::Rewritten(guards::text(text), rewrites(texts))
        }
        Piece::Text(text, Transform::Call { callees, special }) => {
            let special = special
                .as_ref()
                .map(|it| Box::new(ByteSet::of(&it.anywhere, &it.at_ends)));
            Made::Called(guards::text(text), special, callees)
        }
        Piece::Difference(left, right) => {
            Made::Difference(guards::number(*left), guards::number(*right))
        }
        Piece::Count(counter, plus) => Made::Count(counter.index(), *plus),
    }
}

#[inline(always)]
fn execute<C: ByteCell>(
    actions: &[Action<'_>],
    curr: Option<&Curr<'_>>,
    memory: &mut Memory<'_, C>,
    sink: &mut Sink<C>,
    calls: &mut TextCalls<'_>,
) {
    for action in actions {
        let (texts, numbers) = (&*memory.texts, &*memory.numbers);
        let scope = Scope {
            curr,
            texts,
            numbers,
        };
        match *action {
            Action::Put(place, side, ref made) => {
                let text = made.text(scope, memory.counters, &mut sink.scratch, calls);
                match (place, side) {
                    (Place::Output, _) => sink.output.append_text(text, sink.origin),
                    (Place::Variable(to), Side::Back) => memory.variables[to.index()]
                        .back()
                        .append_text(text, sink.origin),
                    (Place::Variable(to), Side::Front) => memory.variables[to.index()]
                        .front()
                        .prepend_text(text, sink.origin),
                }
            }
            Action::EmitField(field) => {
                let text = curr.and_then(|curr| curr.text(field));
                sink.output
                    .append_text(text.unwrap_or_default(), sink.origin);
            }
            Action::EmitByte(byte) => sink.output.push_back(C::new(byte, sink.origin)),
            Action::SetText(to, TextOperand::Slot(from)) => Text::copy(memory.texts, from, to),
            Action::SetText(to, ref from) => {
                let (texts, numbers) = (&[][..], &[][..]);
                memory.texts[to].set(
                    Scope {
                        curr,
                        texts,
                        numbers,
                    }
                    .text(from),
                );
            }
            Action::SetNumber(to, ref from) => memory.numbers[to] = scope.number(from),
            Action::SetCount(to, value) => memory.counters[to] = value,
            Action::AddCount(to, amount) => {
                memory.counters[to] = memory.counters[to].saturating_add(amount)
            }
            Action::Plain(operation) => rearrange(operation, memory, sink),
        }
    }
}

fn rearrange<C: ByteCell>(op: &Op, memory: &mut Memory<'_, C>, sink: &mut Sink<C>) {
    match *op {
        Op::Put(place, side, Piece::Content(from)) => match (place, side) {
            (Place::Output, _) => memory.variables[from.index()].append_to(&mut sink.output),
            (Place::Variable(to), Side::Back) => {
                move_to_back(memory.variables, from.index(), to.index())
            }
            (Place::Variable(to), Side::Front) => {
                move_to_front(memory.variables, from.index(), to.index())
            }
        },
        Op::Clear(variable) => memory.variables[variable.index()].clear(),
        Op::Swap(a, b) => memory.variables.swap(a.index(), b.index()),
        Op::Store(SlotStore::Swap(Slot::Text(a), b)) => memory.texts.swap(a, b.index()),
        Op::Store(SlotStore::Swap(Slot::Number(a), b)) => memory.numbers.swap(a, b.index()),
        Op::Store(SlotStore::DropText(slot)) => memory.texts[slot].set(None),
        Op::Put(..) | Op::Store(SlotStore::Text(..) | SlotStore::Number(..)) | Op::Count(..) => {
            unreachable!("these have operands")
        }
        Op::Commit => unreachable!("no variable lies in the output"),
    }
}

#[inline(always)]
fn text<'a>(scope: Scope<'a>, operand: &'a TextOperand) -> &'a [u8] {
    scope.text(operand).unwrap_or_default()
}

impl Made<'_> {
    #[inline(always)]
    fn text<'a>(
        &'a self,
        scope: Scope<'a>,
        counters: &[u64],
        scratch: &'a mut Scratch,
        calls: &'a mut TextCalls<'_>,
    ) -> &'a [u8] {
        match self {
            Self::Text(operand) => text(scope, operand),
            Self::Rewritten(operand, texts) => scratch.rewritten(text(scope, operand), texts),
            Self::Called(operand, Some(special), _) if !special.is_in(text(scope, operand)) => {
                text(scope, operand)
            }
            Self::Called(operand, _, chain) => calls.run(chain, text(scope, operand)),
            Self::Difference(left, right) => {
                scratch.number(Number::difference(scope.number(left), scope.number(right)))
            }
            &Self::Count(counter, plus) => scratch.count(counters[counter].saturating_add(plus)),
        }
    }
}
