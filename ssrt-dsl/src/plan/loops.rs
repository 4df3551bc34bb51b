//! Finds what a loop in a graph leads to.

use crate::model::{Id, IdVec};

/// For each node, whether it lies on a cycle or can be reached from one.
pub(super) fn after_cycles<I: Id>(targets: &IdVec<I, Vec<I>>) -> IdVec<I, bool> {
    let mut entries = targets.map(|_| 0_usize);
    targets
        .iter()
        .flatten()
        .for_each(|&target| entries[target] += 1);
    let mut free: Vec<_> = entries.ids().filter(|&node| entries[node] == 0).collect();
    while let Some(node) = free.pop() {
        for &target in &targets[node] {
            entries[target] -= 1;
            free.extend((entries[target] == 0).then_some(target));
        }
    }
    entries.map(|&count| count > 0)
}
