//! Statements as they were written, with their names resolved.
//!
//! The reference interpreter runs these, and all else works on what `lower` makes of them.
//! So a fault in lowering shows as a difference from the reference.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use super::{
    Change, CounterId, Guard, IdVec, Item, RegisterId, StateId, Update, Value, VariableId,
};

/// Byte offsets in the source.
type Span = Range<usize>;

/// In a statement, a register or a counter stands for what it holds at that point.
#[derive(Debug, Clone)]
pub enum Statement {
    /// All right sides are read before any store changes. `emit` and `+=` are assignments too.
    Assign(Vec<Assignment>),
    /// The `if` and each `else if`, and then the statements of the `else`.
    If(Vec<Case>, Vec<Statement>),
    Goto(StateId),
}

#[derive(Debug, Clone)]
pub enum Assignment {
    /// With the place of the right side.
    Register(RegisterId, Value, Span),
    Variable(VariableId, WrittenWord),
    Counter(CounterId, Change),
}

#[derive(Debug, Clone)]
pub struct Case {
    pub guard: Guard,
    /// The place of the guard.
    pub span: Span,
    pub statements: Vec<Statement>,
}

#[derive(Debug, Clone, Default)]
pub struct WrittenWord {
    pub items: Vec<(WrittenItem, Span)>,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum WrittenItem {
    Item(Item),
    /// It shares its bytes with any constant that it comes from.
    String(Arc<[u8]>),
}

/// What follows an arm's `=>`.
#[derive(Debug, Clone, Default)]
pub struct WrittenArm {
    pub target: Option<StateId>,
    pub statements: Vec<Statement>,
}

/// `end => [...]` has no statements, and `end => { ... }` no word.
#[derive(Debug, Clone)]
pub enum WrittenEnd {
    Word(WrittenWord),
    Block(Vec<Statement>),
}

/// States share the arms of a block that names several.
#[derive(Debug, Clone, Default)]
pub struct WrittenState {
    pub arms: Vec<Arc<WrittenArm>>,
    pub end: Option<Arc<WrittenEnd>>,
}

/// Each state as it was written, or none if the transducer was built or changed by an analysis.
///
/// The lowered form says the same, so this is no part of a transducer's identity: any two are equal.
#[derive(Debug, Clone, Default)]
pub struct WrittenStates(pub IdVec<StateId, WrittenState>);

impl WrittenStates {
    pub fn get(&self, state: StateId) -> Option<&WrittenState> {
        (!self.0.is_empty()).then(|| &self.0[state])
    }
}

impl PartialEq for WrittenStates {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for WrittenStates {}

impl Hash for WrittenStates {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl WrittenWord {
    /// With each string spelled out.
    pub fn items(&self) -> impl Iterator<Item = Item> + '_ {
        self.items.iter().flat_map(|(written, _)| {
            let (item, bytes) = match written {
                WrittenItem::Item(item) => (Some(*item), &[][..]),
                WrittenItem::String(bytes) => (None, &bytes[..]),
            };
            item.into_iter()
                .chain(bytes.iter().copied().map(Item::Byte))
        })
    }

    /// Each use of a variable, with its place.
    pub fn variables(&self) -> impl Iterator<Item = (VariableId, &Span)> {
        self.items
            .iter()
            .filter_map(|(written, span)| match written {
                WrittenItem::Item(item) => Some((item.variable()?, span)),
                WrittenItem::String(_) => None,
            })
    }
}

impl Assignment {
    /// The variable that it assigns, and the word.
    pub fn word(&self) -> Option<(VariableId, &WrittenWord)> {
        match self {
            Self::Variable(variable, word) => Some((*variable, word)),
            Self::Register(..) | Self::Counter(..) => None,
        }
    }
}

impl From<&[Assignment]> for Update {
    fn from(assignments: &[Assignment]) -> Self {
        let mut update = Self::default();
        for assignment in assignments {
            match assignment {
                Assignment::Register(id, value, _) => _ = update.registers.insert(*id, *value),
                Assignment::Variable(id, word) => {
                    _ = update.variables.insert(*id, word.items().collect())
                }
                Assignment::Counter(id, change) => _ = update.counters.insert(*id, *change),
            }
        }
        update
    }
}

impl Statement {
    /// The statements of its branches.
    pub fn inner(&self) -> impl Iterator<Item = &Self> {
        let (cases, otherwise) = match self {
            Self::If(cases, otherwise) => (&cases[..], &otherwise[..]),
            Self::Assign(_) | Self::Goto(_) => (&[][..], &[][..]),
        };
        cases
            .iter()
            .flat_map(|case| &case.statements)
            .chain(otherwise)
    }

    pub fn branches(&self) -> bool {
        match self {
            Self::If(..) => true,
            Self::Assign(_) | Self::Goto(_) => false,
        }
    }
}
