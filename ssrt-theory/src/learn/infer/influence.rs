//! What a prefix and a suffix do to each other, and the values that this shows to influence.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::registers::{Registers, Role};
use crate::learn::Result;
use crate::learn::queries::Queries;
use crate::learn::scheme::fresh_for;
use crate::{DataWord, Factored, Part, Piece, Symbol, Triple, Value, replace};

/// Both factored outputs of one prefix and one suffix; `None` where the output is undefined.
#[derive(Debug, PartialEq, Eq)]
pub struct Observation {
    /// What the prefix wrote, with the suffix hidden.
    pub left: Option<Factored>,
    /// What the suffix wrote, with the prefix hidden and origins counted from its end.
    pub right: Option<Factored>,
}

impl Observation {
    fn written(&self) -> impl Iterator<Item = Piece> {
        self.right.iter().flat_map(Factored::pieces).copied()
    }

    /// What the suffix wrote, with `new` in place of `old`.
    fn written_with(&self, old: Value, new: Value) -> impl Iterator<Item = Piece> {
        self.written().map(move |piece| match piece {
            Piece::Shown(part, triple) if triple.value == old => Piece::Shown(
                part,
                Triple {
                    value: new,
                    ..triple
                },
            ),
            other => other,
        })
    }
}

/// The proof that a value influences.
pub struct Witness {
    pub role: Role,
    pub suffix: DataWord,
}

type Witnesses = IndexMap<Value, Witness, FxBuildHasher>;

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

    pub fn witnesses(&self, prefix: &[Symbol]) -> impl Iterator<Item = (Value, &Witness)> {
        let witnesses = self.witnesses.get(prefix).into_iter().flatten();
        witnesses.map(|(&value, witness)| (value, witness))
    }

    /// The values known to have at least `role` in `prefix`.
    pub fn known(&self, prefix: &[Symbol], role: Role) -> impl Iterator<Item = Value> {
        let witnesses = self.witnesses(prefix);
        witnesses.filter_map(move |(value, witness)| (witness.role >= role).then_some(value))
    }

    /// Whether `registers` has all that is known to influence in `prefix`, each in its role.
    pub fn is_covered(&self, prefix: &[Symbol], registers: &Registers) -> bool {
        let mut witnesses = self.witnesses(prefix);
        witnesses.all(|(value, witness)| registers.holds(value, witness.role))
    }

    pub fn observe(&mut self, prefix: &[Symbol], suffix: &[Symbol]) -> Result<Observation> {
        let Some(output) = self.queries.ask(prefix, suffix)? else {
            let (left, right) = (None, None);
            return Ok(Observation { left, right });
        };
        for triple in output.iter().filter(|triple| triple.origin > prefix.len()) {
            let mut read = suffix[..triple.origin - prefix.len()].iter();
            if read.all(|symbol| symbol.value != triple.value) {
                self.record(prefix, triple.value, Role::Carried, suffix);
            }
        }
        let factored = Factored::new(&output, prefix.len(), 0);
        Ok(Observation {
            left: Some(factored.clone().hide(Part::Right)),
            right: Some(factored.hide(Part::Left).offset(-(prefix.len() as isize))),
        })
    }

    /// Makes each value of `suffix` fresh that `prefix` has and `kept` has not. Where that matters,
    /// beyond the name of what is written, the value is compared, and is recorded.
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
            let after = self.observe(prefix, &changed)?;
            if before.left == after.left && before.written().eq(after.written_with(fresh, value)) {
                suffix = changed;
            } else {
                self.record(prefix, value, Role::Compared, &suffix);
                settled.push(value);
            }
        }
        Ok(())
    }

    /// A value influences all the way back to where it was last read, by the paper's Lemma on
    /// the monotony of influence.
    fn record(&mut self, prefix: &[Symbol], value: Value, role: Role, suffix: &[Symbol]) {
        for length in (1..=prefix.len()).rev() {
            let (shorter, rest) = prefix.split_at(length);
            if self.known(shorter, role).any(|known| known == value) {
                break;
            }
            let suffix = [rest, suffix].concat();
            let witnesses = self.witnesses.entry(shorter.to_vec()).or_default();
            witnesses.insert(value, Witness { role, suffix });
            if shorter[length - 1].value == value {
                break;
            }
        }
    }
}
