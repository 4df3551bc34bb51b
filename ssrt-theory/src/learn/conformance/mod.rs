//! Conformance tests: the W method with harmonised identifiers, for machines with registers.
//!
//! A test is a shortest word to a class, one transition, a middle, and a suffix that identifies the
//! class then due. The suite for `k` extra states has every middle of `k` symbols. Each of its
//! symbols has a new value, or one that is compared there, so the suite is finite.
//!
//! Why passing the suites up to `k` gives [`Guarantee::Complete`]: by its last condition, every
//! state of the function is reached by a word of at most `k` symbols past a shortest one, so each
//! transition of the function ends a tested prefix. If two such prefixes leave the function in one
//! state, up to renaming, then the suffixes that were asked after both got the same answers. Those
//! tell apart whatever the hypothesis does, so it behaves alike after both. By induction, every
//! input leaves the two machines as some tested prefix does, and there they wrote the same.

mod identify;
mod separate;

use fastrand::Rng;

use self::identify::Identifiers;
use super::Guarantee;
use super::hypothesis::{Hypothesis, Position, symbols};
use super::scheme::{Scheme, next_value};
use super::words::{below, choose};
use crate::{DataWord, Symbol, Value};

/// How many values a test keeps using after the hypothesis has stopped comparing them.
const MOST_DROPPED: usize = 2;
/// How much longer than the shortest a sampled middle is.
const SAMPLED_EXCESS: [usize; 8] = [0, 0, 0, 1, 1, 2, 3, 5];

pub struct Suite<'a> {
    hypothesis: &'a Hypothesis,
    access: Vec<Prefix>,
    identifiers: Identifiers<'a>,
    is_complete: bool,
}

/// A test, up to its suffix.
#[derive(Clone)]
struct Prefix {
    word: DataWord,
    position: Position,
    /// How many symbols it has past the shortest word that it starts with.
    steps: usize,
    /// The values that the hypothesis has stopped comparing in those steps, latest first. A state
    /// that is mistaken for a sink may show only to one of them.
    dropped: Vec<Value>,
}

impl Prefix {
    fn then(&self, symbol: Symbol, hypothesis: &Hypothesis) -> Self {
        let position = hypothesis.step(&self.position, symbol);
        let before = hypothesis.compared(&self.position).iter();
        let dropped = before.chain(&self.dropped).copied();
        let dropped = dropped.filter(|value| !hypothesis.compared(&position).contains(value));
        Self {
            word: [&self.word[..], &[symbol]].concat(),
            steps: self.steps + 1,
            dropped: dropped.take(MOST_DROPPED).collect(),
            position,
        }
    }

    /// The compared values, and then the dropped ones.
    fn values(&self, hypothesis: &Hypothesis) -> Vec<Value> {
        [hypothesis.compared(&self.position), &self.dropped].concat()
    }

    /// What may be read next. Beyond what the guarantee needs, the first step tests that no carried
    /// value is compared, and the second that the value of the first is not.
    fn symbols(&self, hypothesis: &Hypothesis) -> Vec<Symbol> {
        let mut values = self.values(hypothesis);
        match (self.steps, self.word.last()) {
            (0, _) => values.clone_from(&self.position.registers),
            (1, Some(last)) if !values.contains(&last.value) => values.push(last.value),
            _ => {}
        }
        symbols(hypothesis.letters, &values, next_value(&self.word)).collect()
    }
}

impl<'a> Suite<'a> {
    pub fn new(hypothesis: &'a Hypothesis) -> Self {
        let prefix = |(word, position)| Prefix {
            word,
            position,
            steps: 0,
            dropped: Vec::new(),
        };
        let identifiers = Identifiers::new(hypothesis);
        Self {
            hypothesis,
            access: hypothesis.access().into_iter().map(prefix).collect(),
            is_complete: identifiers.are_complete(),
            identifiers,
        }
    }

    /// Whether passing proves anything about the inputs that were not tried.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// What it means to have passed the words for each number of extra states up to this one.
    pub fn guarantee(&self, extra_states: usize) -> Guarantee {
        if self.is_complete {
            Guarantee::Complete { extra_states }
        } else {
            Guarantee::Covered { extra_states }
        }
    }

    /// The tests whose middles have `length` symbols.
    pub fn words(&mut self, length: usize) -> impl Iterator<Item = DataWord> {
        let hypothesis = self.hypothesis;
        let mut pending: Vec<_> = self.access.iter().rev().cloned().collect();
        let prefixes = std::iter::from_fn(move || {
            let prefix = pending.pop()?;
            if prefix.steps <= length {
                let symbols = prefix.symbols(hypothesis).into_iter().rev();
                pending.extend(symbols.map(|symbol| prefix.then(symbol, hypothesis)));
            }
            Some(prefix)
        });
        // The empty word is the one shortest word that does not end in a transition.
        let is_due = move |p: &Prefix| p.steps > length || length == 0 && p.word.is_empty();
        prefixes
            .filter(is_due)
            .flat_map(|prefix| self.completions(&prefix))
    }

    /// Whether there are more than `limit` tests with middles of `length` symbols.
    pub fn exceeds(&mut self, length: usize, limit: usize) -> bool {
        self.words(length).nth(limit).is_some()
    }

    /// A random test whose middle has `length` symbols, or a few more.
    pub fn sample(&mut self, length: usize, rng: &mut Rng) -> DataWord {
        let mut prefix = self.access[below(rng, self.access.len())].clone();
        for _ in 0..=length + SAMPLED_EXCESS[below(rng, SAMPLED_EXCESS.len())] {
            let symbols = prefix.symbols(self.hypothesis);
            prefix = prefix.then(symbols[below(rng, symbols.len())], self.hypothesis);
        }
        choose(rng, &self.completions(&prefix))
            .cloned()
            .unwrap_or(prefix.word)
    }

    /// `prefix` with each suffix that identifies its class.
    fn completions(&mut self, prefix: &Prefix) -> Vec<DataWord> {
        let values = prefix.values(self.hypothesis);
        let suffixes = self
            .identifiers
            .of(prefix.position.class, prefix.dropped.len());
        let word =
            |suffix: &DataWord| [&prefix.word[..], &Scheme(&values).restore(suffix)].concat();
        suffixes.iter().map(word).collect()
    }
}

#[cfg(test)]
mod tests;
