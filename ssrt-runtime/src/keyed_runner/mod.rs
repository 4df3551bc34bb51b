//! One machine a key.

mod dry_run;
mod ended;
mod idleness;
mod outcome;
mod step;

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::hash::{BuildHasher, Hash};
use core::{fmt, iter, mem};

pub(crate) use idleness::Idleness;
pub use outcome::{Finished, Refused};
use step::Symbol;

use crate::key_table::{Absent, DefaultKeyHasher, KeyId, KeyTable};
use crate::limit::Limit;
use crate::position::LAST_POSITION;
use crate::store::Buffer;
use crate::words::{Steps, Unkeyed};
use crate::{Alphabets, Machine, NoOrigins, Origins, WithOrigins};

/// Runs one machine of the transducer `T` for each key `K` of an interleaved stream of values `D`.
///
/// `T` is any transducer over alphabets that has no `key` or `clock` of its own.
///
/// A key is live from its first symbol until it is finished; a later symbol starts it afresh.
/// Positions and origins count the symbols of the whole stream. What an `end` word writes has the
/// origin of its key's last symbol.
///
/// Keys are hashed by `S`; see [`with_hasher`](Self::with_hasher).
///
/// If a value's `clone`, `eq` or `drop` panics, what its key would write afterwards is unspecified,
/// so finish that key. The other keys and the counts are not harmed.
///
/// Needs the feature `keyed`.
pub struct KeyedRunner<T: Unkeyed, K, D, O: Origins = NoOrigins, S = DefaultKeyHasher> {
    /// A machine's position is that of its last symbol.
    pub(crate) machines: KeyTable<K, Machine<T, D, O>, S>,
    pub(crate) buffered: usize,
    pub(crate) position: u64,
    pub(crate) max_symbols: Option<usize>,
    pub(crate) forgets_ended: bool,
    pub(crate) idleness: Idleness,
    /// The settled output of the key that is being pushed to. It is not among the `buffered`.
    shared: Buffer<Symbol<T, D, O>>,
}

type Letter<T> = <T as Alphabets>::Input;
type Refusal<T, K, D> = Refused<K, Letter<T>, D>;

impl<T: Unkeyed, K, D> KeyedRunner<T, K, D> {
    /// A runner with no keys and no caps.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }
}

impl<T: Unkeyed, K, D> KeyedRunner<T, K, D, WithOrigins> {
    /// As [`new`](KeyedRunner::new), for output with origins.
    #[must_use]
    pub fn with_origins() -> Self {
        Self::default()
    }
}

impl<T: Unkeyed, K, D, O: Origins, S> KeyedRunner<T, K, D, O, S> {
    /// A runner with no keys and no caps that hashes keys with `hasher`. Where an attacker may
    /// choose the keys, take one that withstands that, such as `std::hash::RandomState`.
    #[must_use]
    pub fn with_hasher(hasher: S) -> Self {
        Self {
            machines: KeyTable::with_hasher(hasher),
            buffered: 0,
            position: 0,
            max_symbols: None,
            forgets_ended: false,
            idleness: Idleness::ByPosition,
            shared: Buffer::default(),
        }
    }

    /// Whether to forget a key when a symbol leaves its machine as good as new; at first, no.
    ///
    /// Such a machine is in its first state, holds no symbol, register or count that could still matter,
    /// and would end without output or error. So each key's output stays the same, but the key is no
    /// longer live: it takes no memory, is not counted, and is not among the finished ones.
    ///
    /// A checkpoint holds this setting, and then has format version 2.
    pub fn set_forget_ended(&mut self, forget: bool) {
        self.forgets_ended = forget;
    }

    /// Caps the live keys. At the cap, a new key's symbol is handed back.
    pub fn set_max_keys(&mut self, most: Option<usize>) {
        self.machines.set_max_keys(most);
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

    /// Puts the output that a key was left with in front of the shared one.
    #[cold]
    fn take_leftover(&mut self, id: KeyId) {
        let own = &mut self.machines[id].configuration.output;
        self.buffered -= own.len();
        self.shared.append_to(own);
        mem::swap(own, &mut self.shared);
    }

    /// Leaves a key with the output that was not taken, or forgets it if it has ended.
    #[inline(never)]
    fn tidy(&mut self, id: KeyId) {
        let machine = &mut self.machines[id];
        if !self.shared.is_empty() {
            self.buffered += self.shared.len();
            mem::swap(&mut machine.configuration.output, &mut self.shared);
        } else if machine.is_as_good_as_new() {
            self.machines.remove(id);
        }
    }

    /// Drops what a panic or a leaked iterator has left, which must not pass for another key's.
    #[cold]
    fn clear_shared(&mut self) {
        self.shared.clear();
    }

    /// How many keys would give output or an error if they were finished now. It looks at them all.
    #[doc(hidden)]
    pub fn count_outstanding(&self) -> usize {
        let machines = self.machines.iter();
        machines
            .filter(|(_, machine)| !machine.ends_silently())
            .count()
    }
}

impl<T: Steps<D>, K: Hash + Eq, D: Clone, O: Origins, S: BuildHasher> KeyedRunner<T, K, D, O, S> {
    /// Reads the stream's next symbol, in amortised constant time, and returns its key's settled
    /// output. What the iterator has not yielded comes with the key's next symbol, or at its finish.
    ///
    /// # Errors
    /// If the key's machine rejects the symbol, or a cap is reached. No machine changes.
    /// A rejected symbol uses up its position; one that is handed back does not.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(
        &mut self,
        key: K,
        letter: Letter<T>,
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
        letter: Letter<T>,
        value: D,
    ) -> Result<impl Iterator<Item = Symbol<T, D, O>>, Refusal<T, K, D>> {
        let found = self.machines.find(&key);
        if let Some(limit) = self.limit_in_the_way(position, found.ok(), letter, &value) {
            return Err(Refused::Limit {
                limit,
                key,
                letter,
                value,
            });
        }
        if position > self.position {
            self.position = position;
        } else {
            self.idleness.keep_in_table(&mut self.machines);
        }
        if !self.shared.is_empty() {
            self.clear_shared();
        }
        let shares_output = Machine::<T, D, O>::SHARES_OUTPUT;
        let id = match found {
            Ok(id) => {
                let machine = &mut self.machines[id];
                let has_leftover = shares_output && !machine.configuration.output.is_empty();
                let common = (&mut self.shared, &mut self.buffered);
                if let Err(rejected) = machine.step(common, position, (letter, value)) {
                    return Err(Refused::Rejected { key, rejected });
                }
                if has_leftover {
                    self.take_leftover(id);
                }
                self.idleness.touch(&mut self.machines, id);
                id
            }
            Err(absent) => self.start(absent, key, position, (letter, value))?,
        };
        let count = match shares_output {
            true => self.shared.len(),
            false => self.machines[id].configuration.settled(),
        };
        let mut settled = Settled { runner: self, id };
        // Collections trust the length of a mapped range, and take it faster for that.
        Ok((0..count).map(
            #[inline(always)]
            move |_| settled.remove_first(),
        ))
    }

    #[inline(never)]
    fn start(
        &mut self,
        absent: Absent,
        key: K,
        position: u64,
        symbol: (Letter<T>, D),
    ) -> Result<KeyId, Refusal<T, K, D>> {
        // Counted apart, as a panic would drop the machine.
        let (mut machine, mut held) = (Machine::default(), 0);
        if let Err(rejected) = machine.step((&mut self.shared, &mut held), position, symbol) {
            return Err(Refused::Rejected { key, rejected });
        }
        self.buffered += held;
        Ok(self.machines.insert(absent, key, machine))
    }

    /// Whether a key would give output or an error if it were finished now.
    #[doc(hidden)]
    pub fn is_outstanding(&self, key: &K) -> bool {
        self.get(key)
            .is_some_and(|machine| !machine.ends_silently())
    }

    /// The machine of a live key.
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&Machine<T, D, O>>
    where
        K: Borrow<Q>,
    {
        Some(&self.machines[self.machines.find(key).ok()?])
    }

    /// Ends the input of one key, if it is live.
    #[must_use = "it holds the rest of the key's output"]
    pub fn finish<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<Finished<K, Symbol<T, D, O>>>
    where
        K: Borrow<Q>,
    {
        let id = self.machines.find(key).ok()?;
        Some(self.end(id))
    }

    /// Ends the keys that have read nothing after `position`, longest idle first.
    ///
    /// The first call sorts the live keys. After that it looks at just one key that it does not
    /// finish, so it is cheap to call after each symbol; if positions were pushed out of order,
    /// that key may shield idle ones until a later call.
    /// Keys that the iterator has not yielded stay live.
    pub fn finish_idle_since(
        &mut self,
        position: u64,
    ) -> impl Iterator<Item = Finished<K, Symbol<T, D, O>>> {
        iter::from_fn(move || {
            let oldest = self.idleness.oldest(&mut self.machines)?;
            (self.machines[oldest].configuration.position <= position).then(|| self.end(oldest))
        })
    }

    /// Ends every key, longest idle first. Keys that the iterator has not yielded stay live,
    /// so `finish_all().next()` makes room for one more.
    pub fn finish_all(&mut self) -> impl Iterator<Item = Finished<K, Symbol<T, D, O>>> {
        self.finish_idle_since(u64::MAX)
    }

    pub(crate) fn end(&mut self, id: KeyId) -> Finished<K, Symbol<T, D, O>> {
        let (key, mut machine) = self.machines.remove(id);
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
    fn limit_in_the_way(
        &self,
        at: u64,
        id: Option<KeyId>,
        letter: Letter<T>,
        value: &D,
    ) -> Option<Limit> {
        if id.is_none()
            && (1..=LAST_POSITION).contains(&at)
            && let Some(most) = self.machines.cap_reached()
        {
            return Some(Limit::Keys(most));
        }
        self.limit_on_symbol(at, id, letter, value)
    }

    /// Any limit in the way but the cap on keys.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn limit_on_symbol(
        &self,
        at: u64,
        id: Option<KeyId>,
        letter: Letter<T>,
        value: &D,
    ) -> Option<Limit> {
        if !(1..=LAST_POSITION).contains(&at) {
            return Some(Limit::Position(at));
        }
        let near = |&most: &usize| self.buffered() + T::MOST_WRITTEN > most;
        let most = self.max_symbols.filter(near)?;
        let (before, after) = match id {
            Some(id) => self.machines[id].dry_run(letter, value),
            None => Machine::<T, D, O>::default().dry_run(letter, value),
        }?;
        (after >= before && self.buffered() + (after - before) > most)
            .then_some(Limit::Symbols(most))
    }
}

/// The settled output of the key that has just read a symbol.
struct Settled<'a, T: Unkeyed, K, D, O: Origins, S> {
    runner: &'a mut KeyedRunner<T, K, D, O, S>,
    id: KeyId,
}

impl<T: Unkeyed, K, D, O: Origins, S> Settled<'_, T, K, D, O, S> {
    #[inline(always)]
    fn remove_first(&mut self) -> Symbol<T, D, O> {
        if Machine::<T, D, O>::SHARES_OUTPUT {
            return self.runner.shared.remove_front();
        }
        let symbol = self.runner.machines[self.id].configuration.remove_settled();
        self.runner.buffered -= 1;
        symbol
    }
}

impl<T: Unkeyed, K, D, O: Origins, S> Drop for Settled<'_, T, K, D, O, S> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.runner.forgets_ended || !self.runner.shared.is_empty() {
            self.runner.tidy(self.id);
        }
    }
}

// For the default hasher only, so that `KeyedRunner::default()` leaves no type to infer.
impl<T: Unkeyed, K, D, O: Origins> Default for KeyedRunner<T, K, D, O> {
    fn default() -> Self {
        Self::with_hasher(DefaultKeyHasher::default())
    }
}

impl<T: Unkeyed, K: Clone, D, O: Origins, S: Clone> Clone for KeyedRunner<T, K, D, O, S>
where
    Machine<T, D, O>: Clone,
{
    fn clone(&self) -> Self {
        Self {
            machines: self.machines.clone(),
            shared: Buffer::default(),
            ..*self
        }
    }
}

impl<T: Unkeyed, K, D, O: Origins, S> fmt::Debug for KeyedRunner<T, K, D, O, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyedRunner")
            .field("transducer", &T::NAME)
            .field("keys", &self.len())
            .field("position", &self.position)
            .field("buffered", &self.buffered())
            .finish_non_exhaustive()
    }
}
