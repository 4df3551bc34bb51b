//! A sequence of chunks that joins in constant time.

use alloc::collections::LinkedList;
use alloc::vec::Vec;
use core::mem;

use super::Buffer;
use super::extent::slots;

/// A rope of up to this many bytes is copied into its neighbour, so that chunks are never tiny.
/// The tests take a small size, to force deep structure.
const SHORT: usize = if cfg!(test) { 16 } else { 4096 };

/// The size in bytes of the first chunks of a rope that is fed piece by piece; later ones grow.
const LONG: usize = if cfg!(test) { 64 } else { 1 << 20 };

/// Holds symbols in a list of chunks. Joining two ropes takes amortised constant time;
/// walking, cloning and dropping one take linear time and constant stack.
#[derive(Clone)]
pub struct Rope<T> {
    front: Buffer<T>,
    /// Empty while the rope is short.
    middle: LinkedList<Buffer<T>>,
    middle_len: usize,
    back: Buffer<T>,
}

impl<T> Default for Rope<T> {
    #[inline(always)]
    fn default() -> Self {
        Buffer::default().into()
    }
}

impl<T> From<Buffer<T>> for Rope<T> {
    #[inline(always)]
    fn from(back: Buffer<T>) -> Self {
        Self {
            front: Buffer::default(),
            middle: LinkedList::new(),
            middle_len: 0,
            back,
        }
    }
}

impl<T> Rope<T> {
    const SHORT: usize = slots::<T>(SHORT);

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.front.len() + self.middle_len + self.back.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The first chunk, to prepend to.
    #[inline(always)]
    pub fn front(&mut self) -> &mut Buffer<T> {
        &mut self.front
    }

    /// The last chunk, to append to.
    #[inline(always)]
    pub fn back(&mut self) -> &mut Buffer<T> {
        &mut self.back
    }

    pub fn chunks(&self) -> impl Iterator<Item = &[T]> {
        let chunks = [&self.front].into_iter().chain(&self.middle);
        chunks.chain([&self.back]).map(Buffer::as_slice)
    }

    #[inline]
    pub fn clear(&mut self) {
        self.front.clear();
        self.back.clear();
        if self.middle_len != 0 {
            self.take_middle();
        }
    }

    fn take_middle(&mut self) -> LinkedList<Buffer<T>> {
        self.middle_len = 0;
        mem::take(&mut self.middle)
    }

    /// Moves the content to the back of a buffer, in time linear in its length.
    #[inline]
    pub fn append_to(&mut self, target: &mut Buffer<T>) {
        if !self.front.is_empty() {
            self.front.append_to(target);
        }
        if self.middle_len != 0 {
            for mut chunk in self.take_middle() {
                chunk.append_to(target);
            }
        }
        self.back.append_to(target);
    }

    /// Moves the content to the front of a buffer, in time linear in its length.
    #[inline]
    pub fn prepend_to(&mut self, target: &mut Buffer<T>) {
        self.back.prepend_to(target);
        if self.middle_len != 0 {
            for mut chunk in self.take_middle().into_iter().rev() {
                chunk.prepend_to(target);
            }
        }
        if !self.front.is_empty() {
            self.front.prepend_to(target);
        }
    }

    /// Moves `other` to the back.
    #[inline]
    pub fn join_back(&mut self, other: &mut Self) {
        self.join_last(other);
        self.expect_at_both_ends();
    }

    /// The same for a rope that is about to be gathered, and needs no room to grow.
    #[inline]
    pub(crate) fn join_last(&mut self, other: &mut Self) {
        if other.len() <= Self::SHORT {
            other.append_to(&mut self.back);
        } else if self.len() <= Self::SHORT {
            self.prepend_to(&mut other.front);
            mem::swap(self, other);
        } else {
            self.link(other);
        }
    }

    /// Moves `other` to the front.
    #[inline]
    pub fn join_front(&mut self, other: &mut Self) {
        if other.len() <= Self::SHORT {
            other.prepend_to(&mut self.front);
            self.expect_at_both_ends();
        } else {
            other.join_back(self);
            mem::swap(self, other);
        }
    }

    /// Joins two ropes that are not short.
    fn link(&mut self, other: &mut Self) {
        let mut seam = mem::take(&mut self.back);
        self.seal(&mut seam);
        self.seal(&mut other.front);
        self.middle_len += other.middle_len;
        self.middle.append(&mut other.take_middle());
        self.back = mem::replace(&mut other.back, seam);
    }

    /// Moves `chunk` to the end of the middle.
    fn seal(&mut self, chunk: &mut Buffer<T>) {
        let len = chunk.len();
        if len > Self::SHORT {
            // A long first chunk with that much room was sized to take the whole result.
            let may_be_host = self.middle.is_empty() && chunk.capacity() > slots::<T>(LONG);
            if chunk.capacity() / 2 > len && !may_be_host {
                chunk.suggest_room(0, 0);
            }
            self.middle.push_back(mem::take(chunk));
            self.middle_len += len;
        } else if let Some(last) = self.middle.back_mut() {
            chunk.append_to(last);
            self.middle_len += len;
        } else {
            chunk.append_to(&mut self.front);
        }
    }

    /// Starts a new first chunk if the present one is long and lacks room for `coming` symbols:
    /// growing a buffer at the front would move all of it.
    #[inline]
    pub(crate) fn expect_at_front(&mut self, coming: usize) {
        if self.front.len() > slots::<T>(LONG) / 2 && self.front.room_front() < coming {
            self.middle_len += self.front.len();
            self.middle.push_front(mem::take(&mut self.front));
            self.front.suggest_room(self.next_room().max(coming), 0);
            self.front.expect_to_fill();
        }
    }

    /// A rope that is joined to is likely to go on growing, and will be gathered by a copy anyway.
    #[inline]
    fn expect_at_both_ends(&mut self) {
        let coming = 4 * Self::SHORT;
        self.expect_at_front(coming);
        if self.back.len() > slots::<T>(LONG) / 2 && self.back.room_back() < coming {
            self.middle_len += self.back.len();
            self.middle.push_back(mem::take(&mut self.back));
            self.back.suggest_room(0, self.next_room().max(coming));
        }
    }

    fn next_room(&self) -> usize {
        (self.middle_len / 2).clamp(slots::<T>(LONG), slots::<T>(32 * LONG))
    }

    /// Gathers the content around the first chunk if that has room, else the longest, which keeps its allocation.
    pub fn into_vec(mut self) -> Vec<T> {
        let len = self.len();
        let host = if self.back.len() == len {
            self.back
        } else {
            let middle = self.take_middle();
            let chunks = [self.front].into_iter().chain(middle).chain([self.back]);
            gather(chunks.filter(|chunk| !chunk.is_empty()).collect(), len)
        };
        let mut result = host.into_vec();
        if result.capacity() / 2 > len + slots::<T>(4096) {
            result.shrink_to_fit();
        }
        result
    }
}

/// Joins chunks, of which there is at least one, that hold `len` symbols in all.
fn gather<T>(mut chunks: Vec<Buffer<T>>, len: usize) -> Buffer<T> {
    let longest = (0..chunks.len()).max_by_key(|&index| chunks[index].len());
    let roomy = chunks[0].room_front() == 0 && chunks[0].capacity() >= len;
    let (before, rest) = chunks.split_at_mut(longest.filter(|_| !roomy).unwrap_or(0));
    let mut host = mem::take(&mut rest[0]);
    let front = before.iter().map(Buffer::len).sum();
    let back = len - front - host.len();
    if host.room_front() != front || host.room_back() < back {
        host.suggest_room(front, back);
    }
    for chunk in before.iter_mut().rev() {
        chunk.prepend_to(&mut host);
    }
    for chunk in rest {
        chunk.append_to(&mut host);
    }
    host
}
