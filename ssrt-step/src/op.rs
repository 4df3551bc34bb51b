//! The operations that a back end performs in turn, in place of a simultaneous assignment.

use crate::{Change, CounterId, VariableId};

/// `P` is a part of a word, and `S` a store in the registers. Both depend on what is read:
/// a byte or a value is kept whole, and a record of text only in the parts that are needed.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Op<P, S> {
    Clear(VariableId),
    /// Moves the mark to the end of the output, which settles the variable that lies behind it.
    Commit,
    Put(Place, Side, P),
    Swap(VariableId, VariableId),
    Store(S),
    Count(CounterId, Change),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Output,
    Variable(VariableId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Front,
    Back,
}
