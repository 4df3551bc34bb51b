//! Operations as calls, for large transducers: inlining them at each arm would take minutes.

use core::ops::Range;

use crate::chunk::{ByteCell, Chunk, Span};
use crate::store::Buffer;

/// Has the methods of what it wraps, each compiled once.
pub struct Outlined<'a, T>(pub &'a mut T);

macro_rules! forward {
    ($(fn $name:ident$(<$simd:ident>)?($($argument:ident: $type:ty),*);)*) => {$(
        #[inline(never)]
        pub fn $name$(<$simd: Copy>)?(self, $($argument: $type),*) {
            self.0.$name($($argument),*);
        }
    )*};
}

impl<C> Outlined<'_, Buffer<C>> {
    forward! {
        fn clear();
        fn truncate(len: usize);
        fn push_back(symbol: C);
        fn push_front(symbol: C);
        fn append_to(target: &mut Buffer<C>);
        fn prepend_to(target: &mut Buffer<C>);
    }
}

impl<C: ByteCell> Outlined<'_, Buffer<C>> {
    forward! {
        fn append_text(text: &[u8], origin: u64);
        fn prepend_text(text: &[u8], origin: u64);
        fn append_input<S>(input: Chunk<S>, range: Range<usize>);
        fn prepend_input<S>(input: Chunk<S>, range: Range<usize>);
    }
}

impl<C: ByteCell> Outlined<'_, Span<C>> {
    forward! {
        fn clear();
        fn append_to<S>(target: &mut Buffer<C>, chunk: Chunk<S>);
        fn prepend_to<S>(target: &mut Buffer<C>, chunk: Chunk<S>);
        fn append_backward_to<S>(target: &mut Buffer<C>, chunk: Chunk<S>);
        fn prepend_backward_to<S>(target: &mut Buffer<C>, chunk: Chunk<S>);
    }
}
