//! Reads state blocks: arms, guards, statements and words.

use super::attributes::Place;
use super::tree::{
    Arm, Case, End, Guard, Letter, Output, Pattern, Right, StateBlock, Statement, Statements, Word,
};
use super::{Pair, Reader, Rule, child, children, span};
use crate::diagnostic::Allowed;
use crate::model::Rank;

impl<'s> Reader<'s, '_> {
    pub fn state_block(&mut self, state: Pair<'s>, allowed: Allowed) -> StateBlock<'s> {
        let is_for_all = children(state.clone(), Rule::name)
            .map(|name| name.as_str())
            .eq(["_"]);
        let mut block = StateBlock {
            span: span(&child(&state, Rule::name)),
            names: Vec::new(),
            allowed,
            arms: Vec::new(),
            ends: Vec::new(),
            damaged: false,
        };
        for pair in state.into_inner() {
            match pair.as_rule() {
                Rule::name if !is_for_all => block.names.push(self.name(&pair)),
                Rule::arm => {
                    let allowed = self.attributes(&pair, Place::Inner).allowed;
                    match children(pair.clone(), Rule::end_arm).next() {
                        Some(end) => block.ends.push(End {
                            span: span(&child(&end, Rule::kw_end)),
                            output: match children(end.clone(), Rule::block).next() {
                                Some(block) => Output::Block(self.block(block)),
                                None => Output::Word(self.word(child(&end, Rule::word_of))),
                            },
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
                Rule::after => {
                    let duration = part.into_inner().nth(1);
                    arm.pattern = Pattern::After(duration.and_then(|term| self.named_term(&term)));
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
        let mut ends = Vec::new();
        for part in letter.clone().into_inner() {
            if part.as_rule() != Rule::through {
                ends.push(self.named_term(&part));
            }
        }
        let last = ends.pop()??;
        Some(match ends.pop() {
            Some(first) => Letter::Range(first?, last),
            None => Letter::One(last),
        })
    }

    fn block(&mut self, block: Pair<'s>) -> Statements<'s> {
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
        let (mut targets, mut rights, mut adds) = (Vec::new(), Vec::new(), false);
        for pair in statement.into_inner() {
            match pair.as_rule() {
                Rule::choice => return Some(self.choice(pair)),
                Rule::goto => return Some(Statement::Goto(self.name(&child(&pair, Rule::name)))),
                Rule::name => targets.push(self.name(&pair)),
                Rule::append => adds = true,
                Rule::word_of if !adds => return Some(Statement::Emit(self.word(pair))),
                Rule::value | Rule::word_of | Rule::item => rights.push(self.right(pair)),
                Rule::values => {
                    let values = children(pair.clone(), Rule::value);
                    rights.extend(values.map(|value| self.right(value)));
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
        let mut rights: Vec<_> = rights.into_iter().collect::<Option<_>>()?;
        Some(if adds {
            Statement::Add(targets.pop()?, rights.pop()?)
        } else {
            Statement::Assign(targets.into_iter().zip(rights).collect())
        })
    }

    fn choice(&mut self, choice: Pair<'s>) -> Statement<'s> {
        let cases = children(choice.clone(), Rule::case).map(|case| {
            let guard = child(&case, Rule::guard);
            Case {
                span: span(&guard),
                guard: self.guard(guard, 0),
                statements: self.block(child(&case, Rule::block)),
            }
        });
        let cases = cases.collect();
        let otherwise = children(choice, Rule::block).next();
        Statement::If(
            cases,
            otherwise.map(|it| self.block(it)).unwrap_or_default(),
        )
    }

    fn right(&mut self, right: Pair<'s>) -> Option<Right<'s>> {
        match right.as_rule() {
            Rule::word_of => Some(Right::Word(self.word(right))),
            Rule::item => self.item(right).map(Right::Value),
            _ => self.right(right.into_inner().next()?),
        }
    }

    pub fn word(&mut self, word: Pair<'s>) -> Word<'s> {
        let span = span(&word);
        let items = children(word, Rule::item).filter_map(|item| self.item(item));
        let items = items.collect();
        Word { span, items }
    }
}
