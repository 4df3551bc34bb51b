//! Resolves `key`, `clock`, and what is special to an `after` arm.

use std::sync::Arc;

use super::field_types::Type;
use super::scope::{Scope, Term, Wanted};
use crate::diagnostic::{Span, brief};
use crate::lower::Uses;
use crate::model::{Guard, Literal, Scalar};
use crate::syntax::tree::{self, Expression, FieldPath};

impl<'s> Scope<'_, 's> {
    pub fn declare_key(&mut self, paths: &[FieldPath<'s>]) -> Option<()> {
        self.expect_fields(&paths.first()?.span(), "`key`")?;
        for path in paths {
            let Some(name) = self.field_name(path) else {
                continue;
            };
            if self.transducer.extensions.key.contains(&name) {
                let message = format!("`{}` is in the key twice", brief(&path.name()));
                self.misuse(&path.span(), message, "remove one");
            } else {
                self.transducer.extensions.key.push(name);
            }
        }
        Some(())
    }

    pub fn declare_clock(&mut self, path: &FieldPath<'s>) -> Option<()> {
        self.expect_fields(&path.span(), "`clock`")?;
        let name = self.field_name(path)?;
        if !self.reads_rust() && self.type_of(Some(name.field)) == Type::Text {
            let message = format!(
                "a clock is a number or a time, but `{}` is text",
                brief(&path.name())
            );
            let declare = self.to_declare(Some(name.field), Type::Time);
            let help = format!("{declare}; or declare it as `time(\"FORMAT\")` or `number`");
            self.mistyped(&path.span(), message, help);
            return None;
        }
        self.transducer.extensions.clock = Some(name);
        Some(())
    }

    /// `names_clock` is whether the transducer has, or may have, a `clock` line.
    pub fn duration(
        &mut self,
        written: &Expression<'s>,
        names_clock: bool,
    ) -> Option<Arc<Literal>> {
        let span = &written.span;
        if !names_clock {
            self.expect_fields(span, "`after`")?;
            let help = "above the first state, name the field that has the time: `clock at;`";
            self.misuse(span, "`after` needs a clock", help);
            return None;
        }
        let clock = self.transducer.extensions.clock.as_ref()?.field;
        let literal = match self.term(written, Wanted::Constant) {
            Term::Faulty => return None,
            Term::Literal(
                literal @ (tree::Literal::Integer(_)
                | tree::Literal::Number { .. }
                | tree::Literal::Duration(_)),
            ) => self.literal(&literal, span),
            _ => None,
        };
        let is_positive =
            |literal: &Literal| literal.value.decimal().is_some_and(|size| size.0 > 0);
        let Some(literal) = literal.filter(is_positive) else {
            let help = "write `after 60s`, or `after 60` if the clock is a number";
            self.mistyped(span, "`after` takes a positive literal", help);
            return None;
        };
        let name = brief(&self.fields.fields[clock].name);
        let (message, help) = match (self.type_of(Some(clock)), &literal.value) {
            (Type::Time, Scalar::Number { .. }) => (
                format!("the clock `{name}` is a time, so a duration needs a unit"),
                "add `ms`, `s`, `m`, `h` or `d`, as in `after 60s`",
            ),
            (Type::Number, Scalar::Duration(_)) => (
                format!("the clock `{name}` is a number, so a duration has no unit"),
                "write it in the field's own unit; or, for seconds since 1970, declare the field as `time(\"%s\")`",
            ),
            _ => return Some(Arc::new(literal)),
        };
        self.mistyped(span, message, help);
        None
    }

    /// The guard of the `after` arm at `span`, if it tests only counters.
    pub fn timer_guard(&mut self, guard: Guard, span: &Span) -> Option<Guard> {
        if guard
            .leaves()
            .iter()
            .all(|leaf| matches!(leaf, Guard::Count(_)))
        {
            return Some(guard);
        }
        let help =
            "test the record when it is read, and remember the answer in a state or a counter";
        self.misuse(span, "an `after` arm can test only counters", help);
        None
    }

    /// Checks that the blocks with these `uses` have no `curr`, since their `place` reads no record.
    /// Returns whether that is so.
    pub fn check_no_curr(&mut self, uses: &[Uses], place: &str) -> bool {
        let extensions = &self.transducer.extensions;
        let mut values = uses.iter().flat_map(|uses| &uses.values);
        let written = values.find(|(item, _)| extensions.reads_curr(*item));
        let other = uses.iter().find_map(|uses| uses.curr.as_ref());
        let Some(span) = written.map(|(_, span)| span).or(other) else {
            return true;
        };
        let item = self
            .some_letter()
            .map_or("last".to_owned(), |letter| format!("{letter}(last)"));
        let help = format!(
            "keep the record in a register when it is read, with `last = curr;`, and write `{item}` here"
        );
        self.misuse(
            span,
            format!("{place} reads no record, so it has no `curr`"),
            help,
        );
        false
    }
}
