//! The equivalences on prefixes and on suffixes.

use std::collections::HashMap;

use super::words::{unused, values, words};
use super::{Bounded, Evidence};
use crate::{DataWord, Part, Permutation, Symbol, Transduction, Value};

/// Proof that two prefixes are not equivalent, for a transduction that is invariant under
/// permutations: each way to rename the second, with the condition that it then fails.
pub type Separation = Vec<(Permutation, Distinction)>;

/// How a prefix differs from a second one, once that is renamed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Distinction {
    /// This suffix writes differently after the two, even with its origins offset.
    Suffix(DataWord),
    /// Both values are influencing in both prefixes, but only in the first are they in this order
    /// of freshness.
    Order([Value; 2]),
    /// After one prefix and `middle`, the two suffixes make the same of what came before them.
    /// After the other prefix and `middle`, they do not.
    Vulnerability {
        /// What follows either prefix.
        middle: DataWord,
        /// What follows that.
        suffixes: [DataWord; 2],
    },
}

impl<F: Transduction + ?Sized> Bounded<'_, F> {
    /// Looks for proof that two prefixes are not equivalent in the paper's `≡f`.
    /// It tries every way to match up their values, so keep those few.
    pub fn separate_prefixes(&self, first: &[Symbol], second: &[Symbol]) -> Evidence<Separation> {
        let separate = |renaming: Permutation| {
            let distinction = self.distinction(first, &renaming.word(second))?;
            Some((renaming, distinction))
        };
        let renamings = renamings(&values(&[], second), &values(&[], first));
        self.evidence(renamings.into_iter().map(separate).collect())
    }

    /// The first of the three conditions that is seen to fail with no renaming.
    fn distinction(&self, first: &[Symbol], second: &[Symbol]) -> Option<Distinction> {
        let known = values(&values(&[], first), second);
        let seen_from = |prefix: &[Symbol], suffix: &[Symbol]| {
            let factored = self.f.factor(prefix, suffix)?;
            Some(factored.hide(Part::Left).offset(-(prefix.len() as isize)))
        };
        let mut suffixes = words(self.f.input(), &known, 0..=self.length);
        let suffix = suffixes.find(|suffix| seen_from(first, suffix) != seen_from(second, suffix));
        (suffix.map(Distinction::Suffix))
            .or_else(|| self.vulnerability([first, second], &known))
            .or_else(|| self.order(first, second))
    }

    /// Where the other two conditions hold, the prefixes have the same influencing values, of the
    /// same types. That leaves their order.
    fn order(&self, first: &[Symbol], second: &[Symbol]) -> Option<Distinction> {
        let [mut firsts, mut seconds] =
            [first, second].map(|prefix| self.influencing_values(prefix));
        firsts.retain(|value| seconds.contains(value));
        seconds.retain(|value| firsts.contains(value));
        let (older, fresher) = firsts.into_iter().zip(seconds).find(|(a, b)| a != b)?;
        Some(Distinction::Order([older, fresher]))
    }

    fn vulnerability(&self, prefixes: [&[Symbol]; 2], known: &[Value]) -> Option<Distinction> {
        words(self.f.input(), known, 0..=self.length).find_map(|middle| {
            let (lefts, known) = (
                prefixes.map(|prefix| [prefix, &middle].concat()),
                values(known, &middle),
            );
            // For each prefix, the first suffix that had each effect on it.
            let mut firsts = [HashMap::new(), HashMap::new()];
            for suffix in words(self.f.input(), &known, 0..=self.length - middle.len()) {
                let [one, other] = [0, 1].map(|i| {
                    let effect = self
                        .f
                        .factor(&lefts[i], &suffix)
                        .map(|f| f.hide(Part::Right));
                    firsts[i]
                        .entry(effect)
                        .or_insert_with(|| suffix.clone())
                        .clone()
                });
                if one != other {
                    let earlier = if one == suffix { other } else { one };
                    return Some(Distinction::Vulnerability {
                        middle,
                        suffixes: [earlier, suffix],
                    });
                }
            }
            None
        })
    }

    /// Looks for a prefix that two suffixes affect differently, in the paper's `≡fE`.
    ///
    /// Prefixes are *equalized*: the freshest value that is found to be influencing is `Value(1)`,
    /// the next `Value(2)`, and so on. Their other values occur in neither suffix.
    pub fn separate_suffixes(&self, first: &[Symbol], second: &[Symbol]) -> Evidence<DataWord> {
        let reserved = values(&values(&[], first), second);
        let prefixes = words(self.f.input(), &[], 0..=self.length);
        self.evidence(
            prefixes
                .map(|prefix| self.equalize(&prefix, &reserved))
                .find(|prefix| {
                    let effect = |suffix| Some(self.f.factor(prefix, suffix)?.hide(Part::Right));
                    effect(first) != effect(second)
                }),
        )
    }

    fn equalize(&self, prefix: &[Symbol], reserved: &[Value]) -> DataWord {
        let mut influencing = self.influencing_values(prefix);
        influencing.reverse();
        let names = (1..).map(Value);
        let others = names
            .clone()
            .skip(influencing.len())
            .filter(|name| !reserved.contains(name));
        let names = names.take(influencing.len()).chain(others);
        let renaming = Permutation::from_pairs(values(&influencing, prefix).into_iter().zip(names));
        renaming
            .expect("both lists are without repeats")
            .word(prefix)
    }

    fn influencing_values(&self, prefix: &[Symbol]) -> Vec<Value> {
        self.influencing(prefix)
            .found
            .iter()
            .map(|influence| influence.value)
            .collect()
    }
}

/// Every way to map each of `from` to one of `onto` or else to a value outside them.
fn renamings(from: &[Value], onto: &[Value]) -> Vec<Permutation> {
    let mut images = vec![Vec::new()];
    for _ in from {
        let extend = |taken: &Vec<Value>| {
            let free = onto.iter().copied().filter(|value| !taken.contains(value));
            let free = free.chain([unused(&[onto, taken].concat())]);
            free.map(|value| [&taken[..], &[value]].concat())
                .collect::<Vec<_>>()
        };
        images = images.iter().flat_map(extend).collect();
    }
    let renaming = |image| Permutation::from_pairs(from.iter().copied().zip(image));
    images.into_iter().filter_map(renaming).collect()
}
