//! Chooses and takes the planned steps.

use std::iter::repeat_with;

use ssrt_dsl::model::Extensions;
use ssrt_dsl::plan::records::{self as plan, Check, Formula, RecordPlan, RecordStep};
use ssrt_records_runtime::__private::prelude::{ByteCell, Curr, Memory, Number, Sink, Taken, Text};
use ssrt_records_runtime::__private::{Steps, Store};
use ssrt_runtime::__private::Rope;
use ssrt_step::{Id, LetterId, Target};

use super::actions::{Actions, scope};
use crate::bytes::TextCalls;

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
    guard: Option<Formula>,
    arm: usize,
    body: Body<'t>,
}

type Body<'t> = ssrt_step::Body<Formula, Actions<'t>>;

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
            guard: step.guard.clone(),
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

fn body(planned: &plan::Body) -> Body<'_> {
    planned.map(Formula::clone, |block| Actions::new(&block.effect))
}

#[inline(always)]
fn holds<C>(guard: &Formula, curr: Option<&Curr<'_>>, memory: &Memory<'_, C>) -> bool {
    guard.holds(&mut |check| match check {
        Check::Test(test) => scope(curr, memory).decide(test),
        Check::Count(test) => test.holds(memory.counters[test.counter.index()]),
        Check::Search(_) => unreachable!("only a letter's condition searches"),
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
        |memory, actions| actions.execute(curr, memory, sink, calls),
    )
}
