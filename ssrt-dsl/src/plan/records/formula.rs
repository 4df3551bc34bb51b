//! Guards and conditions, with the type and the place of each operand decided.

use ssrt_step::{NumberOperand, Test, TextOperand};

use super::operands::{Read, SlotTable, is_typed};
use crate::model::{
    self, Access, Comparand, Comparison, CounterTest, Field, FieldId, Guard, Holder, IdVec,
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
    let reads = formula.checks().into_iter().flat_map(|check| match check {
        Check::Test(Test::Texts(left, _, right)) => [left, right].map(Read::of_text),
        Check::Test(Test::Numbers(left, _, right) | Test::Difference(left, right, ..)) => {
            [left, right].map(Read::of_number)
        }
        Check::Test(Test::HasText(only)) => [Read::of_text(only), None],
        Check::Test(Test::HasNumber(only)) => [Read::of_number(only), None],
        Check::Count(_) => [None, None],
        Check::Search(search) => [search.subject.map(Read::Field), None],
    });
    reads.flatten()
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
    let literal = match &comparison.right {
        Comparand::Access(right) if is_typed(fields, left) => {
            return Test::Numbers(slots.number(left), relation, slots.number(right));
        }
        Comparand::Access(right) => {
            return Test::Texts(slots.text(left), relation, slots.text(right));
        }
        Comparand::Literal(literal) => &literal.value,
    };
    if let Scalar::Text(text) = literal {
        return Test::Texts(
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
            Test::Difference(slots.number(left), slots.number(minus), relation, constant)
        }
        None => Test::Numbers(
            slots.number(left),
            relation,
            NumberOperand::Literal(constant),
        ),
    }
}
