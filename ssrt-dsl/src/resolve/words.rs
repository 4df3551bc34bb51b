//! Resolves words and their items.

use super::draft::CalleeSite;
use super::items::Callable;
use super::names::{listing, quoted, spelled};
use super::scope::{Scope, Term, Wanted};
use super::sides::Sides;
use crate::diagnostic::{Diagnostic, Span};
use crate::limits::{Budget, Exhausted};
use crate::model::{
    Call, CalleeId, Computed, Item, Text, Value, VariableId, WrittenItem, WrittenWord,
};
use crate::syntax::tree::{self, Form, Literal};

/// What a word or a statement belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Arm,
    End,
}

impl<'s> Scope<'_, 's> {
    /// The word, behind the content of `first`. Items that are at fault are left out, which can
    /// only hide other faults, never cause them.
    pub fn word(
        &mut self,
        first: Option<(VariableId, &Span)>,
        word: &tree::Word<'s>,
        place: Place,
    ) -> WrittenWord {
        let first = first.map(|(id, span)| (WrittenItem::Item(Item::Variable(id)), span.clone()));
        let items = word.items.iter().filter_map(|item| self.item(item, place));
        WrittenWord {
            items: first.into_iter().chain(items).collect(),
            span: word.span.clone(),
        }
    }

    /// The bytes of `begin [...];` or `finally [...];`, which is the `keyword`.
    pub fn constant_text(
        &mut self,
        keyword: &str,
        word: &tree::Word<'s>,
        size: &mut Budget,
    ) -> Result<Vec<u8>, Exhausted> {
        let mut bytes = Vec::new();
        if self.some_letter().is_some() {
            let help = "remove it: with alphabets, every value written comes from the input";
            self.misuse(
                &word.span,
                format!("`{keyword}` needs a transducer that writes bytes"),
                help,
            );
            return Ok(bytes);
        }
        for item in &word.items {
            match self.term(item, Wanted::Constant) {
                Term::Literal(Literal::String(string, _)) => {
                    size.spend(string.len())?;
                    bytes.extend_from_slice(&string);
                }
                Term::Literal(literal) => bytes.extend(self.byte(&literal, &item.span)),
                Term::Faulty => {}
                _ => {
                    let help = match keyword {
                        "begin" => "write strings, bytes and constants; nothing has been read yet",
                        _ => {
                            "write strings, bytes and constants; what a machine holds goes in its `end`"
                        }
                    };
                    self.misuse(
                        &item.span,
                        format!("`{keyword}` takes only constant text"),
                        help,
                    );
                }
            }
        }
        Ok(bytes)
    }

    fn item(&mut self, item: &tree::Expression<'s>, place: Place) -> Option<(WrittenItem, Span)> {
        let written = match (self.sides, &item.form) {
            (Sides::Bytes, _) => self.bytes_item(item)?,
            (Sides::Records { .. }, _) => self.record_item(item)?,
            (Sides::Alphabets { output, .. }, Form::Applied(letter, value)) => {
                let letter = self.letter("output letter", letter, output);
                let argument = self.argument(value);
                let symbol = WrittenItem::Item(Item::Symbol(letter?, argument?));
                return Some((symbol, value.span.clone()));
            }
            (Sides::Alphabets { .. }, _) => self.unlettered_item(item, place)?,
        };
        Some((written, item.span.clone()))
    }

    fn bytes_item(&mut self, item: &tree::Expression<'s>) -> Option<WrittenItem> {
        let value = match self.term(item, Wanted::Variable) {
            Term::Faulty => return None,
            Term::Variable(variable) => return Some(WrittenItem::Item(Item::Variable(variable))),
            Term::Capture(capture) => {
                return Some(WrittenItem::Item(Item::Text(Text::Capture(capture))));
            }
            Term::Counter(counter) => {
                self.counter_reads.insert(counter);
                return Some(WrittenItem::Item(Item::Count(counter, 0)));
            }
            Term::Literal(Literal::String(bytes, _)) => return Some(WrittenItem::String(bytes)),
            Term::Literal(literal) => {
                return Some(WrittenItem::String(
                    [self.byte(&literal, &item.span)?].into(),
                ));
            }
            Term::Regex => {
                let message = format!(
                    "`{}` is a regular expression, which is only matched",
                    self.text(&item.span)
                );
                self.misuse(
                    &item.span,
                    message,
                    "write `curr` for the text that the arm matched",
                );
                return None;
            }
            Term::Curr => Value::Curr,
            Term::Register(register) => {
                self.register_reads.direct.insert(register);
                Value::Register(register)
            }
            Term::Compound if matches!(item.form, Form::Applied(..)) => {
                return Some(WrittenItem::Item(Item::Text(self.text_of(item)?)));
            }
            Term::Compound => match self.computed(item)? {
                Computed::Literal(byte) => return Some(WrittenItem::String([byte].into())),
                computed => Value::Computed(self.intern_computed(computed)),
            },
        };
        Some(WrittenItem::Item(match value {
            Value::Curr if self.subject.pattern.is_some() => Item::Text(Text::Match),
            _ => Item::of(value),
        }))
    }

    /// A call, or what a call is given.
    fn text_of(&mut self, text: &tree::Expression<'s>) -> Option<Text> {
        if let Form::Applied(name, argument) = &text.form {
            let (callee, argument) = (self.callee(name)?, self.text_of(argument)?);
            let calls = &mut self.transducer.extensions.calls;
            return Some(Text::Call(
                self.interned.calls.id(Call { callee, argument }, calls),
            ));
        }
        let help = match self.term(text, Wanted::Capture) {
            Term::Curr => return Some(Text::Match),
            Term::Capture(capture) => return Some(Text::Capture(capture)),
            Term::Faulty => return None,
            Term::Variable(_) => {
                "nothing is read back from a variable; make the call as the text is put in"
            }
            Term::Literal(_) => "write the result itself, as a string",
            _ => "match the text with a pattern, and pass `curr` or a named group",
        };
        self.misuse(
            &text.span,
            "a call takes `curr`, a capture or another call",
            help,
        );
        None
    }

    pub fn callee(&mut self, name: &tree::Name<'s>) -> Option<CalleeId> {
        let transducers = &self.items.transducers;
        let (problem, help) = match transducers.get(name.text) {
            Some(callable @ (Callable::Own | Callable::BuiltIn)) => {
                let known = self.callee_ids.entry(name.text.to_owned());
                return Some(*known.or_insert_with(|| {
                    self.callees.push(CalleeSite {
                        name: name.text.to_owned(),
                        span: name.span.clone(),
                        built_in: callable == Callable::BuiltIn,
                    })
                }));
            }
            Some(Callable::Faulty) => return None,
            Some(Callable::NotBytes) => ("reads letters", "call a `bytes -> bytes` transducer"),
            Some(Callable::Ambiguous) => ("names several transducers", "give each its own name"),
            None => {
                let can_be_called = |other: &&str| {
                    matches!(
                        transducers.get(other),
                        Some(Callable::Own | Callable::BuiltIn)
                    ) && *other != self.transducer.name
                };
                let explain = |diagnostic: Diagnostic| {
                    let text = spelled(name.text);
                    let known = listing(transducers.names().filter(can_be_called));
                    let known = format!("the transducers to call are {known}");
                    diagnostic.note(known).help(match name.text {
                        "regex" if matches!(self.sides, Sides::Records { .. }) => {
                            "take that part in the alphabet, with `extract curr ~ regex(r\"(?<part>...)\");`, \
                             and write `curr.part`"
                                .to_owned()
                        }
                        "regex" => {
                            "a regular expression stands before `=>`; write `curr` for its match"
                                .to_owned()
                        }
                        _ => format!(
                            "add `transducer {text}: bytes -> bytes {{ ... }}` to this source; \
                             to write the text as it is, leave `{text}(...)` out"
                        ),
                    })
                };
                self.unknown.report_among(
                    ("transducer", name),
                    transducers,
                    can_be_called,
                    self.report,
                    explain,
                );
                return None;
            }
        };
        self.misuse(
            &name.span,
            format!("{} {problem}, so it cannot be called", quoted(name.text)),
            help,
        );
        None
    }

    /// An item other than `Letter(value)`, where the output has an alphabet.
    fn unlettered_item(
        &mut self,
        item: &tree::Expression<'s>,
        place: Place,
    ) -> Option<WrittenItem> {
        let term = self.term(item, Wanted::Variable);
        let (text, letter) = (self.text(&item.span), self.some_letter());
        let (message, help) = match term {
            Term::Faulty => return None,
            Term::Variable(variable) => return Some(WrittenItem::Item(Item::Variable(variable))),
            Term::Curr if place == Place::Arm => return Some(WrittenItem::Item(Item::Curr)),
            Term::Curr => (
                "at the end, `curr` is a value with no letter".to_owned(),
                format!("give it a letter, as in `{}(curr)`", letter?),
            ),
            Term::Register(_) => (
                format!("`{text}` is a register, which holds a value but no letter"),
                format!("give it a letter, as in `{}({text})`", letter?),
            ),
            Term::Counter(_) => (
                format!("`{text}` is a counter, whose digits can be written only as bytes"),
                "test it in a guard, and let the arms write different letters".to_owned(),
            ),
            Term::Compound if matches!(item.form, Form::Field(..)) => (
                "a Rust value is written whole".to_owned(),
                format!(
                    "write `{}(curr)` or a register, and take the field from the output",
                    letter?
                ),
            ),
            Term::Compound => (
                "with alphabets, values have no arithmetic".to_owned(),
                "separate the items of a word with commas".to_owned(),
            ),
            _ => (
                "with alphabets, every value written comes from the input".to_owned(),
                format!("write `{}(curr)`; constants need `bytes -> bytes`", letter?),
            ),
        };
        self.misuse(&item.span, message, help);
        None
    }

    /// What stands in `Letter(...)`.
    fn argument(&mut self, value: &tree::Expression<'s>) -> Option<Value> {
        match value.form {
            Form::Curr => Some(Value::Curr),
            Form::Named(_) => {
                let help = "a variable's symbols have their letters; write its name alone";
                Some(Value::Register(self.read_register(value, help)?))
            }
            Form::Field(..) if self.reads_rust() => {
                let help = "write `Letter(curr)` or `Letter(register)`, and take the field from the output";
                self.malformed(&value.span, "a Rust value is written whole", help);
                None
            }
            _ => {
                let help = "write `Letter(curr)` or `Letter(register)`";
                self.malformed(&value.span, "a value comes from the input", help);
                None
            }
        }
    }

    /// An output letter for examples. `None` if the sides are at fault, and no misuse is certain.
    pub fn some_letter(&self) -> Option<String> {
        match self.sides {
            Sides::Alphabets { output, .. } => Some(spelled(output.alphabet.letters.first()?)),
            Sides::Bytes | Sides::Records { .. } => None,
        }
    }
}
