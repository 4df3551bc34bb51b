//! Sweeps as calls that pick their instructions each time, so that the caller is compiled once.

use super::class::Class;
use super::translate::Map;
use super::{Portable, Rewrites, Simd, Window};
use crate::bytes::{ByteCell, Chunk};
use crate::store::Buffer;

/// A set of instructions as a value.
#[derive(Clone, Copy)]
pub enum Detected {
    Portable,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx2(super::Avx2),
}

impl<'a, S: Copy> Chunk<'a, S> {
    #[inline(always)]
    fn with<T>(self, simd: T) -> Chunk<'a, T> {
        Chunk {
            simd,
            bytes: self.bytes,
            offset: self.offset,
        }
    }
}

impl<'a, S: Simd> Chunk<'a, S> {
    #[inline(always)]
    pub fn outlined(self) -> Chunk<'a, Detected> {
        self.with(self.simd.detected())
    }
}

macro_rules! forward {
    ($(fn $name:ident<$($generic:ident: $bound:ident),*>($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline(never)]
        pub fn $name<$($generic: $bound),*>(self, $($argument: $type),*) -> $result {
            match self.simd {
                Detected::Portable => self.with(Portable).$name($($argument),*),
                #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                Detected::Avx2(avx2) => {
                    avx2.enter(&mut (), #[inline(always)] |()| self.with(avx2).$name($($argument),*))
                }
            }
        }
    )*};
}

impl Chunk<'_, Detected> {
    forward! {
        fn find<K: Class>(at: usize, window: &mut Window, exits: K) -> usize;
        fn after_last<K: Class>(from: usize, to: usize, class: K) -> Option<usize>;
        fn copy<K: Class, C: ByteCell>(
            at: usize, window: &mut Window, exits: K, target: &mut Buffer<C>
        ) -> usize;
        fn filter<K: Class, L: Class, M: Map, C: ByteCell>(
            at: usize, exits: K, dropped: L, map: M, target: &mut Buffer<C>
        ) -> usize;
        fn rewrite<K: Class, L: Class, C: ByteCell>(
            at: usize, exits: K, changed: L, texts: &Rewrites, target: &mut Buffer<C>
        ) -> usize;
    }
}
