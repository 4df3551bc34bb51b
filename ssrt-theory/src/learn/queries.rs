//! Asking the black box: each word once, up to renaming, with every answer checked.

use fastrand::Rng;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::scheme::{canonical, next_value};
use super::{Learner, Oracle, Progress, Reason, Result};
use crate::{DataWord, Output, Permutation, Symbol, Triple, Value};

/// The function under study, as far as it has been asked.
pub struct Queries<'a> {
    oracle: &'a mut dyn Oracle,
    settings: &'a Learner,
    output_letters: usize,
    answers: IndexMap<DataWord, Option<Output>, FxBuildHasher>,
    pub progress: Progress,
}

impl<'a> Queries<'a> {
    pub fn new(oracle: &'a mut dyn Oracle, settings: &'a Learner, output_letters: usize) -> Self {
        Self {
            oracle,
            settings,
            output_letters,
            answers: IndexMap::default(),
            progress: Progress::default(),
        }
    }

    /// Every word asked so far with its answer, oldest first. Their values count up from 1.
    pub fn answers(&self) -> impl ExactSizeIterator<Item = (&DataWord, &Option<Output>)> {
        self.answers.iter()
    }

    /// How many of `words` would have to be asked.
    pub fn unasked(&self, words: &[DataWord]) -> usize {
        let words = words.iter().map(|word| canonical(word.iter().copied()).0);
        words
            .filter(|word| !self.answers.contains_key(word))
            .count()
    }

    /// How many more the limit allows.
    pub fn remaining(&self) -> usize {
        self.settings.max_queries - self.progress.queries
    }

    /// The output on `prefix` followed by `suffix`.
    pub fn ask(&mut self, prefix: &[Symbol], suffix: &[Symbol]) -> Result<Option<Output>> {
        let (word, originals) = canonical(prefix.iter().chain(suffix).copied());
        let answer = match self.answers.get(&word) {
            Some(answer) => answer,
            None => {
                self.prefetch(std::slice::from_ref(&word))?;
                &self.answers[&word]
            }
        };
        let restored = |&triple: &Triple| Triple {
            value: originals[triple.value.0 as usize - 1],
            ..triple
        };
        Ok(answer.as_ref().map(|o| o.iter().map(restored).collect()))
    }

    /// Asks for many words in one go, which spares a program the wait between them.
    pub fn prefetch(&mut self, words: &[DataWord]) -> Result<()> {
        let mut seen = FxHashSet::default();
        let words = words.iter().map(|word| canonical(word.iter().copied()).0);
        let words: Vec<_> = words
            .filter(|word| !self.answers.contains_key(word) && seen.insert(word.clone()))
            .collect();
        for (answer, word) in self.send(&words)?.into_iter().zip(words) {
            self.check(&word, answer.as_deref().unwrap_or_default())?;
            self.answers.insert(word, answer);
        }
        Ok(())
    }

    pub fn set_building(&mut self, building: bool) {
        self.progress.building = building;
        self.oracle.report(self.progress);
    }

    fn send(&mut self, words: &[DataWord]) -> Result<Vec<Option<Output>>> {
        if words.is_empty() {
            return Ok(Vec::new());
        }
        let limit = self.settings.max_queries;
        if self.progress.queries + words.len() > limit {
            return Err(Reason::TooManyQueries(limit).into());
        }
        self.progress.queries += words.len();
        self.oracle.report(self.progress);
        let answers = self.oracle.answer(words).ok_or(Reason::Stopped)?;
        for (word, answer) in words.iter().zip(&answers) {
            let is_sound = |triple: &Triple| {
                // Whatever is written on the empty word peeks, and is reported so.
                (word.is_empty() || (1..=word.len()).contains(&triple.origin))
                    && (triple.letter.0 as usize) < self.output_letters
            };
            if let Some(&triple) = answer.iter().flatten().find(|triple| !is_sound(triple)) {
                let input = word.clone();
                return Err(Reason::Malformed { input, triple }.into());
            }
        }
        Ok(answers)
    }

    /// Tests one answer for peeking and blow-up.
    fn check(&mut self, word: &[Symbol], output: &[Triple]) -> Result<()> {
        // Values count up as they first occur, so the largest so far tells which have been read.
        let largest = word.iter().scan(0, |most, symbol| {
            *most = symbol.value.0.max(*most);
            Some(*most)
        });
        let largest: Vec<_> = largest.collect();
        let peeks = |triple: &&Triple| {
            word.is_empty() || !(1..=largest[triple.origin - 1]).contains(&triple.value.0)
        };
        if let Some(&triple) = output.iter().find(peeks) {
            // Sorting can peek too, but its dependence on values is the better reason.
            self.compare_renamed(word, Some(output), &reversal(word))?;
            let (input, output) = (word.to_vec(), output.to_vec());
            return Err(Box::new(Reason::Peeks {
                input,
                output,
                triple,
            }));
        }
        let mut counts = vec![0; word.len()];
        output.iter().for_each(|t| counts[t.origin - 1] += 1);
        let limit = self.settings.max_per_origin;
        match counts.iter().enumerate().max_by_key(|&(_, &count)| count) {
            Some((index, &count)) if count > limit => Err(Box::new(Reason::BlowsUp {
                input: word.to_vec(),
                origin: index + 1,
                count,
            })),
            _ => Ok(()),
        }
    }

    /// Tests that other values in `word` give the same output with those values.
    pub fn check_invariance(&mut self, word: &[Symbol], rng: &mut Rng) -> Result<()> {
        let (word, originals) = canonical(word.iter().copied());
        let output = self.ask(&word, &[])?;
        let permutation = match rng.u32(..4) {
            0 => reversal(&word),
            1 => scatter(originals.len(), 1_000_000, rng),
            2 => scatter(originals.len(), 256, rng),
            _ => scatter(originals.len(), 1, rng),
        };
        self.compare_renamed(&word, output.as_deref(), &permutation)
    }

    fn compare_renamed(
        &mut self,
        word: &[Symbol],
        output: Option<&[Triple]>,
        permutation: &Permutation,
    ) -> Result<()> {
        let renamed = permutation.word(word);
        let answer = self.send(std::slice::from_ref(&renamed))?.remove(0);
        if answer == output.map(|output| permutation.output(output)) {
            return Ok(());
        }
        let inputs = [word.to_vec(), renamed];
        let outputs = [output.map(<[_]>::to_vec), answer];
        // A box with a memory or with dice would otherwise pass for one that looks at values.
        for (input, first) in inputs.iter().zip(&outputs) {
            for second in self.send(&vec![input.clone(); 4])? {
                if *first != second {
                    let (input, outputs) = (input.clone(), [first.clone(), second]);
                    return Err(Reason::Inconsistent { input, outputs }.into());
                }
            }
        }
        Err(Reason::NotInvariant { inputs, outputs }.into())
    }
}

fn renaming(images: impl IntoIterator<Item = u32>) -> Permutation {
    let pairs = (1..).zip(images).map(|(from, to)| (Value(from), Value(to)));
    Permutation::from_pairs(pairs).expect("the images are distinct")
}

fn reversal(word: &[Symbol]) -> Permutation {
    renaming((1..next_value(word).0).rev())
}

/// Sends `count` values to random ones, of which `spare` more are on offer.
fn scatter(count: usize, spare: u32, rng: &mut Rng) -> Permutation {
    let mut seen = FxHashSet::default();
    let draws = std::iter::repeat_with(|| rng.u32(..count as u32 + spare));
    renaming(draws.filter(|&value| seen.insert(value)).take(count))
}
