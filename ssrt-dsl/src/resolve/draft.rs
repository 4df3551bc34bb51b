//! A transducer before its checks, with the places in the source that its parts came from.

use std::collections::HashSet;

use crate::diagnostic::{Allowed, Span};
use crate::lower::Uses;
use crate::model::{
    CalleeId, CounterId, Declaration, Extensions, IdVec, LetterSet, Rank, RegisterId, RegisterSet,
    Sides, State, StateFacts, StateId, Transducer, TransducerItem, VariableId,
};
use crate::syntax::is_name;

pub struct Draft {
    pub declaration: Declaration,
    pub allowed: Allowed,
    /// It lacks the arms whose letters or guard are at fault.
    pub transducer: Transducer,
    pub stores: StoreSites,
    /// The transducer's own list stays empty until it is linked.
    pub callees: IdVec<CalleeId, CalleeSite>,
    pub states: IdVec<StateId, StateSite>,
    /// Each arm as written, once, however many states have it.
    pub arms: Vec<ArmSite>,
    /// For each `end` as written, those of each of its blocks.
    pub ends: Vec<Vec<Uses>>,
    pub register_reads: RegisterReads,
    pub counter_reads: HashSet<CounterId>,
    /// Whether every state is known, so that paths from the first one mean something.
    pub has_all_states: bool,
    /// Whether every letter of both sides is known.
    pub has_all_letters: bool,
}

#[derive(Default)]
pub struct StoreSites {
    pub registers: IdVec<RegisterId, Site>,
    pub variables: IdVec<VariableId, Site>,
    pub counters: IdVec<CounterId, Site>,
}

pub struct CalleeSite {
    pub name: String,
    /// Its name in the first call.
    pub span: Span,
    pub built_in: bool,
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
    pub rank: Rank,
    /// The alternatives that are letters, bytes or ranges, even beside a string.
    pub letters: LetterSet,
    /// Where each alternative stands, if it has a pattern.
    pub alternatives: Vec<Span>,
    /// Those of each block of its body.
    pub uses: Vec<Uses>,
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
    /// What each block of a state's arm, or for `None` of its `end`, was made from.
    pub fn uses(&self, state: StateId, arm: Option<usize>) -> &[Uses] {
        let site = &self.states[state];
        match (arm, &site.end) {
            (Some(arm), _) => &self.arms[site.arms[arm]].uses,
            (None, Some((end, _))) => &self.ends[*end],
            (None, None) => &[],
        }
    }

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
            automaton: None,
        };
        let transducer = Transducer {
            registers: IdVec::default(),
            variables: IdVec::default(),
            states: IdVec::from_iter([state]),
            emitted: None,
            extensions: Extensions {
                fields: self.transducer.extensions.fields,
                key: self.transducer.extensions.key,
                clock: self.transducer.extensions.clock,
                ..Extensions::default()
            },
            ..self.transducer
        };
        is_name(&self.declaration.name.text).then(|| TransducerItem {
            declaration: self.declaration,
            transducer,
            facts: IdVec::from_iter([facts]),
        })
    }
}
