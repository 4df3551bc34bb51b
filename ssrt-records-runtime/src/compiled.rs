//! What generated code implements.

use std::marker::PhantomData;
use std::sync::Arc;

use ssrt_runtime::__private::prelude::ByteCell;

use crate::guard::Curr;
use crate::memory::{Memory, Store};
use crate::run::{Layout, Sink, Steps, Taken};

/// The functions are those of [`Steps`].
pub trait Compiled: 'static {
    type Store<C: ByteCell>: Store<C> + Default + Send;

    /// It is built once, as that compiles the regular expressions.
    fn layout() -> Arc<Layout>;

    fn read<C: ByteCell>(
        state: usize,
        letter: usize,
        curr: &Curr<'_>,
        memory: Memory<'_, C>,
        sink: &mut Sink<C>,
    ) -> Option<Taken>;

    fn fire<C: ByteCell>(state: usize, memory: Memory<'_, C>, sink: &mut Sink<C>) -> Option<Taken>;

    fn end<C: ByteCell>(state: usize, memory: Memory<'_, C>, sink: &mut Sink<C>) -> bool;
}

pub(crate) struct StepsOf<T>(pub PhantomData<fn() -> T>);

impl<T: Compiled, C: ByteCell> Steps<C> for StepsOf<T> {
    type Store = T::Store<C>;

    #[inline(always)]
    fn store(&self) -> Self::Store {
        Self::Store::default()
    }

    #[inline(always)]
    fn read(
        &mut self,
        state: usize,
        letter: usize,
        curr: &Curr<'_>,
        memory: Memory<'_, C>,
        sink: &mut Sink<C>,
    ) -> Option<Taken> {
        T::read(state, letter, curr, memory, sink)
    }

    #[inline(always)]
    fn fire(&mut self, state: usize, memory: Memory<'_, C>, sink: &mut Sink<C>) -> Option<Taken> {
        T::fire(state, memory, sink)
    }

    #[inline(always)]
    fn end(&mut self, state: usize, memory: Memory<'_, C>, sink: &mut Sink<C>) -> bool {
        T::end(state, memory, sink)
    }
}
