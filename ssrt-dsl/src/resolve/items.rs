//! What a transducer can name outside itself: constants, and transducers to call.

use super::constants::Constants;
use super::names::Table;
use crate::built_in;
use crate::limits::{self, Budget};
use crate::regex::Dialect;
use crate::syntax::tree;

pub struct Items<'s> {
    pub constants: Constants<'s>,
    pub transducers: Table<'s, Callable>,
    /// What the source may still spend on checking indices.
    pub index_steps: Budget,
    /// What it may still spend on looking for branches that never win.
    pub branch_steps: Budget,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Callable {
    Own,
    BuiltIn,
    /// It reads letters of an alphabet.
    NotBytes,
    /// Several transducers have the name, each under a `#[cfg]`.
    Ambiguous,
    /// Its declaration is at fault, so nothing is said of its uses.
    Faulty,
}

impl<'s> Items<'s> {
    pub fn new(source: &'s str, file: &'s tree::File<'s>) -> Self {
        let mut constants = Constants::new(source, &file.constants);
        let mut alphabets = file.alphabets.iter();
        let mut sides = file.transducers.iter().map(|transducer| &transducer.sides);
        // Where no arm can have a pattern, even an unused expression is meant for an alphabet.
        if alphabets.any(|alphabet| matches!(alphabet.values, tree::Values::Text(_)))
            && !sides.any(|sides| matches!(sides, Some(tree::Sides::Bytes)))
        {
            constants.dialect = Dialect::Text;
        }
        let mut transducers = Table::new(!file.lacks_transducer);
        for transducer in &file.transducers {
            let head = &transducer.head;
            let callable = match transducer.sides {
                Some(tree::Sides::Bytes) => Callable::Own,
                Some(_) => Callable::NotBytes,
                None => Callable::Faulty,
            };
            if transducers.declare(&head.name, callable).is_err() {
                let repeated = if head.conditional {
                    Callable::Ambiguous
                } else {
                    Callable::Faulty
                };
                transducers.redefine(head.name.text, repeated);
            }
        }
        for text in built_in::NAMES {
            let mut alphabets = file.alphabets.iter();
            if constants.table.get(text).is_none()
                && alphabets.all(|item| item.head.name.text != text)
            {
                let name = tree::Name {
                    text,
                    span: 0..0,
                    faulty: false,
                };
                // A transducer of the source keeps its name.
                transducers.declare(&name, Callable::BuiltIn).ok();
            }
        }
        Self {
            constants,
            transducers,
            index_steps: Budget::new(limits::INDEX_STEPS),
            branch_steps: Budget::new(limits::BRANCH_STEPS),
        }
    }
}
