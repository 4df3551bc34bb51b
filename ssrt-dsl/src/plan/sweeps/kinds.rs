//! What a sweep does.

use crate::model::{LetterSet, RegisterId, StateId};
use crate::plan::{Class, Op, Place, Side};

#[derive(Debug, Clone)]
pub struct Sweep {
    /// Where it stops, for the state's arms to take over.
    pub exits: Class,
    pub action: Action,
    /// The registers in which every swept byte is stored.
    pub stores: Vec<RegisterId>,
    pub context: Context,
    /// The states that it passes over where the bytes ahead show that they change nothing.
    pub detours: Vec<StateId>,
}

#[derive(Debug, Clone)]
pub enum Action {
    /// Puts every byte in each of these places, of which there may be none.
    Run {
        places: Vec<(Place, Side)>,
        reset: Option<Reset>,
    },
    /// Two variables swap at each byte. Appends the first or the second of each two bytes.
    Deal(Vec<(Place, Turn)>),
    /// Appends the bytes that are not dropped, translated.
    Filter {
        place: Place,
        dropped: Class,
        translations: Vec<(Class, Translation)>,
    },
    /// Appends a text for each byte in the list, and the other bytes as they are.
    Rewrite {
        place: Place,
        changed: Class,
        texts: Vec<(u8, Vec<u8>)>,
    },
}

/// Bytes that empty a run's places, so that only the last of them need be found.
#[derive(Debug, Clone)]
pub struct Reset {
    pub bytes: Class,
    /// Done once, with `curr` standing for the run up to and including that byte.
    pub ops: Vec<Op>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    First,
    Second,
}

/// What the byte before the present one stands for.
#[derive(Debug, Clone)]
pub enum Context {
    Nothing,
    /// The content of this register.
    Register(RegisterId),
    /// The state: after these bytes the machine is in that one, and after others in this one.
    State(StateId, LetterSet),
}

impl Sweep {
    /// Whether exits that were found once hold the next time too.
    pub fn keeps_window(&self) -> bool {
        matches!(self.action, Action::Run { .. } | Action::Deal(_)) && !self.exits.reads_registers()
    }
}

/// How one class of bytes is translated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Translation {
    Replace(u8),
    Shift(u8),
}
