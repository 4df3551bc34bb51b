//! The paper's tuple with typed ids, free of syntax: what every later pass reads.

mod computed;
mod counter;
mod ids;
mod letters;
mod pattern;
mod program;
mod show;
mod show_blocks;
mod transducer;

pub use computed::{Call, Callee, Computed, Operand, Operator, Text};
pub use counter::{Change, CounterTest};
pub(crate) use ids::ids;
pub use ids::{
    CallId, CalleeId, CaptureId, ComputedId, CounterId, Id, IdVec, LetterId, PatternId, RegisterId,
    RegisterSet, StateId, VariableId,
};
pub use letters::LetterSet;
pub use pattern::{Alternative, Look, Pattern, Regex};
pub use program::{
    AlphabetItem, Declaration, Facts, Fragment, LetterItem, Program, StateFacts, TransducerItem,
};
pub use show::{byte_literal, is_reserved, source_name, string_literal};
pub use transducer::{
    Alphabet, Arm, Extensions, Guard, Item, Rank, Sides, State, Transducer, Update, Value, Word,
    tested,
};
