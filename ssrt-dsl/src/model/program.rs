//! A checked source: its transducers, and the Rust that passes through to generated code.

use std::collections::HashSet;
use std::sync::Arc;

use super::automaton::Automaton;
use super::{Alphabet, Fragment, IdVec, LetterId, RegisterSet, StateId, Transducer};

#[derive(Debug, Clone, Default)]
pub struct Program {
    pub alphabets: Vec<AlphabetItem>,
    pub transducers: Vec<TransducerItem>,
}

impl Program {
    /// The transducer that a tool takes when none is named: the only one that no other calls.
    pub fn main_transducer(&self) -> Option<&TransducerItem> {
        let callees = self
            .transducers
            .iter()
            .flat_map(|item| item.transducer.extensions.callees.iter());
        let called: HashSet<_> = callees.map(|callee| &callee.item.transducer.name).collect();
        let mut uncalled = self
            .transducers
            .iter()
            .filter(|item| !called.contains(&item.transducer.name));
        uncalled.next().filter(|_| uncalled.next().is_none())
    }
}

#[derive(Debug, Clone)]
pub struct Declaration {
    /// Whole attributes and doc comments, less the `#[ssrt(...)]` ones.
    pub attributes: Vec<Fragment>,
    pub visibility: Option<Fragment>,
    /// As written, with any `r#`.
    pub name: Fragment,
    /// The path in `#[ssrt(crate = path)]`.
    pub runtime: Option<Fragment>,
}

#[derive(Debug, Clone)]
pub struct AlphabetItem {
    pub declaration: Declaration,
    /// The path in `alphabet Name = path`.
    pub existing: Option<Fragment>,
    /// The type in `alphabet Name for Type`.
    pub value_type: Option<Fragment>,
    pub letters: IdVec<LetterId, LetterItem>,
    pub alphabet: Arc<Alphabet>,
}

#[derive(Debug, Clone)]
pub struct LetterItem {
    pub attributes: Vec<Fragment>,
    pub name: Fragment,
}

#[derive(Debug, Clone)]
pub struct TransducerItem {
    pub declaration: Declaration,
    pub transducer: Transducer,
    pub facts: Facts,
}

/// What the checks proved, for later passes to build on.
pub type Facts = IdVec<StateId, StateFacts>;

#[derive(Debug, Clone)]
pub struct StateFacts {
    /// For each arm, whether any letter and register outcomes make the state take it.
    pub arm_fits: Vec<bool>,
    /// Whether a path of arms that can fit leads here from the initial state.
    pub reachable: bool,
    /// The registers that are set on every such path.
    pub set_registers: RegisterSet,
    /// For all its arms, if one has a pattern. States with the same alternatives share it.
    pub automaton: Option<Arc<Automaton>>,
}
