//! The limits at which the estimate stops growing, and the evidence that it hands back.

use super::Estimate;
use super::influence::Witness;
use super::sample::Sample;
use crate::learn::{Reason, Result};
use crate::{DataWord, Symbol};

/// How many classes the limit must allow for each symbol of a sample. Long samples come from
/// counting, where queries grow dear long before classes grow many.
const CLASSES_PER_SYMBOL: usize = 10;
const PREFIXES_SHOWN: usize = 5;

impl Estimate<'_, '_> {
    pub(super) fn check_sample(&self, sample: &Sample) -> Result<()> {
        if sample.registers.values.len() > self.settings.max_registers {
            let mut witnesses: Vec<_> = self.observer.witnesses(&sample.word).collect();
            witnesses.sort_by_key(|&(value, _)| value);
            let prefix = &sample.word;
            let witness = |(value, w): (_, &Witness)| (value, plain(prefix, &w.suffix));
            return Err(Box::new(Reason::TooManyValues {
                prefix: prefix.clone(),
                witnesses: witnesses.into_iter().map(witness).collect(),
            }));
        }
        if sample.word.len() * CLASSES_PER_SYMBOL > self.settings.max_classes {
            return Err(self.too_many_classes());
        }
        Ok(())
    }

    pub(super) fn check_classes(&self, sample: usize, reached: usize) -> Result<()> {
        let suffix_classes = self.samples[sample].suffix_classes.len();
        if reached.max(suffix_classes) > self.settings.max_classes {
            return Err(self.too_many_classes());
        }
        Ok(())
    }

    /// Shows the samples that lead to the longest one: that is the way in which classes grow.
    fn too_many_classes(&self) -> Box<Reason> {
        let current = (0..self.samples.len()).filter(|&index| !self.is_stale(index));
        let words: Vec<_> = current.map(|index| &self.samples[index].word).collect();
        let longest = words.iter().max_by_key(|word| word.len());
        let leading = |word: &&&DataWord| longest.is_some_and(|l| l.starts_with(word));
        let mut prefixes: Vec<_> = words.iter().filter(leading).map(|&w| w.clone()).collect();
        prefixes.sort_by_key(Vec::len);
        prefixes.truncate(PREFIXES_SHOWN);
        Box::new(Reason::TooManyClasses {
            prefixes,
            classes: words.len(),
            longest: longest.map_or(0, |word| word.len()),
        })
    }
}

/// `suffix` with small numbers for its fresh values.
fn plain(prefix: &[Symbol], suffix: &[Symbol]) -> DataWord {
    let (mut word, _) = crate::learn::scheme::canonical(prefix.iter().chain(suffix).copied());
    word.split_off(prefix.len())
}
