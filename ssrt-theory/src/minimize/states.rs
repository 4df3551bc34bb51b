//! Merging states that behave alike, however their arms are written.

use std::collections::BTreeMap;

use fastrand::Rng;
use ssrt_dsl::interpret::{self, Configuration};
use ssrt_dsl::model::{IdVec, LetterId, RegisterSet, Sides, State, StateId, Transducer};

use super::Work;
use super::instance::Survey;
use super::partition::{Colours, number, refine};
use crate::error::Result;
use crate::exact::graph::UNHELD;
use crate::exact::product::Product;
use crate::plain::PlainArm;

impl Work<'_, '_> {
    /// Sends the arms that lead to one state to another that can do its job.
    pub fn merge_instances(&mut self) -> Result<()> {
        let colours = self.fingerprints()?;
        let mut groups: BTreeMap<usize, Vec<StateId>> = BTreeMap::new();
        colours
            .entries()
            .for_each(|(state, &colour)| groups.entry(colour).or_default().push(state));
        // A later state gives way to an earlier one if it can, so the first names stay.
        let mut pairs = colours.entries().flat_map(|(state, colour)| {
            let earlier = groups[colour]
                .iter()
                .take_while(move |&&other| other < state);
            let backwards = earlier.clone().map(move |&other| (other, state));
            earlier.map(move |&other| (state, other)).chain(backwards)
        });
        while groups.len() < colours.len() {
            self.spend_a_pass()?;
            let product = Product::new(&self.model, &self.model, self.sameness)?;
            let survey = Survey::new(&product, self.meter)?;
            self.model = loop {
                let Some((from, to)) = pairs.next() else {
                    return Ok(());
                };
                if let Some(merged) = survey.merge(from, to, self.meter)? {
                    break merged;
                }
            };
        }
        Ok(())
    }

    /// Colours that states share if one can do the other's job. They go by what a state writes on
    /// values that no register holds, which its registers and variables cannot affect.
    fn fingerprints(&mut self) -> Result<Colours> {
        let model = &self.model;
        let product = Product::new(model, model, self.sameness)?;
        let symbols = product.domain.choices(&[], UNHELD).into_iter();
        let letters: Vec<_> = symbols
            .filter_map(|symbol| product.sides[0].letter(symbol))
            .collect();
        let samples = samples(&model.sides, &letters);
        self.meter.spend(model.states.len() * samples.len())?;
        let look = model.states.entries().map(|(id, state)| {
            let outputs = samples.iter().map(|sample| probe(model, id, sample));
            (state.end.is_some(), outputs.collect::<Vec<_>>())
        });
        let target = |state: &State, letter| {
            Some(state.arms[state.choose(letter, RegisterSet::default())?].target())
        };
        let targets: IdVec<_, _> = model
            .states
            .map(|state| letters.iter().map(|&l| target(state, l)).collect());
        refine(number(look), &targets, self.meter)
    }
}

fn samples(sides: &Sides, letters: &[LetterId]) -> Vec<Vec<(LetterId, u32)>> {
    let mut rng = Rng::with_seed(0);
    let mut symbol = |letter: Option<LetterId>| {
        let letter = letter.unwrap_or_else(|| letters[rng.u32(..letters.len() as u32) as usize]);
        (
            letter,
            if *sides == Sides::Bytes {
                letter.0
            } else {
                rng.u32(..3)
            },
        )
    };
    let mut samples: Vec<_> = letters
        .iter()
        .map(|&letter| vec![symbol(Some(letter))])
        .collect();
    samples.extend((0..24).map(|i| (0..2 + i / 3).map(|_| symbol(None)).collect()));
    samples
}

/// An output symbol of either kind of machine.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Probed(LetterId, u32);

impl interpret::Symbol for Probed {
    type Value = u32;

    fn new(letter: LetterId, value: u32) -> Self {
        Self(letter, value)
    }

    fn constant(byte: u8) -> Self {
        Self(LetterId(0), byte.into())
    }
}

/// The output from `state` with empty variables, and one foreign value in all registers.
fn probe(
    model: &Transducer,
    state: StateId,
    sample: &[(LetterId, u32)],
) -> Option<Vec<(Probed, u64)>> {
    let mut machine = Configuration::<Probed>::new(model);
    machine.state = state;
    machine
        .registers
        .iter_mut()
        .for_each(|register| *register = Some(UNHELD.0));
    for &(letter, value) in sample {
        machine.step(model, letter, value).ok()?;
    }
    let mut output = machine.finish(model).ok()?;
    if model.sides == Sides::Bytes {
        output
            .iter_mut()
            .for_each(|(symbol, _)| symbol.0 = LetterId(0));
    }
    Some(output)
}
