//! Typed indices, and the collections that they index.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::{Deref, Index, IndexMut};

/// A position in one kind of list.
pub trait Id: Copy + Ord {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares types that implement [`Id`].
#[macro_export]
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $crate::Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                Self(u32::try_from(index).expect("the limits keep lists short"))
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    StateId,
    RegisterId,
    VariableId,
    /// A letter's place in its alphabet; for `bytes`, the byte itself.
    LetterId,
    CounterId,
    PatternId,
    /// A named group's place in its arm's pattern.
    CaptureId,
    ComputedId,
    CallId,
    CalleeId,
    FieldId,
    ReadingId,
    /// A junction's place in its body.
    JunctionId,
    /// A state or a junction of any body, for analyses of a whole transducer. The states come first.
    PointId,
}

impl StateId {
    pub const INITIAL: Self = Self(0);
}

impl From<StateId> for PointId {
    fn from(state: StateId) -> Self {
        Self(state.0)
    }
}

/// A vector that only its own kind of id can index.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IdVec<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> IdVec<I, T> {
    pub fn push(&mut self, item: T) -> I {
        self.0.push(item);
        I::new(self.0.len() - 1)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        self.0.iter().enumerate().map(|(i, item)| (I::new(i), item))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }

    /// # Panics
    /// If the ids are the same.
    pub fn pair_mut(&mut self, a: I, b: I) -> (&mut T, &mut T) {
        let pair = self.0.get_disjoint_mut([a.index(), b.index()]);
        pair.expect("the ids differ").into()
    }

    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> IdVec<I, U> {
        self.0.iter().map(convert).collect()
    }

    pub fn id_of(&self, wanted: impl FnMut(&T) -> bool) -> Option<I> {
        self.0.iter().position(wanted).map(I::new)
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Self(items.into_iter().collect(), PhantomData)
    }
}

impl<I, T> IntoIterator for IdVec<I, T> {
    type Item = T;
    type IntoIter = alloc::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<T> Index<StateId> for IdVec<PointId, T> {
    type Output = T;

    fn index(&self, state: StateId) -> &T {
        &self[PointId::from(state)]
    }
}

/// Registers as bits; a transducer has at most 64.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RegisterSet(pub u64);

impl RegisterSet {
    pub fn contains(self, register: RegisterId) -> bool {
        self.0 >> register.0 & 1 == 1
    }

    pub fn insert(&mut self, register: RegisterId) {
        self.0 |= 1 << register.0;
    }

    pub fn iter(self) -> impl Iterator<Item = RegisterId> + Clone {
        (0..u64::BITS)
            .map(RegisterId)
            .filter(move |&register| self.contains(register))
    }
}

impl FromIterator<RegisterId> for RegisterSet {
    fn from_iter<I: IntoIterator<Item = RegisterId>>(registers: I) -> Self {
        Self(registers.into_iter().fold(0, |set, r| set | 1 << r.0))
    }
}
