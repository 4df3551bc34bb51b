//! Resolves the items of a word, where the input is records of text.

use super::field_types::Type;
use super::scope::{Scope, Term, Wanted};
use crate::model::{
    Access, Amount, Call, Decimal, Item, Operator, Reading, Scalar, Text, WrittenItem,
};
use crate::syntax::tree::{Expression, Form, Literal};

impl<'s> Scope<'_, 's> {
    pub fn record_item(&mut self, item: &Expression<'s>) -> Option<WrittenItem> {
        let text = match (self.term(item, Wanted::Variable), &item.form) {
            (Term::Variable(variable), _) => {
                return Some(WrittenItem::Item(Item::Variable(variable)));
            }
            (Term::Counter(counter), _) => {
                self.counter_reads.insert(counter);
                return Some(WrittenItem::Item(Item::Count(counter, 0)));
            }
            (Term::Literal(Literal::String(bytes, _)), _) => {
                return Some(WrittenItem::String(bytes));
            }
            (Term::Literal(Literal::Byte(byte)), _) => {
                return Some(WrittenItem::String([byte].into()));
            }
            (Term::Literal(_) | Term::Regex, _) => {
                let message = format!("`{}` is not a text to write", self.text(&item.span));
                self.misuse(
                    &item.span,
                    message,
                    "write a string, such as `\"5\"` or `\"\\n\"`",
                );
                return None;
            }
            (_, Form::Binary(left, operator, right)) => {
                let amount = self.arithmetic(item, left, *operator, right)?;
                self.intern_reading(Reading::Number(amount))
            }
            _ => self.record_text(item)?,
        };
        Some(WrittenItem::Item(Item::Text(text)))
    }

    /// A record, a field, or a call on one.
    fn record_text(&mut self, text: &Expression<'s>) -> Option<Text> {
        if let Form::Applied(name, argument) = &text.form {
            let (callee, argument) = (self.callee(name)?, self.record_text(argument)?);
            let calls = &mut self.transducer.extensions.calls;
            return Some(Text::Call(
                self.interned.calls.id(Call { callee, argument }, calls),
            ));
        }
        if let Form::Index(holder, index) = &text.form {
            let help = format!(
                "write `{0}.name`; for a name that is not one word, add `fields name = {1};` to the alphabet",
                self.text(&holder.span),
                if matches!(index.form, Form::Literal(Literal::String(..))) {
                    self.text(&index.span)
                } else {
                    "\"...\"".to_owned()
                },
            );
            self.malformed(&text.span, "with records, nothing is indexed", help);
            return None;
        }
        let term = self.term(text, Wanted::Variable);
        let help = match (&term, &text.form) {
            (Term::Variable(_), _) => {
                "nothing is read back from a variable; make the call as the text is put in"
            }
            (Term::Literal(_), _) => "write the result itself, as a string",
            (Term::Counter(_), _) | (_, Form::Binary(..)) => "write the number without the call",
            _ => {
                let access = self.access(text, &term)?;
                return Some(self.intern_reading(Reading::Text(access)));
            }
        };
        self.misuse(
            &text.span,
            "a call takes a record, a field or another call",
            help,
        );
        None
    }

    fn arithmetic(
        &mut self,
        whole: &Expression<'s>,
        left: &Expression<'s>,
        operator: Operator,
        right: &Expression<'s>,
    ) -> Option<Amount> {
        let span = &whole.span;
        let terms = [left, right].map(|side| self.term(side, Wanted::Register));
        let is_field = |side: &Expression<'_>| matches!(side.form, Form::Field(..));
        let help = match (&terms, operator) {
            ([Term::Faulty, _] | [_, Term::Faulty], _) => return None,
            (
                [Term::Literal(Literal::String(..)), _] | [_, Term::Literal(Literal::String(..))],
                _,
            ) => "to join texts, separate them with commas",
            (_, Operator::Subtract) if is_field(left) && is_field(right) => {
                let first = self.access(left, &terms[0]);
                let (first, second) = first.zip(self.access(right, &terms[1]))?;
                self.subtracted([&first, &second], Type::Number, span)?;
                let [first, second] = [first, second].map(Amount::Operand);
                return Some(Amount::binary(first, operator, second));
            }
            ([_, Term::Literal(literal)], Operator::Add | Operator::Subtract) if is_field(left) => {
                let access = self.access(left, &terms[0])?;
                let amount = self.literal(literal, &right.span)?.value;
                let help = match (self.type_of(access.field), amount) {
                    (Type::Number, Scalar::Number { value, .. }) => {
                        let sign = if operator == Operator::Add { 1 } else { -1 };
                        return Some(sum(access, sign * value.0));
                    }
                    (Type::Text, Scalar::Number { .. }) => self.to_declare(access.field, Type::Number),
                    _ => "write a time as it was read, or the seconds between two: `curr.at - first.at`".to_owned(),
                };
                self.mistyped(
                    span,
                    "only a number can be added to, and only a number",
                    help,
                );
                return None;
            }
            ([Term::Counter(_), _], _) => {
                "change the counter first, with `n += 1;`, and then write it"
            }
            _ => {
                "write `curr.a - first.a`, `curr.a + 1` or `curr.a - 1`; to join texts, separate them with commas"
            }
        };
        let message = "a word can only subtract two fields, or add a literal to one";
        self.malformed(span, message, help);
        None
    }

    fn intern_reading(&mut self, reading: Reading) -> Text {
        let readings = &mut self.transducer.extensions.readings;
        Text::Reading(self.interned.readings.id(reading, readings))
    }
}

/// The sign goes to the operator, so that `a + -1` and `a - 1` have one fingerprint.
fn sum(access: Access, units: i128) -> Amount {
    let operator = if units < 0 {
        Operator::Subtract
    } else {
        Operator::Add
    };
    Amount::binary(
        Amount::Operand(access),
        operator,
        Amount::Literal(Decimal(units.abs())),
    )
}
