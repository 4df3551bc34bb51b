//! What one move does to the variables of both runs, and to an equation between them.

use std::collections::BTreeMap;

use ssrt_dsl::model::{self, Arm, Id, Item, State, StateId, VariableId, Word};

use super::pair::{Held, Pair, Phase};
use super::product::{Move, Product, place};
use crate::Value;
use crate::plain::PlainArm;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Token {
    Variable(VariableId),
    /// A run of symbols that are not looked at. Two such runs in a row equal one.
    Hidden,
    /// A symbol of the step at hand. Equal numbers stand for equal symbols.
    Symbol(u32),
}

impl Token {
    pub fn variable(self) -> Option<VariableId> {
        match self {
            Self::Variable(variable) => Some(variable),
            Self::Hidden | Self::Symbol(_) => None,
        }
    }
}

/// Says that a word of the first run equals a word of the second. It has no [`Token::Symbol`].
pub type Equation = [Vec<Token>; 2];

/// All that decides a [`Step`]. Many moves have the same.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct StepKey {
    arms: [(StateId, usize); 2],
    from_shared: bool,
    /// A token for each symbol in the first run's words, and then in the second's.
    symbols: Vec<Token>,
}

pub struct Step {
    updates: [BTreeMap<VariableId, Vec<Token>>; 2],
    /// The outputs if the input ends after this step, over the variables before it.
    /// `end` writes with the origin of the last step, so the two are undone as one.
    outputs: [Vec<Token>; 2],
    from_shared: bool,
}

/// What is known of a symbol: equal labels mean equal symbols.
#[derive(PartialEq)]
enum Label {
    Known {
        letter: Option<u32>,
        held: Held,
    },
    Constant(Value),
    /// From a register whose content the pair does not have.
    Unknown {
        letter: Option<u32>,
        slot: usize,
        in_end: bool,
    },
}

impl StepKey {
    /// `None` if a run rejects, as then no output is compared.
    pub fn of(product: &Product, from: &Pair, taken: &Move) -> Option<Self> {
        let arm = |i: usize| from.states[i].zip(taken.arms[i]);
        let arms = [arm(0)?, arm(1)?];
        let (mut labels, mut symbols) = (Vec::new(), Vec::new());
        for (i, &arm) in arms.iter().enumerate() {
            let (arm, target) = look_up(product, i, arm);
            let updates = arm.update().variables.values().map(|word| (word, false));
            for (word, in_end) in updates.chain(target.end_word().map(|word| (word, true))) {
                let registers = if in_end { &taken.next } else { from };
                for &item in word.iter().filter(|item| item.variable().is_none()) {
                    symbols.push(if taken.next.phase == Phase::Hidden {
                        Token::Hidden
                    } else {
                        let side = if from.is_shared() { 0 } else { i };
                        let label = Label::of(product, side, item, taken, registers, in_end);
                        Token::Symbol(place(&mut labels, label) as u32)
                    });
                }
            }
        }
        Some(Self {
            arms,
            from_shared: from.is_shared(),
            symbols,
        })
    }

    pub fn len(&self) -> usize {
        self.symbols.len()
    }
}

fn look_up<'m>(
    product: &Product<'m>,
    side: usize,
    (state, arm): (StateId, usize),
) -> (&'m Arm, &'m State) {
    let states = &product.sides[side].model.states;
    let arm = &states[state].arms[arm];
    (arm, &states[arm.target()])
}

impl Label {
    fn of(
        product: &Product,
        side: usize,
        item: Item,
        taken: &Move,
        pair: &Pair,
        in_end: bool,
    ) -> Self {
        let side = &product.sides[side];
        let letter = match item {
            Item::Byte(byte) => return Self::Constant(Value(byte.into())),
            Item::Symbol(letter, _) => Some(side.outputs[letter]),
            _ => side.namesakes[taken.symbol.letter.0 as usize],
        };
        let held = match item.value() {
            Some(model::Value::Register(register)) => {
                let slot = side.slots.start + register.index();
                match pair.registers[slot] {
                    Some(held) => held,
                    None => {
                        return Self::Unknown {
                            letter,
                            slot,
                            in_end,
                        };
                    }
                }
            }
            _ => taken.curr,
        };
        if product.domain.is_constant(held.value) {
            Self::Constant(held.value)
        } else {
            Self::Known { letter, held }
        }
    }
}

impl Step {
    pub fn new(product: &Product, key: &StepKey) -> Self {
        let mut symbols = key.symbols.iter().copied();
        let mut tokens = |word: &Word| -> Vec<Token> {
            let token = |item: &Item| {
                item.variable()
                    .map(Token::Variable)
                    .or_else(|| symbols.next())
            };
            word.iter().filter_map(token).collect()
        };
        let [(first, first_output), (second, second_output)] = [0, 1].map(|i| {
            let (arm, target) = look_up(product, i, key.arms[i]);
            let words = arm.update().variables.iter();
            let update = words
                .map(|(&variable, word)| (variable, tokens(word)))
                .collect();
            let end = target.end_word().map(&mut tokens).unwrap_or_default();
            let output = substitute(&end, &update);
            (update, output)
        });
        Self {
            updates: [first, second],
            outputs: [first_output, second_output],
            from_shared: key.from_shared,
        }
    }

    /// `words` gives each run's variables after the step. The first is the output if the input ends.
    pub fn assigning(words: &[Vec<Vec<Token>>; 2]) -> Self {
        let update = |words: &Vec<Vec<Token>>| (0..).map(VariableId).zip(words.clone()).collect();
        Self {
            updates: words.each_ref().map(update),
            outputs: (words.each_ref()).map(|words| words.first().cloned().unwrap_or_default()),
            from_shared: false,
        }
    }

    /// What must hold before this step for `after` to hold after it, where `None` asks for equal
    /// outputs. No answer means that it cannot hold.
    pub fn undo(&self, after: Option<&Equation>) -> Option<Vec<Equation>> {
        let mut before = match after {
            Some(after) => split(&[0, 1].map(|i| substitute(&after[i], &self.updates[i]))),
            None => split(&self.outputs),
        }?;
        let has_no_variable = |word: &[Token]| word.iter().all(|&token| token == Token::Hidden);
        before
            .retain(|[left, right]| left != right || !(self.from_shared || has_no_variable(left)));
        Some(before)
    }
}

fn substitute(word: &[Token], update: &BTreeMap<VariableId, Vec<Token>>) -> Vec<Token> {
    let mut result = Vec::new();
    for token in word {
        match token {
            Token::Variable(variable) if update.contains_key(variable) => {
                result.extend(&update[variable])
            }
            _ => result.push(*token),
        }
    }
    result.dedup_by(|a, b| (*a, *b) == (Token::Hidden, Token::Hidden));
    result
}

/// The equations between the symbols of two words, if both have the same symbols.
pub fn split(words: &[Vec<Token>; 2]) -> Option<Vec<Equation>> {
    let is_symbol = |token: &Token| matches!(token, Token::Symbol(_));
    let [left, right] = words
        .each_ref()
        .map(|word| word.iter().copied().filter(is_symbol));
    let [lefts, rights] = words
        .each_ref()
        .map(|word| word.split(is_symbol).map(<[_]>::to_vec));
    left.eq(right)
        .then(|| lefts.zip(rights).map(Equation::from).collect())
}
