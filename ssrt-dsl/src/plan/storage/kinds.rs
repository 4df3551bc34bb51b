//! The ways to store a variable.

use crate::model::{VariableId, VariableSet};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    /// It is only ever empty, dead or settled.
    Nowhere,
    /// The end of the output, past a mark: flushing it moves the mark, discarding it truncates.
    Mark,
    /// A range of the input; read backwards if it is prepended to.
    Span,
    /// It is always the reverse of another variable, and only that one is built.
    Mirror(VariableId),
    /// One allocation that grows at either end.
    Buffer,
    /// Linked chunks, because content is joined and can come back to it.
    Rope,
    /// Linked chunks, because it grows at the front without bound.
    Stack,
}

#[derive(Debug, Clone)]
pub struct VariablePlan {
    pub storage: Storage,
    /// The variables that it can trade content with, itself included.
    pub cycle: VariableSet,
    /// How many variables its content can reach, itself included.
    pub reach: usize,
    /// Whether nothing leaves its cycle before the input ends.
    pub grows: bool,
    pub prepended: bool,
    pub appended: bool,
}
