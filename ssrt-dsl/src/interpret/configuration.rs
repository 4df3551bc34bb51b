//! A machine between two steps, and what a step makes of it.

use std::cmp::Reverse;
use std::collections::LinkedList;
use std::mem::take;
use std::ops::Range;

use super::fields::Fields;
use super::matching::{Engines, Match};
use super::record::Record;
use super::statements::Execution;
use super::symbol::Symbol;
use crate::model::{
    Arm, CaptureId, CounterId, Guard, Holder, IdVec, Item, LetterId, RegisterId, StateId,
    Transducer, VariableId, WrittenEnd,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rejection {
    /// The symbol's number, from 1; at the end, the input's length.
    pub position: u64,
    pub at_end: bool,
    pub state: StateId,
}

/// Symbols with their origins. A list, so that joining takes constant time.
pub type Content<S> = LinkedList<(S, u64)>;

/// Bytes with their origins.
pub(super) type Bytes = Vec<(u8, u64)>;

/// One step on bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Step {
    /// Its index in the state.
    pub arm: usize,
    /// How many bytes it took.
    pub length: usize,
    /// Ranges of the input. One that took no part is empty.
    pub captures: IdVec<CaptureId, Range<usize>>,
}

#[derive(Clone)]
pub struct Configuration<S: Symbol> {
    pub state: StateId,
    pub registers: IdVec<RegisterId, Option<S::Value>>,
    pub variables: IdVec<VariableId, Content<S>>,
    pub counters: IdVec<CounterId, u64>,
    pub position: u64,
    pub last: Option<(LetterId, S::Value)>,
    pub(super) engines: Engines,
}

/// What a pattern has matched. A byte arm and an `end` word have only the last byte.
#[derive(Default)]
pub(super) struct Matched {
    pub text: Option<Bytes>,
    pub captures: IdVec<CaptureId, Bytes>,
}

impl<S: Symbol> Configuration<S> {
    pub fn new(transducer: &Transducer) -> Self {
        Self {
            state: StateId::INITIAL,
            registers: transducer.registers.map(|_| None),
            variables: transducer.variables.map(|_| Content::new()),
            counters: transducer.extensions.counters.map(|_| 0),
            position: 0,
            last: None,
            engines: Engines::default(),
        }
    }

    /// Reads one symbol in a state without patterns, and returns the index of the arm taken.
    /// A rejection changes nothing.
    pub fn step(
        &mut self,
        transducer: &Transducer,
        letter: LetterId,
        value: S::Value,
    ) -> Result<usize, Rejection> {
        let taken = self.read(transducer, (letter, value), self.position + 1);
        taken.map(|taken| taken.arm).ok_or(self.no_arm())
    }

    /// As [`Self::step`], for a symbol with any position.
    pub(super) fn read(
        &mut self,
        transducer: &Transducer,
        symbol: (LetterId, S::Value),
        position: u64,
    ) -> Option<Taken> {
        assert!(
            !transducer.states[self.state].has_patterns(),
            "patterns need `step_at`"
        );
        let (letter, before) = (symbol.0, self.last.replace(symbol));
        let Some(arm) = self.choose(transducer, |arm| arm.letters.contains(letter)) else {
            self.last = before;
            return None;
        };
        self.position = position;
        Some(self.take_arm(transducer, arm, &Matched::default()))
    }

    /// Takes the `after` arm that fits, if one does.
    pub(super) fn fire(&mut self, transducer: &Transducer) -> Option<Taken> {
        let arm = self.choose(transducer, |arm| arm.after.is_some())?;
        Some(self.take_arm(transducer, arm, &Matched::default()))
    }

    /// The whole output: the text of `begin`, what the state's `end` gives, and the text of `finally`.
    pub fn finish(mut self, transducer: &Transducer) -> Result<Vec<(S, u64)>, Rejection> {
        self.output(transducer)
    }

    fn output(&mut self, transducer: &Transducer) -> Result<Vec<(S, u64)>, Rejection> {
        let (position, state, extensions) = (self.position, self.state, &transducer.extensions);
        let end = self.end(transducer).ok_or(Rejection {
            position,
            at_end: true,
            state,
        })?;
        let begin = extensions.begin.iter().map(|&byte| (S::constant(byte), 0));
        let finally = extensions
            .finally
            .iter()
            .map(|&byte| (S::constant(byte), position));
        Ok(begin.chain(end).chain(finally).collect())
    }

    /// What has been emitted and is still here, and then what the state's `end` writes, if it has one.
    pub(super) fn end(&mut self, transducer: &Transducer) -> Option<Content<S>> {
        let (state, matched) = (self.state, &Matched::default());
        let mut execution = Execution::new(transducer, self, matched);
        let Some(written) = transducer.extensions.written.get(state) else {
            return Some(execution.output(transducer.states[state].end_word()?.iter().copied()));
        };
        let emitted = transducer.emitted.map(Item::Variable).into_iter();
        Some(match &**written.end.as_ref()? {
            WrittenEnd::Word(word) => execution.output(emitted.chain(word.items())),
            WrittenEnd::Block(statements) => {
                execution.statements(statements);
                execution.output(emitted)
            }
        })
    }

    fn no_arm(&self) -> Rejection {
        Rejection {
            position: self.position + 1,
            at_end: false,
            state: self.state,
        }
    }

    /// Of the arms that `apply` and whose guards hold, the index of the one with the lowest rank.
    fn choose(&self, transducer: &Transducer, apply: impl Fn(&Arm) -> bool) -> Option<usize> {
        let arms = transducer.states[self.state].arms.iter().enumerate();
        let fitting = arms.filter(|(_, arm)| apply(arm) && self.holds(&arm.guard));
        let (index, best) = fitting.clone().min_by_key(|(_, arm)| arm.rank)?;
        if transducer.extensions.written.get(self.state).is_some() {
            let rivals = fitting.filter(|(_, arm)| arm.rank == best.rank);
            assert_eq!(rivals.count(), 1, "the `overlap` check passed");
        }
        Some(index)
    }

    /// Whether a guard holds, with the last value read as `curr`.
    pub(super) fn holds(&self, guard: &Guard) -> bool {
        self.holds_on(guard, self.held(Holder::Curr))
    }

    fn holds_on(&self, guard: &Guard, curr: Option<&S::Value>) -> bool {
        guard.holds_if(&mut |leaf| match leaf {
            Guard::Count(test) => test.holds(self.counters[test.counter]),
            Guard::Equal(register) => {
                let both = curr.zip(self.registers[*register].as_ref());
                both.is_some_and(|(curr, held)| S::are_equal(curr, held))
            }
            Guard::Test(test) => self.fields().holds(test),
            Guard::Constant(_) | Guard::Not(_) | Guard::All(_) | Guard::Any(_) => {
                unreachable!("it is not a leaf")
            }
        })
    }

    fn held(&self, holder: Holder) -> Option<&S::Value> {
        match holder {
            Holder::Curr => self.last.as_ref().map(|(_, value)| value),
            Holder::Register(register) => self.registers[register].as_ref(),
        }
    }

    pub(super) fn fields<'a>(&'a self) -> Fields<impl Fn(Holder) -> Option<&'a Record>> {
        Fields(|holder| self.held(holder).map(S::record_of))
    }

    fn take_arm(&mut self, transducer: &Transducer, arm: usize, matched: &Matched) -> Taken {
        let state = self.state;
        let mut execution = Execution::new(transducer, self, matched);
        if let Some(written) = transducer.extensions.written.get(state) {
            execution.named = written.arms[arm].target;
            execution.block(&written.arms[arm].statements);
        } else {
            let built = transducer.states[state].arms[arm].body.straight();
            let (update, target) = built.expect("only a source has an `if`");
            execution.named = Some(target.state);
            execution.update(update);
        }
        let named = execution.named;
        self.state = named.unwrap_or(state);
        Taken {
            arm,
            names_state: named.is_some(),
        }
    }
}

pub(super) struct Taken {
    /// Its index in the state.
    pub arm: usize,
    pub names_state: bool,
}

impl Configuration<u8> {
    /// Takes one step from `input[at]`, which is the byte after [`Self::position`].
    /// A rejection changes nothing.
    ///
    /// Patterns take `input` for the whole input. A part of it gives the same step if it has the
    /// byte before `at`, and reaches far enough for the step to be decided.
    pub fn step_at(
        &mut self,
        transducer: &Transducer,
        input: &[u8],
        at: usize,
    ) -> Result<Step, Rejection> {
        let arms = &transducer.states[self.state].arms;
        // A guard compares `curr` only in an arm whose match is this one byte.
        let curr = Some(&input[at]);
        let mut fitting = Vec::new();
        for (index, arm) in arms.iter().enumerate() {
            let found = match arm.pattern {
                _ if !self.holds_on(&arm.guard, curr) => None,
                Some(id) => self
                    .engines
                    .longest(&transducer.extensions.patterns[id], input, at),
                None => arm
                    .letters
                    .contains(LetterId(input[at].into()))
                    .then(|| Match {
                        text: at..at + 1,
                        captures: IdVec::default(),
                    }),
            };
            fitting.extend(found.map(|found| (index, found)));
        }
        let best = fitting
            .into_iter()
            .min_by_key(|(arm, found)| (Reverse(found.text.len()), arms[*arm].rank));
        let (arm, Match { text, captures }) = best.ok_or(self.no_arm())?;

        let first = self.position + 1;
        let bytes = |range: &Range<usize>| {
            range
                .clone()
                .map(|i| (input[i], first + (i - at) as u64))
                .collect()
        };
        let matched = Matched {
            text: Some(bytes(&text)),
            captures: captures.map(bytes),
        };
        let (length, last) = (text.len(), input[text.end - 1]);
        self.position += length as u64;
        self.last = Some((LetterId(last.into()), last));
        self.take_arm(transducer, arm, &matched);
        Ok(Step {
            arm,
            length,
            captures,
        })
    }
}

/// The output of a transducer without patterns on a whole input, with origins.
pub fn run<S: Symbol>(
    transducer: &Transducer,
    input: impl IntoIterator<Item = (LetterId, S::Value)>,
) -> Result<Vec<(S, u64)>, Rejection> {
    let mut configuration = Configuration::new(transducer);
    for (letter, value) in input {
        configuration.step(transducer, letter, value)?;
    }
    configuration.finish(transducer)
}

pub fn run_bytes(transducer: &Transducer, input: &[u8]) -> Result<Vec<(u8, u64)>, Rejection> {
    run_with(transducer, input, &mut Engines::default())
}

/// A callee borrows its caller's engines, so that each is built once.
pub(super) fn run_with(
    transducer: &Transducer,
    input: &[u8],
    engines: &mut Engines,
) -> Result<Bytes, Rejection> {
    let mut configuration = Configuration::new(transducer);
    configuration.engines = take(engines);
    let mut at = 0;
    while at < input.len() {
        at += configuration.step_at(transducer, input, at)?.length;
    }
    let output = configuration.output(transducer);
    *engines = configuration.engines;
    output
}
