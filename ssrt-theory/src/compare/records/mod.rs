//! Compares two transducers that read an alphabet, with fields, order, counters, keys and timers.
//!
//! The [`runs`] keep only [`knowledge`] of their values, and take every path that some input takes,
//! so a proof there is a proof. They may take more: a difference is an unknown of its own, and so
//! are a search and the order of two timers. So a path that tells the two apart counts only once
//! [`values`] has found records for it, and the interpreter has been asked to [`confirm`] them.

mod confirm;
mod file;
mod input;
mod knowledge;
mod patterns;
mod runs;
mod side;
mod times;
mod trial;
mod values;
mod words;

use fastrand::Rng;

use super::joint::Joint;
use super::report::{Question, Witness};
use crate::error::{Error, Result};
use crate::exact::equivalence;
use crate::exact::product::{Product, place};
use crate::search::Meter;
use crate::{Difference, Ssrt, Symbol};
use input::{Input, WHOLE};
use runs::{Event, Pair, Precision};
use values::{Example, Solver};

/// How often values are sought for the path that was found.
const ATTEMPTS: u64 = 24;
/// How many random paths are tried after that.
const SAMPLES: u64 = 400;

/// `product` is there if the values have no parts, so that a witness can be a data word.
pub fn compare(
    machines: [&Ssrt; 2],
    product: Option<&Product>,
    question: Question,
    meter: &mut Meter,
) -> Result<Option<Witness>> {
    let input = &Input::new(machines)?;
    let comparison = Comparison {
        input,
        product,
        question,
    };
    match decide(&comparison, meter)? {
        // The proof gives both the same values.
        None if times::Placements::new(input).differ => Err(Error::Unknown(
            "they use a time without a year or a date in different ways, so they may give it different ones",
        )),
        answer => Ok(answer),
    }
}

fn decide(comparison: &Comparison<'_, '_>, meter: &mut Meter) -> Result<Option<Witness>> {
    let Comparison {
        product, question, ..
    } = *comparison;
    if let Some(witness) = comparison.confirm(&[], 0) {
        return Ok(Some(witness));
    }
    let exact = Precision {
        remembers: true,
        lacks: true,
        identifies: product.is_some() && !question.keyed,
        question,
    };
    if product.is_none() {
        let coarse = Precision {
            remembers: false,
            ..exact
        };
        let search = |meter: &mut Meter| Ok(comparison.path(coarse, meter)?.1.is_none());
        if meter.attempt(meter.remaining() / 4, search)? == Some(true) {
            return Ok(None);
        }
    }
    // A witness in which nothing is absent is plainer and sooner found, and not every Rust type has a NaN.
    if comparison.input.may_lack.contains(&true) {
        let whole = Precision {
            lacks: false,
            ..exact
        };
        match meter.attempt(meter.remaining() / 3, |meter| {
            comparison.search(whole, meter)
        }) {
            Ok(None | Some(None)) | Err(Error::Unknown(_)) => {}
            settled => return settled.map(Option::flatten),
        }
    }
    comparison.search(exact, meter)
}

struct Comparison<'a, 'm> {
    input: &'a Input<'m>,
    product: Option<&'a Product<'a>>,
    question: Question,
}

impl<'a, 'm> Comparison<'a, 'm> {
    fn path(
        &self,
        precision: Precision,
        meter: &mut Meter,
    ) -> Result<(Joint<Pair<'a, 'm>>, Option<Vec<Event<'m>>>)> {
        let mut joint = Joint::new(Pair::new(self.input, precision));
        // Other keys write between the steps of this one, so there each step must write the same.
        let path = match self.question.origins || !self.input.key.is_empty() {
            true => joint.misaligned(meter)?,
            false => joint.differing(meter)?,
        };
        Ok((joint, path))
    }

    fn search(&self, precision: Precision, meter: &mut Meter) -> Result<Option<Witness>> {
        let (mut joint, Some(mut path)) = self.path(precision, meter)? else {
            return Ok(None);
        };
        let (suspect, rng) = (path.clone(), &mut Rng::with_seed(0));
        for attempt in 0..ATTEMPTS + SAMPLES {
            if attempt == ATTEMPTS {
                joint.widen(meter)?;
            }
            if attempt >= ATTEMPTS {
                let detour = 1 + rng.u32(..attempt as u32 / 16) as usize;
                path = joint
                    .sample(detour, rng, meter)?
                    .unwrap_or_else(|| suspect.clone());
            }
            meter.spend(1000 * (1 + path.len()))?;
            let examples = Solver::solve(self.input, &joint.runs.literals, &path, attempt);
            if let Some(witness) = self.confirm(&examples, attempt) {
                return Ok(Some(witness));
            }
        }
        Err(Error::Unknown(
            "their differences, timers, patterns or written texts do not stand alike, \
             and no input that was tried tells them apart",
        ))
    }

    fn confirm(&self, examples: &[Example], attempt: u64) -> Option<Witness> {
        let witness = match self.product {
            Some(product) => {
                let mut values = Vec::new();
                let symbol = |example: &Example| {
                    let value = 1 + place(&mut values, example.parts[WHOLE].clone());
                    Symbol::new(example.letter as u32, value as u32)
                };
                Witness::Word(equivalence::confirm(
                    product,
                    examples.iter().map(symbol).collect(),
                    self.question.origins,
                )?)
            }
            None => confirm::confirm(self.input, examples, self.question.keyed, attempt)?,
        };
        (self.question.origins || witness.difference() != Difference::Origins).then_some(witness)
    }
}
