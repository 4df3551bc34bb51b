//! What is left of a guard once some of its tests have been answered.

use crate::limits::{Budget, Exhausted};
use crate::model::Guard;

/// `answer` is asked about each leaf. The result is a constant, or has none in it.
pub fn given(
    guard: &Guard,
    answer: &dyn Fn(&Guard) -> Option<bool>,
    steps: &mut Budget,
) -> Result<Guard, Exhausted> {
    steps.spend(1)?;
    let (parts, neutral, join): (_, _, fn(_) -> _) = match guard {
        Guard::Constant(_) => return Ok(guard.clone()),
        Guard::Equal(_) | Guard::Count(_) | Guard::Test(_) => {
            return Ok(answer(guard).map_or_else(|| guard.clone(), Guard::Constant));
        }
        Guard::Not(inner) => return Ok(given(inner, answer, steps)?.opposite()),
        Guard::All(parts) => (parts, true, Guard::All),
        Guard::Any(parts) => (parts, false, Guard::Any),
    };
    let mut open = Vec::new();
    for part in parts {
        match given(part, answer, steps)? {
            Guard::Constant(holds) if holds == neutral => {}
            settled @ Guard::Constant(_) => return Ok(settled),
            rest => open.push(rest),
        }
    }
    Ok(match open.len() {
        0 | 1 => open.pop().unwrap_or(Guard::Constant(neutral)),
        _ => join(open),
    })
}
