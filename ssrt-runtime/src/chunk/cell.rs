//! An output byte, with or without its origin.

use crate::store::Buffer;

pub trait ByteCell: Copy + Send + Sync + Unpin + 'static {
    fn new(byte: u8, origin: u64) -> Self;

    fn parts(self) -> (u8, Option<u64>);

    /// The same buffer, if its cells are bare bytes and so can be stored by vector.
    fn plain(buffer: &mut Buffer<Self>) -> Option<&mut Buffer<u8>>;
}

impl ByteCell for u8 {
    #[inline(always)]
    fn new(byte: u8, _: u64) -> Self {
        byte
    }

    fn parts(self) -> (u8, Option<u64>) {
        (self, None)
    }

    #[inline(always)]
    fn plain(buffer: &mut Buffer<u8>) -> Option<&mut Buffer<u8>> {
        Some(buffer)
    }
}

impl ByteCell for (u8, u64) {
    #[inline(always)]
    fn new(byte: u8, origin: u64) -> Self {
        (byte, origin)
    }

    fn parts(self) -> (u8, Option<u64>) {
        (self.0, Some(self.1))
    }

    #[inline(always)]
    fn plain(_: &mut Buffer<Self>) -> Option<&mut Buffer<u8>> {
        None
    }
}

impl<C: ByteCell> Buffer<C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append_text(&mut self, text: &[u8], origin: u64) {
        match C::plain(self) {
            Some(plain) => plain.append_slice(text),
            None => self.extend_back(text.iter().map(|&byte| C::new(byte, origin))),
        }
    }

    /// Appends the first `len` bytes of a block, by one move of its whole size.
    #[inline(always)]
    pub fn append_padded<const N: usize>(&mut self, block: &[u8; N], len: usize, origin: u64) {
        match C::plain(self) {
            Some(plain) => plain.push_block_back(block, len),
            None => self.append_text(&block[..len], origin),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prepend_text(&mut self, text: &[u8], origin: u64) {
        match C::plain(self) {
            Some(plain) => plain.prepend_slice(text),
            None => self.extend_front(text.iter().rev().map(|&byte| C::new(byte, origin))),
        }
    }
}
