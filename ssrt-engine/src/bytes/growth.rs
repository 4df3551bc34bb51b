//! A bound on what a machine comes to hold, so that a limit need not be checked at every byte.

use ssrt_dsl::plan::{Op, Part, Place, Step};

use super::program::Program;

/// The most digits that a counter has.
const DIGITS: u64 = u64::MAX.ilog10() as u64 + 1;

/// No byte of the input adds more than this to the variables, or to the undecided bytes.
pub fn most_for_a_byte(program: &Program<'_>) -> u64 {
    let of_states = program.states.iter().flat_map(|state| {
        let of_patterns = state.patterns.iter().flat_map(|all| &all.steps);
        let of_patterns = of_patterns.map(|(step, _)| of_step(step).max(1));
        state.steps.iter().map(of_step).chain(of_patterns)
    });
    let copies = if program.mirrors.is_empty() { 1 } else { 2 };
    of_states.max().unwrap_or(0).saturating_mul(copies)
}

fn of_step(step: &Step) -> u64 {
    let lengths = step.ops().map(|op| match op {
        Op::Put(Place::Variable(_), _, part) => match part {
            Part::Content(_) => 0,
            Part::Symbol(_) | Part::Input(_) => 1,
            Part::Text(text) => text.len() as u64,
            Part::Mapped(_, map) => map.0.iter().map(Vec::len).max().unwrap_or(0) as u64,
            Part::Count(..) => DIGITS,
            Part::Call(..) => u64::MAX,
        },
        _ => 0,
    });
    lengths.fold(0, u64::saturating_add)
}
