//! The syntax tree. `None` stands for a piece whose fault has been reported.

use crate::diagnostic::{Allowed, Span};
use crate::model::{Declaration, Fragment, Rank};

#[derive(Default)]
pub struct File<'s> {
    pub alphabets: Vec<Alphabet<'s>>,
    pub transducers: Vec<Transducer<'s>>,
    /// Whether something that may have been an alphabet was skipped.
    pub damaged: bool,
}

#[derive(Clone)]
pub struct Name<'s> {
    /// Without any `r#`.
    pub text: &'s str,
    pub span: Span,
    /// Whether it has been reported as a word that cannot be a name.
    pub faulty: bool,
}

/// What alphabets and transducers both begin with.
pub struct Head<'s> {
    pub name: Name<'s>,
    pub declaration: Declaration,
    pub allowed: Allowed,
    /// Whether it has a `#[cfg]`.
    pub conditional: bool,
}

pub struct Alphabet<'s> {
    pub head: Head<'s>,
    pub existing: Option<Fragment>,
    pub letters: Vec<(Name<'s>, Vec<Fragment>)>,
    /// Whether the letters are a guess.
    pub damaged: bool,
}

pub struct Transducer<'s> {
    pub head: Head<'s>,
    pub sides: Option<Sides<'s>>,
    pub stores: Vec<Store<'s>>,
    pub blocks: Vec<StateBlock<'s>>,
    /// Whether a declaration or a state block was skipped.
    pub damaged: bool,
}

pub enum Sides<'s> {
    Bytes,
    Alphabets { input: Name<'s>, output: Name<'s> },
}

/// A declared register or variable.
pub struct Store<'s> {
    pub kind: StoreKind,
    pub name: Name<'s>,
    pub allowed: Allowed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StoreKind {
    Register,
    Variable,
}

pub struct StateBlock<'s> {
    pub names: Vec<Name<'s>>,
    pub allowed: Allowed,
    pub arms: Vec<Arm<'s>>,
    pub ends: Vec<End<'s>>,
    /// Whether an arm was skipped.
    pub damaged: bool,
}

pub struct Arm<'s> {
    /// What stands before the `=>`.
    pub span: Span,
    pub allowed: Allowed,
    pub rank: Rank,
    pub pattern: Pattern<'s>,
    pub guard: Option<Guard<'s>>,
    pub target: Option<Name<'s>>,
    pub statements: Vec<Option<Statement<'s>>>,
}

pub struct End<'s> {
    /// The keyword.
    pub span: Span,
    pub word: Word<'s>,
}

pub enum Pattern<'s> {
    Any,
    Letters(Vec<Option<Letter<'s>>>),
}

pub enum Letter<'s> {
    Named(Name<'s>),
    Bytes { first: u8, last: u8, span: Span },
}

pub enum Guard<'s> {
    Constant(bool),
    Equal(Name<'s>),
    Not(Box<Guard<'s>>),
    All(Vec<Guard<'s>>),
    Any(Vec<Guard<'s>>),
}

/// Assignments that happen at once. `x += [w]` has become `x = [x, w]`.
pub type Statement<'s> = Vec<(Name<'s>, Right<'s>)>;

pub enum Right<'s> {
    Value(Value<'s>),
    Word(Word<'s>),
}

pub enum Value<'s> {
    Curr(Span),
    Named(Name<'s>),
}

pub struct Word<'s> {
    pub span: Span,
    pub items: Vec<Item<'s>>,
}

pub enum Item<'s> {
    Value(Value<'s>),
    Symbol(Name<'s>, Value<'s>),
    Bytes(Vec<u8>, Span),
}

impl Value<'_> {
    pub fn span(&self) -> &Span {
        match self {
            Self::Curr(span) => span,
            Self::Named(name) => &name.span,
        }
    }
}
