//! The fast path for bytes without origins: arms by table, and self-loops a span at a time.

use ssrt_dsl::model::{IdVec, Item, LetterId, RegisterId, RegisterSet, State, StateId};

use super::script::{ArmScript, Move, StateScript, Target};
use super::{Engine, Machine, Sink};
use crate::error::Result;

/// What a state does with a class of bytes.
#[derive(PartialEq, Eq)]
enum Action {
    /// Stays, and only drops the byte or appends it.
    Span(Option<Target>),
    /// Takes this arm whatever the registers hold; `None` rejects.
    Arm(Option<usize>),
    /// Takes the first arm if the register differs from the byte, and else the second.
    Test(RegisterId, [Option<usize>; 2]),
    /// Several registers matter, so the guards are evaluated each time.
    Guards,
}

struct Table {
    class: [u8; 256],
    actions: Vec<Action>,
}

/// A state's table is built when the state is first reached.
pub struct ByteTables(IdVec<StateId, Option<Box<Table>>>);

impl Table {
    #[cold]
    fn new(id: StateId, state: &State, script: &StateScript) -> Box<Self> {
        let mut actions = Vec::new();
        let class = std::array::from_fn(|byte| {
            let action = action(id, state, script, LetterId(byte as u32));
            let known = actions.iter().position(|known| *known == action);
            known.unwrap_or_else(|| {
                actions.push(action);
                actions.len() - 1
            }) as u8
        });
        Box::new(Self { class, actions })
    }
}

fn action(id: StateId, state: &State, script: &StateScript, byte: LetterId) -> Action {
    let arms = state.arms.iter().filter(|arm| arm.letters.contains(byte));
    let tested: RegisterSet = arms.flat_map(|arm| arm.guard.registers().iter()).collect();
    let unequal = state.choose(byte, RegisterSet::default());
    match tested.iter().collect::<Vec<_>>()[..] {
        [] => unequal
            .and_then(|arm| span(id, &script.arms[arm]))
            .unwrap_or(Action::Arm(unequal)),
        [register] => Action::Test(register, [unequal, state.choose(byte, tested)]),
        _ => Action::Guards,
    }
}

fn span(state: StateId, arm: &ArmScript) -> Option<Action> {
    if arm.target != state || !arm.copies.is_empty() || !arm.stores.is_empty() {
        return None;
    }
    match arm.moves[..] {
        [] => Some(Action::Span(None)),
        [Move::Write(Target::Front(_), _)] => None,
        [Move::Write(target, Item::Curr)] => Some(Action::Span(Some(target))),
        _ => None,
    }
}

impl Engine<'_, u8> {
    pub fn byte_tables(&self) -> ByteTables {
        ByteTables(self.transducer.states.map(|_| None))
    }

    /// Reads `bytes` up to the first that is rejected, and returns how many were taken.
    pub fn feed(
        &mut self,
        tables: &mut ByteTables,
        machine: &mut Machine<u8>,
        bytes: &[u8],
        sink: &mut impl Sink<u8>,
    ) -> Result<usize> {
        let mut rest = bytes;
        while let Some(&byte) = rest.first() {
            let (id, state) = (machine.state, &self.transducer.states[machine.state]);
            let table =
                tables.0[id].get_or_insert_with(|| Table::new(id, state, &self.script.states[id]));
            let class = table.class[usize::from(byte)];
            let letter = LetterId(byte.into());
            let arm = match table.actions[usize::from(class)] {
                Action::Span(target) => {
                    let exit = rest
                        .iter()
                        .position(|&b| table.class[usize::from(b)] != class);
                    let span;
                    (span, rest) = rest.split_at(exit.unwrap_or(rest.len()));
                    take_span(machine, span, target, sink)?;
                    continue;
                }
                Action::Arm(arm) => arm,
                Action::Test(register, arms) => {
                    arms[usize::from(machine.registers[register] == Some(byte))]
                }
                Action::Guards => self.choose(machine, letter, &byte),
            };
            let Some(arm) = arm else { break };
            self.take(machine, arm, (letter, byte), machine.position + 1, sink)?;
            rest = &rest[1..];
        }
        Ok(bytes.len() - rest.len())
    }
}

fn take_span(
    machine: &mut Machine<u8>,
    span: &[u8],
    target: Option<Target>,
    sink: &mut impl Sink<u8>,
) -> Result<()> {
    machine.position += span.len() as u64;
    machine.last = span.last().map(|&byte| (LetterId(byte.into()), byte));
    match target {
        None => {}
        Some(Target::Output) => sink.write(span)?,
        Some(Target::Back(variable)) => machine.variables[variable].back().append_slice(span),
        Some(Target::Front(_)) => unreachable!("a span is only appended"),
    }
    Ok(())
}
