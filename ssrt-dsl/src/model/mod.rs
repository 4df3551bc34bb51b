//! The paper's tuple with typed ids, free of syntax: what every later pass reads.

pub mod automaton;
pub mod calendar;
mod computed;
mod decimal;
mod field;
mod fragment;
mod guard;
mod letters;
mod pattern;
pub mod placement;
mod program;
mod show;
mod show_blocks;
mod show_fields;
mod sides;
mod statement;
pub mod time_format;
mod transducer;
mod variable_set;

pub use computed::{Call, Callee, Computed, Operand, Text};
pub use decimal::Decimal;
pub use field::{
    Access, Amount, Comparand, Comparison, Field, FieldKind, FieldName, FieldSource, Holder,
    Literal, Needle, Reading, Scalar, Search, Test,
};
pub use fragment::{Fragment, Written};
pub use guard::Guard;
pub use letters::LetterSet;
pub use pattern::{Alternative, Look, Pattern, Regex};
pub use program::{
    AlphabetItem, Declaration, Facts, LetterItem, Program, StateFacts, TransducerItem,
};
pub use show::{byte_literal, is_reserved, source_name, string_literal};
pub use sides::{Alphabet, Condition, Format, Schema, Sides};
pub(crate) use ssrt_step::ids;
pub use ssrt_step::{
    Arithmetic, Block, CallId, CalleeId, CaptureId, Change, ComputedId, CounterId, CounterTest,
    Expression, FieldId, Id, IdVec, Junction, JunctionId, LetterId, Next, Operator, PatternId,
    PointId, ReadingId, RegisterId, RegisterSet, Relation, StateId, Target, VariableId,
};
pub use statement::{
    Assignment, Case, Statement, WrittenArm, WrittenEnd, WrittenItem, WrittenState, WrittenStates,
    WrittenWord,
};
pub use transducer::{
    Arm, Body, End, Extensions, Item, Rank, State, Transducer, Update, Value, Word, tested,
};
pub use variable_set::VariableSet;
