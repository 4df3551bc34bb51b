//! Fields of values, what a guard asks of them, and what a word takes from them.

use std::sync::Arc;

use super::{Decimal, Expression, FieldId, Operator, RegisterId, RegisterSet, Relation, Written};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Field {
    /// As the source names it: with its dots, and without `r#`.
    pub name: String,
    pub source: FieldSource,
    pub kind: FieldKind,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum FieldSource {
    /// The column or JSON member of the field's name, in which a dot leads into an object.
    Named,
    /// The column or JSON member of this name, taken literally.
    Renamed(String),
    /// The named groups of the alphabet's regular expressions.
    Capture,
    /// A field of the Rust type of a `for` alphabet.
    Rust,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum FieldKind {
    /// Text that may not be ordered; under `for`, whatever Rust says.
    Undeclared,
    Text,
    /// With its decimal mark, `.` or `,`.
    Number(u8),
    /// With its `strptime` format, unless it is RFC 3339.
    Time(Option<String>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Holder {
    Curr,
    /// In a word, its value before the block.
    Register(RegisterId),
}

/// A whole value, or one of its fields. It is absent while its register is unset.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Access {
    pub holder: Holder,
    pub field: Option<FieldId>,
    /// `curr` or the register, and then each word that follows a dot.
    pub written: Written,
}

/// The field that `key` or `clock` names.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct FieldName {
    pub field: FieldId,
    /// Each of its words.
    pub written: Written,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    pub value: Scalar,
    /// The literal with any sign, or the name of the constant that stands for it.
    pub written: Written,
}

/// Under `from`, a literal has the type of what it stands beside.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scalar {
    /// Under `for`, it is UTF-8.
    Text(Arc<[u8]>),
    Number {
        value: Decimal,
        /// Whether it was written with a point, which makes it a float to Rust.
        has_point: bool,
    },
    /// In seconds.
    Duration(Decimal),
    /// In seconds since 1970 began in UTC. Only under `from`.
    Time(Decimal),
    /// Only under `for`.
    Bool(bool),
}

/// It is false if any operand is absent.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Test {
    Compare(Comparison),
    /// Only under `from`.
    Has(Access),
    /// `TEXT ~ PATTERN`. Only in a letter's condition.
    Search(Search),
}

/// With its sides swapped if need be, so that `left` starts with `curr`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Comparison {
    pub left: Access,
    /// What is taken from `left` first. Then `right` is a number or a duration.
    pub minus: Option<Access>,
    pub relation: Relation,
    pub right: Comparand,
    /// The comparison's operator.
    pub written: Written,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Comparand {
    Access(Access),
    Literal(Literal),
}

/// Looks for a pattern anywhere in the text of `curr` or of one of its fields.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Search {
    pub subject: Option<FieldId>,
    pub needle: Needle,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Needle {
    Text(String),
    Regex {
        /// For `regex::Regex::new`, with constants written out.
        expression: String,
        /// Each named group's index among all groups, and the field that it gives.
        captures: Vec<(usize, FieldId)>,
    },
}

/// What a word takes from records of text. It is empty if an operand is absent.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reading {
    /// A record or a field, as it was read.
    Text(Access),
    /// The shortest plain decimal of a number.
    Number(Amount),
}

/// A number, or a time in seconds, that is computed from fields.
pub type Amount = Expression<Decimal, Access>;

impl FieldKind {
    /// Whether reading it can fail, which makes a record malformed.
    pub fn is_parsed(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Time(_))
    }
}

impl Access {
    pub fn new(holder: Holder, field: Option<FieldId>) -> Self {
        let written = Written::default();
        Self {
            holder,
            field,
            written,
        }
    }

    pub fn register(&self) -> Option<RegisterId> {
        match self.holder {
            Holder::Curr => None,
            Holder::Register(register) => Some(register),
        }
    }
}

impl Scalar {
    /// A number, or the seconds of a duration or a time.
    pub fn decimal(&self) -> Option<Decimal> {
        match *self {
            Self::Number { value, .. } | Self::Duration(value) | Self::Time(value) => Some(value),
            Self::Text(_) | Self::Bool(_) => None,
        }
    }
}

impl Test {
    /// All that it reads.
    pub fn accesses(&self) -> Vec<Access> {
        match self {
            Self::Compare(comparison) => {
                let mut all = vec![comparison.left.clone()];
                all.extend(comparison.minus.clone());
                if let Comparand::Access(right) = &comparison.right {
                    all.push(right.clone());
                }
                all
            }
            Self::Has(access) => vec![access.clone()],
            Self::Search(search) => vec![Access::new(Holder::Curr, search.subject)],
        }
    }

    pub fn registers(&self) -> RegisterSet {
        self.accesses()
            .iter()
            .filter_map(Access::register)
            .collect()
    }
}

impl Comparison {
    /// The left side, if it is a difference.
    pub fn difference(&self) -> Option<Amount> {
        let [left, minus] =
            [&self.left, self.minus.as_ref()?].map(|side| Amount::Operand(side.clone()));
        Some(Amount::binary(left, Operator::Subtract, minus))
    }
}

impl Search {
    /// The fields that a match gives.
    pub fn captured(&self) -> impl Iterator<Item = FieldId> + '_ {
        let captures = match &self.needle {
            Needle::Text(_) => &[][..],
            Needle::Regex { captures, .. } => captures,
        };
        captures.iter().map(|capture| capture.1)
    }
}

impl Reading {
    pub fn accesses(&self) -> Vec<&Access> {
        match self {
            Self::Text(only) => vec![only],
            Self::Number(amount) => amount.leaves(),
        }
    }

    pub fn registers(&self) -> RegisterSet {
        let accesses = self.accesses().into_iter();
        accesses.filter_map(Access::register).collect()
    }
}
