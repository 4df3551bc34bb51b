//! Sweeps as calls that pick their instructions each time, so that the caller is compiled once.

use core::ops::Range;

use super::class::Class;
use super::translate::Map;
use super::{Blocks, Native, Rewrites, Simd, Window};
use crate::chunk::{ByteCell, Chunk};
use crate::store::Buffer;

/// A set of instructions as a value.
#[derive(Clone, Copy)]
pub enum Detected {
    Portable,
    /// The target's own vector instructions: AVX2 or NEON.
    Native(Native),
}

/// A set of instructions, known when compiling or as a value.
pub trait Instructions: Copy {
    fn detected(self) -> Detected;
}

impl Instructions for Detected {
    #[inline(always)]
    fn detected(self) -> Self {
        self
    }
}

impl Detected {
    /// The best that this processor has.
    #[inline]
    pub fn best() -> Self {
        Native::detect().map_or(Self::Portable, Self::Native)
    }
}

impl<'a, S: Instructions> Chunk<'a, S> {
    #[inline(always)]
    pub fn outlined(self) -> Chunk<'a, Detected> {
        Chunk::new(self.simd.detected(), self.bytes, self.offset)
    }
}

/// Evaluates `$work` with `$name` as the same chunk, whose instructions are a type.
macro_rules! with_simd {
    ($name:ident = $chunk:expr, $work:expr) => {{
        let chunk: $crate::chunk::Chunk<$crate::scan::Detected> = $chunk;
        match chunk.simd {
            $crate::scan::Detected::Portable => {
                let $name =
                    $crate::chunk::Chunk::new($crate::scan::Portable, chunk.bytes, chunk.offset);
                $work
            }
            $crate::scan::Detected::Native(native) => {
                let $name = $crate::chunk::Chunk::new(native, chunk.bytes, chunk.offset);
                $work
            }
        }
    }};
}

pub(crate) use with_simd;

macro_rules! forward {
    ($(fn $name:ident<$($generic:ident: $bound:ident),*>($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline(never)]
        pub fn $name<$($generic: $bound),*>(self, $($argument: $type),*) -> $result {
            with_simd!(chunk = self, chunk.simd.enter(&mut (), #[inline(always)] |()| chunk.$name($($argument),*)))
        }
    )*};
}

impl Chunk<'_, Detected> {
    forward! {
        fn find<K: Class>(at: usize, window: &mut Window, exits: K) -> usize;
        fn after_last<K: Class>(from: usize, to: usize, class: K) -> Option<usize>;
        fn back_up<K: Class>(from: usize, to: usize, class: K) -> usize;
        fn copy<K: Class, C: ByteCell>(
            at: usize, window: &mut Window, exits: K, target: &mut Buffer<C>
        ) -> usize;
        fn filter<K: Class, L: Class, M: Map, C: ByteCell>(
            at: usize, exits: K, dropped: L, map: M, target: &mut Buffer<C>
        ) -> usize;
        fn map_blocks<C: ByteCell>(at: usize, blocks: &Blocks, target: &mut Buffer<C>) -> usize;
        fn map_range<K: Class, M: Map, C: ByteCell>(
            range: Range<usize>, irregular: K, map: M, texts: &Rewrites, target: &mut Buffer<C>
        ) -> ();
        fn rewrite<K: Class, L: Class, C: ByteCell>(
            at: usize, exits: K, changed: L, texts: &Rewrites, target: &mut Buffer<C>
        ) -> usize;
    }
}
