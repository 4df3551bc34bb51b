//! Estimates both equivalences from queries, and refines them on counter-examples.
//!
//! Two prefixes are kept apart only on evidence, and a value is kept only with a suffix that
//! proves it influencing. So the estimate errs on one side, and each counter-example corrects it.

mod growth;
mod influence;
mod refine;
mod registers;
mod sample;

use std::cmp::Reverse;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use ssrt_dsl::model::{Item, LetterId};

use self::influence::{Observer, Witness};
use self::registers::{Registers, Role};
use self::sample::{Sample, Search, Trial};
use super::hypothesis::{
    Atom, Choice, EMPTY, Edge, Hypothesis, PrefixClass, Step, source_of, symbols,
};
use super::queries::Queries;
use super::scheme::{fresh_for, next_value};
use super::{Learner, Result};
use crate::{DataWord, Factored, Part, Piece, Symbol, Value, by_freshness, replace};

pub struct Estimate<'a, 'b> {
    observer: Observer<'a, 'b>,
    settings: &'a Learner,
    letters: usize,
    samples: Vec<Sample>,
    /// For each sample, one for each [`Choice`].
    links: Vec<Vec<Option<Link>>>,
    /// The samples that lack a register, and so stand for no class any more.
    retired: Vec<bool>,
}

/// The belief that a sample followed by one symbol is in the class of another sample.
struct Link {
    edge: Edge,
    trial: Trial,
    /// How many tests of the target it has passed.
    passed: usize,
    /// How many samples there were when it last looked for a richer target.
    rivals: usize,
}

impl<'a, 'b> Estimate<'a, 'b> {
    pub fn new(
        queries: &'a mut Queries<'b>,
        settings: &'a Learner,
        letters: usize,
    ) -> Result<Self> {
        let mut estimate = Self {
            observer: Observer::new(queries),
            settings,
            letters,
            samples: Vec::new(),
            links: Vec::new(),
            retired: Vec::new(),
        };
        estimate.found(&[], Vec::new())?;
        Ok(estimate)
    }

    pub fn queries(&mut self) -> &mut Queries<'b> {
        self.observer.queries
    }

    /// Asks until each class has a successor for every symbol, and each suffix class a parent.
    pub fn close(&mut self) -> Result<Hypothesis> {
        loop {
            for (sample, retired) in self.samples.iter().zip(&mut self.retired) {
                *retired = *retired || !self.observer.is_covered(&sample.word, &sample.registers);
            }
            let mut reached = IndexSet::with_hasher(FxBuildHasher);
            reached.insert(EMPTY);
            let (mut next, mut changed) = (0, false);
            while let Some(&from) = reached.get_index(next) {
                next += 1;
                for index in 0..self.links[from].len() {
                    if self.is_stale(from) {
                        changed = true;
                        break;
                    }
                    changed |= self.update(from, index)?;
                    reached.extend(self.links[from][index].as_ref().map(|l| l.edge.target));
                }
                self.check_classes(from, reached.len())?;
            }
            self.queries().progress.classes = reached.len();
            if !changed {
                return Ok(self.hypothesis(&reached));
            }
        }
    }

    fn is_stale(&self, index: usize) -> bool {
        let sample = &self.samples[index];
        !self.observer.is_covered(&sample.word, &sample.registers)
    }

    /// The sample `from` with one more symbol.
    fn extended(&self, from: usize, index: usize) -> DataWord {
        let Sample {
            word, registers, ..
        } = &self.samples[from];
        let symbol =
            Choice::at(index, registers.compared).symbol(registers.compared(), next_value(word));
        [word, &[symbol][..]].concat()
    }

    /// Brings one link up to date, and says whether there was anything to do.
    fn update(&mut self, from: usize, index: usize) -> Result<bool> {
        let word = self.extended(from, index);
        let mut link = self.links[from][index].take().filter(|link| {
            !self.retired[link.edge.target]
                && self.observer.is_covered(&word, &link.trial.registers)
        });
        let is_current = |link: &Link| {
            link.passed == self.samples[link.edge.target].tests.len()
                && link.rivals == self.samples.len()
        };
        if link.as_ref().is_some_and(is_current) {
            self.links[from][index] = link;
            return Ok(false);
        }
        if let Some(old) = &mut link {
            if !self.passes_new_tests(&word, old)? {
                link = None;
            } else if let Ok(richer) = self.find(
                from,
                &word,
                old.rivals,
                Some(old.trial.registers.richness()),
            )? {
                link = Some(richer);
            } else {
                old.rivals = self.samples.len();
            }
        }
        if link.is_none() {
            link = self.identify(from, &word)?;
        }
        if let Some(mut link) = link
            && self.add_steps(from, &word, &mut link)?
        {
            self.links[from][index] = Some(link);
        }
        Ok(true)
    }

    fn passes_new_tests(&mut self, word: &[Symbol], link: &mut Link) -> Result<bool> {
        for test in &self.samples[link.edge.target].tests[link.passed..] {
            let suffix = link.trial.registers.scheme().restore(&test.suffix);
            let seen = self.observer.observe(word, &suffix)?;
            if link.trial.run(test, Rc::new(seen)).is_err() {
                return Ok(false);
            }
            link.passed += 1;
        }
        Ok(true)
    }

    /// Finds the class of `word`, which extends the sample `from`, or founds one.
    /// Gives up if `from` turns out to lack a register.
    fn identify(&mut self, from: usize, word: &[Symbol]) -> Result<Option<Link>> {
        loop {
            let refuting = match self.find(from, word, 0, None)? {
                Ok(link) => return Ok(Some(link)),
                Err(refuting) => refuting,
            };
            self.look_for_registers(from, word)?;
            if self.is_stale(from) {
                return Ok(None);
            }
            self.found(word, refuting)?;
        }
    }

    /// The values that may influence in `word`: those that did in `from`, and the last one.
    fn candidates(&self, from: usize, word: &[Symbol]) -> Registers {
        let mut candidates = self.samples[from].registers.clone();
        candidates.insert(word[word.len() - 1].value, Role::Compared);
        candidates
    }

    /// A link for `word` to a sample from `first` on that is richer than `rival`, or else the
    /// suffixes that tell it from those.
    fn find(
        &mut self,
        from: usize,
        word: &[Symbol],
        first: usize,
        rival: Option<(usize, usize)>,
    ) -> Result<Result<Link, Vec<DataWord>>> {
        let richness = |target: usize| self.samples[target].registers.richness();
        let mut targets: Vec<_> = (first..self.samples.len()).collect();
        targets.retain(|&target| !self.retired[target] && Some(richness(target)) > rival);
        // Tests show that a value influences, but never that it does not. So to pass those of a
        // class with more registers is the stronger evidence.
        targets.sort_by_key(|&target| Reverse(richness(target)));
        let candidates = self.candidates(from, word);
        let mut search = Search::new(word, &candidates);
        for target in targets {
            let sample = &self.samples[target];
            if let Some(trial) = search.fit(&mut self.observer, sample, Trial::default())? {
                let (curr, held) = (
                    word[word.len() - 1].value,
                    &self.samples[from].registers.values,
                );
                let sources = trial.registers.values.iter();
                let edge = Edge {
                    target,
                    registers: sources.filter_map(|&v| source_of(v, curr, held)).collect(),
                    steps: Vec::new(),
                };
                return Ok(Ok(Link {
                    edge,
                    trial,
                    passed: sample.tests.len(),
                    rivals: self.samples.len(),
                }));
            }
        }
        Ok(Err(search.refuting))
    }

    /// Tries what mattered one symbol earlier. A register that is missed costs a counter-example,
    /// and all that was asked about the class until then.
    fn look_for_registers(&mut self, from: usize, word: &[Symbol]) -> Result<()> {
        let values = &self.candidates(from, word).values;
        let parent = &self.samples[from];
        let tests = parent.tests.iter();
        let mut suffixes: Vec<_> = tests.map(|t| parent.scheme().restore(&t.suffix)).collect();
        let tails = suffixes.iter().filter_map(|suffix| suffix.get(1..));
        suffixes.extend(tails.map(<[_]>::to_vec).collect::<Vec<_>>());
        suffixes.extend(symbols(self.letters, values, fresh_for(&[])).map(|symbol| vec![symbol]));
        for suffix in suffixes {
            let known: Vec<_> = self.observer.known(word, Role::Compared).collect();
            self.observer.probe(word, &known, &suffix)?;
        }
        Ok(())
    }

    /// Makes `word` the sample of a new class, with `suffixes` among its tests.
    fn found(&mut self, word: &[Symbol], mut suffixes: Vec<DataWord>) -> Result<()> {
        suffixes.insert(EMPTY, Vec::new());
        if let Some(old) = self.samples.iter().rfind(|old| old.word == word) {
            suffixes.extend(old.tests.iter().map(|t| old.scheme().restore(&t.suffix)));
        }
        let mut registers = Registers::default();
        loop {
            for suffix in &suffixes {
                self.observer.observe(word, suffix)?;
                self.observer.probe(word, registers.compared(), suffix)?;
            }
            if self.observer.is_covered(word, &registers) {
                break;
            }
            for (value, &Witness { role, ref suffix }) in self.observer.witnesses(word) {
                if !registers.holds(value, role) {
                    registers.insert(value, role);
                    suffixes.extend([suffix.clone(), replace(suffix, value, fresh_for(suffix))]);
                }
            }
        }
        let mut ordered = Registers::default();
        for value in by_freshness(word) {
            if let Some(index) = registers.values.iter().position(|&held| held == value) {
                ordered.insert(value, registers.role(index));
            }
        }
        let mut sample = Sample::new(word.to_vec(), ordered);
        self.check_sample(&sample)?;
        for suffix in suffixes {
            let suffix = sample.scheme().equalize(&suffix);
            sample.add(&mut self.observer, suffix)?;
        }
        let choices = Choice::all(self.letters, registers.compared);
        self.links.push(choices.map(|_| None).collect());
        self.samples.push(sample);
        self.retired.push(false);
        Ok(())
    }

    /// Gives `link` a step for each suffix class of its target whose tests it has passed.
    /// Fails if the symbol writes a value that `from` has no register for.
    fn add_steps(&mut self, from: usize, word: &[Symbol], link: &mut Link) -> Result<bool> {
        let (prefix, symbol) = word.split_at(word.len() - 1);
        loop {
            let target = &self.samples[link.edge.target];
            let class = target.suffix_classes.get(link.edge.steps.len());
            let Some(class) = class.filter(|class| class.test < link.passed) else {
                return Ok(true);
            };
            let suffix = link
                .trial
                .registers
                .scheme()
                .restore(&target.tests[class.test].suffix);
            let Some(output) = self.observer.queries.ask(word, &suffix)? else {
                link.edge.steps.push(None);
                continue;
            };
            let sample = &mut self.samples[from];
            let longer = sample.scheme().equalize(&[symbol, &suffix].concat());
            let parent = sample.classify(&mut self.observer, longer)?;
            let factored = Factored::new(&output, prefix.len(), 1).hide(Part::Left);
            let Some(blocks) = describe(&factored, symbol[0].value, &sample.registers.values)
            else {
                return Ok(false);
            };
            link.edge.steps.push(Some(Rc::new(Step { parent, blocks })));
        }
    }

    fn hypothesis(&self, reached: &IndexSet<usize, FxBuildHasher>) -> Hypothesis {
        let edge = |link: &Link| Edge {
            target: (reached.get_index_of(&link.edge.target)).expect("targets are reached"),
            ..link.edge.clone()
        };
        let class = |&index: &usize| {
            let sample = &self.samples[index];
            let suffixes = sample.suffix_classes.iter().map(|class| {
                let member = || sample.tests[class.test].suffix.clone();
                class.left.is_some().then(member)
            });
            PrefixClass {
                registers: sample.registers.values.len(),
                compared: sample.registers.compared,
                suffixes: suffixes.collect(),
                edges: self.links[index].iter().flatten().map(edge).collect(),
            }
        };
        Hypothesis {
            letters: self.letters,
            classes: reached.iter().map(class).collect(),
        }
    }
}

/// The non-right blocks, as references to left blocks and as symbols written by the middle one.
fn describe(factored: &Factored, curr: Value, registers: &[Value]) -> Option<Vec<Vec<Atom>>> {
    let mut parents = 0..;
    let mut atom = |piece: &Piece| match piece.triple() {
        None => parents.next().map(Atom::Parent),
        Some(triple) => {
            let source = source_of(triple.value, curr, registers)?;
            Some(Atom::Item(Item::Symbol(LetterId(triple.letter.0), source)))
        }
    };
    let blocks = factored.non_right_blocks();
    blocks.map(|b| b.iter().map(&mut atom).collect()).collect()
}
