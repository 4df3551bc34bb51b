//! Resolves computed bytes, and checks that no index passes the end of its string.

use std::sync::Arc;

use super::names::quoted;
use super::scope::{Scope, Term, Wanted};
use crate::diagnostic::{Diagnostic, Kind, Span};
use crate::limits;
use crate::model::{Computed, ComputedId, LetterSet, Operand, Operator, byte_literal};
use crate::syntax::tree::{self, Form, Literal};

impl<'s> Scope<'_, 's> {
    pub fn computed(&mut self, expression: &tree::Expression<'s>) -> Option<Computed> {
        Some(self.as_written(expression)?.evaluated_if_constant())
    }

    pub fn intern_computed(&mut self, computed: Computed) -> ComputedId {
        self.interned
            .computed
            .id(computed, &mut self.transducer.extensions.computed)
    }

    fn as_written(&mut self, expression: &tree::Expression<'s>) -> Option<Computed> {
        let span = &expression.span;
        match &expression.form {
            Form::Binary(left, operator, right) => self.binary(left, *operator, right),
            Form::Index(string, index) => self.index(string, index),
            _ => match self.term(expression, Wanted::Register) {
                Term::Literal(literal) => self.byte(&literal, span).map(Computed::Literal),
                term => self.operand(term, span).map(Computed::Operand),
            },
        }
    }

    fn operand(&mut self, term: Term, span: &Span) -> Option<Operand> {
        let text = self.text(span);
        let (what, help) = match term {
            Term::Faulty => return None,
            Term::Curr => {
                return self
                    .one_byte_curr(span, "used as a byte")
                    .map(|()| Operand::Curr);
            }
            Term::Register(register) => {
                self.register_reads.direct.insert(register);
                return Some(Operand::Register(register));
            }
            Term::Capture(capture) if self.bytes_of(Operand::Capture(capture)).is_some() => {
                return Some(Operand::Capture(capture));
            }
            Term::Capture(_) => (
                "is not always exactly one byte",
                "capture one byte in every match, as `(?<digit>\\d)` does; \
                 to change each byte of a longer text, call a transducer on it"
                    .to_owned(),
            ),
            Term::Variable(_) => (
                "is a variable, and only single bytes have arithmetic",
                format!("to join texts, separate them with commas: `[{text}, ...]`"),
            ),
            Term::Counter(_) => (
                "is a counter, not a byte",
                format!("change it with `{text} += 1;`, and write its digits with `[{text}]`"),
            ),
            _ => (
                "is a text, and only single bytes have arithmetic",
                "to join texts, separate them with commas; a single byte is written `'a'`"
                    .to_owned(),
            ),
        };
        self.misuse(span, format!("`{text}` {what}"), help);
        None
    }

    fn binary(
        &mut self,
        left: &tree::Expression<'s>,
        operator: Operator,
        right: &tree::Expression<'s>,
    ) -> Option<Computed> {
        for side in [left, right] {
            if let Form::Literal(text @ Literal::String(..)) = &side.form {
                self.operand(Term::Literal(text.clone()), &side.span)?;
            }
        }
        let (first, second) = (self.as_written(left)?, self.as_written(right)?);
        let is_shift = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
        if is_shift && !matches!(second, Computed::Literal(0..8)) {
            let message = format!(
                "a shift is by a literal from 0 to 7, not `{}`",
                self.text(&right.span)
            );
            let help = "a byte has 8 bits; note that `a << 1 + b` is `a << (1 + b)`, as in Rust";
            self.report
                .push(Diagnostic::new(Kind::Range, &right.span, message).help(help));
            return None;
        }
        Some(Computed::binary(first, operator, second))
    }

    fn index(
        &mut self,
        string: &tree::Expression<'s>,
        index: &tree::Expression<'s>,
    ) -> Option<Computed> {
        let bytes = match self.term(string, Wanted::Constant) {
            Term::Literal(Literal::String(bytes, _)) => bytes,
            Term::Faulty => return None,
            _ => {
                let message = format!(
                    "`{}` is not a constant string, so it has no index",
                    self.text(&string.span)
                );
                let help = "for a part of the match, give that part a name: `(?<first>.)`";
                self.misuse(&string.span, message, help);
                return None;
            }
        };
        // An index is a byte, and reaches no further.
        let bytes: Arc<[u8]> = bytes[..bytes.len().min(256)].into();
        let computed = self.as_written(index)?;
        if let Err(diagnostic) = self.check_range(&computed, bytes.len(), &index.span) {
            self.report.push(*diagnostic);
            return None;
        }
        if matches!(string.form, Form::Named(_)) {
            let name = self.source[string.span.clone()].to_owned();
            self.transducer
                .extensions
                .string_names
                .insert(Arc::clone(&bytes), name);
        }
        Some(Computed::Index(bytes, Box::new(computed)))
    }

    /// The bytes that an operand ranges over, if it is always one byte.
    fn bytes_of(&self, operand: Operand) -> Option<LetterSet> {
        match operand {
            Operand::Curr => self.subject.byte.clone(),
            Operand::Register(_) => Some(LetterSet::all(256)),
            Operand::Capture(capture) => {
                self.transducer.extensions.patterns[self.subject.pattern?].only_byte_of(capture)
            }
        }
    }

    fn check_range(
        &mut self,
        index: &Computed,
        length: usize,
        span: &Span,
    ) -> Result<(), Box<Diagnostic>> {
        let operands = index.operands();
        if operands.len() > 2 {
            let message = "an index can name at most two different operands";
            let help = "compute a part of it in a register first, and mask that: `TABLE[r & 63]`";
            return Err(Diagnostic::new(Kind::Range, span, message)
                .help(help)
                .into());
        }
        if usize::from(upper_bound(index)) < length {
            return Ok(());
        }
        let [firsts, seconds] = [0, 1].map(|place| match operands.get(place) {
            Some(&operand) => {
                let bytes = self.bytes_of(operand).unwrap_or_default();
                bytes.iter().map(|letter| letter.0 as u8).collect()
            }
            None => vec![0],
        });
        let steps = firsts.len() * seconds.len() * (index.operations() + 1);
        if self.items.index_steps.spend(steps).is_err() {
            let most = limits::grouped(limits::INDEX_STEPS);
            let message =
                format!("this index is past the index check limit of {most} steps a source");
            let help = "end it with a mask that fits the string, as in `TABLE[(a + b) & 15]`";
            return Err(Diagnostic::new(Kind::Limit, span, message)
                .help(help)
                .into());
        }
        for values in firsts
            .iter()
            .flat_map(|&first| seconds.iter().map(move |&second| [first, second]))
        {
            let value = |operand| values[usize::from(operand != operands[0])];
            if let Some(at) = index
                .evaluate(&value)
                .filter(|&at| usize::from(at) >= length)
            {
                let example = operands.iter().zip(values).map(|(&operand, value)| {
                    format!(
                        "{} is `{}`",
                        self.operand_name(operand),
                        byte_literal(value)
                    )
                });
                return Err(past_the_end(span, at, length, &example.collect::<Vec<_>>()).into());
            }
        }
        Ok(())
    }

    fn operand_name(&self, operand: Operand) -> String {
        match (operand, self.subject.pattern) {
            (Operand::Register(register), _) => quoted(&self.transducer.registers[register]),
            (Operand::Capture(capture), Some(pattern)) => {
                quoted(&self.transducer.extensions.patterns[pattern].captures[capture])
            }
            _ => "`curr`".to_owned(),
        }
    }
}

/// No value is greater. It settles masks and shifts without trying each byte.
fn upper_bound(computed: &Computed) -> u8 {
    match computed {
        Computed::Literal(byte) => *byte,
        Computed::Operand(_) => u8::MAX,
        Computed::Index(string, _) => string.iter().copied().max().unwrap_or(0),
        Computed::Binary(left, operator, right) => {
            let (left, right) = (upper_bound(left), upper_bound(right));
            match operator {
                Operator::And => left.min(right),
                Operator::ShiftRight => left >> right,
                Operator::ShiftLeft => left.saturating_mul(1 << right),
                Operator::Multiply => left.saturating_mul(right),
                Operator::Add | Operator::Or | Operator::Xor => left.saturating_add(right),
                Operator::Subtract => u8::MAX,
            }
        }
    }
}

fn past_the_end(span: &Span, index: u8, length: usize, example: &[String]) -> Diagnostic {
    let message = format!("this index can be {index}, past the end of a string of length {length}");
    let mut diagnostic = Diagnostic::new(Kind::Range, span, message);
    if !example.is_empty() {
        diagnostic = diagnostic.note(format!("it is {index} when {}", example.join(" and ")));
    }
    diagnostic.help(if length.is_power_of_two() {
        format!(
            "mask it with `& {}`, or let the pattern take fewer bytes",
            length - 1
        )
    } else {
        "make the string longer, mask the index with `&`, or let the pattern take fewer bytes"
            .to_owned()
    })
}
