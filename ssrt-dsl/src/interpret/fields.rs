//! What guards and words take from the fields of records.

use super::record::{Datum, Exact, Record};
use crate::model::{Access, Amount, Comparand, Comparison, Decimal, Holder, Reading, Test};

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
            Reading::Number(amount) => self.amount(amount)?.to_string(),
        })
    }

    fn compare(&self, comparison: &Comparison) -> Option<bool> {
        let left = match comparison.difference() {
            Some(difference) => Exact::Amount(self.amount(&difference)?),
            None => self.read(&comparison.left)?.exact.clone(),
        };
        let right = match &comparison.right {
            Comparand::Access(access) => self.read(access)?.exact.clone(),
            Comparand::Literal(literal) => Exact::from(&literal.value),
        };
        Some(comparison.relation.holds(left.cmp(&right)))
    }

    fn amount(&self, amount: &Amount) -> Option<Decimal> {
        amount.value(&|access| Some(self.read(access)?.amount()))
    }

    fn read(&self, access: &Access) -> Option<&'r Datum> {
        (self.0)(access.holder)?.part(access.field)
    }
}
