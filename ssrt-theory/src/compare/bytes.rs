//! Compares two transducers of bytes by their lowered machines.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use ssrt_dsl::model::Transducer;

use super::joint::{Joint, Labels, Runs, Target, Transition, variable};
use super::marks::{Known, Writing};
use super::report::Witness;
use super::tallies::{Count, Tallies};
use crate::error::{Error, Result};
use crate::exact::IndexSet;
use crate::exact::equivalence::confirm;
use crate::exact::product::Product;
use crate::exact::step::Token;
use crate::lower::{
    Atom, Byte, ByteSet, Edge, Extent, FINAL, INITIAL, Lowered, Lowering, StateIndex, Tables,
    Timing, computes_from_captures, edge_pairs, find_input, representatives, whole_or_part,
    wrongly_accepted,
};
use crate::search::Meter;
use crate::{Counterexample, Symbol};

const SAMPLES: usize = 64;

pub fn compare(product: &Product, origins: bool, meter: &mut Meter) -> Result<Option<Witness>> {
    let models = product.sides.each_ref().map(|side| side.model);
    let comparison = Comparison {
        product,
        models,
        domain: representatives(&models, [], meter)?,
        origins,
    };
    let found = match comparison.confirm(&[]) {
        Some(found) => Some(found),
        None => whole_or_part(meter, |extent, meter| comparison.search(extent, meter))?,
    };
    Ok(found.map(Witness::Word))
}

struct Comparison<'a> {
    product: &'a Product<'a>,
    models: [&'a Transducer; 2],
    domain: ByteSet,
    origins: bool,
}

impl Comparison<'_> {
    fn search(&self, extent: Extent, meter: &mut Meter) -> Result<Option<Counterexample>> {
        // With origins, a computed byte is written only when all the operands of its arm have been
        // read. It is far cheaper to compare the bytes and their origins apart.
        let timings = match (
            self.origins,
            self.models.iter().any(|m| computes_from_captures(m)),
        ) {
            (false, _) => &[Timing::Early][..],
            (true, false) => &[Timing::AtOrigin],
            (true, true) => &[Timing::Early, Timing::Blank],
        };
        let mut lowering = Lowering::new(self.domain, extent);
        for &timing in timings {
            let first = lowering.lower(self.models[0], timing, meter)?;
            let second = lowering.lower(self.models[1], timing, meter)?;
            let mut joint = Joint::new(Pair {
                machines: [&first, &second],
                tables: &lowering.tables,
                timing,
                known: FxHashMap::default(),
            });
            if timing == timings[0]
                && !self.models.into_iter().all(is_plainly_total)
                && let Some(path) = wrongly_accepted([&first, &second], |[a, b]| a != b, meter)?
            {
                match find_input(&path, |input| self.confirm(input), meter)? {
                    None if extent == Extent::Whole => return Err(NOT_CONFIRMED),
                    None => {}
                    found => return Ok(found),
                }
            }
            let path = match timing {
                Timing::Early => joint.differing(meter)?,
                Timing::AtOrigin | Timing::Blank => joint.misaligned(meter)?,
            };
            if let Some(path) = path {
                return self.witness(path, &mut joint, meter).map(Some);
            }
        }
        Ok(None)
    }

    /// Only where a counter is written can the path be a false alarm. Then it tries others.
    fn witness(
        &self,
        path: Vec<ByteSet>,
        joint: &mut Joint<Pair>,
        meter: &mut Meter,
    ) -> Result<Counterexample> {
        if let Some(found) = find_input(&path, |input| self.confirm(input), meter)? {
            return Ok(found);
        }
        if !joint
            .runs
            .machines
            .iter()
            .any(|machine| machine.writes_numbers())
        {
            return Err(NOT_CONFIRMED);
        }
        joint.widen(meter)?;
        let rng = &mut Rng::with_seed(0);
        for sample in 0..SAMPLES {
            let path = joint
                .sample(sample * sample / 4, rng, meter)?
                .unwrap_or_default();
            let input = Vec::from_iter(path.iter().map(|bytes| bytes.by_readability()[0]));
            if let Some(found) = self.confirm(&input) {
                return Ok(found);
            }
        }
        Err(Error::Unknown(
            "they write counters that do not stand alike, and no input that was tried tells them apart",
        ))
    }

    fn confirm(&self, input: &[u8]) -> Option<Counterexample> {
        let input = input.iter().copied().map(Symbol::byte).collect();
        confirm(self.product, input, self.origins)
    }
}

const NOT_CONFIRMED: Error =
    Error::Unconfirmed("the interpreter does not confirm a counter-example");

/// Whether each state has an `end`, and for each byte an arm without a guard.
fn is_plainly_total(model: &Transducer) -> bool {
    model.states.iter().all(|state| {
        let sure = state
            .arms
            .iter()
            .filter(|arm| arm.guard.leaves().is_empty());
        let sure = sure.filter(|arm| arm.guard.holds(Default::default()));
        let bytes = sure.flat_map(|arm| arm.letters.iter().map(|letter| letter.0 as u8));
        state.end.is_some() && ByteSet::from_iter(bytes) == ByteSet::ALL
    })
}

struct Pair<'a> {
    machines: [&'a Lowered; 2],
    tables: &'a Tables,
    timing: Timing,
    /// The writing of two effects on some bytes, and whether the input ends with them.
    known: FxHashMap<([usize; 2], ByteSet, bool, Tallies), usize>,
}

#[derive(PartialEq, Eq, Hash)]
enum Label {
    Byte(u8),
    /// Its value for each byte that may be read, which are not all the same.
    Varying(Vec<u8>),
    /// The byte being read, which is the commonest such.
    Read,
    /// A byte of `begin`, which has an origin of its own.
    Begin(u8),
    Number(Count),
}

impl Runs for Pair<'_> {
    type Node = ([StateIndex; 2], Tallies);
    type Input = ByteSet;

    fn start(&self) -> Self::Node {
        ([INITIAL; 2], Tallies::default())
    }

    fn transitions(
        &mut self,
        (states, tallies): &Self::Node,
        writings: &mut IndexSet<Writing>,
        meter: &mut Meter,
    ) -> Result<Vec<Transition<Self::Node, ByteSet>>> {
        let [first, second] = [0, 1].map(|side| &self.machines[side].edges[states[side]]);
        meter.spend((first.len() + second.len()) / 4)?;
        let mut transitions = Vec::new();
        for (edges, bytes) in edge_pairs(first, second) {
            let is_last = edges[0].target == FINAL;
            let key = (
                edges.map(|edge| edge.effect),
                bytes,
                is_last,
                tallies.clone(),
            );
            let writing = match self.known.get(&key) {
                Some(&known) => known,
                None => {
                    meter.spend(12)?;
                    let new = writings.insert_full(self.writing(edges, bytes, tallies)).0;
                    *self.known.entry(key).or_insert(new)
                }
            };
            let changes = [0, 1].map(|side| &self.machines[side].effect(edges[side]).tallies[..]);
            transitions.push(Transition {
                input: bytes,
                target: match is_last {
                    true => Target::BothAccept,
                    false => Target::Node((edges.map(|edge| edge.target), tallies.after(changes))),
                },
                writing: Some(writing),
            });
        }
        Ok(transitions)
    }
}

impl Pair<'_> {
    fn writing(&self, edges: [&Edge; 2], bytes: ByteSet, tallies: &Tallies) -> Writing {
        let mut labels = Labels::new();
        let words = [0, 1].map(|side| {
            let machine = self.machines[side];
            let begin = machine.begin.iter().filter(|_| edges[side].target == FINAL);
            let word = |atoms: &Vec<Atom>| {
                let begin = begin.clone().map(|&byte| match self.timing {
                    Timing::Early => Label::Byte(byte),
                    Timing::AtOrigin | Timing::Blank => Label::Begin(byte),
                });
                let mut tokens: Vec<Token> = begin.map(|label| labels.token(label)).collect();
                for &atom in atoms {
                    match atom {
                        Atom::Variable(index) => tokens.push(variable(index)),
                        Atom::Byte(byte) => tokens.push(labels.token(self.label(byte, bytes))),
                        Atom::Number(tally) => match tallies.value(side, tally) {
                            Count::Exactly(value) => {
                                let digits = value.to_string().into_bytes().into_iter();
                                let digits = digits.map(|d| self.label(Byte::Constant(d), bytes));
                                tokens.extend(digits.map(|label| labels.token(label)));
                            }
                            count => tokens.push(labels.token(Label::Number(count))),
                        },
                    }
                }
                tokens
            };
            machine.effect(edges[side]).words.iter().map(word).collect()
        });
        Writing {
            words,
            symbols: labels.known(|label| match *label {
                Label::Byte(byte) => Known::Byte(byte),
                _ => Known::Free,
            }),
            names: Vec::new(),
        }
    }

    fn label(&self, byte: Byte, read: ByteSet) -> Label {
        match byte {
            _ if self.timing == Timing::Blank => Label::Byte(0),
            Byte::Constant(byte) => Label::Byte(byte),
            Byte::READ if read.len() > 1 => Label::Read,
            Byte::Lookup(_) => {
                let values = Vec::from_iter(read.iter().map(|read| self.tables.value(byte, read)));
                if values.iter().all(|&value| value == values[0]) {
                    Label::Byte(values[0])
                } else if values.iter().copied().eq(read.iter()) {
                    Label::Read
                } else {
                    Label::Varying(values)
                }
            }
        }
    }
}
