//! The keys of a stream, each with some state: what every way of running by key is built on.

mod hasher;
mod order;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::hash::{BuildHasher, Hash};
use core::ops::{Index, IndexMut};

use hashbrown::HashTable;
pub use hasher::DefaultKeyHasher;
use hasher::KeyHash;
pub use order::KeyId;
pub(crate) use order::NONE;
use order::Order;

/// A map from keys `K` to states `V`, in order from the longest idle to the one last touched.
///
/// A key is hashed once, by [`find`](Self::find). All else goes by its [`KeyId`] in amortised
/// constant time, and runs none of the key's own code. A removed key's room goes to the next new one.
#[derive(Clone)]
pub struct KeyTable<K, V, S = DefaultKeyHasher> {
    index: HashTable<KeyId>,
    /// By id, as is `hashes`.
    entries: Vec<Option<(K, V)>>,
    hashes: Vec<KeyHash>,
    /// Kept apart from the entries, so that reordering stays in the cache when they do not.
    order: Order,
    hasher: S,
    max_keys: Option<usize>,
}

/// What a search learnt of a key that is not in the table, so that adding it needs no other.
#[derive(Clone, Copy)]
pub struct Absent(KeyHash);

impl<K, V, S> KeyTable<K, V, S> {
    pub fn with_hasher(hasher: S) -> Self {
        Self {
            index: HashTable::new(),
            entries: Vec::new(),
            hashes: Vec::new(),
            order: Order::default(),
            hasher,
            max_keys: None,
        }
    }

    pub fn len(&self) -> usize {
        self.index.len()
    }

    pub fn is_empty(&self) -> bool {
        self.index.is_empty()
    }

    pub fn max_keys(&self) -> Option<usize> {
        self.max_keys
    }

    pub fn set_max_keys(&mut self, most: Option<usize>) {
        self.max_keys = most;
    }

    /// The cap, or else the table's own limit, if it leaves no room for another key.
    #[inline]
    pub fn cap_reached(&self) -> Option<usize> {
        let most = self.max_keys.unwrap_or(usize::MAX).min(KeyId::COUNT);
        (self.len() >= most).then_some(most)
    }

    /// Looks a key up by any borrowed form, such as `&[u8]` for `Box<[u8]>`.
    #[inline(always)]
    pub fn find<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Result<KeyId, Absent>
    where
        K: Borrow<Q>,
        S: BuildHasher,
    {
        self.find_by(
            key,
            #[inline(always)]
            |known| known.borrow() == key,
        )
    }

    /// The same with a test of equality of the caller's own.
    #[inline(always)]
    pub fn find_by<Q: Hash + ?Sized>(
        &self,
        key: &Q,
        is_it: impl Fn(&K) -> bool,
    ) -> Result<KeyId, Absent>
    where
        S: BuildHasher,
    {
        let hash = KeyHash::new(self.hasher.hash_one(key));
        let found = self.index.find(hash.widen(), |&id| is_it(self.key(id)));
        found.copied().ok_or(Absent(hash))
    }

    /// Adds the key that `find` just missed, as the newest. It is for the caller to heed the cap.
    #[inline]
    pub fn insert(&mut self, Absent(hash): Absent, key: K, value: V) -> KeyId {
        let id = self.order.add();
        if id.index() == self.entries.len() {
            self.entries.push(Some((key, value)));
            self.hashes.push(hash);
        } else {
            self.entries[id.index()] = Some((key, value));
            self.hashes[id.index()] = hash;
        }
        let hash_of = |id: &KeyId| self.hashes[id.index()].widen();
        self.index.insert_unique(hash.widen(), id, hash_of);
        id
    }

    /// Forgets a key. Its id may then be given to another.
    pub fn remove(&mut self, id: KeyId) -> (K, V) {
        let entry = self.entries[id.index()].take().expect(STALE);
        let hash = self.hashes[id.index()].widen();
        let place = self.index.find_entry(hash, |&other| other == id);
        place.expect("every entry is in the index").remove();
        self.order.remove(id);
        entry
    }

    /// Makes a key the newest. Without this, the order is that of arrival.
    #[inline(always)]
    pub fn touch(&mut self, id: KeyId) {
        self.order.move_to_newest(id);
    }

    #[inline]
    pub fn oldest(&self) -> Option<KeyId> {
        self.order.oldest()
    }

    #[inline(always)]
    pub fn key(&self, id: KeyId) -> &K {
        &self.entries[id.index()].as_ref().expect(STALE).0
    }

    /// From the oldest to the newest.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&K, &V)> {
        self.ids().map(|id| (self.key(id), &self[id]))
    }

    /// From the oldest to the newest.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = KeyId> {
        self.order.iter(self.len())
    }
}

const STALE: &str = "an id is not used after its key is removed";

impl<K, V, S> Index<KeyId> for KeyTable<K, V, S> {
    type Output = V;

    #[inline(always)]
    fn index(&self, id: KeyId) -> &V {
        &self.entries[id.index()].as_ref().expect(STALE).1
    }
}

impl<K, V, S> IndexMut<KeyId> for KeyTable<K, V, S> {
    #[inline(always)]
    fn index_mut(&mut self, id: KeyId) -> &mut V {
        &mut self.entries[id.index()].as_mut().expect(STALE).1
    }
}

impl<K, V, S: Default> Default for KeyTable<K, V, S> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}
