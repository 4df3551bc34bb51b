//! Resolves the tests of fields and order, which need an input alphabet with `for` or `from`.

use std::sync::Arc;

use super::field_types::Type;
use super::scope::{Scope, Term, Wanted};
use crate::diagnostic::{Span, brief};
use crate::model::{
    Access, Comparand, Comparison, Guard, Holder, Literal, Operator, Relation, Scalar, Test,
    calendar,
};
use crate::syntax::tree::{self, Comparator, Expression, Form};

/// One side of a comparison.
enum Side {
    Access(Access),
    Difference(Access, Access),
    Literal(Literal),
}

impl Side {
    fn starts_with_curr(&self) -> bool {
        matches!(self, Self::Access(first) | Self::Difference(first, _) if first.holder == Holder::Curr)
    }
}

impl<'s> Scope<'_, 's> {
    /// `terms` are what its two sides have been found to be.
    pub fn compare_values(
        &mut self,
        written: &tree::Comparison<'s>,
        terms: [Term; 2],
    ) -> Option<Guard> {
        let span = written.span();
        let left = self.side(&written.left, &terms[0], written);
        let right = self.side(&written.right, &terms[1], written);
        let (mut left, mut right, mut comparator) = (left?, right?, written.comparator);
        if !left.starts_with_curr() {
            (left, right, comparator) = (right, left, comparator.mirrored());
        }
        let (left, minus, right) = match (left, right) {
            (left, right) if !left.starts_with_curr() => {
                return self.lacks_curr([left, right], &span);
            }
            (Side::Access(left), Side::Access(right)) => (left, None, Comparand::Access(right)),
            (Side::Access(left), Side::Literal(right)) => (left, None, Comparand::Literal(right)),
            (Side::Difference(left, minus), Side::Literal(right)) => {
                (left, Some(minus), Comparand::Literal(right))
            }
            _ => return self.unbounded_difference(&span),
        };
        let mut comparison = Comparison {
            left,
            minus,
            relation: relation(comparator),
            right,
            written: self.tokens([&written.operator]),
        };
        self.check_types(&mut comparison, &span)?;
        let guard = match (
            &comparison.right,
            comparison.left.field,
            comparison.relation,
        ) {
            (
                Comparand::Access(Access {
                    holder: Holder::Register(register),
                    field: None,
                    ..
                }),
                None,
                Relation::Equal,
            ) => {
                let first = &mut self.transducer.extensions.first_equality;
                if first.0.is_empty() {
                    first.clone_from(&comparison.written);
                }
                Guard::Equal(*register)
            }
            _ => Guard::Test(Arc::new(Test::Compare(comparison))),
        };
        Some(if comparator == Comparator::Unequal {
            guard.opposite()
        } else {
            guard
        })
    }

    pub fn presence(&mut self, field: &Expression<'s>) -> Option<Guard> {
        self.expect_fields(&field.span, "`has`")?;
        let term = self.term(field, Wanted::Register);
        let access = self.access(field, &term)?;
        let (message, help) = match access.field {
            _ if self.reads_rust() => (
                "`has` is only for records of text",
                "a Rust value has all its fields; give the values that hold `None` a letter of their own".to_owned(),
            ),
            None => (
                "`has` takes a field",
                format!("name one that is always there, as in `has({}.id)`", self.text(&field.span)),
            ),
            Some(_) => return Some(Guard::Test(Arc::new(Test::Has(access)))),
        };
        self.malformed(&field.span, message, help);
        None
    }

    fn side(
        &mut self,
        side: &Expression<'s>,
        term: &Term,
        whole: &tree::Comparison<'s>,
    ) -> Option<Side> {
        if let Term::Literal(literal) = term {
            return self.literal(literal, &side.span).map(Side::Literal);
        }
        if let Term::Regex = term {
            let help = match self.reads_rust() {
                true => "search the text in Rust, and give such values a letter of their own",
                false => "search with `~` in a letter's condition: `Letter if curr ~ PATTERN`",
            };
            self.malformed(&side.span, "a regular expression cannot be compared", help);
            return None;
        }
        let Form::Binary(left, operator, right) = &side.form else {
            return self.access(side, term).map(Side::Access);
        };
        let terms = [left, right].map(|part| self.term(part, Wanted::Register));
        if *operator == Operator::Subtract
            && !terms.iter().any(|term| matches!(term, Term::Literal(_)))
        {
            let (left, right) = (self.access(left, &terms[0]), self.access(right, &terms[1]));
            return Some(Side::Difference(left?, right?));
        }
        let help = match (&terms[1], whole.left.span != side.span) {
            (Term::Literal(_), true) if matches!(whole.left.form, Form::Field(..)) => format!(
                "write `{} - {} {} {}{}`",
                self.text(&whole.left.span),
                self.text(&left.span),
                self.text(&whole.operator),
                if *operator == Operator::Subtract {
                    "-"
                } else {
                    ""
                },
                self.text(&right.span)
            ),
            _ => {
                "compare a difference with a literal, as in `curr.at - first.at <= 60s`".to_owned()
            }
        };
        let message = "the only arithmetic in a guard is one field minus another";
        self.malformed(&side.span, message, help);
        None
    }

    /// As it is written. What stands beside it may yet make it a text or a time.
    pub fn literal(&mut self, literal: &tree::Literal, span: &Span) -> Option<Literal> {
        let value = match *literal {
            tree::Literal::Integer(whole) => Scalar::Number {
                value: whole.into(),
                has_point: false,
            },
            tree::Literal::Number { value, has_point } => Scalar::Number { value, has_point },
            tree::Literal::Duration(seconds) => Scalar::Duration(seconds),
            tree::Literal::Bool(value) if self.reads_rust() => Scalar::Bool(value),
            tree::Literal::Bool(value) => Scalar::Text(value.to_string().as_bytes().into()),
            tree::Literal::String(ref bytes, _) if str::from_utf8(bytes).is_ok() => {
                Scalar::Text(Arc::clone(bytes))
            }
            tree::Literal::String(..) => {
                self.mistyped(
                    span,
                    "this string is not UTF-8, as fields are",
                    "write its characters",
                );
                return None;
            }
            tree::Literal::Byte(byte) => {
                let help = format!(
                    "write the string `\"{}\"`, or the number `{byte}`",
                    byte.escape_ascii()
                );
                self.mistyped(span, "a field is not compared with a byte", help);
                return None;
            }
        };
        let written = self.tokens([span]);
        Some(Literal { value, written })
    }

    fn lacks_curr(&mut self, sides: [Side; 2], span: &Span) -> Option<Guard> {
        let backwards = sides.iter().find_map(|side| match side {
            Side::Difference(first, second) if second.holder == Holder::Curr => {
                Some((first, second))
            }
            _ => None,
        });
        let (message, help) = match backwards {
            Some((first, second)) => (
                "a difference starts with a field of `curr`",
                format!(
                    "write `{} - {}`, and turn the comparison and the literal's sign round",
                    self.show_access(second),
                    self.show_access(first)
                ),
            ),
            None => (
                "one side of a comparison is `curr` or its field",
                "test the value when it is read, and remember the answer in a state".to_owned(),
            ),
        };
        self.malformed(span, message, help);
        None
    }

    fn unbounded_difference<T>(&mut self, span: &Span) -> Option<T> {
        let message = "a difference is compared with a number or a duration";
        self.mistyped(
            span,
            message,
            "write a literal, as in `curr.at - first.at <= 60s`",
        );
        None
    }

    /// Also reads a string that stands beside a time.
    fn check_types(&mut self, comparison: &mut Comparison, span: &Span) -> Option<()> {
        let left = &comparison.left;
        match (&comparison.minus, &mut comparison.right) {
            (Some(minus), Comparand::Literal(bound)) => {
                return self.check_difference([left, minus], &bound.value, span);
            }
            _ if self.reads_rust() => return Some(()),
            (_, Comparand::Access(right)) => drop(self.common_type(left, right, span)?),
            (_, Comparand::Literal(literal)) => self.fit_literal(left, &mut literal.value, span)?,
        }
        let right = match &comparison.right {
            Comparand::Access(right) => Some(right),
            Comparand::Literal(_) => None,
        };
        let undeclared = [left]
            .into_iter()
            .chain(right)
            .find(|side| self.is_undeclared(side.field));
        let Some(side) = undeclared.filter(|_| comparison.relation != Relation::Equal) else {
            return Some(());
        };
        let message = format!(
            "`{}` has no declared type, so it has no order",
            self.show_access(side)
        );
        let help = match &comparison.right {
            Comparand::Access(_) => {
                let declare = self.to_declare(side.field, Type::Number);
                format!("{declare}; or declare it as `time`, or as `text` to order it by bytes")
            }
            Comparand::Literal(_) => {
                let declare = self.to_declare(side.field, Type::Text);
                format!("{declare}, to order it by bytes; or declare it as `time`")
            }
        };
        self.mistyped(span, message, help);
        None
    }

    fn check_difference(&mut self, sides: [&Access; 2], bound: &Scalar, span: &Span) -> Option<()> {
        let wanted = match bound {
            Scalar::Number { .. } => Type::Number,
            Scalar::Duration(_) => Type::Time,
            _ => return self.unbounded_difference(span),
        };
        if self.reads_rust() || self.subtracted(sides, wanted, span)? == wanted {
            return Some(());
        }
        let (message, help) = match wanted {
            Type::Number => (
                "the difference of two times is a duration, not a number",
                "give the number a unit: `ms`, `s`, `m`, `h` or `d`",
            ),
            _ => (
                "the difference of two numbers is a number, not a duration",
                "leave the unit out; or, for seconds since 1970, declare the field as `time(\"%s\")`",
            ),
        };
        self.mistyped(span, message, help);
        None
    }

    fn fit_literal(&mut self, access: &Access, value: &mut Scalar, span: &Span) -> Option<()> {
        let own = self.type_of(access.field);
        let (other, help) = match (own, &*value) {
            (Type::Text, Scalar::Text(_)) | (Type::Number, Scalar::Number { .. }) => return Some(()),
            (Type::Time, Scalar::Text(text)) => match str::from_utf8(text).ok().and_then(calendar::parse) {
                Some(time) => {
                    *value = Scalar::Time(time);
                    self.check_dated(access, span);
                    return Some(());
                }
                None => (
                    "not one",
                    "whatever the field's format, write RFC 3339: `\"2024-05-01T12:00:00Z\"` or `\"2024-05-01\"`".to_owned(),
                ),
            },
            (_, Scalar::Duration(_)) => (
                "a duration",
                "compare a duration with a difference of times: `curr.at - first.at <= 60s`".to_owned(),
            ),
            (Type::Text, _) => (
                "a number",
                format!("{}; or, for just this text, write `\"{value}\"`", self.to_declare(access.field, Type::Number)),
            ),
            (Type::Number, _) => (
                "text",
                "write a number, with no quotes; one that is empty or `-` is absent, which `has` tests".to_owned(),
            ),
            (Type::Time, _) => ("a number", "write a time as a string: `\"2024-05-01T12:00:00Z\"`".to_owned()),
        };
        let (name, shown) = (self.show_access(access), brief(&value.to_string()));
        let message = format!(
            "`{name}` is {}, but `{shown}` is {other}",
            own.description()
        );
        self.mistyped(span, message, help);
        None
    }
}

fn relation(comparator: Comparator) -> Relation {
    match comparator {
        Comparator::Equal | Comparator::Unequal => Relation::Equal,
        Comparator::Less => Relation::Less,
        Comparator::LessOrEqual => Relation::LessOrEqual,
        Comparator::Greater => Relation::Greater,
        Comparator::GreaterOrEqual => Relation::GreaterOrEqual,
    }
}
