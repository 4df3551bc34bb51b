//! Resolves guards.

use std::sync::Arc;

use super::field_table::Offer;
use super::names::spelled;
use super::scope::{Scope, Store, Term, Wanted};
use crate::model::{CounterId, CounterTest, Guard, Test};
use crate::syntax::tree::{self, Comparator, Form, Literal};

impl<'s> Scope<'_, 's> {
    pub fn guard(&mut self, guard: &tree::Guard<'s>) -> Option<Guard> {
        let mut each = |parts: &[tree::Guard<'s>]| {
            // Every part is visited, so that every unknown name is reported.
            let parts: Vec<_> = parts.iter().map(|part| self.guard(part)).collect();
            parts.into_iter().collect::<Option<_>>()
        };
        Some(match guard {
            tree::Guard::Constant(value) => Guard::Constant(*value),
            tree::Guard::All(parts) => Guard::All(each(parts)?),
            tree::Guard::Any(parts) => Guard::Any(each(parts)?),
            tree::Guard::Not(inner) => Guard::Not(Box::new(self.guard(inner)?)),
            tree::Guard::Compare(comparison) => self.comparison(comparison)?,
            tree::Guard::Has(field) => self.presence(field)?,
            tree::Guard::Search(search) => {
                Guard::Test(Arc::new(Test::Search(self.search(search)?)))
            }
        })
    }

    fn comparison(&mut self, written: &tree::Comparison<'s>) -> Option<Guard> {
        let (left, comparator, right) = (&written.left, written.comparator, &written.right);
        let span = written.span();
        let is_equality = matches!(comparator, Comparator::Equal | Comparator::Unequal);
        if let (Form::Curr, Form::Named(_)) | (Form::Named(_), Form::Curr) =
            (&left.form, &right.form)
            && is_equality
            && self.fields.offer == Offer::Nothing
            && !self.is_constant(left)
            && !self.is_constant(right)
        {
            let other = if matches!(left.form, Form::Curr) {
                right
            } else {
                left
            };
            let help = "a guard cannot look into a variable; keep the value in a register: \
                `registers last;`, `last = curr;`, `if curr == last`";
            let test = Guard::Equal(self.read_register(other, help)?);
            self.one_byte_curr(&span, "compared with a register")?;
            return Some(if comparator == Comparator::Equal {
                test
            } else {
                Guard::Not(Box::new(test))
            });
        }
        let is_integer =
            |side: &tree::Expression<'_>| matches!(side.form, Form::Literal(Literal::Integer(_)));
        let wanted =
            match self.fields.offer == Offer::Nothing || is_integer(left) || is_integer(right) {
                true if ![left, right]
                    .iter()
                    .any(|side| matches!(side.form, Form::Curr)) =>
                {
                    Wanted::Counter
                }
                _ => Wanted::Register,
            };
        let (counter, comparator, bound) = match (self.term(left, wanted), self.term(right, wanted))
        {
            (Term::Faulty, _) | (_, Term::Faulty) => return None,
            (Term::Counter(counter), Term::Literal(Literal::Integer(bound))) => {
                (counter, comparator, bound)
            }
            (Term::Literal(Literal::Integer(bound)), Term::Counter(counter)) => {
                (counter, comparator.mirrored(), bound)
            }
            (Term::Counter(_), _) | (_, Term::Counter(_)) => {
                let help = "write a number or a constant on one side, as in `n < 500`";
                self.malformed(
                    &span,
                    "a counter is compared only with a whole number",
                    help,
                );
                return None;
            }
            (Term::Capture(_), _) | (_, Term::Capture(_)) => {
                let help = "put the condition in the pattern, with one arm for each case, \
                    and let an `else` arm take the rest";
                self.malformed(&span, "a guard cannot test a capture", help);
                return None;
            }
            _ if self.is_counter_sum(left) || self.is_counter_sum(right) => {
                let help = "move the amount to the literal, as in `n == 2` for `n + 1 == 3`";
                self.malformed(&span, "a guard has no arithmetic on counters", help);
                return None;
            }
            _ if self.fields.offer == Offer::Nothing => {
                let message = "a guard compares `curr` with a register, or a counter with a number";
                self.malformed(&span, message, self.plain_mend(written));
                return None;
            }
            _ if self.fields.offer == Offer::Unknown => return None,
            (first, second) => return self.compare_values(written, [first, second]),
        };
        self.counter_reads.insert(counter);
        Some(count(counter, comparator, bound))
    }

    fn is_constant(&self, side: &tree::Expression<'s>) -> bool {
        matches!(&side.form, Form::Named(name) if self.items.constants.table.get(name.text).is_some())
    }

    fn is_counter_sum(&self, side: &tree::Expression<'s>) -> bool {
        matches!(&side.form, Form::Binary(first, ..) if matches!(&first.form, Form::Named(name)
            if matches!(self.stores.get(name.text), Some(Store::Counter(_)))))
    }

    /// What to type for a comparison that bytes, or the paper's values, do not have.
    fn plain_mend(&self, written: &tree::Comparison<'s>) -> String {
        let other = match (&written.left.form, &written.right.form) {
            (Form::Curr, _) => &written.right,
            (_, Form::Curr) => &written.left,
            _ => return "write `curr == register`, `curr != register` or `counter < 5`".to_owned(),
        };
        let is_equality = matches!(written.comparator, Comparator::Equal | Comparator::Unequal);
        match self.sides.input() {
            Some(input) => format!(
                "for literals and order, say what the values are: `alphabet {0} for Type` in Rust, \
                 or, for text, `alphabet {0} from lines` with `{0} -> bytes`",
                spelled(&input.alphabet.name)
            ),
            None if is_equality && self.subject.pattern.is_some() => format!(
                "give that text an arm of its own, `{} => ...`, and write `else` in place of this guard",
                self.text(&other.span)
            ),
            None if is_equality && !matches!(other.form, Form::Binary(..)) => format!(
                "to match it, write it as the pattern: `{} => ...`",
                self.text(&other.span)
            ),
            None => "match a range of bytes with the pattern: `b'0'..=b'9' => ...`".to_owned(),
        }
    }
}

/// Each form has a shape of its own, so that it can be shown as it was written.
fn count(counter: CounterId, comparator: Comparator, bound: u64) -> Guard {
    let within = |min, max| Guard::Count(CounterTest { counter, min, max });
    let outside = |min, max| Guard::Not(Box::new(within(min, max)));
    match comparator {
        Comparator::Equal => within(bound, bound),
        Comparator::Unequal => outside(bound, bound),
        Comparator::LessOrEqual => within(0, bound),
        Comparator::Greater => outside(0, bound),
        Comparator::GreaterOrEqual => within(bound, u64::MAX),
        Comparator::Less => outside(bound, u64::MAX),
    }
}
