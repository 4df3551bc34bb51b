//! The checks that need a whole transducer.
//!
//! If they report no error, the transducer is deterministic, every bare `curr` has an output
//! letter, no unset register is written, and timers alone cannot run for ever.

mod branches;
mod counters;
mod example_values;
mod field_solver;
mod fits;
mod formula;
mod guards;
mod keys;
mod namesakes;
mod order;
mod overlap;
mod patterns;
mod replay;
mod simplify;
mod solver;
mod timers;
mod unset;
mod warnings;

pub use warnings::warn;

use std::sync::Arc;

use crate::diagnostic::Report;
use crate::limits::{self, Budget};
use crate::model::{Facts, StateFacts};
use crate::resolve::Draft;

/// What the checks of a source may still spend.
pub struct Steps {
    guards: Budget,
    branches: Budget,
    automata: Budget,
}

impl Default for Steps {
    fn default() -> Self {
        Self {
            guards: Budget::new(limits::GUARD_STEPS_A_SOURCE),
            branches: Budget::new(limits::GUARD_STEPS_A_SOURCE),
            automata: Budget::new(limits::AUTOMATON_STEPS_A_SOURCE),
        }
    }
}

pub fn check(source: &str, draft: &Draft, steps: &mut Steps, report: &mut Report) -> Facts {
    let surveys = patterns::survey(source, draft, &mut steps.automata, report);
    let fits = fits::decide(source, draft, &surveys, &mut steps.guards, report);
    if draft.has_all_letters {
        namesakes::check(draft, &fits, report);
    }
    timers::check(draft, report);
    let paths = unset::Paths::explore(draft, &fits, &mut steps.branches);
    if draft.has_all_states {
        paths.check(source, report);
    }
    let facts = fits.entries().map(|(state, arms)| StateFacts {
        arm_fits: arms.iter().map(fits::Fit::is_possible).collect(),
        reachable: paths.reaches(state),
        set_registers: paths.set_registers(state),
        automaton: surveys[state]
            .as_ref()
            .map(|survey| Arc::clone(&survey.automaton)),
    });
    facts.collect()
}
