//! Joins a program's instructions into steps, as going from one to the next costs more than most do.

use std::sync::Arc;

use regex_automata::util::look::Look;

use super::class::{Class, Leads};

pub enum Instruction {
    Literal(Box<[u8]>),
    Run(Arc<Run>),
    /// Tries the first of these instructions, and then the second.
    Fork(usize, usize),
    Jump(usize),
    /// Notes a bound of a group.
    Save(usize),
    Look(Look),
    Match,
}

/// A repetition of one class.
pub struct Run {
    pub class: Class,
    pub least: usize,
    /// How many more characters it may take, unless that is any number.
    pub more: Option<usize>,
    pub is_greedy: bool,
    /// Unless only the longest run need be tried: what follows cannot start in the class, or fail.
    pub sequel: Option<Sequel>,
}

/// What follows a run.
pub struct Sequel {
    pub step: usize,
    pub leads: Leads,
    /// The literal that must come first, or nothing.
    pub literal: Box<[u8]>,
}

/// The instructions from one on, for as long as they stand in this order. Any part may be missing.
pub struct Step {
    pub bounds_before: Box<[usize]>,
    pub run: Option<Arc<Run>>,
    pub bounds_after: Box<[usize]>,
    pub literal: Box<[u8]>,
    pub then: Then,
}

// A tag of its own is quicker to test than one hidden in a field.
#[repr(u8)]
pub enum Then {
    Go(usize),
    /// Two steps in order of preference, each with what it may start at.
    Fork(Box<[(usize, Leads); 2]>),
    /// Goes to the step if the assertion holds.
    Look(Look, usize),
    Match,
}

/// One step for each instruction, so that both have the same numbers.
pub fn join(instructions: &[Instruction], leads: &[Leads]) -> Vec<Step> {
    let step = |first| {
        let mut cursor = Cursor {
            instructions,
            next: first,
        };
        let bounds_before = cursor.bounds();
        let run = cursor.take(|it| match it {
            Instruction::Run(run) => Some(Arc::clone(run)),
            _ => None,
        });
        let bounds_after = cursor.bounds();
        let literal = cursor.take(|it| match it {
            Instruction::Literal(bytes) => Some(bytes.clone()),
            _ => None,
        });
        let then = match *cursor.peek() {
            Instruction::Fork(first, second) => {
                Then::Fork(Box::new([first, second].map(|at| (at, leads[at].clone()))))
            }
            Instruction::Look(look) => Then::Look(look, cursor.next + 1),
            Instruction::Match => Then::Match,
            _ => Then::Go(cursor.next),
        };
        Step {
            bounds_before,
            run,
            bounds_after,
            literal: literal.unwrap_or_default(),
            then,
        }
    };
    (0..instructions.len()).map(step).collect()
}

struct Cursor<'a> {
    instructions: &'a [Instruction],
    next: usize,
}

impl Cursor<'_> {
    /// Follows jumps. Every loop holds a fork, so this ends.
    fn peek(&mut self) -> &Instruction {
        while let Instruction::Jump(target) = self.instructions[self.next] {
            self.next = target;
        }
        &self.instructions[self.next]
    }

    fn take<T>(&mut self, pick: impl Fn(&Instruction) -> Option<T>) -> Option<T> {
        pick(self.peek()).inspect(|_| self.next += 1)
    }

    fn bounds(&mut self) -> Box<[usize]> {
        let bound = |it: &Instruction| match *it {
            Instruction::Save(bound) => Some(bound),
            _ => None,
        };
        std::iter::from_fn(|| self.take(bound)).collect()
    }
}
