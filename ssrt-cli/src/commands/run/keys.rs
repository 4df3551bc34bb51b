//! What `--by-key` knows of each key, and when it forgets one.

use std::hash::RandomState;
use std::{iter, mem};

use smol_str::SmolStr;
use ssrt_runtime::__private::{KeyId, KeyTable};

use crate::message::{Message, count, quoted};

/// How many ended keys are remembered anyway, so that messages count them once if they come back.
const REMEMBERED: usize = 1 << 16;

pub enum Status<L> {
    /// It has read nothing, or its machine is as good as new.
    New,
    Live(L),
    /// It stays, so that it does not start again.
    Rejected,
}

/// The keys in their order of arrival, of which the live ones have an `L`.
pub struct Keys<L> {
    /// Keys come from logs, so the hasher is one that withstands chosen keys.
    table: KeyTable<SmolStr, Status<L>, RandomState>,
    may_forget: bool,
    /// How many in the table are [`Status::New`].
    ended: usize,
    forgotten: u64,
}

impl<L> Keys<L> {
    /// Every key is remembered if `order_shows` in the output, or if there is a cap to count it for.
    pub fn new(max_keys: Option<usize>, order_shows: bool) -> Self {
        let mut table = KeyTable::default();
        table.set_max_keys(max_keys);
        Self {
            table,
            may_forget: !order_shows && max_keys.is_none(),
            ended: 0,
            forgotten: 0,
        }
    }

    /// Takes a key's status out, until it is [`put`](Self::put) back.
    pub fn take(&mut self, key: &str) -> Result<(KeyId, Status<L>), Message> {
        let id = match self.table.find(key) {
            Ok(id) => id,
            Err(absent) => {
                self.check_room_for(key)?;
                self.ended += 1;
                self.table.insert(absent, key.into(), Status::New)
            }
        };
        let status = mem::replace(&mut self.table[id], Status::Rejected);
        self.ended -= usize::from(matches!(status, Status::New));
        Ok((id, status))
    }

    pub fn put(&mut self, id: KeyId, status: Status<L>) {
        let has_ended = matches!(status, Status::New);
        if has_ended && self.may_forget && self.ended >= REMEMBERED {
            self.table.remove(id);
            self.forgotten += 1;
        } else {
            self.table[id] = status;
            self.ended += usize::from(has_ended);
        }
    }

    /// How many keys have come. One that came back after it was forgotten counts again.
    pub fn count(&self) -> u64 {
        self.table.len() as u64 + self.forgotten
    }

    pub fn has_forgotten(&self) -> bool {
        self.forgotten != 0
    }

    pub fn into_live(mut self) -> impl Iterator<Item = (SmolStr, L)> {
        let entries = iter::from_fn(move || Some(self.table.remove(self.table.oldest()?)));
        entries.filter_map(|(key, status)| match status {
            Status::Live(lane) => Some((key, lane)),
            Status::New | Status::Rejected => None,
        })
    }

    fn check_room_for(&self, key: &str) -> Result<(), Message> {
        let Some(most) = self.table.cap_reached() else {
            return Ok(());
        };
        let limit = count(most as u64, "key");
        let message = Message::new(format!("key {} is past the limit of {limit}", quoted(key)));
        Err(message.help("raise `--max-keys`, or split the input by key"))
    }
}
