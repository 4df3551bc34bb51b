//! Guards and conditions, with the type and the place of each operand decided.

use super::operands::{Constant, NumberOperand, Read, SlotTable, TextOperand, is_typed};
use crate::model::{
    Access, Comparand, Comparison, CounterTest, Field, FieldId, Guard, Holder, IdVec, Relation,
    Scalar, Search, Test,
};

#[derive(Debug, Clone)]
pub enum Formula {
    Check(Check),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

#[derive(Debug, Clone)]
pub enum Check {
    Texts(TextOperand, Relation, TextOperand),
    Numbers(NumberOperand, Relation, NumberOperand),
    /// The first minus the second, against the last.
    Difference(NumberOperand, NumberOperand, Relation, Constant),
    HasText(TextOperand),
    HasNumber(NumberOperand),
    /// Only in an arm.
    Count(CounterTest),
    /// Only in a letter's condition.
    Search(Search),
}

type Fields = IdVec<FieldId, Field>;

impl Formula {
    pub(super) fn new(guard: &Guard, fields: &Fields, slots: &mut SlotTable) -> Self {
        let mut each = |parts: &[Guard]| {
            let parts = parts.iter().map(|part| Self::new(part, fields, slots));
            parts.collect()
        };
        match guard {
            Guard::Constant(true) => Self::All(Vec::new()),
            Guard::Constant(false) => Self::Any(Vec::new()),
            Guard::All(parts) => Self::All(each(parts)),
            Guard::Any(parts) => Self::Any(each(parts)),
            Guard::Not(inner) => Self::Not(Box::new(Self::new(inner, fields, slots))),
            Guard::Equal(register) => {
                let held = slots.text(&Access::new(Holder::Register(*register), None));
                Self::Check(Check::Texts(TextOperand::Record, Relation::Equal, held))
            }
            Guard::Count(test) => Self::Check(Check::Count(*test)),
            Guard::Test(test) => Self::Check(match &**test {
                Test::Compare(comparison) => compare(comparison, fields, slots),
                Test::Has(access) if is_typed(fields, access) => {
                    Check::HasNumber(slots.number(access))
                }
                Test::Has(access) => Check::HasText(slots.text(access)),
                Test::Search(search) => Check::Search(search.clone()),
            }),
        }
    }

    pub(super) fn reads(&self) -> Vec<Read> {
        let reads = match self {
            Self::Not(inner) => return inner.reads(),
            Self::All(parts) | Self::Any(parts) => {
                return parts.iter().flat_map(Self::reads).collect();
            }
            Self::Check(Check::Texts(left, _, right)) => [left.read(), right.read()],
            Self::Check(Check::Numbers(left, _, right) | Check::Difference(left, right, ..)) => {
                [left.read(), right.read()]
            }
            Self::Check(Check::HasText(only)) => [only.read(), None],
            Self::Check(Check::HasNumber(only)) => [only.read(), None],
            Self::Check(Check::Count(_)) => [None, None],
            Self::Check(Check::Search(search)) => [search.subject.map(Read::Field), None],
        };
        reads.into_iter().flatten().collect()
    }

    pub(super) fn searches(&mut self) -> Vec<&mut Search> {
        match self {
            Self::Check(Check::Search(search)) => vec![search],
            Self::Check(_) => Vec::new(),
            Self::Not(inner) => inner.searches(),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter_mut().flat_map(Self::searches).collect()
            }
        }
    }
}

fn compare(comparison: &Comparison, fields: &Fields, slots: &mut SlotTable) -> Check {
    let (left, relation) = (&comparison.left, comparison.relation);
    let literal = match &comparison.right {
        Comparand::Access(right) if is_typed(fields, left) => {
            return Check::Numbers(slots.number(left), relation, slots.number(right));
        }
        Comparand::Access(right) => {
            return Check::Texts(slots.text(left), relation, slots.text(right));
        }
        Comparand::Literal(literal) => &literal.value,
    };
    if let Scalar::Text(text) = literal {
        return Check::Texts(
            slots.text(left),
            relation,
            TextOperand::Literal(text.to_vec()),
        );
    }
    let constant = literal
        .decimal()
        .expect("a truth value is a text here")
        .into();
    match &comparison.minus {
        Some(minus) => {
            Check::Difference(slots.number(left), slots.number(minus), relation, constant)
        }
        None => Check::Numbers(
            slots.number(left),
            relation,
            NumberOperand::Literal(constant),
        ),
    }
}
