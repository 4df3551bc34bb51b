//! The paper's tuple with typed ids, free of syntax: what every later pass reads.

mod ids;
mod letters;
mod program;
mod show;
mod transducer;

pub use ids::{Id, IdVec, LetterId, RegisterId, RegisterSet, StateId, VariableId};
pub use letters::LetterSet;
pub use program::{
    AlphabetItem, Declaration, Facts, Fragment, LetterItem, Program, StateFacts, TransducerItem,
};
pub use show::{byte_literal, is_reserved, source_name};
pub use transducer::{
    Alphabet, Arm, Guard, Item, Rank, Sides, State, Transducer, Update, Value, Word, tested,
};
