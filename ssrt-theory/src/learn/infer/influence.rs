//! What a prefix and a suffix do to each other, and the values that this shows to influence.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::learn::Result;
use crate::learn::queries::Queries;
use crate::learn::scheme::fresh_for;
use crate::{DataWord, Factored, Part, Permutation, Symbol, Value, replace};

/// Both factored outputs of one prefix and one suffix; `None` where the output is undefined.
#[derive(Debug, PartialEq, Eq)]
pub struct Observation {
    /// What the prefix wrote, with the suffix hidden.
    pub left: Option<Factored>,
    /// What the suffix wrote, with the prefix hidden and origins counted from its end.
    pub right: Option<Factored>,
}

/// Influencing values, each with a suffix that proves it so.
type Witnesses = IndexMap<Value, DataWord, FxBuildHasher>;

/// Observes the function, and keeps every proof of influence that turns up.
pub struct Observer<'a, 'b> {
    pub queries: &'a mut Queries<'b>,
    witnesses: FxHashMap<DataWord, Witnesses>,
}

impl<'a, 'b> Observer<'a, 'b> {
    pub fn new(queries: &'a mut Queries<'b>) -> Self {
        let witnesses = FxHashMap::default();
        Self { queries, witnesses }
    }

    pub fn witnesses(&self, prefix: &[Symbol]) -> impl Iterator<Item = (Value, &DataWord)> {
        let witnesses = self.witnesses.get(prefix).into_iter().flatten();
        witnesses.map(|(&value, suffix)| (value, suffix))
    }

    /// The values known to influence in `prefix`.
    pub fn influencing(&self, prefix: &[Symbol]) -> impl Iterator<Item = Value> {
        self.witnesses(prefix).map(|(value, _)| value)
    }

    /// Whether `values` has all that is known to influence in `prefix`.
    pub fn is_covered(&self, prefix: &[Symbol], values: &[Value]) -> bool {
        self.influencing(prefix).all(|v| values.contains(&v))
    }

    pub fn observe(&mut self, prefix: &[Symbol], suffix: &[Symbol]) -> Result<Observation> {
        let Some(output) = self.queries.ask(prefix, suffix)? else {
            let (left, right) = (None, None);
            return Ok(Observation { left, right });
        };
        for triple in output.iter().filter(|triple| triple.origin > prefix.len()) {
            let mut read = suffix[..triple.origin - prefix.len()].iter();
            if read.all(|symbol| symbol.value != triple.value) {
                self.record(prefix, triple.value, suffix);
            }
        }
        let factored = Factored::new(&output, prefix.len(), 0);
        Ok(Observation {
            left: Some(factored.clone().hide(Part::Right)),
            right: Some(factored.hide(Part::Left).offset(-(prefix.len() as isize))),
        })
    }

    /// Makes each value of `suffix` fresh that `prefix` has and `kept` has not. Where that matters,
    /// the value is memorable or vulnerable, and is recorded.
    pub fn probe(&mut self, prefix: &[Symbol], kept: &[Value], suffix: &[Symbol]) -> Result<()> {
        let mut suffix = suffix.to_vec();
        let mut settled = kept.to_vec();
        for index in 0..suffix.len() {
            let value = suffix[index].value;
            if settled.contains(&value) || prefix.iter().all(|symbol| symbol.value != value) {
                continue;
            }
            let fresh = fresh_for(&suffix);
            let changed = replace(&suffix, value, fresh);
            let before = self.observe(prefix, &suffix)?;
            let mut after = self.observe(prefix, &changed)?;
            let back = Permutation::swap(value, fresh);
            after.right = after.right.map(|right| right.permute(&back));
            if before == after {
                suffix = changed;
            } else {
                self.record(prefix, value, &suffix);
                settled.push(value);
            }
        }
        Ok(())
    }

    /// A value influences all the way back to where it was last read, by the paper's Lemma on
    /// the monotony of influence.
    fn record(&mut self, prefix: &[Symbol], value: Value, suffix: &[Symbol]) {
        for length in (1..=prefix.len()).rev() {
            let (shorter, rest) = prefix.split_at(length);
            if self.influencing(shorter).any(|known| known == value) {
                break;
            }
            let witnesses = self.witnesses.entry(shorter.to_vec()).or_default();
            witnesses.insert(value, [rest, suffix].concat());
            if shorter[length - 1].value == value {
                break;
            }
        }
    }
}
