//! Sizes a result from a first part of the input, so that it is allocated once.

use super::Buffer;
use super::extent::slots;

/// The room that blind stores need past the content, in bytes.
const SLACK: usize = 8192;

#[derive(Clone, Copy)]
pub(crate) struct Forecast {
    /// The symbols read so far; not zero.
    pub read: usize,
    /// The symbols in the whole input.
    pub total: usize,
    /// The most symbols to reserve at one end: the rest of an input can differ from its start.
    pub limit: usize,
}

impl Forecast {
    /// Reserves for a buffer whose first `kept` symbols stay, and that goes on growing as it has.
    /// In the end, it is to be followed by the variables that hold `behind` symbols now.
    pub fn reserve<T>(self, buffer: &mut Buffer<T>, kept: usize, behind: usize) {
        let prepended = buffer.prepended().min(kept);
        let front = self.further(prepended);
        let back = self.further((kept - prepended).saturating_add(behind));
        let back = back.saturating_add(behind);
        if front > buffer.room_front() || back > buffer.room_back() {
            let slack = if back > 0 { slots::<T>(SLACK) } else { 0 };
            buffer.suggest_room(front, back.saturating_add(slack));
        }
    }

    fn further(self, so_far: usize) -> usize {
        let whole = if so_far <= self.read && so_far >= self.read - self.read / 8 {
            // Most likely a reordering. With the exact size, a result built from its end
            // finishes at the start of its allocation and need not be moved there.
            self.total
        } else {
            let scaled = so_far as u128 * self.total as u128 / self.read as u128;
            // A round share of the input is most likely the exact one.
            let margin = if (so_far as u128 * 4).is_multiple_of(self.read as u128) {
                0
            } else {
                scaled / 8
            };
            usize::try_from(scaled.saturating_add(margin)).unwrap_or(usize::MAX)
        };
        whole.saturating_sub(so_far).min(self.limit)
    }
}
