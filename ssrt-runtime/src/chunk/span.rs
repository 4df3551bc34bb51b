//! A variable that is always one stretch of the input.

use core::mem;
use core::ops::Range;

use super::{ByteCell, Chunk};
use crate::store::Buffer;

/// A range of the chunk being fed, after whatever earlier chunks gave.
#[derive(Clone)]
pub struct Span<C> {
    pub(crate) kept: Buffer<C>,
    /// Zero between feeds.
    len: usize,
    end: usize,
    /// Whether each byte was put at the front, so that the content is the range reversed.
    backward: bool,
}

impl<C> Default for Span<C> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            kept: Buffer::default(),
            len: 0,
            end: 0,
            backward: false,
        }
    }
}

impl<C: ByteCell> Span<C> {
    /// Adds a range that follows the span directly, unless the span is empty.
    #[inline(always)]
    pub fn grow(&mut self, from: usize, to: usize) {
        self.len += to - from;
        self.end = to;
    }

    #[inline(always)]
    pub fn grow_backward(&mut self, from: usize, to: usize) {
        self.grow(from, to);
        self.backward = true;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn clear(&mut self) {
        self.len = 0;
        if !self.kept.is_empty() {
            self.kept.clear();
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append_to<S: Copy>(&mut self, target: &mut Buffer<C>, chunk: Chunk<S>) {
        self.move_kept(target, Buffer::append_to);
        chunk.append(self.take_range(), target);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prepend_to<S: Copy>(&mut self, target: &mut Buffer<C>, chunk: Chunk<S>) {
        chunk.prepend(self.take_range(), target);
        self.move_kept(target, Buffer::prepend_to);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append_backward_to<S: Copy>(&mut self, target: &mut Buffer<C>, chunk: Chunk<S>) {
        chunk.append_reversed(self.take_range(), target);
        self.move_kept(target, Buffer::append_to);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prepend_backward_to<S: Copy>(&mut self, target: &mut Buffer<C>, chunk: Chunk<S>) {
        self.move_kept(target, Buffer::prepend_to);
        chunk.prepend_each(self.take_range(), target);
    }

    /// Copies the range out of a chunk that is about to go away.
    pub(crate) fn keep<S: Copy>(&mut self, chunk: Chunk<S>) {
        match self.take_range() {
            range if range.is_empty() => {}
            range if self.backward => chunk.prepend_each(range, &mut self.kept),
            range => chunk.append(range, &mut self.kept),
        }
        self.end = 0;
    }

    #[inline(always)]
    fn take_range(&mut self) -> Range<usize> {
        self.end - mem::take(&mut self.len)..self.end
    }

    /// Happens at most once a chunk. The buffers go by value, to keep their addresses private.
    #[inline(always)]
    fn move_kept(&mut self, target: &mut Buffer<C>, how: fn(&mut Buffer<C>, &mut Buffer<C>)) {
        #[cold]
        #[inline(never)]
        fn apply<B>(mut kept: B, mut target: B, how: fn(&mut B, &mut B)) -> (B, B) {
            how(&mut kept, &mut target);
            (kept, target)
        }
        if !self.kept.is_empty() {
            (self.kept, *target) = apply(mem::take(&mut self.kept), mem::take(target), how);
        }
    }
}
