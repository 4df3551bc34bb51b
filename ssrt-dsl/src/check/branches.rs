//! What taking one branch of an `if` shows about the registers.

use super::guards::Guards;
use crate::control_flow::ControlFlow;
use crate::limits::Budget;
use crate::model::{Guard, RegisterSet};

/// For each edge that leaves a junction, the registers that are set whenever it is taken.
/// An edge that can never be taken has them all. Past the budget, a guard shows nothing.
pub fn set_on_each_edge(graph: &ControlFlow<'_>, steps: &mut Budget) -> Vec<RegisterSet> {
    let mut guards = Guards::default();
    let mut shown = |guard| -> Option<[Option<RegisterSet>; 2]> {
        let id = guards.id(guard, steps).ok()?;
        Some([guards.proves(id), guards.rest(&[id], steps).ok()?])
    };
    // What the failures of a junction's earlier guards show. Its edges stand together.
    let mut earlier = 0;
    let edges = graph.edges.iter().map(|edge| {
        let Some(guard) = edge.guard.filter(|_| edge.block > 0) else {
            return RegisterSet(std::mem::take(&mut earlier));
        };
        let may_show = guard.registers().0 != 0 || matches!(guard, Guard::Constant(_));
        let both = may_show.then(|| shown(guard)).flatten();
        let [holds, fails] =
            both.map_or([0; 2], |both| both.map(|set| set.map_or(!0, |set| set.0)));
        let own = earlier | holds;
        earlier |= fails;
        RegisterSet(own)
    });
    edges.collect()
}
