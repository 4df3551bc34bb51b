//! The timers of a table's keys, in the order in which they fire.

use alloc::vec::Vec;
use core::num::NonZeroU64;

use super::order::{KeyId, NONE};

/// At most one timer for each key: the earliest first, and among equals the one started first.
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

/// Any two times must be comparable, so a NaN may not be one.
impl<T: PartialOrd> Timers<T> {
    /// Starts the key's timer, or restarts it.
    #[inline]
    pub fn start(&mut self, id: KeyId, due: T) {
        self.cancel(id);
        let may_end = |lane: &Lane| self.due(lane.last).is_none_or(|last| *last <= due);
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

    /// Stops the key's timer, if it runs, and tells when it was due. Do so before the key is removed.
    #[inline]
    pub fn cancel(&mut self, id: KeyId) -> Option<T> {
        let timer = self.timers.get_mut(id.index())?.take()?;
        match self.timer_mut(timer.earlier) {
            Some(earlier) => earlier.later = timer.later,
            None => self.lane_mut(|lane| lane.first == id).first = timer.later,
        }
        match self.timer_mut(timer.later) {
            Some(later) => later.earlier = timer.earlier,
            None => self.lane_mut(|lane| lane.last == id).last = timer.earlier,
        }
        Some(timer.due)
    }

    #[inline]
    pub fn due(&self, id: KeyId) -> Option<&T> {
        self.timer(id).map(|timer| &timer.due)
    }

    /// The timer that fires next.
    #[inline]
    pub fn first(&self) -> Option<(KeyId, &T)> {
        let (_, id) = self.earliest(self.lanes.iter().map(|lane| lane.first))?;
        Some((id, self.due(id)?))
    }

    /// Takes the timer that fires next, if it is due at or before `now`.
    #[inline]
    pub fn pop_due(&mut self, now: &T) -> Option<(KeyId, T)> {
        let (id, _) = self.first().filter(|(_, due)| *due <= now)?;
        Some((id, self.cancel(id)?))
    }

    /// In the order of firing. To start them in this order makes an equivalent queue.
    pub fn iter(&self) -> impl Iterator<Item = (KeyId, &T)> {
        let mut fronts: Vec<_> = self.lanes.iter().map(|lane| lane.first).collect();
        core::iter::from_fn(move || {
            let (lane, id) = self.earliest(fronts.iter().copied())?;
            let timer = self.timer(id)?;
            fronts[lane] = timer.later;
            Some((id, &timer.due))
        })
    }

    /// Which of these keys fires first, with its place among them.
    #[inline]
    fn earliest(&self, ids: impl Iterator<Item = KeyId>) -> Option<(usize, KeyId)> {
        let running = ids.enumerate().filter_map(|(place, id)| {
            let timer = self.timer(id)?;
            Some(((&timer.due, timer.serial), (place, id)))
        });
        let earliest = running.reduce(|best, next| if next.0 < best.0 { next } else { best });
        earliest.map(|(_, found)| found)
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

    use super::super::KeyTable;
    use super::{KeyId, Timers};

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
            while let Some(fired) = timers.pop_due(&now) {
                assert_eq!(fired, list.remove(0));
            }
            assert!(list.iter().all(|timer| timer.1 > now));
            let id = ids[random.usize(..ids.len())];
            let place = list.iter().position(|timer| timer.0 == id);
            let due = place.map(|place| list.remove(place).1);
            if random.u8(..4) == 0 {
                assert_eq!(timers.cancel(id), due);
            } else {
                let due = now + DURATIONS[random.usize(..DURATIONS.len())];
                timers.start(id, due);
                list.insert(list.partition_point(|timer| timer.1 <= due), (id, due));
            }
            let queued = timers.iter().map(|(id, &due)| (id, due));
            assert!(queued.eq(list.iter().copied()));
            assert!(timers.lanes.len() <= DURATIONS.len());
        }
    }
}
