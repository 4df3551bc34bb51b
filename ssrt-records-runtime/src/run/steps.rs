//! A transducer's own guards and words: the one part in which compiled code and the command differ.

use ssrt_runtime::__private::prelude::{Buffer, Rewrites};

use crate::guard::Curr;
use crate::memory::{Memory, Store};
use crate::value::Number;

/// The steps of a transducer that writes cells `C`. Where no arm fits, they change nothing.
pub trait Steps<C> {
    type Store: Store<C>;

    /// That of a new machine.
    fn store(&self) -> Self::Store;

    fn read(
        &mut self,
        state: usize,
        letter: usize,
        curr: &Curr<'_>,
        memory: Memory<'_, C>,
        sink: &mut Sink<C>,
    ) -> Option<Taken>;

    /// Takes an `after` arm.
    fn fire(&mut self, state: usize, memory: Memory<'_, C>, sink: &mut Sink<C>) -> Option<Taken>;

    /// Writes the `end` word, and tells whether there is one.
    fn end(&mut self, state: usize, memory: Memory<'_, C>, sink: &mut Sink<C>) -> bool;
}

#[derive(Clone, Copy)]
pub struct Taken {
    /// Its index in its state.
    pub arm: usize,
    pub target: usize,
    pub restarts_timer: bool,
}

/// What steps write with.
pub struct Sink<C> {
    pub output: Buffer<C>,
    pub origin: u64,
    pub scratch: Scratch,
}

/// Room for the texts that a word computes. Each lasts until the next is made.
#[derive(Default)]
pub struct Scratch {
    made: Buffer<u8>,
    argument: Buffer<u8>,
}

impl Scratch {
    #[inline]
    pub fn number(&mut self, number: Option<Number>) -> &[u8] {
        self.made.clear();
        if let Some(number) = number {
            number.write(&mut self.made);
        }
        self.made.as_slice()
    }

    #[inline]
    pub fn count(&mut self, count: u64) -> &[u8] {
        self.number(Some(Number::new(count.into(), 0)))
    }

    #[inline]
    pub fn rewritten(&mut self, text: &[u8], texts: &Rewrites) -> &[u8] {
        self.made.clear();
        texts.append_each(text, &mut self.made);
        self.made.as_slice()
    }

    /// Passes a text through each of the callees in turn, if it may have a `special` byte.
    #[inline]
    pub fn called<'a>(
        &'a mut self,
        text: &'a [u8],
        special: Option<&ByteSet>,
        callees: &[Callee],
    ) -> &'a [u8] {
        if special.is_some_and(|special| !special.is_in(text)) {
            return text;
        }
        for (index, callee) in callees.iter().enumerate() {
            std::mem::swap(&mut self.made, &mut self.argument);
            self.made.clear();
            let argument = if index == 0 {
                text
            } else {
                self.argument.as_slice()
            };
            callee(argument, &mut self.made);
        }
        self.made.as_slice()
    }
}

/// Appends what it makes of a text.
type Callee = fn(&[u8], &mut Buffer<u8>);

/// Some bytes that count anywhere in a text, and some that count only as its first or its last.
pub struct ByteSet {
    anywhere: [bool; 256],
    at_ends: [bool; 256],
}

impl ByteSet {
    pub const fn of(anywhere: &[u8], at_ends: &[u8]) -> Self {
        const fn table(mut bytes: &[u8]) -> [bool; 256] {
            let mut members = [false; 256];
            while let [first, rest @ ..] = bytes {
                members[*first as usize] = true;
                bytes = rest;
            }
            members
        }
        Self {
            anywhere: table(anywhere),
            at_ends: table(at_ends),
        }
    }

    /// Whether the text has any of them where it counts.
    #[inline]
    pub fn is_in(&self, text: &[u8]) -> bool {
        let (Some(&first), Some(&last)) = (text.first(), text.last()) else {
            return false;
        };
        let found = self.at_ends[usize::from(first)] | self.at_ends[usize::from(last)];
        (text.iter()).fold(found, |found, &byte| {
            found | self.anywhere[usize::from(byte)]
        })
    }
}
