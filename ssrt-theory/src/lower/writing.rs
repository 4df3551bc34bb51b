//! What the pieces of a block write as one byte of the match is read.

use rustc_hash::FxHashMap;
use ssrt_dsl::lower::Interned;
use ssrt_dsl::model::{
    CaptureId, ComputedId, Extensions, Id, Item, Operand, Text, Transducer, Value,
};

use super::block::{Block, Callees, Instance, Piece, Progress};
use super::byte_set::{Byte, ByteSet, Tables};
use super::machine::{Atom, Edge, Effect, FINAL, INITIAL, Lowered, constants};
use super::scanner::Place;
use crate::counters::{Counters, Tally};

/// At which step a byte of the output is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Timing {
    /// At its origin.
    AtOrigin,
    /// At its origin, but a computed byte is blank, so that its operands need not be remembered.
    Blank,
    /// As soon as it is known.
    Early,
}

/// One way to take a step, as far as it has been worked out.
#[derive(Clone)]
pub struct Draft {
    pub bytes: ByteSet,
    pub progress: Vec<Progress>,
    pub written: Vec<Vec<Atom>>,
    pub effect: Effect,
}

/// What the items of a word can read.
pub struct Scope<'a> {
    pub registers: &'a [Option<u8>],
    /// Gives the byte of a one-byte capture.
    pub capture: &'a dyn Fn(CaptureId) -> Byte,
}

pub struct Writer {
    /// The model's, with the computed bytes that joining a path has added.
    pub extensions: Extensions,
    pub interned: Interned,
    pub counters: Counters,
    pub timing: Timing,
    computed: FxHashMap<(ComputedId, Vec<Byte>), Byte>,
    operands: Vec<Vec<Operand>>,
}

impl Writer {
    pub fn new(model: &Transducer, timing: Timing) -> Self {
        Self {
            extensions: model.extensions.clone(),
            interned: Interned::default(),
            counters: Counters::of(model),
            timing,
            computed: FxHashMap::default(),
            operands: Vec::new(),
        }
    }

    /// `None` for a register that is not set.
    pub fn value(&mut self, value: Value, scope: &Scope, tables: &mut Tables) -> Option<Byte> {
        let id = match value {
            Value::Curr => return Some(Byte::READ),
            Value::Register(register) => {
                return scope.registers[register.index()].map(Byte::Constant);
            }
            Value::Computed(id) => id,
        };
        let new = self.extensions.computed.iter().skip(self.operands.len());
        self.operands
            .extend(new.map(|computed| computed.operands()));
        let operands = &self.operands[id.index()];
        let bytes = operands.iter().map(|operand| match *operand {
            Operand::Curr => Some(Byte::READ),
            Operand::Register(register) => scope.registers[register.index()].map(Byte::Constant),
            Operand::Capture(capture) => Some((scope.capture)(capture)),
        });
        let entry = self.computed.entry((id, bytes.collect::<Option<_>>()?));
        Some(*entry.or_insert_with_key(|(_, bytes)| {
            tables.add(|read| {
                let byte = |operand| match bytes[operands.partition_point(|&o| o < operand)] {
                    Byte::Constant(byte) => byte,
                    Byte::Lookup(_) => read,
                };
                // Only a byte that the arm does not take can pass the end of a string.
                self.extensions.computed[id].evaluate(&byte).unwrap_or(0)
            })
        }))
    }

    /// Any item but a text.
    fn atom(&mut self, item: Item, scope: &Scope, tables: &mut Tables) -> Atom {
        match (item, item.value()) {
            (Item::Variable(variable), _) => Atom::Variable(variable.index()),
            (Item::Byte(byte), _) => Atom::Byte(Byte::Constant(byte)),
            (Item::Count(counter, amount), _) => {
                Atom::Number(Tally::Added(self.counters.tally(counter), amount))
            }
            (Item::Computed(_), _) if self.timing == Timing::Blank => Atom::Byte(Byte::Constant(0)),
            (_, value) => {
                let byte = value.and_then(|value| self.value(value, scope, tables));
                Atom::Byte(byte.expect("the `unset` check passed"))
            }
        }
    }

    /// Each way in which the pieces can go on from `draft`, on a byte that leads to `place`.
    pub fn write(
        &mut self,
        block: &Block,
        (place, is_last): (&Place, bool),
        draft: Draft,
        scope: &Scope,
        tables: &mut Tables,
    ) -> Vec<Draft> {
        let may_write = is_last || self.timing == Timing::Early;
        let before = draft.progress.clone();
        let mut drafts = vec![draft];
        for (index, piece) in block.pieces.iter().enumerate() {
            let (atoms, is_whole): (Vec<Atom>, bool) = match piece {
                _ if before[index] == Progress::Whole => continue,
                Piece::Items { items, operands } => {
                    // Until it can join the piece before, writing it would only take another variable.
                    let joins = |draft: &Draft| {
                        block.starts_word(index) || draft.progress[index - 1] == Progress::Whole
                    };
                    let is_due = match &operands[..] {
                        [] => is_last || drafts.iter().all(joins),
                        _ => operands.iter().all(|&capture| place.has_all_of(capture)),
                    };
                    if !may_write || !is_due {
                        continue;
                    }
                    let atoms = items.iter().map(|&item| self.atom(item, scope, tables));
                    (atoms.collect(), true)
                }
                Piece::Text { capture, callee } => {
                    let is_inside = capture.is_none_or(|capture| place.is_inside(capture));
                    let is_whole = capture.map_or(is_last, |capture| place.has_all_of(capture));
                    match callee {
                        None => {
                            let read = is_inside.then_some(Atom::Byte(Byte::READ));
                            (Vec::from_iter(read), is_whole)
                        }
                        Some(callee) if is_inside => {
                            drafts = callee.read(&drafts, index, is_whole);
                            continue;
                        }
                        Some(callee) if is_whole && may_write => {
                            let output = callee.machine.on_empty.as_deref().unwrap_or_default();
                            (constants(output).collect(), true)
                        }
                        Some(_) => continue,
                    }
                }
            };
            for draft in &mut drafts {
                draft.written[index].clone_from(&atoms);
                if is_whole {
                    draft.progress[index] = Progress::Whole;
                }
            }
        }
        drafts
    }

    /// The output for each of the `bytes`, if the input ends with a step that has this `effect`.
    /// An `end` word has the origin of the last step, so the two are written as one.
    pub fn end(
        &mut self,
        word: &[Item],
        bytes: ByteSet,
        (registers, effect): (&[Option<u8>], &Effect),
        callees: &Callees,
        tables: &mut Tables,
    ) -> Vec<(ByteSet, Vec<Atom>)> {
        let scope = Scope {
            registers,
            capture: &|_| unreachable!("an `end` word has no captures"),
        };
        let mut outputs = vec![(bytes, Vec::new())];
        for &item in word {
            let atoms = match item {
                Item::Text(call @ Text::Call(_)) => {
                    outputs = with_call(&outputs, &callees[&call]);
                    continue;
                }
                Item::Text(_) => vec![Atom::Byte(Byte::READ)],
                _ => match self.atom(item, &scope, tables) {
                    Atom::Variable(variable) => effect.words[variable].clone(),
                    Atom::Number(Tally::Added(tally, amount)) => {
                        vec![Atom::Number(effect.tallies[tally].plus(amount))]
                    }
                    atom => vec![atom],
                },
            };
            (outputs.iter_mut()).for_each(|(_, output)| output.extend(&atoms));
        }
        outputs
    }
}

impl Instance {
    /// Gives the byte being read to the callee of a piece.
    fn read(&self, drafts: &[Draft], piece: usize, is_last: bool) -> Vec<Draft> {
        let mut after = Vec::new();
        for draft in drafts {
            let state = match draft.progress[piece] {
                Progress::Called(state) => state,
                _ => INITIAL,
            };
            let edges = self.machine.edges[state].iter();
            for edge in edges.filter(|edge| (edge.target == FINAL) == is_last) {
                if let Some(bytes) = draft.bytes.meet(edge.bytes) {
                    let mut draft = draft.clone();
                    draft.bytes = bytes;
                    self.take(edge, state == INITIAL, piece, &mut draft);
                    after.push(draft);
                }
            }
        }
        after
    }

    fn take(&self, edge: &Edge, is_first: bool, piece: usize, draft: &mut Draft) {
        let tally = |tally| match tally {
            Tally::Added(_, amount) if is_first => Tally::Exactly(amount),
            Tally::Added(tally, amount) => Tally::Added(self.tallies + tally, amount),
            exact @ Tally::Exactly(_) => exact,
        };
        let atom = |atom: &Atom| match *atom {
            Atom::Variable(variable) => Atom::Variable(self.variables + variable),
            Atom::Number(number) => Atom::Number(tally(number)),
            byte @ Atom::Byte(_) => byte,
        };
        let effect = self.machine.effect(edge);
        for (variable, word) in effect.words.iter().enumerate() {
            // What is sure to start the callee's output is handed over at once.
            let home = match self.machine.settled[edge.target] == Some(variable) {
                true => &mut draft.written[piece],
                false => &mut draft.effect.words[self.variables + variable],
            };
            *home = word.iter().map(atom).collect();
        }
        if !effect.tallies.is_empty() {
            let tallies = &mut draft.effect.tallies;
            tallies.resize(self.tallies, Tally::Exactly(0));
            tallies.extend(effect.tallies.iter().copied().map(tally));
        }
        draft.progress[piece] = match edge.target {
            FINAL => Progress::Whole,
            state => Progress::Called(state),
        };
    }
}

/// Adds to each output what a callee makes of the byte being read.
fn with_call(outputs: &[(ByteSet, Vec<Atom>)], callee: &Lowered) -> Vec<(ByteSet, Vec<Atom>)> {
    let mut longer = Vec::new();
    for edge in callee.edges[INITIAL]
        .iter()
        .filter(|edge| edge.target == FINAL)
    {
        let atoms = callee.effect(edge).words[0].iter().map(|&atom| match atom {
            Atom::Number(Tally::Added(_, amount)) => Atom::Number(Tally::Exactly(amount)),
            _ => atom,
        });
        let atoms: Vec<Atom> = constants(&callee.begin).chain(atoms).collect();
        for (bytes, output) in outputs {
            let bytes = bytes.meet(edge.bytes);
            longer.extend(bytes.map(|bytes| (bytes, [&output[..], &atoms].concat())));
        }
    }
    longer
}
