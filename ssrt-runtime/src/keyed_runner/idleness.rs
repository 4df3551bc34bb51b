//! The order of a runner's keys, from the longest idle to the newest.
//!
//! While positions only grow, each machine's own position tells its place. Many runners ask for the
//! order just once, at the end, so the table keeps it only from the first time that it is needed.

use alloc::vec::Vec;

use crate::key_table::{KeyId, KeyTable};
use crate::words::Unkeyed;
use crate::{Machine, Origins};

type Machines<T, K, D, O, S> = KeyTable<K, Machine<T, D, O>, S>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Idleness {
    ByPosition,
    InTable,
}

impl Idleness {
    /// Notes that a key has read a symbol.
    #[inline(always)]
    pub fn touch<K, V, S>(self, machines: &mut KeyTable<K, V, S>, id: KeyId) {
        if self == Self::InTable {
            machines.touch(id);
        }
    }

    pub fn ids<T: Unkeyed, K, D, O: Origins, S>(
        self,
        machines: &Machines<T, K, D, O, S>,
    ) -> Vec<KeyId> {
        let mut ids = Vec::from_iter(machines.ids());
        if self == Self::ByPosition {
            ids.sort_by_cached_key(|&id| machines[id].configuration.position);
        }
        ids
    }

    #[inline]
    pub fn oldest<T: Unkeyed, K, D, O: Origins, S>(
        &mut self,
        machines: &mut Machines<T, K, D, O, S>,
    ) -> Option<KeyId> {
        self.keep_in_table(machines);
        machines.oldest()
    }

    #[inline(always)]
    pub fn keep_in_table<T: Unkeyed, K, D, O: Origins, S>(
        &mut self,
        machines: &mut Machines<T, K, D, O, S>,
    ) {
        if *self == Self::ByPosition {
            self.sort(machines);
        }
    }

    #[cold]
    fn sort<T: Unkeyed, K, D, O: Origins, S>(&mut self, machines: &mut Machines<T, K, D, O, S>) {
        for id in self.ids(machines) {
            machines.touch(id);
        }
        *self = Self::InTable;
    }
}
