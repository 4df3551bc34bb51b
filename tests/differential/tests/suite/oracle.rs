//! The interpreter's side of a comparison.

use ssrt::Rejected;
use ssrt_differential::Compiled;
use ssrt_dsl::interpret::{Configuration, Rejection, Symbol};
use ssrt_dsl::plan::Flow;

/// A rejection's position, whether it is at the end, and its state.
pub type Verdict = (u64, bool, String);

pub fn observed(rejected: &Rejected) -> Verdict {
    (
        rejected.position(),
        rejected.at_end(),
        rejected.state().to_owned(),
    )
}

pub fn expected(machine: &Compiled, rejection: Rejection) -> Verdict {
    let state = &machine.item.transducer.states[rejection.state];
    (rejection.position, rejection.at_end, state.name.clone())
}

/// How many symbols are settled; `None` where the input can no longer be accepted,
/// or nothing that is held can reach the output.
pub fn settled<S: Symbol>(flow: &Flow, model: &Configuration<S>) -> Option<usize> {
    let flow = &flow[model.state];
    let lengths = flow
        .settled
        .iter()
        .map(|&variable| model.variables[variable].len());
    (!flow.live.is_empty()).then(|| lengths.sum())
}

/// How many inputs each transducer gets. `SSRT_ROUNDS` asks for more, or for fewer under valgrind.
pub fn rounds() -> usize {
    std::env::var("SSRT_ROUNDS").map_or(12, |text| text.parse().expect("a number"))
}
