//! One prefix with the suffixes tried on it: the evidence for a prefix class.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::influence::{Observation, Observer};
use super::registers::{Registers, Role};
use crate::learn::Result;
use crate::learn::scheme::{Scheme, delta_index};
use crate::{DataWord, Factored, Piece, Symbol, Triple};

/// The prefix that stands for a class. Its registers never change: if another of its values
/// proves to influence, a new sample takes its place.
pub struct Sample {
    pub word: DataWord,
    pub registers: Registers,
    pub tests: Vec<Rc<Test>>,
    pub suffix_classes: Vec<SuffixClass>,
}

/// An equalized suffix, and what every prefix of the class must do with it.
pub struct Test {
    pub suffix: DataWord,
    right: Option<Factored>,
    class: usize,
    /// One more than the last register that the suffix mentions.
    needs: usize,
    /// The registers that it writes.
    writes: Vec<usize>,
}

impl Test {
    /// Whether it can tell more with so many registers assigned than it could with one fewer.
    fn is_due(&self, assigned: usize) -> bool {
        assigned == self.needs || assigned > self.needs && self.writes.contains(&(assigned - 1))
    }
}

pub struct SuffixClass {
    /// The first test that fell in it.
    pub test: usize,
    pub left: Option<Factored>,
}

impl Sample {
    pub fn new(word: DataWord, registers: Registers) -> Self {
        Self {
            word,
            registers,
            tests: Vec::new(),
            suffix_classes: Vec::new(),
        }
    }

    pub fn scheme(&self) -> Scheme<'_> {
        self.registers.scheme()
    }

    /// The test for an equalized suffix, which may be the first of a new suffix class.
    pub fn test(&self, observer: &mut Observer, suffix: DataWord) -> Result<(Test, Observation)> {
        let seen = observer.observe(&self.word, &self.scheme().restore(&suffix))?;
        let equalizer = Scheme(&self.registers.values).permutation();
        let right = seen.right.clone().map(|right| right.permute(&equalizer));
        let written = right.iter().flat_map(Factored::pieces);
        let writes = written
            .filter_map(|piece| delta_index(piece.triple()?.value))
            .collect();
        let read = suffix.iter().filter_map(|symbol| delta_index(symbol.value));
        let needs = read.max().map_or(0, |index| index + 1);
        let mut classes = self.suffix_classes.iter();
        let class = classes.position(|class| class.left == seen.left);
        let test = Test {
            suffix,
            right,
            class: class.unwrap_or(self.suffix_classes.len()),
            needs,
            writes,
        };
        Ok((test, seen))
    }

    /// Makes an equalized suffix a test of this class.
    pub fn add(&mut self, observer: &mut Observer, suffix: DataWord) -> Result<()> {
        if self.tests.iter().all(|test| test.suffix != suffix) {
            let (test, seen) = self.test(observer, suffix)?;
            self.push(test, seen);
        }
        Ok(())
    }

    /// The class of an equalized suffix. It becomes a test only if it founds one.
    pub fn classify(&mut self, observer: &mut Observer, suffix: DataWord) -> Result<usize> {
        let (test, seen) = self.test(observer, suffix)?;
        let class = test.class;
        if class == self.suffix_classes.len() {
            self.push(test, seen);
        }
        Ok(class)
    }

    fn push(&mut self, test: Test, Observation { left, .. }: Observation) {
        if test.class == self.suffix_classes.len() {
            let test = self.tests.len();
            self.suffix_classes.push(SuffixClass { test, left });
        }
        self.tests.push(Rc::new(test));
    }
}

/// A prefix on its way through the tests of a class.
#[derive(Clone, Default)]
pub struct Trial {
    /// The prefix's values that play the class's registers.
    pub registers: Registers,
    /// The first test of each suffix class met so far, and what the prefix did with it.
    met: Vec<(Rc<Test>, Rc<Observation>)>,
}

impl Trial {
    /// The first and the third condition of the paper's prefix equivalence, for one suffix.
    /// A failure comes with the test that it was compared to, if there is one.
    pub fn run(&mut self, test: &Rc<Test>, seen: Rc<Observation>) -> Result<(), Option<Rc<Test>>> {
        let is_met = |(&expected, &piece): (&Piece, &Piece)| match (expected, piece) {
            (Piece::Shown(_, expected), Piece::Shown(_, triple)) => {
                // A register that is not assigned yet may hold anything.
                let held = |index| *self.registers.values.get(index).unwrap_or(&triple.value);
                let value = delta_index(expected.value).map_or(expected.value, held);
                triple == Triple { value, ..expected }
            }
            _ => expected == piece,
        };
        let writes_the_same = match (&test.right, &seen.right) {
            (Some(expected), Some(right)) => {
                let (expected, right) = (expected.pieces(), right.pieces());
                expected.len() == right.len() && expected.iter().zip(right).all(is_met)
            }
            (expected, right) => expected.is_none() && right.is_none(),
        };
        if !writes_the_same {
            return Err(None);
        }
        for (other, earlier) in &self.met {
            if (other.class == test.class) != (earlier.left == seen.left) {
                return Err(Some(other.clone()));
            }
        }
        if self.met.iter().all(|(other, _)| other.class != test.class) {
            self.met.push((test.clone(), seen));
        }
        Ok(())
    }
}

/// The search for a class that a prefix fits, under some order of its values.
pub struct Search<'a> {
    word: &'a [Symbol],
    /// The values that may influence.
    candidates: &'a Registers,
    seen: FxHashMap<DataWord, Rc<Observation>>,
    /// The suffixes that told the prefix from the classes tried.
    pub refuting: Vec<DataWord>,
}

impl<'a> Search<'a> {
    pub fn new(word: &'a [Symbol], candidates: &'a Registers) -> Self {
        Self {
            word,
            candidates,
            seen: FxHashMap::default(),
            refuting: Vec::new(),
        }
    }

    /// Assigns the registers that `trial` lacks, and runs each test as soon as it can be.
    pub fn fit(
        &mut self,
        observer: &mut Observer,
        sample: &Sample,
        mut trial: Trial,
    ) -> Result<Option<Trial>> {
        let (wanted, assigned) = (&sample.registers, trial.registers.values.len());
        let lacking = |role| {
            let known = observer.known(self.word, role);
            known
                .filter(|&value| !trial.registers.holds(value, role))
                .count()
        };
        if assigned + lacking(Role::Carried) > wanted.values.len()
            || trial.registers.compared + lacking(Role::Compared) > wanted.compared
            || wanted.values.len() > self.candidates.values.len()
            || wanted.compared > self.candidates.compared
        {
            return Ok(None);
        }
        for test in sample.tests.iter().filter(|test| test.is_due(assigned)) {
            let seen = self.observe(observer, trial.registers.scheme().restore(&test.suffix))?;
            if let Err(other) = trial.run(test, seen) {
                for test in other.iter().chain([test]) {
                    let suffix = trial.registers.scheme().restore(&test.suffix);
                    if !self.refuting.contains(&suffix) {
                        self.refuting.push(suffix);
                    }
                }
                return Ok(None);
            }
        }
        if assigned == wanted.values.len() {
            return Ok(Some(trial));
        }
        let role = wanted.role(assigned);
        for &value in &self.candidates.values {
            if self.candidates.holds(value, role) && !trial.registers.values.contains(&value) {
                let mut longer = trial.clone();
                longer.registers.insert(value, role);
                if let Some(found) = self.fit(observer, sample, longer)? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    fn observe(&mut self, observer: &mut Observer, suffix: DataWord) -> Result<Rc<Observation>> {
        if let Some(seen) = self.seen.get(&suffix) {
            return Ok(seen.clone());
        }
        let seen = Rc::new(observer.observe(self.word, &suffix)?);
        self.seen.insert(suffix, seen.clone());
        Ok(seen)
    }
}
