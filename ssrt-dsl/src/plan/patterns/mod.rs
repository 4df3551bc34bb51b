//! How a state finds and matches its patterns.
//!
//! A [`Matcher`] tells which pattern arm is taken at a position, if one is, and otherwise the state's
//! one-byte steps take the byte. The state's sweep stops only where a [`Search`] expects a match.

mod matcher;
mod minimize;
mod outlines;
mod probes;
mod resume;
mod search;
mod shapes;
mod single_bytes;
mod table;

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

pub use matcher::{ALWAYS, Accept, Effect, Matcher};
pub(super) use search::probe_for;
pub use search::{BackUp, Search};
pub use table::{Table, TableEffect};

use super::lowering::Step;
use super::{Action, Class, Context, Sweep};
use crate::automaton::{Automaton, NodeId};
use crate::model::{Guard, IdVec, LetterSet, State, StateFacts, Transducer};

/// Larger automata stay tables, which build far faster than code.
const MOST_DIRECT_NODES: usize = 72;
const MOST_DIRECT_BRANCHES: usize = 240;

const MOST_NODES_OF_SMALL_LOOP: usize = 16;

/// A sweep is not worth entering if patterns may start at more than this share of the bytes.
const CROWDED: f64 = 0.9;

/// Each sweep that searches by a hash has a large table of its own, so later states do without.
const MOST_HASHING_SWEEPS: usize = 256;

#[derive(Debug, Clone)]
pub struct Patterns {
    pub matcher: Rc<Matcher>,
    /// By their numbers in the matcher.
    pub steps: Vec<Step>,
    /// The `n`th has the bit `2 << n`.
    pub guards: Vec<Guard>,
    /// Whether the matcher is also written out as code, for the common cases.
    pub direct: bool,
    /// Where the sweep stops for a pattern's sake.
    pub search: Option<Rc<Search>>,
    /// Whether the sweep's action applies to all the bytes that a failed attempt rules out.
    pub passes_failures: bool,
}

/// A state's matcher before it is tuned, and the arms that it leaves to the one-byte steps.
#[derive(Clone)]
pub(super) struct Draft {
    pub matcher: Rc<Matcher>,
    pub guards: Vec<Guard>,
    pub single_bytes: Vec<(usize, LetterSet)>,
}

/// Plans each automaton once, however many states have it.
#[derive(Default)]
pub(super) struct Planner {
    drafts: HashMap<(*const Automaton, Vec<Option<Guard>>), Draft>,
    searches: HashMap<(*const Matcher, bool), Rc<Search>>,
    resuming: HashMap<*const Matcher, Rc<Matcher>>,
    shadow_steps: usize,
    hashing_sweeps: usize,
}

impl Patterns {
    /// Whether a failed attempt spares the attempts at the starts that it has ruled out.
    pub fn remembers_failures(&self) -> bool {
        !self.passes_failures && self.matcher.resumes()
    }

    /// How the sweep goes back from a candidate, if that need not be the start of a match.
    pub fn back_up(&self) -> Option<&[BackUp]> {
        Some(&self.search.as_ref()?.back_up[..]).filter(|stretches| !stretches.is_empty())
    }
}

impl Planner {
    pub fn draft(&mut self, state: &State, facts: &StateFacts) -> Option<Draft> {
        let automaton = facts.automaton.as_ref()?;
        let arms = state.arms.iter().zip(&facts.arm_fits);
        let guards = arms.map(|(arm, &fits)| fits.then(|| arm.guard.clone()));
        let entry = self
            .drafts
            .entry((Arc::as_ptr(automaton), guards.collect()));
        let draft = entry.or_insert_with(|| {
            let (mut matcher, guards) = Matcher::new(automaton, state, &facts.arm_fits);
            let single_bytes = single_bytes::take_out(&mut matcher);
            matcher.drop_superseded_accepts();
            Draft {
                matcher: Rc::new(minimize::minimize(&matcher)),
                guards,
                single_bytes,
            }
        });
        Some(draft.clone())
    }

    /// Makes the sweep stop for the patterns. `remembers` tells whether what the state learns of
    /// the input ahead is still known when the machine comes back to it.
    pub fn tune(
        &mut self,
        transducer: &Transducer,
        state: &State,
        patterns: &mut Patterns,
        sweep: &mut Option<Sweep>,
        remembers: bool,
    ) {
        let is_plain_run = sweep.as_ref().is_some_and(|sweep| {
            matches!(sweep.action, Action::Run { reset: None, .. })
                && matches!(sweep.context, Context::Nothing)
                && sweep.stores.is_empty()
        });
        let (matcher, backs_up) = (patterns.matcher.clone(), is_plain_run && remembers);
        let search = self.searches.entry((Rc::as_ptr(&matcher), backs_up));
        let search =
            search.or_insert_with(|| Rc::new(search::plan(transducer, state, &matcher, backs_up)));
        if sweep.is_some() && matches!(search.candidates, Class::Hashed { .. }) {
            self.hashing_sweeps += 1;
            sweep.take_if(|_| self.hashing_sweeps > MOST_HASHING_SWEEPS);
        }
        let passes_failures =
            is_plain_run && sweep.as_ref().is_some_and(|s| s.exits == Class::Never);
        let is_small_loop =
            matcher.nodes.len() <= MOST_NODES_OF_SMALL_LOOP && matcher.on_cycles().contains(&true);
        if (search.retries || is_small_loop)
            && patterns.guards.is_empty()
            && (passes_failures || remembers)
        {
            let resuming = self
                .resuming
                .entry(Rc::as_ptr(&matcher))
                .or_insert_with(|| {
                    resume::add(&matcher, &mut self.shadow_steps)
                        .map_or(matcher.clone(), |m| Rc::new(minimize::minimize(&m)))
                });
            // Where retries are rare, resuming must come free.
            if search.retries || resuming.nodes.len() <= matcher.nodes.len() {
                patterns.matcher = resuming.clone();
                patterns.passes_failures = passes_failures && resuming.resumes();
            }
        }
        if search.odds > CROWDED && !patterns.passes_failures {
            *sweep = None;
        }
        if let Some(sweep) = sweep {
            sweep.exits = sweep.exits.clone().or(search.candidates.clone());
            patterns.search = Some(search.clone());
        }
    }
}

impl Matcher {
    /// For each node, the bytes that end its run, if it has one.
    pub fn run_classes(&self) -> IdVec<NodeId, Option<Class>> {
        self.nodes.ids().map(|node| self.run_class(node)).collect()
    }

    /// Roughly, how much code it takes, in the unit of a state's steps.
    pub(super) fn weight(&self) -> usize {
        4 + if self.suits_code() {
            self.nodes.len() / 2
        } else {
            0
        }
    }

    /// Whether it is small enough to be written out as code.
    pub(super) fn suits_code(&self) -> bool {
        let branches = self.nodes.ids().map(|node| self.branches(node).len());
        self.nodes.len() <= MOST_DIRECT_NODES && branches.sum::<usize>() <= MOST_DIRECT_BRANCHES
    }
}
