//! The learning loop: estimate, look for a counter-example, refine.

use fastrand::Rng;
use ssrt_dsl::model::Sides;

use super::hypothesis::{EMPTY, Hypothesis};
use super::infer::Estimate;
use super::queries::Queries;
use super::words::{Walks, below, by_length, depth_within};
use super::{Learned, Learner, Reason, Result, Tested, build};
use crate::{DataWord, Error, Symbol, Transduction};

/// How many short words are tried in full, unless a depth is given.
const SHORT_WORDS: usize = 5_000;
/// How many more where none has had an output, as there is nothing to guide a walk.
const SHORT_WORDS_IF_BLIND: usize = 100_000;
/// How many words are asked at once.
const BATCH: usize = 128;
/// How many more random words each transition of the hypothesis calls for.
const TESTS_PER_EDGE: usize = 20;

pub struct Search<'a, 'b> {
    estimate: Estimate<'a, 'b>,
    settings: &'a Learner,
    pub hypothesis: Hypothesis,
    /// All words up to this length have been asked.
    depth: usize,
    rng: Rng,
    refinements: usize,
}

/// A first look at the three conditions on answers, so that a function which breaks one gets
/// that for a reason, and not the growth that follows from it.
fn check_conditions(queries: &mut Queries, letters: usize, rng: &mut Rng) -> Result<()> {
    let depth = depth_within(letters, 100);
    for word in by_length(letters).take(depth + 1).flatten() {
        for _ in 0..3 {
            queries.check_invariance(&word, rng)?;
        }
    }
    // In small steps: output that doubles with each symbol must be caught while it is short.
    for length in (2..16).chain((16..=96).step_by(8)) {
        for values in [1, 3, length * length] {
            let symbol = |_| Symbol::new(below(rng, letters) as u32, below(rng, values) as u32);
            let word: DataWord = (0..length).map(symbol).collect();
            queries.check_invariance(&word, rng)?;
        }
    }
    Ok(())
}

impl<'a, 'b> Search<'a, 'b> {
    /// Refines until a hypothesis passes all tests.
    pub fn run(
        queries: &'a mut Queries<'b>,
        settings: &'a Learner,
        letters: usize,
    ) -> Result<Self> {
        let limit = settings.max_queries;
        if settings.depth > Some(depth_within(letters, limit)) {
            return Err(Reason::TooManyQueries(limit).into());
        }
        let mut rng = Rng::with_seed(settings.seed);
        check_conditions(queries, letters, &mut rng)?;
        let mut estimate = Estimate::new(queries, settings, letters)?;
        let mut search = Self {
            hypothesis: estimate.close()?,
            estimate,
            settings,
            depth: 0,
            rng,
            refinements: 0,
        };
        search.test_short(settings.depth.unwrap_or(depth_within(letters, SHORT_WORDS)))?;
        search.test_long(settings.tests)?;
        if settings.depth.is_none() && !search.hypothesis.classes[EMPTY].is_live() {
            search.test_short(depth_within(letters, SHORT_WORDS_IF_BLIND.min(limit / 2)))?;
            search.test_long(settings.tests)?;
        }
        search.catch_up()?;
        Ok(search)
    }

    /// Builds the transducer. That asks some more, and so may send the search back to refining.
    pub fn finish(mut self, sides: &Sides) -> Result<Learned> {
        let machine = loop {
            let (queries, hypothesis) = (self.estimate.queries(), &self.hypothesis);
            queries.set_building(true);
            let mut asked = Ok(());
            let mut confirm = |word: &[Symbol]| {
                let answer = queries.ask(word, &[]).map_err(|reason| asked = Err(reason));
                answer.is_ok_and(|answer| answer == hypothesis.apply(word))
            };
            let built = build::machine(hypothesis, self.settings, sides, &mut confirm);
            asked?;
            if let Some(machine) = built? {
                break machine;
            }
            queries.set_building(false);
            self.catch_up()?;
        };
        let queries = self.estimate.queries();
        if (queries.answers()).any(|(word, answer)| machine.apply(word) != *answer) {
            let check = "the learned transducer contradicts an answer";
            return Err(Reason::Analysis(Error::Unconfirmed(check)).into());
        }
        let tested = Tested {
            depth: self.depth,
            words: queries.answers().len(),
            longest: queries.answers().map(|(w, _)| w.len()).max().unwrap_or(0),
            defined: queries.answers().filter(|(_, a)| a.is_some()).count(),
            queries: queries.progress.queries,
        };
        Ok(Learned { machine, tested })
    }

    /// Refines and tests until the hypothesis agrees with every answer so far.
    fn catch_up(&mut self) -> Result<()> {
        while self.replay()? {
            self.test_long(self.settings.tests)?;
        }
        Ok(())
    }

    fn test_short(&mut self, depth: usize) -> Result<()> {
        self.depth = self.depth.max(depth);
        for level in by_length(self.hypothesis.letters).take(depth + 1) {
            for words in level.chunks(BATCH) {
                self.test(words)?;
            }
        }
        Ok(())
    }

    /// Goes on until one hypothesis has passed both the random words and its neighbourhood.
    fn test_long(&mut self, least: usize) -> Result<()> {
        loop {
            self.test_random(least)?;
            let mut refined = false;
            for words in Walks::new(&self.hypothesis)
                .neighbours(&mut self.rng)
                .chunks(BATCH)
            {
                refined |= self.test(words)?;
            }
            if !refined {
                return Ok(());
            }
        }
    }

    /// Goes on until enough words in a row have agreed.
    fn test_random(&mut self, least: usize) -> Result<()> {
        let mut agreed = 0;
        while agreed < self.tests_due(least) {
            let walks = Walks::new(&self.hypothesis);
            let words: Vec<_> = (0..BATCH).map(|_| walks.word(&mut self.rng)).collect();
            agreed = if self.test(&words)? {
                0
            } else {
                agreed + BATCH
            };
            for word in words.iter().step_by(16) {
                let queries = self.estimate.queries();
                queries.check_invariance(word, &mut self.rng)?;
            }
        }
        Ok(())
    }

    /// Several registers make the patterns of equal values that show a fault rarer.
    fn tests_due(&self, least: usize) -> usize {
        let classes = self.hypothesis.classes.iter();
        let registers = classes.clone().map(|class| class.registers).max();
        let edges: usize = classes.map(|class| class.edges.len()).sum();
        let factor = if registers > Some(1) { 3 } else { 1 };
        let due = least.saturating_mul(factor);
        due.saturating_add(TESTS_PER_EDGE * edges)
    }

    /// Tests on all that has been asked, and says whether that changed the hypothesis.
    fn replay(&mut self) -> Result<bool> {
        let answers = self.estimate.queries().answers();
        let wrong = answers.filter(|&(word, answer)| self.hypothesis.apply(word) != *answer);
        let mut wrong: Vec<_> = wrong.map(|(word, _)| word.clone()).collect();
        wrong.sort_by_key(Vec::len);
        self.test(&wrong)
    }

    /// Refines until each word has agreed, and says whether that changed the hypothesis.
    fn test(&mut self, words: &[DataWord]) -> Result<bool> {
        let before = self.refinements;
        self.estimate.queries().prefetch(words)?;
        for word in words {
            while self.is_wrong(word)? {
                let shorter = self.shrink(word.clone())?;
                self.estimate.refine(&shorter)?;
                self.hypothesis = self.estimate.close()?;
                self.refinements += 1;
            }
        }
        Ok(self.refinements > before)
    }

    fn is_wrong(&mut self, word: &[Symbol]) -> Result<bool> {
        Ok(self.estimate.queries().ask(word, &[])? != self.hypothesis.apply(word))
    }

    /// Cuts pieces out of a counter-example: its suffix will be asked after many prefixes.
    fn shrink(&mut self, mut word: DataWord) -> Result<DataWord> {
        let mut size = word.len() / 2;
        while size > 0 {
            let mut start = 0;
            while start + size <= word.len() {
                let shorter = [&word[..start], &word[start + size..]].concat();
                if self.is_wrong(&shorter)? {
                    word = shorter;
                } else {
                    start += size;
                }
            }
            size /= 2;
        }
        Ok(word)
    }
}
