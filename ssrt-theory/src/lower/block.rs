//! An arm's words, cut into pieces that are written while its match is being read.
//!
//! Each piece has a variable. Once a piece is whole, the next one is added to its variable, so
//! `emit ["<", name, ">"]` needs no more than the output when constants may be written early.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use ssrt_dsl::liveness::Live;
use ssrt_dsl::model::{
    CaptureId, Extensions, Id, Item, Operand, Text, Transducer, Update, Value, VariableId,
};

use super::machine::{Atom, Lowered, StateIndex};

/// The lowered machine of each call that a transducer makes.
pub type Callees = FxHashMap<Text, Rc<Lowered>>;

pub struct Block {
    pub pieces: Vec<Piece>,
    /// The pieces of each variable that is assigned.
    words: Vec<(VariableId, Range<usize>)>,
    /// The captures that the arm reads. A piece names one by its place here.
    pub captures: Vec<CaptureId>,
    /// Those from which registers are computed.
    pub stored: Vec<usize>,
    /// The variable of the first piece.
    first_variable: usize,
    /// How many variables there are: the machine's, the pieces', and then the callees'.
    pub variables: usize,
}

pub enum Piece {
    /// Written all at once, from the one-byte captures that are its `operands`.
    Items {
        items: Vec<Item>,
        operands: Vec<usize>,
    },
    /// A capture or the whole match, as it stands or through a call.
    Text {
        capture: Option<usize>,
        callee: Option<Instance>,
    },
}

/// A callee, and where its variables and tallies are among the caller's.
pub struct Instance {
    pub machine: Rc<Lowered>,
    pub variables: usize,
    pub tallies: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Progress {
    Waiting,
    /// Its callee is in this state.
    Called(StateIndex),
    Whole,
}

impl Block {
    /// `update` is that of one path through an arm that reads these `captures`.
    /// It leaves out what is not `live` afterwards. The machine itself has so many `tallies`.
    pub fn new(
        (model, extensions): (&Transducer, &Extensions),
        (update, captures): (&Update, Vec<CaptureId>),
        live: &Live,
        mut tallies: usize,
        callees: &Callees,
    ) -> Self {
        let place = |capture| captures.partition_point(|&other| other < capture);
        let operands =
            |value| Vec::from_iter(captures_of(extensions, value).into_iter().map(place));
        let (mut pieces, mut words) = (Vec::new(), Vec::new());
        for (&variable, word) in update.variables.iter().filter(|x| live.has(*x.0)) {
            let start = pieces.len();
            let add = |pieces: &mut Vec<Piece>, item, new: Vec<usize>| match &mut pieces[start..] {
                [.., Piece::Items { items, operands }] if *operands == new => items.push(item),
                _ => pieces.push(Piece::Items {
                    items: vec![item],
                    operands: new,
                }),
            };
            for &item in word {
                let Item::Text(text) = item else {
                    let operands = item.value().map(operands).unwrap_or_default();
                    add(&mut pieces, item, operands);
                    continue;
                };
                let callee = callees.get(&text).cloned();
                for &byte in callee.iter().flat_map(|callee| &callee.begin) {
                    add(&mut pieces, Item::Byte(byte), Vec::new());
                }
                pieces.push(Piece::Text {
                    capture: match extensions.source_of(text) {
                        Text::Capture(capture) => Some(place(capture)),
                        _ => None,
                    },
                    callee: callee.map(|machine| Instance {
                        machine,
                        variables: 0,
                        tallies: 0,
                    }),
                });
            }
            words.push((variable, start..pieces.len()));
        }
        let mut variables = model.variables.len() + pieces.len();
        for piece in &mut pieces {
            if let Piece::Text {
                callee: Some(callee),
                ..
            } = piece
            {
                (callee.variables, callee.tallies) = (variables, tallies);
                let widths = callee.machine.widths();
                (variables, tallies) = (variables + widths.0, tallies + widths.1);
            }
        }
        let stores = update.registers.iter();
        let stores = stores.filter(|store| live.registers.contains(*store.0));
        Self {
            pieces,
            words,
            stored: stores.flat_map(|store| operands(*store.1)).collect(),
            captures,
            first_variable: model.variables.len(),
            variables,
        }
    }

    /// Whether it needs more of the match than its last byte.
    pub fn reads_match(&self) -> bool {
        let is_text = |piece: &Piece| matches!(piece, Piece::Text { .. });
        !self.captures.is_empty() || self.pieces.iter().any(is_text)
    }

    pub fn starts_word(&self, piece: usize) -> bool {
        self.words.iter().any(|word| word.1.start == piece)
    }

    /// Joins what each piece has just `written` to what it held, in the `words` of a step.
    pub fn gather(&self, after: &[Progress], written: Vec<Vec<Atom>>, words: &mut [Vec<Atom>]) {
        let mut written = written.into_iter();
        for (_, pieces) in &self.words {
            let mut holder = self.first_variable + pieces.start;
            for (piece, atoms) in pieces.clone().zip(written.by_ref()) {
                // The variable of a piece that has been joined to an earlier one is empty.
                words[holder].push(Atom::Variable(self.first_variable + piece));
                words[holder].extend(atoms);
                if after[piece] != Progress::Whole {
                    holder = self.first_variable + piece + 1;
                }
            }
        }
    }

    /// Ends the block: moves each whole word to its variable, and drops all others.
    pub fn assign(&self, words: &mut Vec<Vec<Atom>>) {
        for (variable, pieces) in &self.words {
            words[variable.index()] = match pieces.is_empty() {
                true => Vec::new(),
                false => std::mem::take(&mut words[self.first_variable + pieces.start]),
            };
        }
        words.truncate(self.first_variable);
    }
}

/// The captures that a value is computed from.
pub fn captures_of(extensions: &Extensions, value: Value) -> Vec<CaptureId> {
    let Value::Computed(computed) = value else {
        return Vec::new();
    };
    let operands = extensions.computed[computed].operands().into_iter();
    let captures = operands.filter_map(|operand| match operand {
        Operand::Capture(capture) => Some(capture),
        _ => None,
    });
    captures.collect()
}
