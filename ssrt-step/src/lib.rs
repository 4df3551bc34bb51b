//! The lowered form of a transducer's step. It serves the other ssrt crates, which pin its version.
//!
//! An arm's body is a graph of blocks without cycles. The compiler's model and each back end's plan
//! have that same graph, and differ only in what a guard is and in what a block does.
#![no_std]
#![doc(hidden)]

extern crate alloc;

mod body;
mod comparison;
mod counter;
mod expression;
mod formula;
mod ids;
mod op;

pub use body::{Block, Body, Junction, Next, Target};
pub use comparison::{Amount, Constant, NumberOperand, Relation, Test, TextOperand};
pub use counter::{Change, CounterTest};
pub use expression::{Arithmetic, Expression, Operator};
pub use formula::Formula;
pub use ids::{
    CallId, CalleeId, CaptureId, ComputedId, CounterId, FieldId, Id, IdVec, JunctionId, LetterId,
    PatternId, PointId, ReadingId, RegisterId, RegisterSet, StateId, VariableId,
};
pub use op::{Op, Place, Side};
