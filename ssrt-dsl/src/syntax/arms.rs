//! Reads state blocks: arms, guards, statements and words.

use super::attributes::Place;
use super::tree::{
    Arm, End, Guard, Item, Letter, Pattern, Right, StateBlock, Statement, Value, Word,
};
use super::{Pair, Reader, Rule, child, children, span};
use crate::diagnostic::{Allowed, Diagnostic, Kind};
use crate::limits;
use crate::model::Rank;

impl<'s> Reader<'s, '_> {
    pub fn state_block(&mut self, state: Pair<'s>, allowed: Allowed) -> StateBlock<'s> {
        let mut block = StateBlock {
            names: Vec::new(),
            allowed,
            arms: Vec::new(),
            ends: Vec::new(),
            damaged: false,
        };
        for pair in state.into_inner() {
            match pair.as_rule() {
                Rule::name => block.names.push(self.name(&pair)),
                Rule::arm => {
                    let allowed = self.attributes(&pair, Place::Inner).allowed;
                    match children(pair.clone(), Rule::end_arm).next() {
                        Some(end) => block.ends.push(End {
                            span: span(&child(&end, Rule::kw_end)),
                            word: self.word(child(&end, Rule::word_of)),
                        }),
                        None => block.arms.push(self.arm(&pair, allowed)),
                    }
                }
                Rule::broken_arm => {
                    self.broken(&pair, Rule::arm);
                    block.damaged = true;
                }
                Rule::unclosed => self.unclosed(),
                _ => {}
            }
        }
        block
    }

    fn arm(&mut self, pair: &Pair<'s>, allowed: Allowed) -> Arm<'s> {
        let condition = child(pair, Rule::condition);
        let mut arm = Arm {
            span: span(&condition),
            allowed,
            rank: Rank::Plain,
            pattern: Pattern::Any,
            guard: Some(Guard::Constant(true)),
            target: None,
            statements: Vec::new(),
        };
        let mut rank_of_else = Rank::BareElse;
        let action = child(pair, Rule::action);
        for part in condition.into_inner().chain(action.into_inner()) {
            match part.as_rule() {
                Rule::pattern => {
                    arm.pattern = self.pattern(part);
                    rank_of_else = Rank::LetteredElse;
                }
                Rule::kw_else => arm.rank = rank_of_else,
                Rule::guard => arm.guard = self.guard(part, 0),
                Rule::target => arm.target = Some(self.name(&child(&part, Rule::name))),
                Rule::block => arm.statements = self.block(part),
                _ => {}
            }
        }
        arm
    }

    fn pattern(&mut self, pattern: Pair<'s>) -> Pattern<'s> {
        let letters = children(pattern, Rule::letter).map(|letter| self.letter(&letter));
        let letters: Vec<_> = letters.collect();
        if letters.is_empty() {
            Pattern::Any
        } else {
            Pattern::Letters(letters)
        }
    }

    fn letter(&mut self, letter: &Pair<'s>) -> Option<Letter<'s>> {
        let ends = children(letter.clone(), Rule::literal).map(|literal| self.byte(&literal));
        let ends: Vec<_> = ends.collect();
        match (ends.first(), ends.last()) {
            (Some(&first), Some(&last)) => Some(Letter::Bytes {
                first: first?,
                last: last?,
                span: span(letter),
            }),
            _ => Some(Letter::Named(self.name(&child(letter, Rule::name)))),
        }
    }

    fn guard(&mut self, guard: Pair<'s>, depth: usize) -> Option<Guard<'s>> {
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
            rule => Guard::Constant(rule == Rule::kw_true),
        };
        Some(negated_if(negations % 2 == 1, guard))
    }

    fn comparison(&mut self, comparison: Pair<'s>) -> Option<Guard<'s>> {
        let whole = span(&comparison);
        let parts: Vec<_> = comparison.into_inner().collect();
        let unequal = parts[1].as_rule() == Rule::unequal;
        match (self.value(&parts[0]), self.value(&parts[2])) {
            (Value::Curr(_), Value::Named(name)) | (Value::Named(name), Value::Curr(_)) => {
                Some(negated_if(unequal, Guard::Equal(name)))
            }
            _ => {
                let message = "a guard compares `curr`, the value being read, with a register";
                let help = "write `curr == register` or `curr != register`";
                self.error(&whole, message, help);
                None
            }
        }
    }

    fn block(&mut self, block: Pair<'s>) -> Vec<Option<Statement<'s>>> {
        let mut statements = Vec::new();
        for pair in block.into_inner() {
            match pair.as_rule() {
                Rule::statement => statements.push(self.statement(pair)),
                Rule::broken_statement => {
                    self.broken(&pair, Rule::statement);
                    statements.push(None);
                }
                Rule::unclosed => self.unclosed(),
                _ => {}
            }
        }
        statements
    }

    fn statement(&mut self, statement: Pair<'s>) -> Option<Statement<'s>> {
        self.attributes(&statement, Place::Inner);
        let (mut targets, mut rights) = (Vec::new(), Vec::new());
        for pair in statement.into_inner() {
            match pair.as_rule() {
                Rule::name => targets.push(self.name(&pair)),
                Rule::value => rights.push(self.right(&pair)),
                Rule::word_of => {
                    let mut word = self.word(pair);
                    let old = Item::Value(Value::Named(targets[0].clone()));
                    word.items.insert(0, old);
                    rights.push(Right::Word(word));
                }
                Rule::values => {
                    let values = children(pair.clone(), Rule::value);
                    rights.extend(values.map(|value| self.right(&value)));
                    if rights.len() != targets.len() {
                        let (left, right) = (targets.len(), rights.len());
                        let message = format!("the tuples differ in length: {left} and {right}");
                        let help = "give one value for each name, as in `(x, y) = ([y], [x]);`";
                        self.error(&span(&pair), message, help);
                        return None;
                    }
                }
                _ => {}
            }
        }
        Some(targets.into_iter().zip(rights).collect())
    }

    fn right(&mut self, value: &Pair<'s>) -> Right<'s> {
        match children(value.clone(), Rule::word_of).next() {
            Some(word) => Right::Word(self.word(word)),
            None => Right::Value(self.value(&child(value, Rule::name))),
        }
    }

    fn word(&mut self, word: Pair<'s>) -> Word<'s> {
        let span = span(&word);
        let items = children(word, Rule::item).filter_map(|item| self.item(item));
        let items = items.collect();
        Word { span, items }
    }

    fn item(&mut self, item: Pair<'s>) -> Option<Item<'s>> {
        let mut parts = item.into_inner();
        let first = parts.next()?;
        Some(match (first.as_rule(), parts.nth(1)) {
            (Rule::literal, _) => Item::Bytes(self.bytes(&first)?, span(&first)),
            (_, Some(argument)) => Item::Symbol(self.name(&first), self.value(&argument)),
            (_, None) => Item::Value(self.value(&first)),
        })
    }

    fn value(&mut self, name: &Pair<'s>) -> Value<'s> {
        match name.as_str() {
            "curr" => Value::Curr(span(name)),
            _ => Value::Named(self.name(name)),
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

fn negated_if(negated: bool, guard: Guard<'_>) -> Guard<'_> {
    if negated {
        Guard::Not(Box::new(guard))
    } else {
        guard
    }
}
