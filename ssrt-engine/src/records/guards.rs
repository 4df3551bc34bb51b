//! The plan's formulas and operands as the runtime's.

use ssrt_dsl::model::{self, Id};
use ssrt_dsl::plan::records as plan;
use ssrt_records_runtime::__private::prelude::{
    Guard, Number, NumberOperand, Relation, Test, TextOperand,
};

pub fn guard<T>(formula: &plan::Formula, leaf: &impl Fn(&plan::Check) -> T) -> Guard<T> {
    let each = |parts: &[_]| parts.iter().map(|part| guard(part, leaf)).collect();
    match formula {
        plan::Formula::Check(check) => Guard::Test(leaf(check)),
        plan::Formula::Not(inner) => guard(inner, leaf).opposite(),
        plan::Formula::All(parts) => Guard::All(each(parts)),
        plan::Formula::Any(parts) => Guard::Any(each(parts)),
    }
}

/// For a check that is neither of a counter nor a search.
pub fn test(check: &plan::Check) -> Test {
    match *check {
        plan::Check::Texts(ref left, how, ref right) => {
            Test::Texts(text(left), relation(how), text(right))
        }
        plan::Check::Numbers(left, how, right) => {
            Test::Numbers(number(left), relation(how), number(right))
        }
        plan::Check::Difference(left, minus, how, right) => {
            Test::Difference(number(left), number(minus), relation(how), constant(right))
        }
        plan::Check::HasText(ref only) => Test::HasText(text(only)),
        plan::Check::HasNumber(only) => Test::HasNumber(number(only)),
        plan::Check::Count(_) | plan::Check::Search(_) => {
            unreachable!("only arms count, and only letters search")
        }
    }
}

pub fn text(operand: &plan::TextOperand) -> TextOperand {
    match operand {
        plan::TextOperand::Record => TextOperand::Record,
        plan::TextOperand::Field(field) => TextOperand::Field(field.index()),
        plan::TextOperand::Slot(slot) => TextOperand::Slot(*slot),
        plan::TextOperand::Literal(text) => TextOperand::Literal(text.clone()),
    }
}

pub fn number(operand: plan::NumberOperand) -> NumberOperand {
    match operand {
        plan::NumberOperand::Field(field) => NumberOperand::Field(field.index()),
        plan::NumberOperand::Slot(slot) => NumberOperand::Slot(slot),
        plan::NumberOperand::Literal(value) => NumberOperand::Literal(constant(value)),
    }
}

pub fn constant(value: plan::Constant) -> Number {
    Number::new(value.floor, value.attos)
}

fn relation(relation: model::Relation) -> Relation {
    match relation {
        model::Relation::Equal => Relation::Equal,
        model::Relation::Less => Relation::Less,
        model::Relation::LessOrEqual => Relation::LessOrEqual,
        model::Relation::Greater => Relation::Greater,
        model::Relation::GreaterOrEqual => Relation::GreaterOrEqual,
    }
}
