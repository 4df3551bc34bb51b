//! Equivalence for the whole language, with origins or without.
//!
//! [`bytes`] and [`records`] each give the [`joint`] graph of two runs. With origins, the backward
//! search of [`crate::exact`] decides on that graph. Without, [`marks`] does.

mod bytes;
mod joint;
mod marks;
mod records;
mod report;
mod tallies;
mod walks;

pub use report::{Disagreement, Question, Witness};

use ssrt_dsl::model::Sides;

use crate::error::{Error, Result};
use crate::exact::equivalence::counterexample;
use crate::exact::product::{Product, Sameness};
use crate::search::Meter;
use crate::unsupported::refuse;
use crate::{Counterexample, Difference, Search, Ssrt};

impl Search<'_> {
    /// Finds an input on which two transducers differ, or proves that there is none. The input is
    /// a shortest one if both keep to the paper's model.
    ///
    /// They are equivalent if they accept the same inputs, and write the same letters, values and
    /// origins for each. Letters are matched by name, and a transducer rejects one that it lacks.
    ///
    /// # Errors
    /// [`Error::OutOfBudget`] and [`Error::Unknown`]; [`Error::Incomparable`] if only one of them
    /// reads bytes; [`Error::Unsupported`] for fields, order, keys and time, which a
    /// [`Counterexample`] cannot show. [`assert_equivalent`](crate::assert_equivalent) takes those.
    pub fn distinguish(&self, first: &Ssrt, second: &Ssrt) -> Result<Option<Counterexample>> {
        self.counterexample([first, second], true, false)
    }

    /// Like [`distinguish`](Self::distinguish), for values that are compared by a key and carry
    /// more, such as `ssrt::Keyed`: each value written must come from the same input symbol.
    ///
    /// # Errors
    /// As for `distinguish`.
    pub fn distinguish_keyed(&self, first: &Ssrt, second: &Ssrt) -> Result<Option<Counterexample>> {
        self.counterexample([first, second], true, true)
    }

    /// Like [`distinguish`](Self::distinguish), but compares only what is written.
    /// The input need not be a shortest one.
    ///
    /// # Errors
    /// As for `distinguish`.
    pub fn distinguish_ignoring_origins(
        &self,
        first: &Ssrt,
        second: &Ssrt,
    ) -> Result<Option<Counterexample>> {
        self.counterexample([first, second], false, false)
    }

    fn counterexample(
        &self,
        machines: [&Ssrt; 2],
        origins: bool,
        keyed: bool,
    ) -> Result<Option<Counterexample>> {
        for model in machines.map(Ssrt::model) {
            refuse(model, model.first_record_feature())?;
        }
        Ok(
            match answer(machines, Question { origins, keyed }, &mut self.meter())? {
                Some(Witness::Word(found)) => Some(found),
                Some(Witness::Records { .. }) => unreachable!("records have been refused"),
                None => None,
            },
        )
    }

    /// Its witness differs in origins alone only if every input does, or if that is not known.
    #[doc(hidden)]
    pub fn compare(
        &self,
        first: &Ssrt,
        second: &Ssrt,
        question: Question,
    ) -> Result<Option<Disagreement>> {
        let (machines, meter) = ([first, second], &mut self.meter());
        let Some(mut witness) = answer(machines, question, meter)? else {
            return Ok(None);
        };
        let mut doubt = None;
        if witness.difference() == Difference::Origins {
            let origins = false;
            match decide(
                machines,
                Question {
                    origins,
                    ..question
                },
                meter,
            ) {
                Ok(plainer) => witness = plainer.unwrap_or(witness),
                Err(error @ (Error::OutOfBudget(_) | Error::Unknown(_))) => doubt = Some(error),
                Err(error) => return Err(error),
            }
        }
        Ok(Some(Disagreement { witness, doubt }))
    }
}

fn answer(machines: [&Ssrt; 2], question: Question, meter: &mut Meter) -> Result<Option<Witness>> {
    if !question.origins {
        // The check with origins is cheaper, and often settles this one too.
        let origins = true;
        let stricter = |meter: &mut Meter| {
            decide(
                machines,
                Question {
                    origins,
                    ..question
                },
                meter,
            )
        };
        match meter.attempt(meter.remaining() / 4, stricter) {
            Ok(Some(Some(witness))) if witness.difference() == Difference::Origins => {}
            Ok(None) | Err(Error::Unknown(_)) => {}
            settled => return settled.map(Option::flatten),
        }
    }
    decide(machines, question, meter)
}

fn decide(machines: [&Ssrt; 2], question: Question, meter: &mut Meter) -> Result<Option<Witness>> {
    let sameness = match question.keyed {
        true => Sameness::Record,
        false => Sameness::Value,
    };
    let models = machines.map(Ssrt::model);
    let product = || Product::new(models[0], models[1], sameness);
    if question.origins && models.iter().all(|model| model.first_extension().is_none()) {
        Ok(counterexample(&product()?, meter)?.map(Witness::Word))
    } else if models.iter().any(|model| model.sides == Sides::Bytes) {
        bytes::compare(&product()?, question.origins, meter)
    } else if models
        .iter()
        .all(|model| model.first_record_feature().is_none())
    {
        records::compare(machines, Some(&product()?), question, meter)
    } else {
        records::compare(machines, None, question, meter)
    }
}
