//! Claims about all the outputs of a transducer of bytes.
//!
//! The outputs that break a claim are a regular [`language`]. Its automaton is run on the output
//! of the lowered transducer, as a callee would be, and the claim holds if the two accept nothing.

mod language;

use std::fmt;

use ssrt_dsl::interpret::run_bytes;
use ssrt_dsl::model::{Sides, Transducer};

use crate::error::{Error, Result};
use crate::lower::{
    ByteSet, Composition, Extent, Lowered, Lowering, Timing, find_input, representatives,
    whole_or_part, wrongly_accepted,
};
use crate::search::Meter;
use crate::unsupported::refuse;
use crate::{Search, Ssrt};
use language::Language;

/// What [`Search::prove`] is asked. Regular expressions are written as in patterns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim<'a> {
    /// No accepted input's output holds a match.
    Never(&'a str),
    /// Every accepted input's output is, as a whole, a match.
    Always(&'a str),
    /// No input is rejected.
    Accepts,
}

/// What [`Search::prove`] found.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Proof {
    /// The claim holds.
    Proved,
    /// It holds only because there is no input that it speaks of.
    Vacuous,
    /// It does not.
    Refuted(Refutation),
}

/// An input that breaks a claim. `Display` shows it with its output.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refutation {
    /// The input.
    pub input: Vec<u8>,
    /// What the interpreter makes of it. `None` is a rejection.
    pub output: Option<Vec<u8>>,
}

impl Search<'_> {
    /// Proves a claim about a `bytes -> bytes` transducer, or finds an input that breaks it.
    /// With `given`, only the inputs count that are, as a whole, a match of that expression.
    ///
    /// # Errors
    /// [`Error::OutOfBudget`]; [`Error::Unknown`] if the answer depends on the value of a counter
    /// that is written; [`Error::Expression`]; [`Error::Unsupported`] for an alphabet.
    pub fn prove(&self, machine: &Ssrt, claim: Claim, given: Option<&str>) -> Result<Proof> {
        let (model, source, meter) = (machine.model(), &machine.source, &mut self.meter());
        refuse(
            model,
            (model.sides != Sides::Bytes).then_some("an alphabet in place of `bytes`"),
        )?;
        let inquiry = Inquiry {
            model,
            inputs: given
                .map_or_else(Language::everything, |given| Language::being(given, source))?,
            bad_outputs: match claim {
                Claim::Never(expression) => Some((Language::holding(expression, source)?, true)),
                Claim::Always(expression) => Some((Language::being(expression, source)?, false)),
                Claim::Accepts => None,
            },
        };
        if let Some(refutation) = inquiry.confirm(&[]) {
            return Ok(Proof::Refuted(refutation));
        }
        let mut is_vacuous = false;
        let found = whole_or_part(meter, |extent, meter| {
            inquiry.search(extent, &mut is_vacuous, meter)
        })?;
        Ok(match found {
            Some(refutation) => Proof::Refuted(refutation),
            None if is_vacuous => Proof::Vacuous,
            None => Proof::Proved,
        })
    }
}

struct Inquiry<'a> {
    model: &'a Transducer,
    inputs: Language,
    /// A language, and whether those inside it are the bad ones. With none, a rejection is bad.
    bad_outputs: Option<(Language, bool)>,
}

impl Inquiry<'_> {
    /// How long an input may grow in the search for a counter's value that breaks the claim.
    const LONGEST_TRIED: usize = 1 << 17;

    fn search(
        &self,
        extent: Extent,
        is_vacuous: &mut bool,
        meter: &mut Meter,
    ) -> Result<Option<Refutation>> {
        let classes = self.bad_outputs.iter().flat_map(|bad| bad.0.classes());
        let domain = representatives(&[self.model], self.inputs.classes().chain(classes), meter)?;
        let mut lowering = Lowering::new(domain, extent);
        let mut inputs = self.inputs.machine(&[], true, meter)?;
        let is_empty = |m: &Lowered| m.on_empty.is_none() && m.shortest_accepted().is_none();
        let mut writes_numbers = false;
        let path = match &self.bad_outputs {
            None => {
                let machine = lowering.lower(self.model, Timing::Blank, meter)?;
                (inputs.edges.iter_mut().flatten())
                    .for_each(|edge| edge.bytes = edge.bytes & domain);
                *is_vacuous = is_empty(&inputs);
                wrongly_accepted(
                    [&inputs, &machine],
                    |accepts| accepts == [true, false],
                    meter,
                )?
            }
            Some((language, inside)) => {
                let machine = lowering.lower(self.model, Timing::Early, meter)?;
                let machine = machine.limited_to(&inputs, meter)?;
                *is_vacuous = is_empty(&machine);
                let composition = Composition {
                    inner: &machine,
                    outer: &language.machine(&machine.begin, *inside, meter)?,
                    tables: &mut lowering.tables,
                    prefix: &[],
                    is_test: true,
                };
                let path = composition
                    .build(Extent::FirstAccepted, meter)?
                    .shortest_accepted();
                writes_numbers = machine.writes_numbers();
                path
            }
        };
        let Some(path) = path else { return Ok(None) };
        match find_input(&path, |input| self.confirm(input), meter)? {
            None if writes_numbers => self.pump(&path, meter).map(Some),
            None if extent == Extent::Whole => Err(Error::Unconfirmed(
                "the interpreter does not confirm a refutation",
            )),
            found => Ok(found),
        }
    }

    /// The search took a counter for any digits. Longer inputs may give it the value that is needed.
    fn pump(&self, path: &[ByteSet], meter: &mut Meter) -> Result<Refutation> {
        let input = Vec::from_iter(path.iter().map(|bytes| bytes.by_readability()[0]));
        let mut times = 2;
        while times * input.len() <= Self::LONGEST_TRIED {
            let each_byte = (0..input.len().min(16)).map(|index| index..index + 1);
            for part in std::iter::once(0..input.len()).chain(each_byte) {
                let middle = input[part.clone()].repeat(times);
                meter.spend(1000 + 4 * middle.len())?;
                let longer = [&input[..part.start], &middle, &input[part.end..]].concat();
                if let Some(refutation) = self.confirm(&longer) {
                    return Ok(refutation);
                }
            }
            times += 1 + times / 100 * times / 4;
        }
        Err(Error::Unknown(
            "it depends on the digits of a counter, and no input that was tried breaks the claim",
        ))
    }

    fn confirm(&self, input: &[u8]) -> Option<Refutation> {
        let output = run_bytes(self.model, input).ok();
        let output = output.map(|output| Vec::from_iter(output.into_iter().map(|byte| byte.0)));
        let is_bad = match (&self.bad_outputs, &output) {
            (Some((language, inside)), Some(output)) => language.contains(output) == *inside,
            (bad, output) => bad.is_none() && output.is_none(),
        };
        (is_bad && self.inputs.contains(input)).then(|| Refutation {
            input: input.to_vec(),
            output,
        })
    }
}

impl fmt::Display for Refutation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\" ", self.input.escape_ascii())?;
        match &self.output {
            Some(output) => write!(f, "gives \"{}\"", output.escape_ascii()),
            None => f.write_str("is rejected"),
        }
    }
}
