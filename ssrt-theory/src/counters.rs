//! How much of each counter an analysis must keep.

use ssrt_dsl::model::{Change, CounterId, IdVec, Item, Transducer, Update};

/// The value of a counter that is written, which no state can hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tally {
    Exactly(u64),
    /// One of the source's tallies, plus this much. One that it lacks is 0.
    Added(usize, u64),
}

impl Tally {
    /// The same value, where the source's tallies are these.
    pub fn after(self, earlier: &[Self]) -> Self {
        match self {
            Self::Exactly(_) => self,
            Self::Added(tally, amount) => earlier[tally].plus(amount),
        }
    }

    pub fn plus(self, amount: u64) -> Self {
        match self {
            Self::Exactly(value) => Self::Exactly(value.saturating_add(amount)),
            Self::Added(tally, sum) => Self::Added(tally, sum.saturating_add(amount)),
        }
    }
}

pub struct Counters {
    /// The value from which no guard can tell a counter's values apart.
    caps: IdVec<CounterId, u64>,
    /// Those that some word writes, in order.
    pub written: Vec<CounterId>,
}

impl Counters {
    pub fn of(model: &Transducer) -> Self {
        let mut caps = model.extensions.counters.map(|_| 0);
        for test in model.guards().flat_map(|guard| guard.counter_tests()) {
            let cap = test.max.checked_add(1).unwrap_or(test.min);
            caps[test.counter] = cap.max(caps[test.counter]);
        }
        let is_written = |&counter: &CounterId| {
            model
                .items()
                .any(|item| matches!(item, Item::Count(written, _) if written == counter))
        };
        let written = caps.ids().filter(is_written).collect();
        Self { caps, written }
    }

    pub fn start(&self) -> Vec<u64> {
        vec![0; self.caps.len()]
    }

    /// The capped values after a block.
    pub fn after(&self, before: &[u64], update: &Update) -> Vec<u64> {
        let after = |((counter, &cap), &value): ((CounterId, &u64), &u64)| {
            let change = update.counters.get(&counter);
            change.map_or(value, |change| change.apply(value).min(cap))
        };
        self.caps.entries().zip(before).map(after).collect()
    }

    /// The written counters after a block.
    pub fn tallies_after(&self, update: &Update) -> Vec<Tally> {
        let after = |(tally, counter)| match update.counters.get(counter) {
            Some(&Change::Set(value)) => Tally::Exactly(value),
            Some(&Change::Add(amount)) => Tally::Added(tally, amount),
            None => Tally::Added(tally, 0),
        };
        self.written.iter().enumerate().map(after).collect()
    }

    /// The place of a written counter among the others.
    pub fn tally(&self, counter: CounterId) -> usize {
        self.written.partition_point(|&other| other < counter)
    }
}
