//! Takes the counters out of a guard, by trying each value at which one of its tests changes.

use std::collections::{BTreeSet, HashSet};

use super::formula::Formula;
use crate::limits::{Budget, Exhausted};
use crate::model::{CounterId, Guard};

/// Values of counters, and what a guard then still asks of the registers.
pub struct Case {
    pub counts: Vec<(CounterId, u64)>,
    pub rest: Formula,
}

/// A case for each distinct remainder. The guard can hold just where one of these can.
pub fn cases(guard: &Guard, steps: &mut Budget) -> Result<Vec<Case>, Exhausted> {
    let (mut cases, mut seen) = (Vec::new(), HashSet::new());
    let mut pending = vec![(Vec::new(), guard.clone())];
    while let Some((counts, guard)) = pending.pop() {
        let tests = guard.counter_tests();
        let Some(counter) = tests.first().map(|test| test.counter) else {
            let rest = Formula::of_guard(&guard);
            cases.push(Case { counts, rest });
            continue;
        };
        let own = tests.iter().filter(|test| test.counter == counter);
        let changes = own.flat_map(|test| [test.min, test.max.saturating_add(1)]);
        let mut next = Vec::new();
        for value in changes.chain([0]).collect::<BTreeSet<_>>() {
            let rest = given(&guard, counter, value, steps)?;
            if rest != Guard::Constant(false) && seen.insert(rest.clone()) {
                next.push(([&counts[..], &[(counter, value)]].concat(), rest));
            }
        }
        // The smallest values come first, as they make the plainest examples.
        pending.extend(next.into_iter().rev());
    }
    Ok(cases)
}

/// What is left to decide once a counter has a value.
fn given(
    guard: &Guard,
    counter: CounterId,
    value: u64,
    steps: &mut Budget,
) -> Result<Guard, Exhausted> {
    steps.spend(1)?;
    let (parts, neutral, join): (_, _, fn(_) -> _) = match guard {
        Guard::Count(test) if test.counter == counter => {
            return Ok(Guard::Constant(test.holds(value)));
        }
        Guard::Constant(_) | Guard::Equal(_) | Guard::Count(_) | Guard::Test(_) => {
            return Ok(guard.clone());
        }
        Guard::Not(inner) => return Ok(given(inner, counter, value, steps)?.opposite()),
        Guard::All(parts) => (parts, true, Guard::All),
        Guard::Any(parts) => (parts, false, Guard::Any),
    };
    let mut open = Vec::new();
    for part in parts {
        match given(part, counter, value, steps)? {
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
