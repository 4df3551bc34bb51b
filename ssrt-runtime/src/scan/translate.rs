//! Byte-for-byte translations of a block. Each changes one class, and leaves the rest to the next.

use super::class::{Class, Reach, View};
use super::simd::Simd;

pub trait Map: Copy {
    const REACH: Reach;

    fn apply<S: Simd>(self, view: View<S>) -> S::Block;
}

#[derive(Clone, Copy)]
pub struct Unchanged;

/// Bytes of the class become the constant.
#[derive(Clone, Copy)]
pub struct Replace<K, M>(pub K, pub u8, pub M);

/// Bytes of the class have the constant added, wrapping. The rest must leave them as they are.
#[derive(Clone, Copy)]
pub struct Shift<K, M>(pub K, pub u8, pub M);

impl Map for Unchanged {
    const REACH: Reach = Reach::HERE;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<S: Simd>(self, view: View<S>) -> S::Block {
        view.here
    }
}

impl<K: Class, M: Map> Map for Replace<K, M> {
    const REACH: Reach = K::REACH.and(M::REACH);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<S: Simd>(self, view: View<S>) -> S::Block {
        let Self(class, byte, rest) = self;
        view.simd
            .select(class.test(view), view.simd.splat(byte), rest.apply(view))
    }
}

impl<K: Class, M: Map> Map for Shift<K, M> {
    const REACH: Reach = K::REACH.and(M::REACH);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<S: Simd>(self, view: View<S>) -> S::Block {
        let Self(class, offset, rest) = self;
        let added = view.simd.and(class.test(view), view.simd.splat(offset));
        view.simd.add(rest.apply(view), added)
    }
}
