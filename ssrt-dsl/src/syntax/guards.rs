//! Reads guards, which are also the conditions of letters.

use super::tree::{Comparator, Comparison, Expression, Form, Guard, Literal};
use super::{Pair, Reader, Rule, child, children, span};
use crate::diagnostic::{Diagnostic, Kind};
use crate::limits;
use crate::model::Operator;

impl<'s> Reader<'s, '_> {
    pub fn guard(&mut self, guard: Pair<'s>, depth: usize) -> Option<Guard<'s>> {
        let any = children(guard, Rule::conjunction).map(|conjunction| {
            let all = children(conjunction, Rule::factor).map(|f| self.factor(f, depth));
            chain(all.collect(), Guard::All)
        });
        chain(any.collect(), Guard::Any)
    }

    fn factor(&mut self, factor: Pair<'s>, depth: usize) -> Option<Guard<'s>> {
        let negations = children(factor.clone(), Rule::not).count();
        let mut parts = factor.into_inner();
        let first = parts.peek()?;
        let body = parts.find(|part| !matches!(part.as_rule(), Rule::not | Rule::open_paren))?;
        // `!(` is one level, as a reader would count it.
        let depth = depth + negations.max(usize::from(body.as_rule() == Rule::guard));
        if depth > limits::GUARD_DEPTH {
            let most = limits::GUARD_DEPTH;
            let message = format!("this guard is past the nesting limit of {most} levels");
            let help = "remove needless parentheses and `!`: `a && b && c` needs none";
            let diagnostic = Diagnostic::new(Kind::Limit, &span(&first), message);
            self.report.push(diagnostic.help(help));
            return None;
        }
        let guard = match body.as_rule() {
            Rule::guard => self.guard(body, depth)?,
            Rule::comparison => self.comparison(body)?,
            Rule::search => Guard::Search(Box::new(self.search(body)?)),
            Rule::presence => Guard::Has(self.access(child(&body, Rule::access))?),
            rule => Guard::Constant(rule == Rule::kw_true),
        };
        Some(match negations % 2 {
            1 => Guard::Not(Box::new(guard)),
            _ => guard,
        })
    }

    fn comparison(&mut self, comparison: Pair<'s>) -> Option<Guard<'s>> {
        let mut parts = comparison.into_inner();
        let (left, operator, right) = (parts.next()?, parts.next()?, parts.next()?);
        let comparator = match operator.as_str() {
            "==" => Comparator::Equal,
            "!=" => Comparator::Unequal,
            "<" => Comparator::Less,
            "<=" => Comparator::LessOrEqual,
            ">" => Comparator::Greater,
            _ => Comparator::GreaterOrEqual,
        };
        let (left, right) = (self.comparand(left), self.comparand(right));
        Some(Guard::Compare(Box::new(Comparison {
            left: left?,
            comparator,
            operator: span(&operator),
            right: right?,
        })))
    }

    /// One operand, or two with a sign between them.
    fn comparand(&mut self, comparand: Pair<'s>) -> Option<Expression<'s>> {
        let span = span(&comparand);
        let is_paren =
            |part: &Pair<'_>| matches!(part.as_rule(), Rule::open_sum | Rule::close_paren);
        let mut parts = comparand.into_inner().filter(|part| !is_paren(part));
        let first = self.compared(parts.next()?);
        let Some(sign) = parts.next() else {
            return first;
        };
        let second = self.compared(parts.next()?);
        let operator = Operator::of(sign.as_str())?;
        let form = Form::Binary(Box::new(first?), operator, Box::new(second?));
        Some(Expression { span, form })
    }

    fn compared(&mut self, operand: Pair<'s>) -> Option<Expression<'s>> {
        match operand.as_rule() {
            Rule::access => self.access(operand),
            rule @ (Rule::kw_true | Rule::kw_false) => Some(Expression {
                span: span(&operand),
                form: Form::Literal(Literal::Bool(rule == Rule::kw_true)),
            }),
            _ => self.named_term(&operand),
        }
    }
}

fn chain<'s>(
    parts: Vec<Option<Guard<'s>>>,
    join: fn(Vec<Guard<'s>>) -> Guard<'s>,
) -> Option<Guard<'s>> {
    let mut parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
    match parts.len() {
        1 => parts.pop(),
        _ => Some(join(parts)),
    }
}
