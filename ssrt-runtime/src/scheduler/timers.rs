//! The queues in which timers wait.

use alloc::vec::Vec;
use core::num::NonZeroU64;

use crate::key_table::{KeyId, NONE};

/// At most one timer for each machine: the earliest first, and among equals the one started first.
pub trait Queue<T>: Default {
    type Id: Copy;

    /// Starts a machine's timer anew, or stops it.
    fn set(&mut self, id: Self::Id, due: Option<T>);

    /// Takes the timer that fires next, if it is due at or before `now`.
    fn pop_due(&mut self, now: T) -> Option<(Self::Id, T)>;

    /// In the order of firing. To start them in this order makes an equivalent queue.
    fn iter(&self) -> impl Iterator<Item = (Self::Id, T)>;
}

/// The timer of a transducer that is one machine.
impl<T: Copy + Ord> Queue<T> for Option<T> {
    type Id = ();

    #[inline(always)]
    fn set(&mut self, (): (), due: Self) {
        *self = due;
    }

    #[inline(always)]
    fn pop_due(&mut self, now: T) -> Option<((), T)> {
        Some(((), self.take_if(|due| *due <= now)?))
    }

    fn iter(&self) -> impl Iterator<Item = ((), T)> {
        self.map(|due| ((), due)).into_iter()
    }
}

/// The timers of a table's keys.
///
/// The timers lie in *lanes*, which are sorted lists, and a new one joins the first lane that it
/// may end. It passes a lane only for a timer that was started before it and is due after it. So
/// while the clock does not go back there are no more lanes than distinct durations, and the cost
/// of an operation does not depend on the number of keys.
#[derive(Clone)]
pub struct Timers<T> {
    /// By the key's id.
    timers: Vec<Option<Timer<T>>>,
    lanes: Vec<Lane>,
    next_serial: NonZeroU64,
}

#[derive(Clone)]
struct Timer<T> {
    due: T,
    serial: NonZeroU64,
    earlier: KeyId,
    later: KeyId,
}

#[derive(Clone, Copy)]
struct Lane {
    first: KeyId,
    last: KeyId,
}

impl<T> Default for Timers<T> {
    fn default() -> Self {
        Self {
            timers: Vec::new(),
            lanes: Vec::new(),
            next_serial: NonZeroU64::MIN,
        }
    }
}

impl<T: Copy + Ord> Queue<T> for Timers<T> {
    type Id = KeyId;

    #[inline]
    fn set(&mut self, id: KeyId, due: Option<T>) {
        self.cancel(id);
        let Some(due) = due else { return };
        let may_end = |lane: &Lane| self.due(lane.last).is_none_or(|last| last <= due);
        let lane = self.lanes.iter().position(may_end).unwrap_or_else(|| {
            let (first, last) = (NONE, NONE);
            self.lanes.push(Lane { first, last });
            self.lanes.len() - 1
        });
        let earlier = core::mem::replace(&mut self.lanes[lane].last, id);
        match self.timer_mut(earlier) {
            Some(timer) => timer.later = id,
            None => self.lanes[lane].first = id,
        }
        if self.timers.len() <= id.index() {
            self.timers.resize_with(id.index() + 1, || None);
        }
        self.timers[id.index()] = Some(Timer {
            due,
            serial: self.next_serial,
            earlier,
            later: NONE,
        });
        self.next_serial = self.next_serial.saturating_add(1);
    }

    #[inline(always)]
    fn pop_due(&mut self, now: T) -> Option<(KeyId, T)> {
        let firsts = self.lanes.iter().filter_map(|lane| self.rank(lane.first));
        let first = firsts.reduce(|best, next| if next.0 < best.0 { next } else { best });
        let ((&due, _), id) = first.filter(|((due, _), _)| **due <= now)?;
        self.cancel(id);
        Some((id, due))
    }

    fn iter(&self) -> impl Iterator<Item = (KeyId, T)> {
        let ids = (0..self.timers.len() as u32).map(KeyId);
        let mut running = Vec::from_iter(ids.filter_map(|id| self.rank(id)));
        running.sort_unstable();
        running.into_iter().map(|((&due, _), id)| (id, due))
    }
}

impl<T: Copy + Ord> Timers<T> {
    #[inline(always)]
    fn cancel(&mut self, id: KeyId) {
        let Some(timer) = self.timers.get_mut(id.index()).and_then(Option::take) else {
            return;
        };
        match self.timer_mut(timer.earlier) {
            Some(earlier) => earlier.later = timer.later,
            None => self.lane_mut(|lane| lane.first == id).first = timer.later,
        }
        match self.timer_mut(timer.later) {
            Some(later) => later.earlier = timer.earlier,
            None => self.lane_mut(|lane| lane.last == id).last = timer.earlier,
        }
    }

    #[inline]
    pub(super) fn due(&self, id: KeyId) -> Option<T> {
        self.timer(id).map(|timer| timer.due)
    }

    /// A running timer's place in the order of firing, and its key.
    #[inline(always)]
    fn rank(&self, id: KeyId) -> Option<((&T, NonZeroU64), KeyId)> {
        self.timer(id).map(|timer| ((&timer.due, timer.serial), id))
    }

    #[inline(always)]
    fn timer(&self, id: KeyId) -> Option<&Timer<T>> {
        self.timers.get(id.index())?.as_ref()
    }

    #[inline(always)]
    fn timer_mut(&mut self, id: KeyId) -> Option<&mut Timer<T>> {
        self.timers.get_mut(id.index())?.as_mut()
    }

    #[inline]
    fn lane_mut(&mut self, is_it: impl Fn(&Lane) -> bool) -> &mut Lane {
        let found = self.lanes.iter_mut().find(|lane| is_it(lane));
        found.expect("a timer without a neighbour ends a lane")
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::{Queue, Timers};
    use crate::key_table::{KeyId, KeyTable};

    #[test]
    fn agrees_with_a_sorted_list_and_needs_one_lane_a_duration() {
        const DURATIONS: [u32; 3] = [3, 10, 40];
        let mut random = fastrand::Rng::with_seed(1);
        let mut table = KeyTable::<u8, ()>::default();
        let ids: Vec<_> = (0..30)
            .map(|key| table.insert(table.find(&key).unwrap_err(), key, ()))
            .collect();
        let mut timers = Timers::default();
        let mut list: Vec<(KeyId, u32)> = Vec::new();
        let mut now = 0;
        for _ in 0..5000 {
            now += random.u32(..2);
            while let Some(fired) = timers.pop_due(now) {
                assert_eq!(fired, list.remove(0));
            }
            assert!(list.iter().all(|timer| timer.1 > now));
            let id = ids[random.usize(..ids.len())];
            let place = list.iter().position(|timer| timer.0 == id);
            let due = place.map(|place| list.remove(place).1);
            assert_eq!(timers.due(id), due);
            if random.u8(..4) == 0 {
                timers.set(id, None);
            } else {
                let due = now + DURATIONS[random.usize(..DURATIONS.len())];
                timers.set(id, Some(due));
                list.insert(list.partition_point(|timer| timer.1 <= due), (id, due));
            }
            assert!(timers.iter().eq(list.iter().copied()));
            assert!(timers.lanes.len() <= DURATIONS.len());
        }
    }
}
