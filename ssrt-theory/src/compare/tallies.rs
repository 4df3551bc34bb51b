//! Which of the counters that two runs write are sure to be equal.

use crate::counters::Tally;
use crate::exact::product::place;

/// For each run, the value of each of its tallies.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Tallies([Vec<Count>; 2]);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Count {
    Exactly(u64),
    /// The number of this name, plus this much.
    Above(usize, u64),
}

impl Tallies {
    /// Greater values get names, so that there are finitely many states.
    const GREATEST_KEPT: u64 = 1;

    pub fn value(&self, side: usize, tally: Tally) -> Count {
        let (index, amount) = match tally {
            Tally::Exactly(value) => return Count::Exactly(value),
            Tally::Added(index, amount) => (index, amount),
        };
        match self.0[side].get(index).unwrap_or(&Count::Exactly(0)) {
            Count::Exactly(value) => Count::Exactly(value.saturating_add(amount)),
            Count::Above(name, _) => Count::Above(*name, amount),
        }
    }

    pub fn after(&self, tallies: [&[Tally]; 2]) -> Self {
        let mut named = Vec::new();
        Self([0, 1].map(|side| {
            let count = |&tally: &Tally| match self.value(side, tally) {
                small @ Count::Exactly(..=Self::GREATEST_KEPT) => small,
                other => Count::Above(place(&mut named, other), 0),
            };
            tallies[side].iter().map(count).collect()
        }))
    }
}
