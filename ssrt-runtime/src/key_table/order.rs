//! Gives out the keys' ids, and keeps them in order of idleness.

use alloc::vec::Vec;

/// A key's place in its table, from when it is added until it is removed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KeyId(pub(crate) u32);

impl KeyId {
    /// How many there are.
    pub(super) const COUNT: usize = NONE.0 as usize;

    /// Less than the most keys that the table has held at once, so it can index a list beside it.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Stands for the ends of a list.
pub(crate) const NONE: KeyId = KeyId(u32::MAX);

#[derive(Clone, Copy)]
struct Links {
    older: KeyId,
    newer: KeyId,
}

/// A ring of the ids in use, closed by [`NONE`], and a chain of the free ones.
#[derive(Clone)]
pub(super) struct Order {
    links: Vec<Links>,
    /// The links of [`NONE`], which is older than the oldest and newer than the newest.
    ends: Links,
    /// The first free id. Each is followed by its `newer`.
    free: KeyId,
}

impl Default for Order {
    fn default() -> Self {
        Self {
            links: Vec::new(),
            ends: Links {
                older: NONE,
                newer: NONE,
            },
            free: NONE,
        }
    }
}

impl Order {
    /// An unused id, which is now the newest.
    #[inline]
    pub fn add(&mut self) -> KeyId {
        let mut id = self.free;
        if id == NONE {
            assert!(self.links.len() < KeyId::COUNT, "no id is left for a key");
            id = KeyId(self.links.len() as u32);
            self.links.push(self.ends);
        } else {
            self.free = self.links[id.index()].newer;
        }
        self.link_as_newest(id);
        id
    }

    #[inline]
    pub fn remove(&mut self, id: KeyId) {
        self.unlink(id);
        self.links[id.index()].newer = self.free;
        self.free = id;
    }

    #[inline(always)]
    pub fn move_to_newest(&mut self, id: KeyId) {
        if self.ends.older != id {
            self.unlink(id);
            self.link_as_newest(id);
        }
    }

    #[inline]
    pub fn oldest(&self) -> Option<KeyId> {
        Some(self.ends.newer).filter(|&id| id != NONE)
    }

    /// The oldest `count` ids, of which there are that many.
    pub fn iter(&self, count: usize) -> impl ExactSizeIterator<Item = KeyId> {
        let mut next = self.ends.newer;
        (0..count).map(move |_| {
            let id = next;
            next = self.links[id.index()].newer;
            id
        })
    }

    #[inline(always)]
    fn links_of(&mut self, id: KeyId) -> &mut Links {
        self.links.get_mut(id.index()).unwrap_or(&mut self.ends)
    }

    #[inline(always)]
    fn unlink(&mut self, id: KeyId) {
        let Links { older, newer } = self.links[id.index()];
        self.links_of(older).newer = newer;
        self.links_of(newer).older = older;
    }

    #[inline(always)]
    fn link_as_newest(&mut self, id: KeyId) {
        let older = self.ends.older;
        self.links[id.index()] = Links { older, newer: NONE };
        self.links_of(older).newer = id;
        self.ends.older = id;
    }
}
