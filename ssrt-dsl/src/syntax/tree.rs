//! The syntax tree. `None` stands for a piece whose fault has been reported.

use std::sync::Arc;

use crate::diagnostic::{Allowed, Span};
use crate::model::{Decimal, Declaration, Fragment, Operator, Rank};

#[derive(Default)]
pub struct File<'s> {
    pub alphabets: Vec<Alphabet<'s>>,
    pub transducers: Vec<Transducer<'s>>,
    pub constants: Vec<Constant<'s>>,
    /// Whether something that may have been an alphabet was skipped.
    pub damaged: bool,
    /// Whether a transducer was skipped.
    pub lacks_transducer: bool,
}

pub struct Constant<'s> {
    pub name: Name<'s>,
    pub allowed: Allowed,
    pub value: Option<Expression<'s>>,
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
    pub values: Values<'s>,
    pub extracts: Vec<(Span, Option<Search<'s>>)>,
    pub fields: Vec<FieldItem<'s>>,
    pub letters: Vec<LetterItem<'s>>,
    /// Whether the letters are a guess.
    pub damaged: bool,
}

pub enum Values<'s> {
    Plain,
    /// `for Type`.
    Rust(Option<Fragment>),
    /// `from FORMAT`.
    Text(Description<'s>),
}

/// A format or the type of a field: a word, perhaps with arguments.
pub struct Description<'s> {
    pub span: Span,
    pub word: Name<'s>,
    pub arguments: Vec<Option<Expression<'s>>>,
}

/// `path = column: kind`.
pub struct FieldItem<'s> {
    pub path: FieldPath<'s>,
    pub column: Option<Option<Expression<'s>>>,
    pub kind: Option<Description<'s>>,
}

/// Words with dots between them. There is at least one.
pub struct FieldPath<'s>(pub Vec<Name<'s>>);

pub struct LetterItem<'s> {
    pub name: Name<'s>,
    pub attributes: Vec<Fragment>,
    pub allowed: Allowed,
    pub condition: Option<(Span, Condition<'s>)>,
}

pub enum Condition<'s> {
    Header,
    Malformed,
    Guard(Option<Guard<'s>>),
}

/// `subject ~ needle`.
pub struct Search<'s> {
    pub subject: Expression<'s>,
    pub needle: Expression<'s>,
}

pub struct Transducer<'s> {
    pub head: Head<'s>,
    pub sides: Option<Sides<'s>>,
    pub stores: Vec<Store<'s>>,
    pub begin: Option<Word<'s>>,
    pub finally: Option<Word<'s>>,
    pub key: Vec<FieldPath<'s>>,
    pub clock: Option<FieldPath<'s>>,
    pub blocks: Vec<StateBlock<'s>>,
    /// Whether a declaration or a state block was skipped.
    pub damaged: bool,
}

pub enum Sides<'s> {
    Bytes,
    Alphabets {
        input: Name<'s>,
        output: Name<'s>,
    },
    /// `input -> bytes`, with the place of `bytes`.
    Records {
        input: Name<'s>,
        output: Span,
    },
}

/// A declared register, variable or counter.
pub struct Store<'s> {
    pub kind: StoreKind,
    pub name: Name<'s>,
    pub allowed: Allowed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StoreKind {
    Register,
    Variable,
    Counter,
}

pub struct StateBlock<'s> {
    /// Where its first name, or its `_`, stands.
    pub span: Span,
    /// There are none in `state _`.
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
    pub statements: Statements<'s>,
}

pub struct End<'s> {
    /// The keyword.
    pub span: Span,
    pub output: Output<'s>,
}

/// What follows `end =>`.
pub enum Output<'s> {
    Word(Word<'s>),
    Block(Statements<'s>),
}

pub enum Pattern<'s> {
    Any,
    Letters(Vec<Option<Letter<'s>>>),
    After(Option<Expression<'s>>),
}

/// One alternative of a pattern.
pub enum Letter<'s> {
    One(Expression<'s>),
    Range(Expression<'s>, Expression<'s>),
}

pub enum Guard<'s> {
    Constant(bool),
    Compare(Box<Comparison<'s>>),
    Has(Expression<'s>),
    Search(Box<Search<'s>>),
    Not(Box<Guard<'s>>),
    All(Vec<Guard<'s>>),
    Any(Vec<Guard<'s>>),
}

pub struct Comparison<'s> {
    pub left: Expression<'s>,
    pub comparator: Comparator,
    pub operator: Span,
    pub right: Expression<'s>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparator {
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

pub type Statements<'s> = Vec<Option<Statement<'s>>>;

pub enum Statement<'s> {
    /// Assignments that happen at once.
    Assign(Vec<(Name<'s>, Right<'s>)>),
    /// `name += right`.
    Add(Name<'s>, Right<'s>),
    Emit(Word<'s>),
    /// The `if` and each `else if`, and then the statements of the `else`.
    If(Vec<Case<'s>>, Statements<'s>),
    Goto(Name<'s>),
}

pub struct Case<'s> {
    /// The place of the guard.
    pub span: Span,
    pub guard: Option<Guard<'s>>,
    pub statements: Statements<'s>,
}

pub enum Right<'s> {
    Value(Expression<'s>),
    Word(Word<'s>),
}

pub struct Word<'s> {
    pub span: Span,
    pub items: Vec<Expression<'s>>,
}

/// What stands for a value or a text. Its names and its place decide what it means.
pub struct Expression<'s> {
    pub span: Span,
    pub form: Form<'s>,
}

pub enum Form<'s> {
    Curr,
    Named(Name<'s>),
    /// Of `curr` or of a name.
    Field(Box<Expression<'s>>, FieldPath<'s>),
    Literal(Literal),
    Regex(Box<Expression<'s>>),
    /// `Letter(value)`, or a call.
    Applied(Name<'s>, Box<Expression<'s>>),
    Index(Box<Expression<'s>>, Box<Expression<'s>>),
    Binary(Box<Expression<'s>>, Operator, Box<Expression<'s>>),
}

#[derive(Clone)]
pub enum Literal {
    /// In single quotes.
    Byte(u8),
    Integer(u64),
    /// With a sign or a fraction.
    Number {
        value: Decimal,
        has_point: bool,
    },
    /// In seconds.
    Duration(Decimal),
    Bool(bool),
    /// With its place, which stays known when a constant stands for it.
    String(Arc<[u8]>, Span),
}

/// Each of the statements, and of those inside them, in order.
pub fn nested<'t, 's>(statements: &'t [Option<Statement<'s>>]) -> Vec<&'t Statement<'s>> {
    let mut all = Vec::new();
    for statement in statements.iter().flatten() {
        all.push(statement);
        if let Statement::If(cases, otherwise) = statement {
            let branches = cases.iter().map(|case| &case.statements);
            all.extend(
                branches
                    .chain([otherwise])
                    .flat_map(|branch| nested(branch)),
            );
        }
    }
    all
}

impl FieldPath<'_> {
    pub fn name(&self) -> String {
        let words: Vec<_> = self.0.iter().map(|word| word.text).collect();
        words.join(".")
    }

    pub fn span(&self) -> Span {
        self.0[0].span.start..self.0[self.0.len() - 1].span.end
    }
}

impl<'s> Guard<'s> {
    /// Each `~` in it, in order.
    pub fn searches(&self) -> Vec<&Search<'s>> {
        match self {
            Self::Search(search) => vec![search],
            Self::Not(inner) => inner.searches(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::searches).collect(),
            Self::Constant(_) | Self::Compare(_) | Self::Has(_) => Vec::new(),
        }
    }
}

impl Comparison<'_> {
    pub fn span(&self) -> Span {
        self.left.span.start..self.right.span.end
    }
}

impl Arm<'_> {
    pub fn is_after(&self) -> bool {
        matches!(self.pattern, Pattern::After(_))
    }
}

impl Letter<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::One(only) => only.span.clone(),
            Self::Range(first, last) => first.span.start..last.span.end,
        }
    }
}

impl Comparator {
    /// The same test, for sides that have changed places.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::Unequal => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }
}
