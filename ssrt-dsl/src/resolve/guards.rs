//! Resolves guards.

use super::scope::{Scope, Term, Wanted};
use crate::model::{CounterId, CounterTest, Guard};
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
            tree::Guard::Compare(left, comparator, right) => {
                self.comparison(left, *comparator, right)?
            }
        })
    }

    fn comparison(
        &mut self,
        left: &tree::Expression<'s>,
        comparator: Comparator,
        right: &tree::Expression<'s>,
    ) -> Option<Guard> {
        let span = left.span.start..right.span.end;
        let is_equality = matches!(comparator, Comparator::Equal | Comparator::Unequal);
        if let (Form::Curr, Form::Named(_)) | (Form::Named(_), Form::Curr) =
            (&left.form, &right.form)
            && is_equality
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
        let (first, second) = (
            self.term(left, Wanted::Counter),
            self.term(right, Wanted::Counter),
        );
        let (counter, comparator, bound) = match (first, second) {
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
            _ => {
                let message = "a guard compares `curr` with a register, or a counter with a number";
                let help = "write `curr == register`, `curr != register` or `counter < 5`";
                self.malformed(&span, message, help);
                return None;
            }
        };
        self.counter_reads.insert(counter);
        Some(count(counter, comparator, bound))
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
