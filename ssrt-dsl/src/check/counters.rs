//! Takes the counters out of a guard, by trying each value at which one of its tests changes.

use std::collections::{BTreeSet, HashSet};

use super::formula::Formula;
use super::simplify::given;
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
            let answer = |leaf: &Guard| match leaf {
                Guard::Count(test) if test.counter == counter => Some(test.holds(value)),
                _ => None,
            };
            let rest = given(&guard, &answer, steps)?;
            if rest != Guard::Constant(false) && seen.insert(rest.clone()) {
                next.push(([&counts[..], &[(counter, value)]].concat(), rest));
            }
        }
        // The smallest values come first, as they make the plainest examples.
        pending.extend(next.into_iter().rev());
    }
    Ok(cases)
}
