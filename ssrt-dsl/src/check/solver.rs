//! Decides whether a guard can hold, where each register is equal to `curr` or not, independently.
//!
//! This is DPLL on nested formulas. It remembers the remainders that failed, which makes it as
//! quick as a decision diagram on regular guards without having to fix an order of registers.

use std::collections::HashSet;

use super::formula::{Formula, Join, Tests};
use crate::limits::{Budget, Exhausted};
use crate::model::RegisterSet;

/// The registers that are equal in some outcome where all the formulas hold.
pub fn solve(all: &[&Formula], steps: &mut Budget) -> Result<Option<RegisterSet>, Exhausted> {
    let mut members = Vec::new();
    for formula in all {
        members.push(formula.given(Tests::default(), steps)?);
    }
    let failed = HashSet::new();
    let whole = without_refuted(Formula::joined(Join::All, members));
    let equal = Search { steps, failed }.run(whole)?;
    Ok(equal.map(RegisterSet))
}

/// The registers that are equal in every outcome where it holds; `None` if there is no outcome.
pub fn always_equal(
    formula: &Formula,
    steps: &mut Budget,
) -> Result<Option<RegisterSet>, Exhausted> {
    let Some(RegisterSet(mut proved)) = solve(&[formula], steps)? else {
        return Ok(None);
    };
    for register in RegisterSet(proved & !formula.required().equal).iter() {
        let (equal, unequal) = (0, 1 << register.0);
        let without = Formula::of_tests(Join::All, Tests { equal, unequal });
        if proved & unequal != 0
            && let Some(outcome) = solve(&[formula, &without], steps)?
        {
            proved &= outcome.0;
        }
    }
    Ok(Some(RegisterSet(proved)))
}

/// Drops the alternatives whose very opposite is required, which settles `g` beside `!(g)` at once.
fn without_refuted(whole: Formula) -> Formula {
    if whole.join == Join::Any || whole.parts.iter().all(|part| part.parts.is_empty()) {
        return whole;
    }
    let refuted: HashSet<_> = whole.parts.iter().map(Formula::negated).collect();
    let parts = whole.parts.into_iter().map(|part| {
        let open = part.parts.into_iter().filter(|one| !refuted.contains(one));
        Formula::joined(
            Join::Any,
            open.chain([Formula::of_tests(Join::Any, part.tests)]),
        )
    });
    Formula::joined(
        Join::All,
        parts.chain([Formula::of_tests(Join::All, whole.tests)]),
    )
}

struct Search<'b> {
    steps: &'b mut Budget,
    failed: HashSet<Formula>,
}

impl Search<'_> {
    /// Each call settles a register, so the recursion is at most 64 deep.
    fn run(&mut self, formula: Formula) -> Result<Option<u64>, Exhausted> {
        if formula.members() == 0 {
            return Ok((formula.join == Join::All).then_some(0));
        }
        let forced = forced(&formula);
        if forced.registers() != 0 {
            return self.assume(&formula, forced);
        }
        if self.failed.contains(&formula) {
            return Ok(None);
        }
        let choice = choice(&formula);
        for tests in [choice, choice.negated()] {
            if let Some(equal) = self.assume(&formula, tests)? {
                return Ok(Some(equal));
            }
        }
        self.failed.insert(formula);
        Ok(None)
    }

    fn assume(&mut self, formula: &Formula, tests: Tests) -> Result<Option<u64>, Exhausted> {
        let rest = formula.given(tests, self.steps)?;
        Ok(self.run(rest)?.map(|equal| equal | tests.equal))
    }
}

/// Tests that must hold or, failing those, that cannot hurt because their opposites never occur.
fn forced(formula: &Formula) -> Tests {
    let required = formula.required();
    if required.registers() != 0 {
        return required;
    }
    let mentioned = formula.mentioned();
    let harmless = mentioned.only(mentioned.equal ^ mentioned.unequal);
    // One equality at a time, so that examples name no more registers than they need.
    match harmless.only(harmless.unequal) {
        unequal if unequal.registers() != 0 => unequal,
        _ => harmless.only(lowest(harmless.equal)),
    }
}

/// A test in the smallest part, where a choice is soonest to force others.
fn choice(formula: &Formula) -> Tests {
    match formula.parts.iter().min_by_key(|part| part.members()) {
        Some(part) if formula.tests.registers() == 0 => choice(part),
        _ => formula.tests.only(lowest(formula.tests.registers())),
    }
}

fn lowest(bits: u64) -> u64 {
    bits & bits.wrapping_neg()
}
