//! A machine's state, registers and variables, and what both kinds of machine do with them.

use core::{fmt, mem};

use crate::bytes::Span;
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
            registers: T::Registers::array(|index| self.registers.as_ref()[index].clone()),
            counters: T::Counters::array(|index| self.counters.as_ref()[index]),
            output: self.output.clone(),
            mark: self.mark,
            buffers: T::Buffers::array(|index| self.buffers.as_ref()[index].clone()),
            ropes: T::Ropes::array(|index| self.ropes.as_ref()[index].clone()),
            spans: T::Spans::array(|index| self.spans.as_ref()[index].clone()),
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
            registers: T::Registers::array(|_| None),
            counters: T::Counters::array(|_| 0),
            output: Buffer::default(),
            mark: 0,
            buffers: T::Buffers::array(|_| Buffer::default()),
            ropes: T::Ropes::array(|_| Rope::default()),
            spans: T::Spans::array(|_| Span::default()),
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
        let buffers = self.buffers.as_ref().iter().map(Buffer::len);
        let ropes = self.ropes.as_ref().iter().map(Rope::len);
        let spans = self.spans.as_ref().iter().map(|span| span.kept.len());
        self.output.len() + buffers.chain(ropes).chain(spans).sum::<usize>()
    }

    #[cold]
    pub(crate) fn rejected(&self, found: Found) -> Rejected {
        Rejected {
            position: self.position + u64::from(found != Found::End),
            found,
            state: self.info().name,
            expected: self.info().expected,
            key: None,
        }
    }

    /// Sizes what grows. What leads the result also gets room for the variables that follow it,
    /// so that the result is put together in its allocation.
    pub(crate) fn reserve<W>(&mut self, forecast: Forecast, end: End<W>) {
        let settled = self.settled();
        let mut growing = end.into_iter().flatten().filter_map(|piece| match *piece {
            Piece::Content(slot @ Slot::Buffer(index)) if T::GROWING.contains(&slot) => Some(index),
            _ => None,
        });
        let leader = if settled == 0 { growing.next() } else { None };
        let followers = growing
            .map(|index| self.buffers.as_ref()[index].len())
            .sum();
        forecast.reserve(
            &mut self.output,
            settled,
            if settled == 0 { 0 } else { followers },
        );
        for slot in T::GROWING {
            let (buffer, behind) = match *slot {
                Slot::Buffer(index) if leader == Some(index) => {
                    (&mut self.buffers.as_mut()[index], followers)
                }
                Slot::Buffer(index) => (&mut self.buffers.as_mut()[index], 0),
                Slot::Rope(index) => (self.ropes.as_mut()[index].front(), 0),
                _ => continue,
            };
            forecast.reserve(buffer, buffer.len(), behind);
        }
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
                Piece::Content(slot) => result.join_back(&mut self.take(*slot)),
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
