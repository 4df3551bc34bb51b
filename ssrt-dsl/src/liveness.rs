//! Which registers, counters and variables at each point can still affect the result.

use fixedbitset::FixedBitSet;

use crate::control_flow::ControlFlow;
use crate::model::{
    Change, CounterId, Id, IdVec, Item, PointId, RegisterSet, StateId, Transducer, Update,
    VariableId,
};

pub type Liveness = IdVec<StateId, Live>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Live {
    /// The registers whose values may yet be compared or written.
    pub registers: RegisterSet,
    /// Those of them whose values may yet be written.
    pub written: RegisterSet,
    /// The counters that may be tested or written before they are set, as bits.
    pub counters: u64,
    /// Of any size: a machine may be past the language's limit until it is minimised.
    variables: FixedBitSet,
}

impl Live {
    pub fn has(&self, variable: VariableId) -> bool {
        self.variables.contains(variable.index())
    }

    pub fn has_counter(&self, counter: CounterId) -> bool {
        self.counters & bit(counter) != 0
    }

    pub fn variables(&self) -> impl Iterator<Item = VariableId> + '_ {
        self.variables.ones().map(VariableId::new)
    }

    /// What is read at a point itself, by its guards and by its output.
    fn at(graph: &ControlFlow<'_>, point: PointId) -> Self {
        let model = graph.transducer;
        let guards = graph.outgoing(point).filter_map(|edge| edge.guard);
        let tests = guards.clone().flat_map(|guard| guard.counter_tests());
        let mut live = Self {
            counters: tests.fold(0, |bits, test| bits | bit(test.counter)),
            registers: RegisterSet(guards.fold(0, |bits, guard| bits | guard.registers().0)),
            written: RegisterSet::default(),
            variables: FixedBitSet::with_capacity(model.variables.len()),
        };
        live.read(model, graph.output_at(point).unwrap_or_default());
        // What a key emits goes out at once, whatever becomes of that key.
        if let (Some(emitted), [_, ..]) = (model.emitted, &model.extensions.key[..]) {
            live.variables.insert(emitted.index());
        }
        live
    }

    fn read(&mut self, model: &Transducer, word: &[Item]) {
        for item in word {
            if let Some(variable) = item.variable() {
                self.variables.insert(variable.index());
            } else if let Item::Count(counter, _) = *item {
                self.counters |= bit(counter);
            } else {
                let registers = model.extensions.registers_read(*item);
                self.registers.0 |= registers.0;
                self.written.0 |= registers.0;
            }
        }
    }

    /// Adds what `update` reads in order to give what is live `after` it.
    fn pull(&mut self, model: &Transducer, update: &Update, after: &Self) {
        let Update {
            registers: _,
            variables,
            counters,
        } = update;
        let mut kept = after.variables.clone();
        for (&variable, word) in variables {
            kept.set(variable.index(), false);
            if after.has(variable) {
                self.read(model, word);
            }
        }
        self.variables.union_with(&kept);
        let set = counters
            .iter()
            .filter(|(_, change)| matches!(change, Change::Set(_)));
        self.counters |= set.fold(after.counters, |bits, (&counter, _)| bits & !bit(counter));
        for register in after.registers.iter() {
            let sources = model.extensions.registers_in(update.stored(register));
            self.registers.0 |= sources.0;
            if after.written.contains(register) {
                self.written.0 |= sources.0;
            }
        }
    }
}

fn bit(counter: CounterId) -> u64 {
    const { assert!(crate::limits::COUNTERS <= u64::BITS as usize) };
    1 << counter.0
}

/// Takes it that every arm can be taken.
pub fn liveness(model: &Transducer) -> Liveness {
    let live = liveness_in(&ControlFlow::new(model));
    live.into_iter().take(model.states.len()).collect()
}

pub fn liveness_in(graph: &ControlFlow<'_>) -> IdVec<PointId, Live> {
    let mut live = graph.map(|point| Live::at(graph, point));
    graph.backward(|edge| {
        let mut before = live[edge.from].clone();
        before.pull(graph.transducer, edge.update, &live[edge.to]);
        std::mem::replace(&mut live[edge.from], before) != live[edge.from]
    });
    live
}

/// For each point, whether an `end` may need the last value read before another is read.
pub fn needs_last(graph: &ControlFlow<'_>) -> IdVec<PointId, bool> {
    let model = graph.transducer;
    let mut needs = graph.map(|point| {
        graph
            .state_at(point)
            .is_some_and(|id| model.end_reads_curr(id))
    });
    graph.backward(|edge| {
        let is_timer =
            (edge.arm).is_some_and(|arm| model.states[edge.state].arms[arm].after.is_some());
        is_timer && needs[edge.to] && !std::mem::replace(&mut needs[edge.from], true)
    });
    needs
}
