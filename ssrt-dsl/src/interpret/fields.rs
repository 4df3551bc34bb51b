//! What guards and words take from the fields of records.

use super::record::{Datum, Exact, Record};
use crate::model::{Access, Comparand, Comparison, Decimal, Holder, Reading, Test};

/// Gives the record that `curr` or a register holds, if it holds one.
pub struct Fields<F>(pub F);

impl<'r, F: Fn(Holder) -> Option<&'r Record>> Fields<F> {
    pub fn holds(&self, test: &Test) -> bool {
        match test {
            Test::Has(access) => self.read(access).is_some(),
            Test::Compare(comparison) => self.compare(comparison) == Some(true),
            Test::Search(_) => unreachable!("only letters search"),
        }
    }

    /// `None` if an operand is absent.
    pub fn text(&self, reading: &Reading) -> Option<String> {
        Some(match reading {
            Reading::Text(access) => self.read(access)?.text.clone(),
            Reading::Difference(left, right) => self.difference(left, right)?.to_string(),
            Reading::Sum(access, amount) => {
                Decimal(self.read(access)?.amount().0 + amount.0).to_string()
            }
        })
    }

    fn compare(&self, comparison: &Comparison) -> Option<bool> {
        let left = match &comparison.minus {
            Some(minus) => Exact::Amount(self.difference(&comparison.left, minus)?),
            None => self.read(&comparison.left)?.exact.clone(),
        };
        let right = match &comparison.right {
            Comparand::Access(access) => self.read(access)?.exact.clone(),
            Comparand::Literal(literal) => Exact::from(&literal.value),
        };
        Some(comparison.relation.holds(left.cmp(&right)))
    }

    fn difference(&self, left: &Access, right: &Access) -> Option<Decimal> {
        Some(Decimal(
            self.read(left)?.amount().0 - self.read(right)?.amount().0,
        ))
    }

    fn read(&self, access: &Access) -> Option<&'r Datum> {
        (self.0)(access.holder)?.part(access.field)
    }
}
