//! Looks for an input that takes a given path of arms.
//!
//! The search for unset registers does not follow values, so its path may be one that no input
//! takes. A message names an input only if replaying that input has taken each arm of the path.

use super::order::operands;
use super::simplify::given;
use crate::control_flow::{ControlFlow, Edge};
use crate::limits::Budget;
use crate::model::{
    Arm, CounterId, Guard, IdVec, LetterId, Operand, RegisterId, Sides, State, StateId, Update,
    Value,
};

/// The search gives up after looking at this many arms and parts of guards.
const MOST_STEPS: usize = 200_000;

/// A byte, or else the position at which a value was first read.
type Datum = usize;

struct Replay<'t> {
    graph: &'t ControlFlow<'t>,
    registers: IdVec<RegisterId, Option<Datum>>,
    counters: IdVec<CounterId, u64>,
    steps: Budget,
}

/// The letters of an input that takes these edges from the start. `letters` gives those to try for
/// each arm. `None` does not prove that there is no such input.
pub fn input_along<L: Iterator<Item = LetterId>>(
    graph: &ControlFlow<'_>,
    path: &[&Edge<'_>],
    letters: impl Fn(StateId, usize) -> L,
) -> Option<Vec<LetterId>> {
    let transducer = graph.transducer;
    // The blocks of an `end` go with the last step, whose `curr` they have.
    let steps: Vec<_> = path
        .chunk_by(|_, next| next.starts_step().is_none())
        .collect();
    let has_records = matches!(transducer.sides, Sides::Records { .. });
    // Two records may be bound to differ in their keys.
    if has_records && !transducer.extensions.key.is_empty() && steps.len() > 1 {
        return None;
    }
    let mut replay = Replay {
        graph,
        registers: transducer.registers.map(|_| None),
        counters: transducer.extensions.counters.map(|_| 0),
        steps: Budget::new(MOST_STEPS),
    };
    if let [only] = steps[..]
        && only[0].arm.is_none()
    {
        return replay.follows(only, 0).then(Vec::new);
    }
    let input = steps.iter().enumerate().map(|(position, edges)| {
        let (id, index) = edges[0].starts_step()?;
        // The bytes that follow could make a longer match, which another arm would take.
        let state = Some(&transducer.states[id]).filter(|state| !state.has_patterns())?;
        let arm = &state.arms[index];
        for letter in letters(id, index) {
            for curr in replay.data(letter, position) {
                replay.steps.spend(state.arms.len()).ok()?;
                if replay.takes(state, arm, letter, curr) && replay.follows(edges, curr) {
                    return Some(letter);
                }
            }
        }
        None
    });
    input.collect()
}

impl Replay<'_> {
    /// What a symbol with this letter can hold.
    fn data(&self, letter: LetterId, position: usize) -> Vec<Datum> {
        let held = self.registers.iter().flatten().copied();
        match self.graph.transducer.sides {
            Sides::Bytes => vec![letter.0 as usize],
            Sides::Alphabets { .. } => [position].into_iter().chain(held).collect(),
            // A record decides its letter, so an earlier one may not come again under this letter.
            Sides::Records { .. } => vec![position],
        }
    }

    fn takes(&mut self, state: &State, arm: &Arm, letter: LetterId, curr: Datum) -> bool {
        let mut rivals = (state.arms.iter())
            .filter(|other| other.rank < arm.rank && other.letters.contains(letter));
        self.decide(&arm.guard, curr) == Some(true)
            && rivals.all(|rival| self.decide(&rival.guard, curr) == Some(false))
    }

    /// Takes the edges of one step, if its `if`s lead along them. Otherwise it changes nothing.
    fn follows(&mut self, edges: &[&Edge<'_>], curr: Datum) -> bool {
        let (graph, before) = (self.graph, (self.registers.clone(), self.counters.clone()));
        let follows = edges.iter().all(|edge| {
            let siblings = graph
                .outgoing(edge.from)
                .take_while(|other| other.block < edge.block);
            let mut earlier = siblings.filter_map(|other| other.guard);
            earlier.all(|guard| self.decide(guard, curr) == Some(false))
                && edge
                    .guard
                    .is_none_or(|guard| self.decide(guard, curr) == Some(true))
                && self.update(edge.update, curr).is_some()
        });
        if !follows {
            (self.registers, self.counters) = before;
        }
        follows
    }

    /// `None` if the answer depends on a field, or on the order of values.
    fn decide(&mut self, guard: &Guard, curr: Datum) -> Option<bool> {
        let is_unset = |register: RegisterId| self.registers[register].is_none();
        let answer = |leaf: &Guard| match leaf {
            Guard::Equal(register) => Some(self.registers[*register] == Some(curr)),
            Guard::Count(test) => Some(test.holds(self.counters[test.counter])),
            _ => (operands(leaf).iter())
                .any(|operand| operand.register().is_some_and(is_unset))
                .then_some(false),
        };
        match given(guard, &answer, &mut self.steps) {
            Ok(Guard::Constant(holds)) => Some(holds),
            _ => None,
        }
    }

    /// `None` if a byte is computed from an unset register, or past the end of a string.
    fn update(&mut self, update: &Update, curr: Datum) -> Option<()> {
        let before = self.registers.clone();
        for (&register, &value) in &update.registers {
            self.registers[register] = match value {
                Value::Curr => Some(curr),
                Value::Register(source) => before[source],
                Value::Computed(id) => {
                    let computed = &self.graph.transducer.extensions.computed[id];
                    let byte = computed.value(&|operand| match *operand {
                        Operand::Register(read) => before[read].map(|value| value as u8),
                        Operand::Curr | Operand::Capture(_) => Some(curr as u8),
                    });
                    Some(byte?.into())
                }
            };
        }
        for (&counter, change) in &update.counters {
            self.counters[counter] = change.apply(self.counters[counter]);
        }
        Some(())
    }
}
