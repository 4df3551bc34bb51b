//! Finds suffixes on which two positions of a hypothesis write different things.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::learn::hypothesis::{Hypothesis, Position, symbols};
use crate::learn::scheme::{Scheme, delta_index, deltas, fresh_for};
use crate::{DataWord, Symbol, Triple, Value, replace};

/// A compared value that no suffix may mention.
pub const UNKNOWN: Value = Value(0);
/// The first carried value of each side. No suffix mentions these, and they are paired as they are
/// written: positions that differ only in the order of their carried values behave alike.
pub const OWN_CARRIED: Value = Value(1 << 8);
pub const RIVAL_CARRIED: Value = Value(2 << 8);

/// How many suffixes may be tried for one hypothesis.
const FUEL: usize = 2_000_000;

/// Two classes, and for each of their registers the first that holds the same value.
type Pattern = ([usize; 2], Vec<Option<usize>>);

pub struct Separator<'a> {
    hypothesis: &'a Hypothesis,
    /// The pairs of positions that no suffix was found to tell apart.
    alike: FxHashSet<Pattern>,
    fuel: usize,
}

/// What one suffix shows.
enum Outcome {
    Same,
    /// The same, now that more of the rival's carried values have taken the names of ours.
    Paired,
    Different,
}

impl<'a> Separator<'a> {
    pub fn new(hypothesis: &'a Hypothesis) -> Self {
        Self {
            hypothesis,
            alike: FxHashSet::default(),
            fuel: FUEL,
        }
    }

    pub fn has_given_up(&self) -> bool {
        self.fuel == 0
    }

    /// Suffixes that together tell `own` from `rival`, from among `known` if those will do.
    /// If the two behave alike, the suffixes that show which carried value is which.
    pub fn separate(
        &mut self,
        own: &Position,
        rival: &Position,
        mut known: impl Iterator<Item = DataWord>,
    ) -> Vec<DataWord> {
        let (mut rival, mut found) = (rival.clone(), Vec::new());
        while let Some(suffix) = known.next().or_else(|| self.search(own, &rival)) {
            match self.compare(own, &mut rival, &suffix) {
                _ if self.has_given_up() => break,
                Outcome::Same => {}
                Outcome::Paired => found.push(suffix),
                Outcome::Different => {
                    found.push(suffix);
                    break;
                }
            }
        }
        found
    }

    fn compare(&mut self, own: &Position, rival: &mut Position, suffix: &[Symbol]) -> Outcome {
        let mut outcome = Outcome::Same;
        loop {
            let [ours, theirs] = self.outputs([own, rival], suffix);
            if ours == theirs {
                return outcome;
            }
            let mut pairs = ours.iter().flatten().zip(theirs.iter().flatten());
            let Some((Some(ours), Some(theirs))) = pairs.find(|(a, b)| a != b) else {
                return Outcome::Different;
            };
            let is_unpaired = (OWN_CARRIED..RIVAL_CARRIED).contains(&ours.value)
                && !rival.registers.contains(&ours.value);
            let mut carried =
                rival.registers[self.hypothesis.classes[rival.class].compared..].iter_mut();
            match carried.find(|value| **value == theirs.value && **value >= RIVAL_CARRIED) {
                Some(value) if is_unpaired => *value = ours.value,
                _ => return Outcome::Different,
            }
            outcome = Outcome::Paired;
        }
    }

    fn outputs(
        &mut self,
        pair: [&Position; 2],
        suffix: &[Symbol],
    ) -> [Option<Vec<Option<Triple>>>; 2] {
        self.fuel = self.fuel.saturating_sub(1);
        pair.map(|position| self.hypothesis.resume(position, suffix))
    }

    /// A short suffix on which the outputs differ. Where the hypothesis writes as it reads, this
    /// finds one if there is one: any ending that is accepted shows what a transition wrote.
    fn search(&mut self, own: &Position, rival: &Position) -> Option<DataWord> {
        let hypothesis = self.hypothesis;
        let mut seen = FxHashSet::default();
        let mut queue = VecDeque::from([(DataWord::new(), [own.clone(), rival.clone()])]);
        while let Some((word, pair)) = queue.pop_front() {
            let pattern = pattern(&pair);
            if self.alike.contains(&pattern) || !seen.insert(pattern) {
                continue;
            }
            let mut values = pair.each_ref().map(|p| hypothesis.compared(p)).concat();
            values.retain(|&value| value != UNKNOWN);
            values.sort();
            values.dedup();
            for symbol in symbols(hypothesis.letters, &values, fresh_for(&word)) {
                let word = [&word[..], &[symbol]].concat();
                let next = pair.each_ref().map(|from| hypothesis.step(from, symbol));
                for suffix in next.iter().flat_map(|to| endings(hypothesis, &word, to)) {
                    let [ours, theirs] = self.outputs([own, rival], &suffix);
                    if ours != theirs || self.has_given_up() {
                        return Some(tidy(&suffix));
                    }
                }
                queue.push_back((word, next));
            }
        }
        self.alike.extend(seen);
        None
    }
}

/// `word`, which led to `position`, with a member of each suffix class that has an output.
fn endings(hypothesis: &Hypothesis, word: &[Symbol], position: &Position) -> Vec<DataWord> {
    let first_fresh = fresh_for(&[]).0;
    let unused = fresh_for(word).0 - first_fresh;
    let symbol = |Symbol { letter, value }| Symbol {
        letter,
        value: delta_index(value).map_or(Value(value.0 + unused), |i| position.registers[i]),
    };
    let ended = |member: &DataWord| {
        let word = [word.to_vec(), member.iter().copied().map(symbol).collect()].concat();
        replace(&word, UNKNOWN, fresh_for(&word))
    };
    let members = hypothesis.classes[position.class].suffixes.iter().flatten();
    members.map(ended).collect()
}

/// `suffix` with its fresh values numbered as in every equalized suffix.
fn tidy(suffix: &[Symbol]) -> DataWord {
    let count = suffix
        .iter()
        .filter_map(|symbol| delta_index(symbol.value))
        .max();
    Scheme(&deltas(count.map_or(0, |index| index + 1))).equalize(suffix)
}

fn pattern(pair: &[Position; 2]) -> Pattern {
    let values = || pair.iter().flat_map(|position| &position.registers);
    let first = |value: &Value| values().position(|other| other == value && *value != UNKNOWN);
    (
        pair.each_ref().map(|position| position.class),
        values().map(first).collect(),
    )
}
