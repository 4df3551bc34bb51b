//! One deterministic automaton for all the arms of a state, with captures as positions in the input.
//!
//! It runs from the present position until no arm can match any more, and the last match that it
//! passed is the longest. Guards play no part, so an edge lists every arm that matches there.
//! The checks ask it what can happen, and the planner makes it fast.

mod determinize;

mod nfa;
mod queries;

pub use crate::model::automaton::{
    Automaton, Column, Columns, Edge, Effect, EffectId, Matched, Neighbour, NodeId, Position,
    TagRegister, TooLarge, is_word, reaching,
};
pub use queries::{Example, Tie};
