//! Finds what a state's variables must be given so that it writes what is wanted.

use ssrt_dsl::model::{Item, LetterId, Word};

use crate::Value;

/// A part of a symbolic output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Token {
    /// The unknown content of a variable.
    Hole(usize),
    /// Something that a transition can put in a variable.
    Item(Item),
    /// A symbol that a later step writes, with its origin. An unset register gives no value.
    Written(LetterId, Option<Value>, usize),
}

/// Words for some holes, which use no variable twice.
type Filling = Vec<Option<Word>>;

/// Ambiguity may be exponential, and a solution that is missed costs only a state.
const MOST_KEPT: usize = 64;
const MOST_GUESSES: usize = 500;

/// The fillings that solve all equations so far.
pub struct Solutions(Vec<Filling>);

impl Solutions {
    pub fn new(holes: usize) -> Self {
        Self(vec![vec![None; holes]])
    }

    /// Those that also turn `pattern` into `text`, if there are any.
    pub fn narrow(&self, pattern: &[Token], text: &[Token]) -> Option<Self> {
        let mut matcher = Matcher {
            found: Vec::new(),
            guesses: 0,
        };
        for filling in &self.0 {
            matcher.extend(&mut filling.clone(), pattern, text);
        }
        (!matcher.found.is_empty()).then_some(Self(matcher.found))
    }

    /// A hole that no equation had stays empty.
    pub fn first(mut self) -> Vec<Word> {
        let words = self.0.swap_remove(0).into_iter();
        words.map(Option::unwrap_or_default).collect()
    }
}

struct Matcher {
    found: Vec<Filling>,
    guesses: usize,
}

impl Matcher {
    fn extend(
        &mut self,
        filling: &mut Filling,
        mut pattern: &[Token],
        mut text: &[Token],
    ) -> Option<()> {
        while let [token, rest @ ..] = pattern {
            text = match *token {
                Token::Hole(hole) => match &filling[hole] {
                    None => return self.guess(filling, hole, rest, text),
                    Some(word) => {
                        let (start, after) = text.split_at_checked(word.len())?;
                        let tokens = word.iter().map(|&item| Token::Item(item));
                        tokens.eq(start.iter().copied()).then_some(after)?
                    }
                },
                fixed => text.strip_prefix(&[fixed])?,
            };
            pattern = rest;
        }
        text.is_empty().then(|| self.found.push(filling.clone()))
    }

    fn guess(
        &mut self,
        filling: &mut Filling,
        hole: usize,
        rest: &[Token],
        text: &[Token],
    ) -> Option<()> {
        let longest = available(filling, text);
        // Most variables take one item, so those guesses go first.
        let lengths = (1..=longest.len()).chain([0]);
        for length in lengths {
            if self.guesses == MOST_GUESSES || self.found.len() == MOST_KEPT {
                break;
            }
            self.guesses += 1;
            filling[hole] = Some(longest[..length].to_vec());
            self.extend(filling, rest, &text[length..]);
        }
        filling[hole] = None;
        Some(())
    }
}

/// The longest start of `text` that a hole can take without copying a variable.
fn available(filling: &Filling, text: &[Token]) -> Word {
    let is_taken = |item: &Item| {
        item.variable().is_some() && filling.iter().flatten().any(|word| word.contains(item))
    };
    let free = |token: &Token| match token {
        Token::Item(item) if !is_taken(item) => Some(*item),
        _ => None,
    };
    text.iter().map_while(free).collect()
}
