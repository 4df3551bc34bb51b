//! All that a run needs to know of a transducer, apart from its steps.

use crate::letters::Schema;
use crate::value::Number;

pub struct Layout {
    pub schema: Schema,
    /// The fields whose values each have a machine.
    pub key: Vec<usize>,
    pub clock: Option<usize>,
    pub begin: Vec<u8>,
    /// What follows the `end` words of all keys.
    pub finally: Vec<u8>,
    pub states: Vec<StateLayout>,
    /// Whether every state has an `end` that writes nothing, so that the keys' order cannot show.
    pub ends_silently: bool,
    /// Unless no key can be forgotten: what must be absent or 0, for a machine that is in the
    /// first state and has empty variables to be as good as new.
    pub live_at_start: Option<Slots>,
}

impl Layout {
    /// When a state's timer is due if it starts at `from`.
    #[inline(always)]
    pub(super) fn deadline(&self, state: usize, from: Number) -> Option<Number> {
        Some(from + self.states[state].after?)
    }
}

pub struct StateLayout {
    pub name: String,
    /// What would fit, for a message.
    pub expected: String,
    pub after: Option<Number>,
}

pub struct Slots {
    pub texts: Vec<usize>,
    pub numbers: Vec<usize>,
    pub counters: Vec<usize>,
}
