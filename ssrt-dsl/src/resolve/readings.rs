//! Resolves the items of a word, where the input is records of text.

use super::field_types::Type;
use super::scope::{Scope, Term, Wanted};
use crate::fold::{Content, Fold};
use crate::model::{Access, Call, Decimal, Holder, Item, Operator, Reading, Scalar, Text, Value};
use crate::syntax::tree::{Expression, Form, Literal};

impl<'s> Scope<'_, 's> {
    pub fn record_item(&mut self, item: &Expression<'s>, fold: &mut Fold) -> Option<Content> {
        let text = match (self.term(item, Wanted::Variable), &item.form) {
            (Term::Variable(variable), _) => return Some(fold.variable(variable)),
            (Term::Counter(counter), _) => {
                self.counter_reads.insert(counter);
                return Some(fold.counter(counter));
            }
            (Term::Literal(Literal::String(bytes, _)), _) => return Some(Content::Bytes(bytes)),
            (Term::Literal(Literal::Byte(byte)), _) => return Some(Content::Bytes([byte].into())),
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
                let reading = self.arithmetic(item, left, *operator, right, fold)?;
                self.intern_reading(reading)
            }
            _ => self.record_text(item, fold)?,
        };
        Some(Content::Item(Item::Text(text)))
    }

    /// A record, a field, or a call on one.
    fn record_text(&mut self, text: &Expression<'s>, fold: &Fold) -> Option<Text> {
        if let Form::Applied(name, argument) = &text.form {
            let (callee, argument) = (self.callee(name)?, self.record_text(argument, fold)?);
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
                let access = self.folded_access(text, &term, fold)?;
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

    /// In terms of the registers before the block.
    fn folded_access(
        &mut self,
        written: &Expression<'s>,
        term: &Term,
        fold: &Fold,
    ) -> Option<Access> {
        let mut access = self.access(written, term)?;
        if let Holder::Register(register) = access.holder {
            access.holder = match fold.register(register) {
                Value::Register(old) => Holder::Register(old),
                _ => Holder::Curr,
            };
        }
        Some(access)
    }

    fn arithmetic(
        &mut self,
        whole: &Expression<'s>,
        left: &Expression<'s>,
        operator: Operator,
        right: &Expression<'s>,
        fold: &Fold,
    ) -> Option<Reading> {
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
                let first = self.folded_access(left, &terms[0], fold);
                let (first, second) = first.zip(self.folded_access(right, &terms[1], fold))?;
                self.subtracted([&first, &second], Type::Number, span)?;
                return Some(Reading::Difference(first, second));
            }
            ([_, Term::Literal(literal)], Operator::Add | Operator::Subtract) if is_field(left) => {
                let access = self.folded_access(left, &terms[0], fold)?;
                let amount = self.literal(literal, &right.span)?.value;
                let help = match (self.type_of(access.field), amount) {
                    (Type::Number, Scalar::Number { value, .. }) => {
                        let sign = if operator == Operator::Add { 1 } else { -1 };
                        return Some(Reading::Sum(access, Decimal(sign * value.0)));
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
