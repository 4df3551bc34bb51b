//! A machine's state, registers and variables, and what both kinds of machine do with them.

use alloc::vec::Vec;
use core::{fmt, mem};

use crate::chunk::Span;
use crate::rejected::{Found, Rejected};
use crate::shape::{Count, End, Piece, Shape, Slot, StateInfo};
use crate::store::{Buffer, Forecast, Rope};

type Array<N, T> = <N as Count>::Array<T>;

/// The configuration of a transducer `T` with values `V` and output symbols `C`.
///
/// A variable that is empty, dead or settled in the present state holds nothing.
/// Each field must be `Send` and `Sync` if `V` and `C` are, as `auto_traits` vouches for that.
pub struct Configuration<T: Shape, V, C> {
    pub state: T::State,
    /// The number of symbols read.
    pub position: u64,
    pub registers: Array<T::Registers, Option<V>>,
    pub counters: Array<T::Counters, u64>,
    /// Settled output that was not yet drained, and in a marked state one variable after it.
    pub output: Buffer<C>,
    /// In a marked state, the length of the settled output.
    pub mark: usize,
    pub buffers: Array<T::Buffers, Buffer<C>>,
    pub ropes: Array<T::Ropes, Rope<C>>,
    pub spans: Array<T::Spans, Span<C>>,
}

impl<T: Shape, V: Clone, C: Clone> Clone for Configuration<T, V, C> {
    fn clone(&self) -> Self {
        Self {
            state: self.state,
            position: self.position,
            registers: T::Registers::cloned(&self.registers),
            counters: T::Counters::cloned(&self.counters),
            output: self.output.clone(),
            mark: self.mark,
            buffers: T::Buffers::cloned(&self.buffers),
            ropes: T::Ropes::cloned(&self.ropes),
            spans: T::Spans::cloned(&self.spans),
        }
    }
}

impl<T: Shape, V, C> fmt::Debug for Configuration<T, V, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(T::NAME)
            .field("state", &self.info().name)
            .field("position", &self.position)
            .field("buffered", &self.buffered())
            .finish_non_exhaustive()
    }
}

impl<T: Shape, V, C> Configuration<T, V, C> {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self {
            state: T::STATES[0].state,
            position: 0,
            registers: T::Registers::defaults(),
            counters: T::Counters::defaults(),
            output: Buffer::default(),
            mark: 0,
            buffers: T::Buffers::defaults(),
            ropes: T::Ropes::defaults(),
            spans: T::Spans::defaults(),
        }
    }

    #[inline]
    pub(crate) fn info(&self) -> &'static StateInfo<T::State> {
        &T::STATES[T::index(self.state)]
    }

    /// How many symbols at the front of the output are settled.
    #[inline]
    pub(crate) fn settled(&self) -> usize {
        if self.info().marked {
            self.mark
        } else {
            self.output.len()
        }
    }

    #[inline]
    pub(crate) fn pop_settled(&mut self) -> Option<C> {
        self.mark = self.settled().checked_sub(1)?;
        self.output.pop_front()
    }

    /// Removes the first settled symbol, of which there must be one.
    #[inline(always)]
    pub(crate) fn remove_settled(&mut self) -> C {
        if self.info().marked {
            self.mark -= 1;
        }
        self.output.remove_front()
    }

    #[inline]
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = C> {
        (0..self.settled()).map(|_| self.remove_settled())
    }

    pub(crate) fn buffered(&self) -> usize {
        let (buffers, ropes) = (self.buffers.as_ref(), self.ropes.as_ref());
        self.output.len() + total_len(buffers, ropes, self.spans.as_ref())
    }

    #[cold]
    pub(crate) fn rejected(&self, found: Found) -> Rejected {
        Rejected {
            position: self.position + u64::from(found != Found::End),
            found,
            state: self.info().name,
            expected: self.info().expected,
            has_patterns: self.info().has_patterns,
            key: None,
        }
    }

    /// Sizes what grows.
    pub(crate) fn reserve<W>(&mut self, forecast: Forecast, end: End<W>) {
        let (settled, growing) = (self.settled(), T::GROWING);
        let ending = growing_buffers(end.unwrap_or_default(), growing);
        let stores = (&mut self.output, self.buffers.as_mut(), self.ropes.as_mut());
        reserve(forecast, stores, settled, growing, &ending);
    }

    /// The output that was not drained, followed by the `end` word of the present state.
    pub(crate) fn finish<W>(
        mut self,
        word: Option<&[Piece<W>]>,
        mut write: impl FnMut(&W, &[Option<V>], u64, &mut Buffer<C>),
    ) -> Result<Rope<C>, Rejected> {
        let word = word.ok_or_else(|| self.rejected(Found::End))?;
        let mut result = Rope::from(self.take_output(word));
        for piece in word {
            match piece {
                Piece::Content(slot) => result.join_last(&mut self.take(*slot)),
                Piece::Block => {}
                Piece::Write(what) => {
                    write(what, self.registers.as_ref(), self.position, result.back());
                }
            }
        }
        // If a value's drop panicked after the return, Rust would leak the result.
        drop(self);
        Ok(result)
    }

    /// The output that was not drained, with the marked variable if the `end` word has it.
    #[inline]
    pub(crate) fn take_output<W>(&mut self, word: &[Piece<W>]) -> Buffer<C> {
        // The planner puts a marked variable first or nowhere.
        if !matches!(word.first(), Some(Piece::Content(Slot::Mark))) {
            self.output.truncate(self.settled());
        }
        mem::take(&mut self.output)
    }

    pub(crate) fn take(&mut self, slot: Slot) -> Rope<C> {
        match slot {
            Slot::Nowhere | Slot::Mark => Rope::default(),
            Slot::Buffer(index) => mem::take(&mut self.buffers.as_mut()[index]).into(),
            Slot::Mirror(index) => {
                self.buffers.as_mut()[index].as_mut_slice().reverse();
                self.take(Slot::Buffer(index))
            }
            Slot::Rope(index) => mem::take(&mut self.ropes.as_mut()[index]),
            Slot::Span(index) => mem::take(&mut self.spans.as_mut()[index].kept).into(),
        }
    }
}

// These do not name the transducer, so that all with the same symbols share their code.

#[inline(always)]
fn total_len<C>(buffers: &[Buffer<C>], ropes: &[Rope<C>], spans: &[Span<C>]) -> usize {
    let buffers = buffers.iter().map(Buffer::len);
    let spans = spans.iter().map(|span| span.kept.len());
    buffers
        .chain(ropes.iter().map(Rope::len))
        .chain(spans)
        .sum()
}

/// The indices of the `growing` buffers in a word, in its order.
fn growing_buffers<W>(word: &[Piece<W>], growing: &[Slot]) -> Vec<usize> {
    let index = |piece: &Piece<W>| match *piece {
        Piece::Content(slot @ Slot::Buffer(index)) if growing.contains(&slot) => Some(index),
        _ => None,
    };
    word.iter().filter_map(index).collect()
}

/// What leads the result also gets room for the buffers that follow it in the `ending`, so that
/// the result is put together in its allocation.
fn reserve<C>(
    forecast: Forecast,
    (output, buffers, ropes): (&mut Buffer<C>, &mut [Buffer<C>], &mut [Rope<C>]),
    settled: usize,
    growing: &[Slot],
    ending: &[usize],
) {
    let mut ending = ending.iter().copied();
    let leader = if settled == 0 { ending.next() } else { None };
    let followers = ending.map(|index| buffers[index].len()).sum();
    forecast.reserve(output, settled, if settled == 0 { 0 } else { followers });
    for slot in growing {
        let (buffer, behind) = match *slot {
            Slot::Buffer(index) if leader == Some(index) => (&mut buffers[index], followers),
            Slot::Buffer(index) => (&mut buffers[index], 0),
            Slot::Rope(index) => (ropes[index].front(), 0),
            _ => continue,
        };
        forecast.reserve(buffer, buffer.len(), behind);
    }
}

/// The value of a register that the `unset` check proved set.
#[inline(always)]
pub fn proven<V>(register: Option<V>) -> V {
    register.expect("the compiler proved this register set")
}

/// A counter's test. As a function, it draws no lint about bounds that always hold.
#[inline(always)]
pub fn is_between(counter: u64, min: u64, max: u64) -> bool {
    (min..=max).contains(&counter)
}

/// The byte at an index that the `range` check proved to be inside the string.
#[inline(always)]
pub fn byte_at<const N: usize>(string: &[u8; N], index: u8) -> u8 {
    string[usize::from(index)]
}
