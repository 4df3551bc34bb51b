//! One worker's share of the keys.

use std::hash::{BuildHasher, Hash};

use ssrt::__private::Steps;
use ssrt::{Alphabets, KeyedRunner, Origins, Refused};

use crate::Outcome;

/// A position, key, letter and value. The letter travels as a number, so alphabets need no serde.
pub(crate) type Packed<K, D> = (u64, K, u32, D);

pub(crate) fn pack<T: Steps<D>, K, D>(
    symbol: (u64, K, <T as Alphabets>::Input, D),
) -> Packed<K, D> {
    let (position, key, letter, value) = symbol;
    (position, key, T::letter_index(letter) as u32, value)
}

pub(crate) struct Shard<T: Steps<D>, K, D, O: Origins, S> {
    runner: KeyedRunner<T, K, D, O, S>,
    idle: Option<u64>,
    /// How many keys would give output or an error if they were finished now.
    outstanding: usize,
}

impl<T: Steps<D>, K: Clone + Hash + Eq, D: Clone, O: Origins, S: BuildHasher> Shard<T, K, D, O, S> {
    pub fn new(runner: KeyedRunner<T, K, D, O, S>, idle: Option<u64>) -> Self {
        Self {
            outstanding: runner.count_outstanding(),
            runner,
            idle,
        }
    }

    pub fn has_outstanding(&self) -> bool {
        self.outstanding != 0
    }

    /// Reads all the symbols of one timestamp.
    pub fn read(
        &mut self,
        mut symbols: Vec<Packed<K, D>>,
        give: &mut impl FnMut(Outcome<T, K, D, O>),
    ) {
        // Each sender's symbols tend to be in order already, which this sort makes use of.
        symbols.sort_by_key(|symbol| symbol.0);
        for (position, key, letter, value) in symbols {
            // Before the push, so that a key's fate does not depend on which keys share its worker.
            // A position that the runner will refuse must not end them all.
            if let Some(idle) = self.idle.filter(|_| i64::try_from(position).is_ok()) {
                self.finish_idle_since(position.saturating_sub(idle).saturating_sub(1), give);
            }
            let letter = T::INPUTS[letter as usize];
            self.outstanding -= usize::from(self.runner.is_outstanding(&key));
            match self.runner.push_at(position, key.clone(), letter, value) {
                Ok(settled) => settled.for_each(|symbol| give(Ok((key.clone(), symbol)))),
                Err(refused) => give(Err(refused)),
            }
            self.outstanding += usize::from(self.runner.is_outstanding(&key));
        }
    }

    pub fn finish_idle_since(&mut self, position: u64, give: &mut impl FnMut(Outcome<T, K, D, O>)) {
        for finished in self.runner.finish_idle_since(position) {
            let was_outstanding = !finished.output.is_empty() || finished.verdict.is_err();
            self.outstanding -= usize::from(was_outstanding);
            let key = finished.key;
            for symbol in finished.output {
                give(Ok((key.clone(), symbol)));
            }
            if let Err(rejected) = finished.verdict {
                give(Err(Refused::Rejected { key, rejected }));
            }
        }
    }
}
