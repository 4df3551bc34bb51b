//! A machine over alphabets, and its steps.

use std::mem::swap;

use ssrt_dsl::liveness::{Liveness, liveness};
use ssrt_dsl::model::{
    CounterId, Guard, Id, IdVec, Item, LetterId, RegisterId, RegisterSet, StateId, Transducer,
    TransducerItem, Value, VariableId,
};
use ssrt_dsl::plan::{Body, End, Lowered, Op, Part, Place, Side};
use ssrt_runtime::__private::Rope;

use crate::{Sink, Snapshot};

/// What variables and the output are made of: a symbol and its origin.
pub type Cell<V> = ((LetterId, V), u64);

/// One run's configuration. Many may share an [`Engine`].
pub struct Machine<V> {
    pub state: StateId,
    pub registers: IdVec<RegisterId, Option<V>>,
    pub counters: IdVec<CounterId, u64>,
    pub(super) variables: IdVec<VariableId, Rope<Cell<V>>>,
    pub last: Option<(LetterId, V)>,
    /// That of the last symbol taken.
    pub position: u64,
}

impl<V: Clone + Eq> Machine<V> {
    /// How many symbols the variables hold.
    pub fn held(&self) -> u64 {
        self.variables.iter().map(|rope| rope.len() as u64).sum()
    }

    pub fn snapshot(&self) -> Snapshot<'_, V> {
        Snapshot {
            state: self.state,
            registers: &self.registers,
            counters: &self.counters,
            is_new: self.last.is_none(),
        }
    }

    /// The registers that hold a value.
    #[inline(always)]
    fn equal_to(&self, value: Option<&V>) -> RegisterSet {
        let registers = self.registers.entries();
        let equal = registers.filter(|(_, held)| held.is_some() && held.as_ref() == value);
        equal.map(|(register, _)| register).collect()
    }

    fn holds(&self, guard: &Guard) -> bool {
        let curr = self.last.as_ref().map(|(_, value)| value);
        guard.holds_counting(self.equal_to(curr), &self.counters)
    }

    #[inline]
    fn read(&self, value: Value) -> Option<V> {
        match value {
            Value::Curr => self.last.as_ref().map(|(_, value)| value.clone()),
            Value::Register(register) => self.registers[register].clone(),
            Value::Computed(_) => unreachable!("only bytes are computed"),
        }
    }
}

/// Runs machines whose symbols have values `V`.
pub struct Engine<'t, V> {
    pub transducer: &'t Transducer,
    states: IdVec<StateId, State>,
    /// What a bare `curr` writes for each input letter.
    output_letters: IdVec<LetterId, Option<LetterId>>,
    pub(super) live: Liveness,
    /// Room for the new values of the registers that one block stores in.
    values: Vec<Option<V>>,
}

/// A state that cannot be reached has nothing.
#[derive(Default)]
struct State {
    /// By arm, for those that can fit.
    bodies: Vec<Option<Body>>,
    /// It writes what is not yet settled.
    end: Option<Body>,
}

impl<'t, V: Clone + Eq> Engine<'t, V> {
    pub fn new(item: &'t TransducerItem) -> Self {
        let transducer = &item.transducer;
        let mut states = transducer.states.map(|_| State::default());
        for plan in Lowered::plainly(transducer, &item.facts).states {
            let state = &mut states[plan.id];
            state.bodies = vec![None; transducer.states[plan.id].arms.len()];
            for step in plan.steps {
                state.bodies[step.arm] = Some(step.body);
            }
            state.end = plan.end.map(End::into_body);
        }
        let letters = (0..transducer.sides.letter_count()).map(LetterId::new);
        Self {
            transducer,
            states,
            output_letters: letters
                .map(|letter| transducer.sides.namesake(letter))
                .collect(),
            live: liveness(transducer),
            values: Vec::new(),
        }
    }

    pub fn start(&self) -> Machine<V> {
        Machine {
            state: StateId::INITIAL,
            registers: self.transducer.registers.map(|_| None),
            counters: self.transducer.extensions.counters.map(|_| 0),
            variables: self.transducer.variables.map(|_| Rope::default()),
            last: None,
            position: 0,
        }
    }

    /// Whether any machine may still have output to write when its input ends.
    pub fn may_write_at_end(&self) -> bool {
        let mut ends = self.states.iter().filter_map(|state| state.end.as_ref());
        ends.any(|end| end.effects().any(|ops| !ops.is_empty()))
    }

    /// Whether the empty input is accepted, with no output.
    pub(super) fn new_ends_silently(&self) -> bool {
        let moves = |op: &Op| matches!(op, Op::Put(_, _, Part::Content(_)));
        let end = self.states[StateId::INITIAL].end.as_ref();
        end.is_some_and(|end| end.effects().flatten().all(moves))
    }

    /// The index of the arm that fits a symbol, if one does.
    #[inline(always)]
    pub fn choose(&self, machine: &Machine<V>, letter: LetterId, value: &V) -> Option<usize> {
        let equal = machine.equal_to(Some(value));
        self.transducer.states[machine.state].choose_counting(letter, equal, &machine.counters)
    }

    /// Reads the symbol at `position` of the input by the arm that was chosen for it.
    #[inline(always)]
    pub fn take<S: Sink<Cell<V>>>(
        &mut self,
        machine: &mut Machine<V>,
        arm: usize,
        symbol: (LetterId, V),
        position: u64,
        sink: &mut S,
    ) -> Result<(), S::Error> {
        machine.last = Some(symbol);
        machine.position = position;
        let body = self.states[machine.state].bodies[arm].as_ref();
        let executor = Executor {
            output_letters: &self.output_letters,
            values: &mut self.values,
            sink,
        };
        executor.run(body.expect("the arm has fitted"), machine)
    }

    /// Writes the rest of the output, and says whether the input may end here.
    pub fn finish<S: Sink<Cell<V>>>(
        &mut self,
        machine: &mut Machine<V>,
        sink: &mut S,
    ) -> Result<bool, S::Error> {
        let Some(end) = &self.states[machine.state].end else {
            return Ok(false);
        };
        let executor = Executor {
            output_letters: &self.output_letters,
            values: &mut self.values,
            sink,
        };
        executor.run(end, machine).map(|()| true)
    }
}

struct Executor<'a, V, S> {
    output_letters: &'a IdVec<LetterId, Option<LetterId>>,
    values: &'a mut Vec<Option<V>>,
    sink: &'a mut S,
}

impl<V: Clone + Eq, S: Sink<Cell<V>>> Executor<'_, V, S> {
    #[inline(always)]
    fn run(mut self, body: &Body, machine: &mut Machine<V>) -> Result<(), S::Error> {
        let mut written = Ok(());
        let target = body.run(
            machine,
            |machine, guard| machine.holds(guard),
            |machine, ops| {
                if written.is_ok() {
                    written = ops.iter().try_for_each(|op| self.execute(op, machine));
                }
            },
        );
        machine.state = target.map_or(machine.state, |target| target.state);
        written
    }

    #[inline(always)]
    fn execute(&mut self, op: &Op, machine: &mut Machine<V>) -> Result<(), S::Error> {
        let variables = &mut machine.variables;
        match *op {
            Op::Clear(id) => variables[id].clear(),
            Op::Swap(a, b) => {
                let (a, b) = variables.pair_mut(a, b);
                swap(a, b);
            }
            Op::Put(Place::Output, _, Part::Content(id)) => {
                (variables[id].chunks()).try_for_each(|cells| self.sink.write(cells))?;
                variables[id].clear();
            }
            Op::Put(Place::Variable(to), side, Part::Content(from)) => {
                match (variables.pair_mut(to, from), side) {
                    ((to, from), Side::Back) => to.join_back(from),
                    ((to, from), Side::Front) => to.join_front(from),
                }
            }
            Op::Put(place, side, Part::Symbol(item)) => {
                let cell = (symbol(item, self.output_letters, machine), machine.position);
                match (place, side) {
                    (Place::Output, _) => self.sink.write(&[cell])?,
                    (Place::Variable(id), Side::Back) => {
                        machine.variables[id].back().push_back(cell)
                    }
                    (Place::Variable(id), Side::Front) => {
                        machine.variables[id].front().push_front(cell)
                    }
                }
            }
            Op::Store(ref stores) if stores.len() == 1 => {
                let (register, value) = stores[0];
                machine.registers[register] = machine.read(value);
            }
            Op::Store(ref stores) => {
                self.values
                    .extend(stores.iter().map(|&(_, value)| machine.read(value)));
                for (&(register, _), value) in stores.iter().zip(self.values.drain(..)) {
                    machine.registers[register] = value;
                }
            }
            Op::Count(id, change) => machine.counters[id] = change.apply(machine.counters[id]),
            Op::Commit | Op::Put(..) => {
                unreachable!("no variable lies in the output, and texts are bytes")
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn symbol<V: Clone + Eq>(
    item: Item,
    output_letters: &IdVec<LetterId, Option<LetterId>>,
    machine: &Machine<V>,
) -> (LetterId, V) {
    let (letter, value) = match item {
        Item::Symbol(letter, value) => (letter, value),
        Item::Curr => {
            let letter = machine
                .last
                .as_ref()
                .and_then(|last| output_letters[last.0]);
            (letter.expect("the `name` check passed"), Value::Curr)
        }
        _ => unreachable!("variables are moved whole, and the other items are for bytes"),
    };
    (
        letter,
        machine.read(value).expect("the `unset` check passed"),
    )
}
