//! The checks that need a whole transducer.
//!
//! If they report no error, the transducer is deterministic, every bare `curr` has an output
//! letter, and no unset register is written.

mod fits;
mod formula;
mod guards;
mod namesakes;
mod overlap;
mod solver;
mod unset;
mod warnings;

pub use warnings::warn;

use crate::diagnostic::Report;
use crate::limits::Budget;
use crate::model::{Facts, StateFacts};
use crate::resolve::Draft;

/// `steps` is what the source may still spend on guards.
pub fn check(source: &str, draft: &Draft, steps: &mut Budget, report: &mut Report) -> Facts {
    let fits = fits::decide(source, draft, steps, report);
    if draft.has_all_letters {
        namesakes::check(draft, &fits, report);
    }
    let paths = unset::Paths::explore(draft, &fits);
    if draft.has_all_states {
        paths.check(source, report);
    }
    let facts = fits.entries().map(|(state, arms)| StateFacts {
        arm_fits: arms.iter().map(fits::Fit::is_possible).collect(),
        reachable: paths.reaches(state),
        set_registers: paths.set_registers(state),
    });
    facts.collect()
}
