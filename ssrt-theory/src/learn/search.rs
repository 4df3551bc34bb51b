//! The learning loop: estimate, look for a counter-example, refine.

use fastrand::Rng;
use ssrt_dsl::model::Sides;

use super::conformance::Suite;
use super::hypothesis::{EMPTY, Hypothesis};
use super::infer::Estimate;
use super::queries::Queries;
use super::words::{Walks, below, by_length, depth_within, shuffle};
use super::{Guarantee, Learned, Learner, Reason, Result, Tested, build};
use crate::{DataWord, Error, Symbol, Transduction};

/// How many short words are tried in full, unless a depth is given.
const SHORT_WORDS: usize = 5_000;
/// How many more where none has had an output, as there is nothing to guide a walk.
const SHORT_WORDS_IF_BLIND: usize = 100_000;
/// How many words are asked at once.
const BATCH: usize = 128;
/// How many more random words each transition of the hypothesis calls for.
const TESTS_PER_EDGE: usize = 20;
/// The most extra states that are tested for, unless their number is given.
const MOST_EXTRA_STATES: usize = 8;
/// How many words the suites for none, one and two extra states may have, as multiples of the
/// random ones.
const SUITE_FACTORS: [usize; 3] = [60, 60, 40];
/// The same for the suites that are worth less, but no more than the hypothesis has classes.
const LATER_SUITE_FACTOR: usize = 12;

pub struct Search<'a, 'b> {
    estimate: Estimate<'a, 'b>,
    settings: &'a Learner,
    pub hypothesis: Hypothesis,
    /// All words up to this length have been asked.
    depth: usize,
    /// What the hypothesis has passed, once it is no longer being refined.
    guarantee: Guarantee,
    rng: Rng,
    refinements: usize,
    /// How many random words the hypothesis has passed.
    agreed: usize,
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

/// Several registers make the patterns of equal values that show a fault rarer.
fn tests_due(hypothesis: &Hypothesis, least: usize) -> usize {
    let classes = hypothesis.classes.iter();
    let registers = classes.clone().map(|class| class.registers).max();
    let edges: usize = classes.map(|class| class.edges.len()).sum();
    let factor = if registers > Some(1) { 3 } else { 1 };
    let due = least.saturating_mul(factor);
    due.saturating_add(TESTS_PER_EDGE * edges)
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
            guarantee: Guarantee::None,
            rng,
            refinements: 0,
            agreed: 0,
        };
        search.test_short(settings.depth.unwrap_or(depth_within(letters, SHORT_WORDS)))?;
        search.test_long(settings.tests)?;
        if settings.depth.is_none() && !search.hypothesis.classes[EMPTY].is_live() {
            let limit = limit.min(search.estimate.queries().remaining());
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
            guarantee: self.guarantee,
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
            self.test_all(&level)?;
        }
        Ok(())
    }

    /// Goes on until one hypothesis has passed its suites, the random words and its neighbourhood.
    fn test_long(&mut self, least: usize) -> Result<()> {
        // Random words find the gross faults for less than a suite does.
        self.test_random(|_| least)?;
        loop {
            while self.test_conformance()? {}
            let before = self.refinements;
            self.test_random(|hypothesis| tests_due(hypothesis, least))?;
            if self.refinements == before {
                let mut neighbours = Walks::new(&self.hypothesis).neighbours(&mut self.rng);
                shuffle(&mut self.rng, &mut neighbours);
                neighbours.truncate(self.estimate.queries().remaining() / 2);
                if !self.test_until_wrong(&neighbours)? {
                    return Ok(());
                }
            }
        }
    }

    /// Runs the suites for ever more extra states, and then a sample of those that are too large.
    /// Stops after the first that changes the hypothesis, and says whether one did.
    fn test_conformance(&mut self) -> Result<bool> {
        // Refining replaces the hypothesis while the suite is in use.
        let hypothesis = self.hypothesis.clone();
        let mut suite = Suite::new(&hypothesis);
        let (wanted, limit) = (self.settings.extra_states, self.settings.max_queries);
        if wanted.is_some_and(|count| suite.exceeds(count, limit)) {
            return Err(Reason::TooManyQueries(limit).into());
        }
        let mut passed = None;
        for extra_states in 0..=wanted.unwrap_or(MOST_EXTRA_STATES) {
            let Some(mut words) = self.affordable(&mut suite, extra_states) else {
                break;
            };
            shuffle(&mut self.rng, &mut words);
            // Most of a small suite is in that of the next hypothesis too. A large one may not be.
            let refined = match extra_states {
                0 | 1 => self.test_all(&words)?,
                _ => self.test_until_wrong(&words)?,
            };
            if refined {
                return Ok(true);
            }
            passed = Some(extra_states);
        }
        self.guarantee = passed.map_or(Guarantee::None, |count| suite.guarantee(count));

        // A larger sample makes up in part for a suite that could not be afforded.
        let (length, factor) = match passed {
            None | Some(0) if wanted.is_none() => (1, LATER_SUITE_FACTOR),
            _ => (passed.unwrap_or(0) + 1, 1),
        };
        let count = self.settings.tests.saturating_mul(factor).min(self.spare());
        let sample: Vec<_> = (0..count)
            .map(|_| suite.sample(length, &mut self.rng))
            .collect();
        self.test_until_wrong(&sample)
    }

    /// The words for so many extra states, if the caller asked for them or they are few enough.
    fn affordable(&mut self, suite: &mut Suite, extra_states: usize) -> Option<Vec<DataWord>> {
        if self.settings.extra_states.is_some() {
            return Some(suite.words(extra_states).collect());
        }
        let factor = match SUITE_FACTORS.get(extra_states) {
            Some(&factor) if extra_states < 2 || suite.is_complete() => factor,
            _ => LATER_SUITE_FACTOR.min(self.hypothesis.classes.len()),
        };
        let limit = self.settings.tests.saturating_mul(factor);
        if suite.exceeds(extra_states, limit.min(self.settings.max_queries)) {
            return None;
        }
        let words: Vec<_> = suite.words(extra_states).collect();
        (self.estimate.queries().unasked(&words) <= self.spare()).then_some(words)
    }

    /// How many queries a test may take that was not asked for. It leaves room for the random
    /// words, and for mending whatever it finds.
    fn spare(&mut self) -> usize {
        let reserved = tests_due(&self.hypothesis, self.settings.tests).saturating_mul(2);
        self.estimate.queries().remaining().saturating_sub(reserved) / 2
    }

    /// Goes on until as many words in a row have agreed as are `due`.
    fn test_random(&mut self, due: impl Fn(&Hypothesis) -> usize) -> Result<()> {
        while self.agreed < due(&self.hypothesis) {
            let walks = Walks::new(&self.hypothesis);
            let words: Vec<_> = (0..BATCH).map(|_| walks.word(&mut self.rng)).collect();
            if !self.test(&words)? {
                self.agreed += BATCH;
            }
            for word in words.iter().step_by(16) {
                let queries = self.estimate.queries();
                queries.check_invariance(word, &mut self.rng)?;
            }
        }
        Ok(())
    }

    /// Tests on all that has been asked, and says whether that changed the hypothesis.
    fn replay(&mut self) -> Result<bool> {
        let answers = self.estimate.queries().answers();
        let wrong = answers.filter(|&(word, answer)| self.hypothesis.apply(word) != *answer);
        let mut wrong: Vec<_> = wrong.map(|(word, _)| word.clone()).collect();
        wrong.sort_by_key(Vec::len);
        self.test(&wrong)
    }

    /// Tests in batches, and says whether that changed the hypothesis.
    fn test_all(&mut self, words: &[DataWord]) -> Result<bool> {
        let mut batches = words.chunks(BATCH);
        batches.try_fold(false, |refined, batch| Ok(self.test(batch)? | refined))
    }

    /// The same, but it stops at the first batch that does.
    fn test_until_wrong(&mut self, words: &[DataWord]) -> Result<bool> {
        for batch in words.chunks(BATCH) {
            if self.test(batch)? {
                return Ok(true);
            }
        }
        Ok(false)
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
                self.agreed = 0;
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
