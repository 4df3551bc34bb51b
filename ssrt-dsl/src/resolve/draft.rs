//! A transducer before its checks, with the places in the source that its parts came from.

use std::collections::HashSet;

use crate::diagnostic::{Allowed, Span};
use crate::fold::Uses;
use crate::model::{
    Declaration, IdVec, RegisterId, RegisterSet, Sides, State, StateFacts, StateId, Transducer,
    TransducerItem, VariableId,
};
use crate::syntax::is_name;

pub struct Draft {
    pub declaration: Declaration,
    pub allowed: Allowed,
    /// It lacks the arms whose letters or guard are at fault.
    pub transducer: Transducer,
    pub registers: IdVec<RegisterId, Site>,
    pub variables: IdVec<VariableId, Site>,
    pub states: IdVec<StateId, StateSite>,
    /// Each arm as written, once, however many states have it.
    pub arms: Vec<ArmSite>,
    pub ends: Vec<Uses>,
    pub register_reads: RegisterReads,
    /// Whether every state is known, so that paths from the first one mean something.
    pub has_all_states: bool,
    /// Whether every letter of both sides is known.
    pub has_all_letters: bool,
}

pub struct Site {
    pub span: Span,
    pub allowed: Allowed,
}

pub struct StateSite {
    /// Where it is first named.
    pub site: Site,
    /// For each arm of the state, its index in [`Draft::arms`].
    pub arms: Vec<usize>,
    /// Its index in [`Draft::ends`], and its keyword.
    pub end: Option<(usize, Span)>,
    /// Whether no arm is missing, so that what is left for `else` is known.
    pub has_all_arms: bool,
}

pub struct ArmSite {
    /// What stands before the `=>`.
    pub site: Site,
    pub uses: Uses,
    /// Whether its target and all its stores are known.
    pub has_known_effect: bool,
}

/// How the source, before folding, reads registers.
#[derive(Default)]
pub struct RegisterReads {
    /// In a guard or a word.
    pub direct: RegisterSet,
    /// Each `to = from`.
    pub moves: HashSet<(RegisterId, RegisterId)>,
}

impl Draft {
    /// A transducer of the same name and types that rejects everything, if the types are known.
    pub fn into_stub(self) -> Option<TransducerItem> {
        if let Sides::Alphabets { input, output } = &self.transducer.sides
            && (input.letters.is_empty() || output.letters.is_empty())
        {
            return None;
        }
        let state = State {
            name: "Start".to_owned(),
            arms: Vec::new(),
            end: None,
        };
        let facts = StateFacts {
            arm_fits: Vec::new(),
            reachable: true,
            set_registers: RegisterSet::default(),
        };
        let transducer = Transducer {
            registers: IdVec::default(),
            variables: IdVec::default(),
            states: IdVec::from_iter([state]),
            ..self.transducer
        };
        is_name(&self.declaration.name.text).then(|| TransducerItem {
            declaration: self.declaration,
            transducer,
            facts: IdVec::from_iter([facts]),
        })
    }
}
