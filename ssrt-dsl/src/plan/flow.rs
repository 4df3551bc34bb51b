//! Where the variables' contents can go: which are empty, which are dead, which are settled output.

use crate::control_flow::ControlFlow;
use crate::liveness::liveness_in;
use crate::model::{IdVec, Item, PointId, Update, VariableId, VariableSet};

/// What is known at each point of a transducer's control flow.
pub type Flow = IdVec<PointId, PointFlow>;

#[derive(Debug, Clone, Default)]
pub struct PointFlow {
    /// The variables that may hold something here.
    pub filled: VariableSet,
    /// The variables whose content may still reach the output.
    pub live: VariableSet,
    /// The variables whose contents, in this order, begin the output however the input goes on.
    pub settled: Vec<VariableId>,
}

impl PointFlow {
    /// The variables that must be stored here: filled and live, but not yet settled.
    pub fn held(&self) -> VariableSet {
        let mut held = self.filled.intersection(self.live);
        self.settled.iter().for_each(|&v| held.set(v, false));
        held
    }

    /// `word` without the variables that are empty here.
    pub fn strip<'a>(&'a self, word: &'a [Item]) -> impl Iterator<Item = Item> + 'a {
        word.iter().copied().filter(|&item| self.may_write(item))
    }

    /// What an update that starts here puts in `variable`, less the empty variables.
    pub fn assigned<'a>(
        &'a self,
        update: &'a Update,
        variable: VariableId,
    ) -> impl Iterator<Item = Item> + 'a {
        let word = update.variables.get(&variable);
        let kept = word.is_none().then_some(Item::Variable(variable));
        let items = word.into_iter().flatten().copied().chain(kept);
        items.filter(|&item| self.may_write(item))
    }

    fn may_write(&self, item: Item) -> bool {
        item.variable().is_none_or(|v| self.filled.contains(v))
    }
}

pub fn flow(graph: &ControlFlow<'_>) -> Flow {
    let mut flow = liveness_in(graph).map(|live| PointFlow {
        live: live.variables().collect(),
        ..PointFlow::default()
    });
    find_filled(graph, &mut flow);
    let transducer = graph.transducer;
    if transducer.extensions.key.is_empty() {
        find_settled(graph, &mut flow);
    } else {
        // Under `key`, every `end` word comes after all that any key emits.
        for point in flow.iter_mut() {
            point.settled =
                Vec::from_iter(transducer.emitted.filter(|&v| point.filled.contains(v)));
        }
    }
    flow
}

fn find_filled(graph: &ControlFlow<'_>, flow: &mut Flow) {
    graph.forward(|edge| {
        let before = &flow[edge.from];
        let mut filled = before.filled;
        for (&variable, word) in &edge.update.variables {
            filled.set(variable, before.strip(word).next().is_some());
        }
        flow[edge.to].filled.absorb(filled)
    });
}

/// The longest run of variables that begins the output, and what every block settles.
/// A point that cannot accept asks nothing of the points before it.
fn find_settled(graph: &ControlFlow<'_>, flow: &mut Flow) {
    let mut settled = graph.map(|point| {
        Some(leading_variables(
            flow[point].strip(graph.output_at(point)?),
        ))
    });
    graph.backward(|edge| {
        let Some(after) = &settled[edge.to] else {
            return false;
        };
        let words = after
            .iter()
            .flat_map(|&v| flow[edge.from].assigned(edge.update, v));
        let mut common = leading_variables(words);
        if let Some(known) = &settled[edge.from] {
            common.truncate(
                known
                    .iter()
                    .zip(&common)
                    .take_while(|(a, b)| a == b)
                    .count(),
            );
        }
        settled[edge.from].replace(common) != settled[edge.from]
    });
    for point in settled.ids() {
        flow[point].settled = settled[point].take().unwrap_or_default();
    }
}

fn leading_variables(items: impl Iterator<Item = Item>) -> Vec<VariableId> {
    items.map_while(Item::variable).collect()
}
