//! Finds the belief that a counter-example refutes.

use std::rc::Rc;

use super::Estimate;
use crate::learn::Result;
use crate::learn::hypothesis::{Choice, EMPTY};
use crate::learn::scheme::Scheme;
use crate::{DataWord, Symbol};

impl Estimate<'_, '_> {
    /// Takes a word that the last hypothesis gets wrong, and records a new influencing value or
    /// a new test, so that one link no longer holds.
    ///
    /// Along the word, each prefix is exchanged for the sample of its class. If no exchange
    /// changed what the rest of the word does, the hypothesis would be right, by induction from
    /// the end. Searching from there finds the shortest suffix that notices.
    pub fn refine(&mut self, word: &[Symbol]) -> Result<()> {
        let (mut from, mut registers) = (EMPTY, Vec::new());
        let mut path = Vec::new();
        for (position, &symbol) in word.iter().enumerate() {
            let compared = &registers[..self.samples[from].registers.compared];
            let index = Choice::of(symbol, compared).index(compared.len());
            path.push((from, index, Scheme(compared).equalize(&word[position..])));
            let link = self.links[from][index].as_ref().expect("it is closed");
            (from, registers) = (link.edge.target, link.edge.store(symbol.value, &registers));
        }
        for (from, index, rest) in path.into_iter().rev() {
            if self.refutes(from, index, &rest)? {
                return Ok(());
            }
        }
        unreachable!("a word on which every link holds has the right output")
    }

    /// Tries one link on `rest`: its own symbol and a suffix, equalized for the sample `from`.
    fn refutes(&mut self, from: usize, index: usize, rest: &[Symbol]) -> Result<bool> {
        let word = self.extended(from, index);
        let rest = self.samples[from].scheme().restore(rest);
        let curr = word[word.len() - 1].value;
        let suffix: DataWord = crate::replace(&rest[1..], rest[0].value, curr);

        let link = self.links[from][index].as_ref().expect("it is closed");
        let (target, mut trial) = (link.edge.target, link.trial.clone());
        self.observer
            .probe(&word, trial.registers.compared(), &suffix)?;
        let suffix = trial.registers.scheme().equalize(&suffix);
        let restored = trial.registers.scheme().restore(&suffix);
        let seen = self.observer.observe(&word, &restored)?;
        let (test, _) = self.samples[target].test(&mut self.observer, suffix)?;
        if !self.observer.is_covered(&word, &trial.registers) || self.is_stale(target) {
            return Ok(true);
        }
        let suffix = test.suffix.clone();
        if trial.run(&Rc::new(test), Rc::new(seen)).is_ok() {
            return Ok(false);
        }
        self.samples[target].add(&mut self.observer, suffix)?;
        Ok(true)
    }
}
