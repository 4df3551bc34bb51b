//! Guards and conditions, with the type and the place of each operand decided.

use ssrt_step::{Test, TextOperand};

use super::operands::{Read, SlotTable, is_typed};
use crate::model::{
    self, Access, Amount, Comparand, Comparison, CounterTest, Field, FieldId, Guard, Holder, IdVec,
    Relation, Scalar, Search,
};

pub type Formula = ssrt_step::Formula<Check>;

#[derive(Debug, Clone)]
pub enum Check {
    Test(Test),
    /// Only in an arm.
    Count(CounterTest),
    /// Only in a letter's condition.
    Search(Search),
}

type Fields = IdVec<FieldId, Field>;

pub(super) fn lower(guard: &Guard, fields: &Fields, slots: &mut SlotTable) -> Formula {
    let mut each = |parts: &[Guard]| {
        let parts = parts.iter().map(|part| lower(part, fields, slots));
        parts.collect()
    };
    match guard {
        Guard::Constant(true) => Formula::All(Vec::new()),
        Guard::Constant(false) => Formula::Any(Vec::new()),
        Guard::All(parts) => Formula::All(each(parts)),
        Guard::Any(parts) => Formula::Any(each(parts)),
        Guard::Not(inner) => lower(inner, fields, slots).opposite(),
        Guard::Equal(register) => {
            let held = slots.text(&Access::new(Holder::Register(*register), None));
            let test = Test::Texts(TextOperand::Record, Relation::Equal, held);
            Formula::Check(Check::Test(test))
        }
        Guard::Count(test) => Formula::Check(Check::Count(*test)),
        Guard::Test(test) => Formula::Check(match &**test {
            model::Test::Compare(comparison) => Check::Test(compare(comparison, fields, slots)),
            model::Test::Has(access) if is_typed(fields, access) => {
                Check::Test(Test::HasNumber(slots.number(access)))
            }
            model::Test::Has(access) => Check::Test(Test::HasText(slots.text(access))),
            model::Test::Search(search) => Check::Search(search.clone()),
        }),
    }
}

pub(super) fn reads(formula: &Formula) -> impl Iterator<Item = Read> {
    formula.checks().into_iter().flat_map(|check| match check {
        Check::Test(Test::Texts(left, _, right)) => [left, right]
            .into_iter()
            .filter_map(Read::of_text)
            .collect(),
        Check::Test(Test::Numbers(left, _, right)) => [left, right].map(Read::of_amount).concat(),
        Check::Test(Test::HasText(only)) => Vec::from_iter(Read::of_text(only)),
        Check::Test(Test::HasNumber(only)) => vec![Read::of_number(only)],
        Check::Count(_) => Vec::new(),
        Check::Search(search) => Vec::from_iter(search.subject.map(Read::Field)),
    })
}

pub(super) fn searches(formula: &mut Formula) -> impl Iterator<Item = &mut Search> {
    let checks = formula.checks_mut().into_iter();
    checks.filter_map(|check| match check {
        Check::Search(search) => Some(search),
        Check::Test(_) | Check::Count(_) => None,
    })
}

fn compare(comparison: &Comparison, fields: &Fields, slots: &mut SlotTable) -> Test {
    let (left, relation) = (&comparison.left, comparison.relation);
    let right = match &comparison.right {
        Comparand::Access(right) if is_typed(fields, left) => Amount::Operand(right.clone()),
        Comparand::Access(right) => {
            return Test::Texts(slots.text(left), relation, slots.text(right));
        }
        Comparand::Literal(literal) => match &literal.value {
            Scalar::Text(text) => {
                return Test::Texts(
                    slots.text(left),
                    relation,
                    TextOperand::Literal(text.to_vec()),
                );
            }
            value => Amount::Literal(value.decimal().expect("a truth value is a text here")),
        },
    };
    let left = comparison
        .difference()
        .unwrap_or_else(|| Amount::Operand(left.clone()));
    Test::Numbers(slots.amount(&left), relation, slots.amount(&right))
}
