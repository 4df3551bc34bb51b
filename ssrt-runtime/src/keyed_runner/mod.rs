//! One machine a key.

mod outcome;
mod rehearsal;

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::hash::Hash;
use core::{fmt, iter, mem};

use hashlink::LinkedHashMap;
use hashlink::linked_hash_map::RawEntryMut;
pub use outcome::{Finished, Limit, Refused};

use crate::position::LAST_POSITION;
use crate::{Machine, NoOrigins, Origins, Rejected, Transducer, WithOrigins};

/// Runs one machine of the transducer `T` for each key `K` of an interleaved stream of values `D`.
///
/// A key is live from its first symbol until it is finished; a later symbol starts it afresh.
/// Positions and origins count the symbols of the whole stream. What an `end` word writes has the
/// origin of its key's last symbol.
///
/// Needs the feature `keyed`.
pub struct KeyedRunner<T: Transducer, K, D, O: Origins = NoOrigins> {
    /// Longest idle first. A machine's position is that of its last symbol.
    pub(crate) machines: LinkedHashMap<K, Machine<T, D, O>>,
    pub(crate) position: u64,
    pub(crate) buffered: usize,
    pub(crate) max_keys: Option<usize>,
    pub(crate) max_symbols: Option<usize>,
}

/// An output symbol.
type Symbol<T, D, O> = <O as Origins>::Symbol<<T as Transducer>::Output, D>;

type Refusal<T, K, D> = Refused<K, <T as Transducer>::Input, D>;

impl<T: Transducer, K, D> KeyedRunner<T, K, D> {
    /// A runner with no keys and no caps.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }
}

impl<T: Transducer, K, D> KeyedRunner<T, K, D, WithOrigins> {
    /// As [`new`](KeyedRunner::new), for output with origins.
    #[must_use]
    pub fn with_origins() -> Self {
        Self::default()
    }
}

impl<T: Transducer, K, D, O: Origins> KeyedRunner<T, K, D, O> {
    /// Caps the live keys. At the cap, a new key's symbol is handed back.
    pub fn set_max_keys(&mut self, most: Option<usize>) {
        self.max_keys = most;
    }

    /// Caps [`buffered`](Self::buffered). A symbol that would leave more than this held, once the
    /// output that it settles is taken, is handed back. One that lessens what is held never is.
    pub fn set_max_symbols(&mut self, most: Option<usize>) {
        self.max_symbols = most;
    }

    /// How many keys are live.
    pub fn len(&self) -> usize {
        self.machines.len()
    }

    /// Whether no key is live.
    pub fn is_empty(&self) -> bool {
        self.machines.is_empty()
    }

    /// How many output symbols all the machines hold, in constant time.
    pub fn buffered(&self) -> usize {
        self.buffered
    }

    /// The greatest position read so far; 0 at first.
    pub fn position(&self) -> u64 {
        self.position
    }
}

impl<T: Transducer, K: Hash + Eq, D: Clone + Eq, O: Origins> KeyedRunner<T, K, D, O> {
    /// Reads the stream's next symbol, in amortised constant time, and returns its key's settled
    /// output. What the iterator has not yielded comes with the key's next symbol, or at its finish.
    ///
    /// # Errors
    /// If the key's machine rejects the symbol, or a cap is reached. No machine changes.
    /// A rejected symbol uses up its position; one that is handed back does not.
    #[inline]
    pub fn push(
        &mut self,
        key: K,
        letter: T::Input,
        value: D,
    ) -> Result<impl Iterator<Item = Symbol<T, D, O>>, Refusal<T, K, D>> {
        self.push_at(self.position + 1, key, letter, value)
    }

    /// As [`push`](Self::push), for a symbol whose position the caller knows, such as a line
    /// number or an offset in a queue. Positions are from 1 to `i64::MAX`, and may have gaps.
    ///
    /// # Errors
    /// Those of `push`, and a position out of that range.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_at(
        &mut self,
        position: u64,
        key: K,
        letter: T::Input,
        value: D,
    ) -> Result<impl Iterator<Item = Symbol<T, D, O>>, Refusal<T, K, D>> {
        if let Some(limit) = self.limit_in_the_way(position, &key, letter, &value) {
            return Err(Refused::Limit {
                limit,
                key,
                letter,
                value,
            });
        }
        self.position = self.position.max(position);
        let buffered = &mut self.buffered;
        let machine = match self.machines.raw_entry_mut().from_key(&key) {
            RawEntryMut::Occupied(mut entry) => {
                step(entry.get_mut(), position, letter, value, buffered).map(|()| {
                    entry.to_back();
                    entry.into_mut()
                })
            }
            RawEntryMut::Vacant(entry) => {
                let mut machine = Machine::default();
                match step(&mut machine, position, letter, value, buffered) {
                    Ok(()) => return Ok(drain(entry.insert(key, machine).1, buffered)),
                    Err(rejected) => Err(rejected),
                }
            }
        };
        match machine {
            Ok(machine) => Ok(drain(machine, buffered)),
            Err(rejected) => Err(Refused::Rejected { key, rejected }),
        }
    }

    /// The machine of a live key.
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&Machine<T, D, O>>
    where
        K: Borrow<Q>,
    {
        self.machines.get(key)
    }

    /// Ends the input of one key, if it is live.
    #[must_use = "it holds the rest of the key's output"]
    pub fn finish<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<Finished<K, Symbol<T, D, O>>>
    where
        K: Borrow<Q>,
    {
        let (key, machine) = self.machines.remove_entry(key)?;
        Some(self.end(key, machine))
    }

    /// Ends the keys that have read nothing after `position`, longest idle first.
    ///
    /// It looks at just one key that it does not finish, so it is cheap to call after each symbol;
    /// if positions were pushed out of order, that key may shield idle ones until a later call.
    /// Keys that the iterator has not yielded stay live.
    pub fn finish_idle_since(
        &mut self,
        position: u64,
    ) -> impl Iterator<Item = Finished<K, Symbol<T, D, O>>> {
        iter::from_fn(move || {
            let (_, oldest) = self.machines.front()?;
            if oldest.configuration.position > position {
                return None;
            }
            let (key, machine) = self.machines.pop_front()?;
            Some(self.end(key, machine))
        })
    }

    /// Ends every key, longest idle first. Keys that the iterator has not yielded stay live,
    /// so `finish_all().next()` makes room for one more.
    pub fn finish_all(&mut self) -> impl Iterator<Item = Finished<K, Symbol<T, D, O>>> {
        self.finish_idle_since(u64::MAX)
    }

    fn end(&mut self, key: K, mut machine: Machine<T, D, O>) -> Finished<K, Symbol<T, D, O>> {
        self.buffered -= machine.buffered();
        let mut output = Vec::new();
        if T::end(machine.configuration.state).is_none() {
            output.extend(machine.drain());
        }
        let verdict = machine.finish().map(|rest| output = rest);
        Finished {
            key,
            output,
            verdict,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn limit_in_the_way(&self, at: u64, key: &K, letter: T::Input, value: &D) -> Option<Limit> {
        if !(1..=LAST_POSITION).contains(&at) {
            return Some(Limit::Position(at));
        }
        if let Some(most) = self.max_keys
            && self.len() >= most
            && !self.machines.contains_key(key)
        {
            return Some(Limit::Keys(most));
        }
        let near = |&most: &usize| self.buffered + T::MOST_WRITTEN > most;
        let most = self.max_symbols.filter(near)?;
        let (before, after) = match self.machines.get(key) {
            Some(machine) => machine.rehearse(letter, value),
            None => Machine::<T, D, O>::default().rehearse(letter, value),
        }?;
        (after >= before && self.buffered + (after - before) > most).then_some(Limit::Symbols(most))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn step<T: Transducer, D: Clone + Eq, O: Origins>(
    machine: &mut Machine<T, D, O>,
    position: u64,
    letter: T::Input,
    value: D,
    buffered: &mut usize,
) -> Result<(), Rejected> {
    let before = machine.buffered();
    let last = mem::replace(&mut machine.configuration.position, position - 1);
    let pushed = machine.push(letter, value);
    if pushed.is_err() {
        machine.configuration.position = last;
    }
    *buffered = *buffered - before + machine.buffered();
    pushed
}

#[inline]
fn drain<T: Transducer, D, O: Origins>(
    machine: &mut Machine<T, D, O>,
    buffered: &mut usize,
) -> impl Iterator<Item = Symbol<T, D, O>> {
    machine.drain().inspect(|_| *buffered -= 1)
}

impl<T: Transducer, K, D, O: Origins> Default for KeyedRunner<T, K, D, O> {
    fn default() -> Self {
        Self {
            machines: LinkedHashMap::new(),
            position: 0,
            buffered: 0,
            max_keys: None,
            max_symbols: None,
        }
    }
}

impl<T: Transducer, K: Hash + Eq + Clone, D, O: Origins> Clone for KeyedRunner<T, K, D, O>
where
    Machine<T, D, O>: Clone,
{
    fn clone(&self) -> Self {
        Self {
            machines: self.machines.clone(),
            ..*self
        }
    }
}

impl<T: Transducer, K, D, O: Origins> fmt::Debug for KeyedRunner<T, K, D, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyedRunner")
            .field("transducer", &T::NAME)
            .field("keys", &self.len())
            .field("position", &self.position)
            .field("buffered", &self.buffered)
            .finish_non_exhaustive()
    }
}
