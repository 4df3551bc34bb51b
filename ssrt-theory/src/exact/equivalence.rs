//! Equivalence with origins.

use std::fmt;

use ssrt_dsl::interpret;
use ssrt_dsl::model::LetterId;

use super::obligations::difference;
use super::product::{Product, Sameness, Side};
use crate::error::{Error, Result};
use crate::search::Meter;
use crate::{Alphabet, DataWord, Output, Symbol, Triple, Value};

/// An input on which two transducers differ. `Display` shows it with both outputs.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The input.
    pub input: DataWord,
    /// What the first transducer makes of it, and what the second does. `None` is a rejection.
    pub outputs: [Option<Output>; 2],
    /// The plainest way in which those differ.
    pub difference: Difference,
    /// Names the input's letters: the first transducer's, then those that only the second has.
    pub input_alphabet: Alphabet,
    /// Names the letters of both outputs, likewise.
    pub output_alphabet: Alphabet,
}

/// How the two results in a [`Counterexample`] differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Difference {
    /// One transducer accepts, and the other rejects.
    Acceptance,
    /// The outputs differ in length, letters or values.
    Symbols,
    /// The outputs have the same symbols, but not all with the same origins.
    Origins,
    /// The outputs are equal, but take a value from different input symbols.
    /// Only [`Search::distinguish_keyed`](crate::Search::distinguish_keyed) finds this.
    Records {
        /// The value's place in the outputs, from 1.
        position: usize,
        /// The place in the input that each transducer takes it from, from 1.
        sources: [usize; 2],
    },
}

pub fn counterexample(product: &Product, meter: &mut Meter) -> Result<Option<Counterexample>> {
    if let Some(found) = confirm(product, Vec::new(), true) {
        return Ok(Some(found));
    }
    let mut count = 0;
    let fresh = || {
        count += 1;
        Value(count)
    };
    let Some(input) = difference(product, &product.start(), &|_| true, fresh, meter)? else {
        return Ok(None);
    };
    let mut inputs = product.domain.renamings(input).into_iter();
    let confirmed = inputs.find_map(|input| confirm(product, input, true));
    confirmed.map(Some).ok_or(Error::Unconfirmed(
        "the interpreter does not confirm a counter-example",
    ))
}

/// Runs the interpreter on both machines, and compares their outputs with `origins` or without.
pub fn confirm(product: &Product, input: DataWord, origins: bool) -> Option<Counterexample> {
    let runs = product
        .sides
        .each_ref()
        .map(|side| run(product, side, &input));
    let difference = match &runs {
        [None, None] => return None,
        [Some(first), Some(second)] => {
            let pairs = || first.iter().zip(second);
            if first.len() != second.len() || pairs().any(|(a, b)| a.0.symbol() != b.0.symbol()) {
                Difference::Symbols
            } else if origins && pairs().any(|(a, b)| a.0.origin != b.0.origin) {
                Difference::Origins
            } else {
                let index = pairs()
                    .position(|(a, b)| product.sameness == Sameness::Record && a.1 != b.1)?;
                Difference::Records {
                    position: index + 1,
                    sources: [first[index].1, second[index].1],
                }
            }
        }
        _ => Difference::Acceptance,
    };
    Some(Counterexample {
        input,
        outputs: runs.map(|run| Some(run?.into_iter().map(|(triple, _)| triple).collect())),
        difference,
        input_alphabet: product.input.clone(),
        output_alphabet: product.output.clone(),
    })
}

/// A value, and the place in the input that it came from, which comparisons do not see.
#[derive(Clone, Eq)]
struct Sourced(Value, usize);

impl PartialEq for Sourced {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

/// The output in the product's letters, and for data words the source of each value.
fn run(product: &Product, side: &Side, input: &[Symbol]) -> Option<Vec<(Triple, usize)>> {
    if product.input.is_bytes() {
        let bytes: Vec<u8> = input.iter().map(|symbol| symbol.value.0 as u8).collect();
        let output = interpret::run_bytes(side.model, &bytes).ok()?.into_iter();
        return Some(
            output
                .map(|(byte, origin)| (Symbol::byte(byte).at(origin as usize), 0))
                .collect(),
        );
    }
    let own = |(place, &symbol): (usize, &Symbol)| {
        Some((side.letter(symbol)?, Sourced(symbol.value, place)))
    };
    let input: Vec<_> = (1..).zip(input).map(own).collect::<Option<_>>()?;
    let output = interpret::run::<(LetterId, Sourced)>(side.model, input).ok()?;
    let written = |((letter, Sourced(value, source)), origin)| {
        (
            Symbol::new(side.outputs[letter], value.0).at(origin as usize),
            source,
        )
    };
    Some(output.into_iter().map(written).collect())
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Acceptance => f.write_str("only one of them accepts this input"),
            Self::Symbols => f.write_str("their outputs on this input differ"),
            Self::Origins => f.write_str("their outputs on this input differ in origins alone"),
            Self::Records {
                position,
                sources: [first, second],
            } => write!(
                f,
                "output symbol {position} has the record of input symbol {first} in the first, \
                 and of input symbol {second} in the second"
            ),
        }
    }
}

impl Counterexample {
    /// The input and the two outputs.
    pub(crate) fn shown(&self) -> [String; 3] {
        let alphabet = &self.output_alphabet;
        let [first, second] = self.outputs.each_ref().map(|output| match output {
            // Bytes read better as a string, and their origins are beside the point here.
            Some(output) if alphabet.is_bytes() && self.difference != Difference::Origins => {
                alphabet.show_word(&Vec::from_iter(output.iter().map(|triple| triple.symbol())))
            }
            Some(output) => alphabet.show_output(output),
            None => "(rejected)".to_owned(),
        });
        [self.input_alphabet.show_word(&self.input), first, second]
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([input, first, second], how) = (self.shown(), self.difference);
        write!(
            f,
            "{how}\n  input:  {input}\n  first:  {first}\n  second: {second}"
        )
    }
}
