//! Decides whether a guard with tests of fields can hold, by trying answers to its tests.

use std::collections::HashMap;

use super::order::{Answer, Pinned, World, operands};
use super::simplify::given;
use crate::limits::{Budget, Exhausted};
use crate::model::{Guard, RegisterId, RegisterSet};

/// Answers that make the guard hold, whatever its other tests give.
pub fn solve(guard: &Guard, steps: &mut Budget) -> Result<Option<Vec<Answer>>, Exhausted> {
    Ok(search(guard, None, steps)?.map(|found| found.0))
}

/// The registers that are set whenever it holds; `None` if it never does.
pub fn always_set(guard: &Guard, steps: &mut Budget) -> Result<Option<RegisterSet>, Exhausted> {
    let Some((_, world)) = search(guard, None, steps)? else {
        return Ok(None);
    };
    let mut proved = world.set_registers();
    for register in world.set_registers().iter() {
        if proved.contains(register)
            && let Some((_, without)) = search(guard, Some(register), steps)?
        {
            proved.0 &= without.set_registers().0;
        }
    }
    Ok(Some(proved))
}

fn search(
    guard: &Guard,
    unset: Option<RegisterId>,
    steps: &mut Budget,
) -> Result<Option<(Vec<Answer>, World)>, Exhausted> {
    let reads_unset = |leaf: &Guard| {
        unset.is_some()
            && operands(leaf)
                .iter()
                .any(|operand| operand.register() == unset)
    };
    let start = given(guard, &|leaf| reads_unset(leaf).then_some(false), steps)?;
    let mut pending = vec![(Vec::new(), start)];
    while let Some((answers, rest)) = pending.pop() {
        if rest == Guard::Constant(false) {
            continue;
        }
        let Some(world) = World::of(&answers, steps)? else {
            continue;
        };
        let mut forced = Vec::new();
        collect_forced(&rest, true, &mut forced);
        let choices = match rest.leaves().first() {
            None => return Ok(Some((answers, world))),
            // The last is tried first: a test that holds makes the plainer example.
            Some(&leaf) if forced.is_empty() => vec![vec![(leaf, false)], vec![(leaf, true)]],
            Some(_) => vec![forced],
        };
        for choice in choices {
            let known: HashMap<_, _> = choice.iter().copied().collect();
            let pinned = Pinned::by(choice.iter().filter(|one| one.1).map(|one| one.0));
            let answer = |leaf: &Guard| known.get(leaf).copied().or_else(|| pinned.decides(leaf));
            let next = given(&rest, &answer, steps)?;
            let added = choice
                .into_iter()
                .map(|(leaf, holds)| (leaf.clone(), holds));
            pending.push((answers.iter().cloned().chain(added).collect(), next));
        }
    }
    Ok(None)
}

/// The answers without which `guard` cannot be `wanted`, as far as its shape shows.
fn collect_forced<'g>(guard: &'g Guard, wanted: bool, forced: &mut Vec<(&'g Guard, bool)>) {
    match (guard, wanted) {
        (Guard::Not(inner), _) => collect_forced(inner, !wanted, forced),
        (Guard::All(parts), true) | (Guard::Any(parts), false) => {
            parts
                .iter()
                .for_each(|part| collect_forced(part, wanted, forced));
        }
        (Guard::All(_) | Guard::Any(_) | Guard::Constant(_), _) => {}
        _ => forced.push((guard, wanted)),
    }
}
