//! Two machines that read the same input: how a [`Pair`] moves, and its name up to renaming.

use std::num::NonZeroU8;
use std::ops::Range;

use ssrt_dsl::liveness::{Liveness, liveness};
use ssrt_dsl::model::{
    self, Id, IdVec, LetterId, RegisterId, RegisterSet, Sides, State, Transducer,
};

use super::domain::{ByteClasses, Domain};
use super::pair::{Held, Pair, Phase};
use crate::error::{Error, Result};
use crate::plain::PlainArm;
use crate::unsupported::refused;
use crate::{Alphabet, Symbol, Value};

/// When two values that are written count as the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sameness {
    /// When they are equal, as in the paper.
    Value,
    /// When they came from the same input symbol.
    Record,
}

pub struct Product<'m> {
    pub sides: [Side<'m>; 2],
    pub domain: Domain,
    pub sameness: Sameness,
    /// The first machine's letters, then those that only the second has.
    pub input: Alphabet,
    pub output: Alphabet,
}

pub struct Side<'m> {
    pub model: &'m Transducer,
    pub live: Liveness,
    /// Where its registers are in a [`Pair`].
    pub slots: Range<usize>,
    /// For each letter of the product's input, its own.
    inputs: Vec<Option<LetterId>>,
    /// For each letter of the product's input, the product's output letter of that name.
    pub namesakes: Vec<Option<u32>>,
    /// For each of its own output letters, the product's.
    pub outputs: IdVec<LetterId, u32>,
}

/// One symbol read by both machines.
pub struct Move {
    pub symbol: Symbol,
    pub curr: Held,
    /// The index of the arm that each takes.
    pub arms: [Option<usize>; 2],
    pub next: Pair,
}

impl<'m> Product<'m> {
    pub fn new(first: &'m Transducer, second: &'m Transducer, sameness: Sameness) -> Result<Self> {
        let (input, output) = match (&first.sides, &second.sides) {
            (Sides::Bytes, Sides::Bytes) => (Alphabet::bytes(), Alphabet::bytes()),
            (
                Sides::Alphabets { input, output },
                Sides::Alphabets {
                    input: other_input,
                    output: other_output,
                },
            ) => (union(input, other_input), union(output, other_output)),
            _ => return Err(Error::Incomparable),
        };
        let (domain, sameness) = if input.is_bytes() {
            (
                Domain::Bytes(ByteClasses::of(&[first, second])),
                Sameness::Value,
            )
        } else {
            (
                Domain::Data {
                    letters: input.letters().len() as u32,
                },
                sameness,
            )
        };
        let sides = [(first, 0), (second, first.registers.len())]
            .map(|(model, slot)| Side::new(model, slot, &input, &output));
        Ok(Self {
            sides,
            domain,
            sameness,
            input,
            output,
        })
    }

    /// Both machines before any input.
    pub fn start(&self) -> Pair {
        Pair::new(
            [model::StateId::INITIAL; 2],
            vec![None; self.sides[1].slots.end],
        )
    }

    /// Whether each run would accept here.
    pub fn accepts(&self, pair: &Pair) -> [bool; 2] {
        [0, 1].map(|i| self.state(pair, i).is_some_and(|state| state.end.is_some()))
    }

    pub fn state(&self, pair: &Pair, side: usize) -> Option<&'m State> {
        Some(&self.sides[side].model.states[pair.states[side]?])
    }

    /// Every way to go on, up to renaming. `fresh` is a value that no register holds.
    pub fn moves(&self, pair: &Pair, fresh: Value) -> impl Iterator<Item = Move> {
        let choices = self.domain.choices(&pair.held(), fresh);
        choices
            .into_iter()
            .filter_map(move |symbol| self.read(pair, symbol))
    }

    /// `None` where nothing that follows could tell the runs apart.
    pub fn read(&self, pair: &Pair, symbol: Symbol) -> Option<Move> {
        let watched = pair.watched();
        if watched == Some(symbol.value) {
            let mut parted = Pair {
                phase: Phase::Hidden,
                ..pair.clone()
            };
            for held in &mut parted.registers[self.sides[1].slots.clone()] {
                held.take_if(|held| held.value == symbol.value);
            }
            return self.read(&parted, symbol);
        }
        let record = match self.sameness {
            Sameness::Value => Held::ANY_RECORD,
            Sameness::Record => Held::NEW_RECORD,
        };
        let curr = Held {
            value: symbol.value,
            record,
        };
        let mut next = pair.clone();
        let mut arms = [None; 2];
        for (i, side) in self.sides.iter().enumerate() {
            let before = &pair.registers[side.slots.clone()];
            let after = &mut next.registers[side.slots.clone()];
            after.fill(None);
            let Some(state) = self.state(pair, i) else {
                continue;
            };
            arms[i] = side
                .letter(symbol)
                .and_then(|l| state.choose(l, holding(before, symbol.value)));
            next.states[i] = arms[i].map(|index| state.arms[index].target());
            let Some(arm) = arms[i].map(|index| &state.arms[index]) else {
                continue;
            };
            for (register, held) in (0..).map(RegisterId).zip(after) {
                if side.live[arm.target()].registers.contains(register) {
                    *held = match arm.update().stored(register) {
                        model::Value::Curr => Some(curr),
                        model::Value::Register(source) => before[source.index()],
                        model::Value::Computed(_) => refused(),
                    };
                }
            }
        }
        if let Some(value) = watched {
            let watched = holding(&next.registers[self.sides[0].slots.clone()], value)
                .iter()
                .next()?
                .0 as u8;
            next.phase = Phase::Shared { watched };
        }
        (next.states != [None; 2]).then_some(Move {
            symbol,
            curr,
            arms,
            next,
        })
    }

    /// Unsets the dead registers, and names values and records in the order that they occur.
    pub fn normalize(&self, pair: &mut Pair) {
        let (mut values, mut names, mut records) = (Vec::new(), Vec::new(), Vec::new());
        for (side, state) in self.sides.iter().zip(pair.states) {
            let live = state.map(|state| &side.live[state]);
            for (register, slot) in (0..)
                .map(RegisterId)
                .zip(&mut pair.registers[side.slots.clone()])
            {
                let (Some(held), Some(live)) = (
                    &mut *slot,
                    live.filter(|live| live.registers.contains(register)),
                ) else {
                    *slot = None;
                    continue;
                };
                held.record =
                    if self.sameness == Sameness::Record && live.written.contains(register) {
                        let index = place(&mut records, *held);
                        NonZeroU8::MIN.saturating_add(1 + index as u8)
                    } else {
                        Held::ANY_RECORD
                    };
                let index = place(&mut values, held.value);
                if index == names.len() {
                    names.push(self.domain.next_name(held.value, &names));
                }
                held.value = names[index];
            }
        }
    }
}

impl<'m> Side<'m> {
    fn new(model: &'m Transducer, first_slot: usize, input: &Alphabet, output: &Alphabet) -> Self {
        let names = || input.letters().filter_map(|letter| input.name(letter));
        let written = |name: &str| output.letter(name).map(|letter| letter.0);
        let (inputs, outputs) = match &model.sides {
            Sides::Alphabets { input, output } => (
                names().map(|name| input.letter(name)).collect(),
                output
                    .letters
                    .iter()
                    .filter_map(|name| written(name))
                    .collect(),
            ),
            Sides::Records { .. } => crate::unsupported::refused(),
            Sides::Bytes => Default::default(),
        };
        Self {
            model,
            live: liveness(model),
            slots: first_slot..first_slot + model.registers.len(),
            inputs,
            namesakes: names().map(written).collect(),
            outputs,
        }
    }

    /// What its patterns see of a symbol of the product.
    pub fn letter(&self, symbol: Symbol) -> Option<LetterId> {
        match self.model.sides {
            Sides::Alphabets { .. } => self.inputs[symbol.letter.0 as usize],
            Sides::Records { .. } => crate::unsupported::refused(),
            Sides::Bytes => Some(LetterId(symbol.value.0)),
        }
    }
}

fn union(first: &model::Alphabet, second: &model::Alphabet) -> Alphabet {
    let names = first.letters.iter().chain(second.letters.iter());
    Alphabet::new(names.collect::<super::IndexSet<_>>())
}

/// The registers that hold `value`.
pub fn holding(registers: &[Option<Held>], value: Value) -> RegisterSet {
    let registers = (0..).map(RegisterId).zip(registers);
    let holders = registers.filter(|(_, held)| held.is_some_and(|held| held.value == value));
    holders.map(|(register, _)| register).collect()
}

/// The index of `item`, which is added if it is new.
pub fn place<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items
        .iter()
        .position(|known| *known == item)
        .unwrap_or_else(|| {
            items.push(item);
            items.len() - 1
        })
}
