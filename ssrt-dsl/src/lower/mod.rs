//! Lowers statements as they were written to the body of an arm: a graph of simultaneous updates.
//!
//! `fold` makes one update of each run of assignments, and `graph` joins those by the `if`s and
//! `goto`s between them. Afterwards no variable is copied, and no `goto` is left.

mod fold;
mod graph;
mod moves;
mod substitution;
mod tails;

pub(crate) use fold::{Copied, Uses};
pub(crate) use graph::LoweredArm;
pub(crate) use moves::Moved;
pub use substitution::{Interned, Tables, TooManyOperations};

use std::sync::Arc;

use crate::diagnostic::Span;
use crate::limits::{Budget, Exhausted};
use crate::model::{
    Assignment, End, Item, Statement, VariableId, WrittenArm, WrittenEnd, WrittenItem, WrittenWord,
};
use fold::{Fold, Reading};
use graph::GraphBuilder;

/// Why statements cannot be lowered.
pub(crate) enum Fault {
    /// The source has passed its expanded size.
    TooLarge,
    WordTooLong(Span),
    TooManyOperations(Span),
    /// A `goto` needs the hidden counter, and the limit leaves none.
    NoCounterLeft,
    Moved(Vec<Moved>),
}

impl From<Exhausted> for Fault {
    fn from(_: Exhausted) -> Self {
        Self::TooLarge
    }
}

/// Lowers the arms and `end`s of one transducer.
pub(crate) struct Lowering<'a> {
    pub tables: Tables<'a>,
    pub emitted: Option<VariableId>,
    pub size: &'a mut Budget,
    /// What was lowered so far has these faults, which hide no other.
    pub copies: Vec<Copied>,
}

impl Lowering<'_> {
    pub fn arm(&mut self, arm: &WrittenArm, has_pattern: bool) -> Result<LoweredArm, Fault> {
        let moves = arm.statements.iter().any(Statement::branches);
        if moves {
            moves::check(&arm.statements, moves::Afterwards::Kept)?;
        }
        GraphBuilder::new(self, Reading { moves, has_pattern }).arm(arm)
    }

    /// With the uses of each block. A word counts as one.
    pub fn end(&mut self, end: &WrittenEnd) -> Result<(End, Vec<Uses>), Fault> {
        let (statements, word) = match end {
            WrittenEnd::Word(word) => (&[][..], word),
            WrittenEnd::Block(statements) => (&statements[..], &WrittenWord::default()),
        };
        moves::check(statements, moves::Afterwards::Dropped)?;
        let reading = Reading {
            moves: true,
            has_pattern: false,
        };
        // With a `key`, the text comes once after all machines, and so belongs to none.
        let extensions = &self.tables.extensions;
        let finally: Arc<[u8]> = match extensions.key.is_empty() {
            true => extensions.finally.as_slice().into(),
            false => Arc::default(),
        };
        if statements.iter().any(Statement::branches) {
            let last = self.emitted.filter(|_| !finally.is_empty());
            let last = last.map(|emitted| emit(emitted, finally));
            let statements: Vec<_> = statements.iter().cloned().chain(last).collect();
            let (body, uses) = GraphBuilder::new(self, reading).end(&statements)?;
            return Ok((End::Block(body), uses));
        }
        let mut fold = Fold::new(reading);
        for statement in statements {
            match statement {
                Statement::Assign(assignments) => fold.assign(assignments, self)?,
                Statement::If(..) | Statement::Goto(_) => unreachable!("it has no `if` or `goto`"),
            }
        }
        let (mut word, uses) = fold.output(word, self)?;
        self.size.spend(finally.len())?;
        word.extend(finally.iter().copied().map(Item::Byte));
        Ok((End::Word(word), vec![uses]))
    }
}

/// `emit [text];`
fn emit(emitted: VariableId, text: Arc<[u8]>) -> Statement {
    let items = [
        WrittenItem::Item(Item::Variable(emitted)),
        WrittenItem::String(text),
    ];
    let word = WrittenWord {
        items: items.map(|item| (item, Span::default())).into(),
        span: Span::default(),
    };
    Statement::Assign(vec![Assignment::Variable(emitted, word)])
}
