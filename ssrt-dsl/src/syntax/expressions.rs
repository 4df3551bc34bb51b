//! Reads what stands for a value or a text: names, literals, calls and arithmetic on bytes.

use super::tree::{Expression, Form};
use super::{Pair, Reader, Rule, amounts, span};
use crate::diagnostic::{Diagnostic, Kind, Span};
use crate::limits;
use crate::model::Operator;

impl<'s> Reader<'s, '_> {
    pub fn item(&mut self, item: Pair<'s>) -> Option<Expression<'s>> {
        // A chain of operators makes a tree as deep as the chain is long.
        let parts = item.clone().into_inner().flatten();
        let operators = parts.filter(|part| part.as_rule() == Rule::arithmetic);
        if operators.count() > limits::COMPUTED_SIZE {
            self.report.push(too_many_operations(&span(&item)));
            return None;
        }
        self.chain(item)
    }

    /// Operands with operators between them, by Rust's precedence.
    fn chain(&mut self, item: Pair<'s>) -> Option<Expression<'s>> {
        let mut waiting: Vec<(Expression<'s>, Operator)> = Vec::new();
        let mut parts = item.into_inner();
        loop {
            let mut right = self.operand(parts.next()?)?;
            let next = parts.next().and_then(|part| Operator::of(part.as_str()));
            let binds_first = |(_, earlier): &mut (_, Operator)| {
                next.is_none_or(|next| earlier.precedence() >= next.precedence())
            };
            while let Some((left, operator)) = waiting.pop_if(binds_first) {
                right = Expression {
                    span: left.span.start..right.span.end,
                    form: Form::Binary(Box::new(left), operator, Box::new(right)),
                };
            }
            match next {
                Some(operator) => waiting.push((right, operator)),
                None => return Some(right),
            }
        }
    }

    fn operand(&mut self, operand: Pair<'s>) -> Option<Expression<'s>> {
        let span = span(&operand);
        let mut parts = operand.clone().into_inner();
        let first = parts.next()?;
        let form = match parts.next() {
            None => return self.term(&first),
            Some(second) => match second.as_rule() {
                Rule::dot => return self.access(operand),
                Rule::open_call => {
                    Form::Applied(self.name(&first), Box::new(self.chain(parts.next()?)?))
                }
                Rule::open_index => {
                    let (string, index) = (self.term(&first), self.chain(parts.next()?));
                    Form::Index(Box::new(string?), Box::new(index?))
                }
                _ => self.chain(second)?.form,
            },
        };
        Some(Expression { span, form })
    }

    /// `curr` or a name, and any field after it.
    pub fn access(&mut self, access: Pair<'s>) -> Option<Expression<'s>> {
        let mut parts = access.clone().into_inner();
        let holder = self.term(&parts.next()?)?;
        if parts.next().is_none() {
            return Some(holder);
        }
        Some(Expression {
            span: span(&access),
            form: Form::Field(Box::new(holder), self.field_path(access)),
        })
    }

    /// `curr`, or what [`Self::named_term`] reads.
    pub fn term(&mut self, term: &Pair<'s>) -> Option<Expression<'s>> {
        if term.as_str() != "curr" {
            return self.named_term(term);
        }
        let (span, form) = (span(term), Form::Curr);
        Some(Expression { span, form })
    }

    /// A name, a literal or a `regex(...)`.
    pub fn named_term(&mut self, term: &Pair<'s>) -> Option<Expression<'s>> {
        let form = match term.as_rule() {
            Rule::literal => Form::Literal(self.literal(term)?),
            Rule::signed => {
                let size = self.literal(&term.clone().into_inner().nth(1)?)?;
                let signed = amounts::signed(term.as_str().starts_with('-'), &size);
                if signed.is_none() {
                    self.error(&span(term), "only a number has a sign", "remove the sign");
                }
                Form::Literal(signed?)
            }
            Rule::regex => {
                let text = term.clone().into_inner().nth(2)?;
                Form::Regex(Box::new(self.named_term(&text)?))
            }
            _ => Form::Named(self.name(term)),
        };
        let span = span(term);
        Some(Expression { span, form })
    }
}

pub fn too_many_operations(span: &Span) -> Diagnostic {
    let most = limits::COMPUTED_SIZE;
    let message = format!("this computed byte is past the limit of {most} operations");
    Diagnostic::new(Kind::Limit, span, message)
        .note("a register counts as what the block has stored in it so far")
        .help("look the result up in a string, as in `TABLE[curr]`")
}
