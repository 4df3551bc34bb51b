//! The paper's tuple with typed ids, free of syntax: what every later pass reads.

pub mod calendar;
mod computed;
mod counter;
mod decimal;
mod field;
mod fragment;
mod guard;
mod ids;
mod letters;
mod pattern;
pub mod placement;
mod program;
mod show;
mod show_blocks;
mod show_fields;
mod sides;
pub mod time_format;
mod transducer;

pub use computed::{Call, Callee, Computed, Operand, Operator, Text};
pub use counter::{Change, CounterTest};
pub use decimal::Decimal;
pub use field::{
    Access, Comparand, Comparison, Field, FieldKind, FieldName, FieldSource, Holder, Literal,
    Needle, Reading, Relation, Scalar, Search, Test,
};
pub use fragment::{Fragment, Written};
pub use guard::Guard;
pub(crate) use ids::ids;
pub use ids::{
    CallId, CalleeId, CaptureId, ComputedId, CounterId, FieldId, Id, IdVec, LetterId, PatternId,
    ReadingId, RegisterId, RegisterSet, StateId, VariableId,
};
pub use letters::LetterSet;
pub use pattern::{Alternative, Look, Pattern, Regex};
pub use program::{
    AlphabetItem, Declaration, Facts, LetterItem, Program, StateFacts, TransducerItem,
};
pub use show::{byte_literal, is_reserved, source_name, string_literal};
pub use sides::{Alphabet, Condition, Format, Schema, Sides};
pub use transducer::{Arm, Extensions, Item, Rank, State, Transducer, Update, Value, Word, tested};
