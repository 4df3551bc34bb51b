//! One lowered machine run on the output of another, or on the same input.
//!
//! A variable of the inner machine is *summarised* by what its content does to the outer one: the
//! state in which the outer machine will meet it, which is a guess, the state that it leaves, and
//! how the outer variables are rearranged. What is written between those goes in new variables.

use super::byte_set::{Byte, ByteSet, Tables};
use super::machine::{
    Atom, Edge, Effect, Extent, FINAL, INITIAL, Lowered, Move, StateIndex, constants,
};
use crate::error::{Error, Result};
use crate::exact::IndexSet;
use crate::search::Meter;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Summary<T> {
    entry: StateIndex,
    exit: StateIndex,
    /// The outer variables at the exit.
    words: Vec<Vec<T>>,
}

#[derive(Clone, Copy)]
enum Part {
    /// An outer variable at the entry.
    Outer(usize),
    Written(Atom),
}

/// `None` for an empty text.
type Run = Option<Summary<Part>>;

/// A state of the inner machine, with a summary for each variable that is not empty.
type Key = (StateIndex, Vec<Option<Summary<usize>>>);

pub struct Composition<'a> {
    pub inner: &'a Lowered,
    pub outer: &'a Lowered,
    pub tables: &'a mut Tables,
    /// What the outer machine reads before the inner one's output.
    pub prefix: &'a [u8],
    /// Whether the outer machine only accepts or rejects. Then any digits may stand for a number.
    pub is_test: bool,
}

impl Composition<'_> {
    /// The result has no `begin`, and rejects the empty input.
    pub fn build(mut self, extent: Extent, meter: &mut Meter) -> Result<Lowered> {
        if self.outer.widths().1 > 0 {
            return Err(NUMBERS_IN_CALLS);
        }
        let moves = |(state, summaries): &Key, meter: &mut Meter| {
            let (runs, mut moves) = (with_gaps(summaries), Vec::new());
            for edge in &self.inner.edges[*state] {
                self.follow(edge, &runs, &mut moves, meter)?;
            }
            Ok(moves)
        };
        Lowered::explore((INITIAL, Vec::new()), extent, meter, moves)?.tidied(meter)
    }

    fn follow(
        &mut self,
        edge: &Edge,
        before: &[Run],
        moves: &mut Vec<Move<Key>>,
        meter: &mut Meter,
    ) -> Result<()> {
        let (inner, is_last) = (self.inner, edge.target == FINAL);
        let mut choices = vec![(edge.bytes, Vec::new())];
        for (variable, word) in inner.effect(edge).words.iter().enumerate() {
            let prefix = if is_last { self.prefix } else { &[] };
            let word: Vec<Atom> = constants(prefix).chain(word.iter().copied()).collect();
            let is_first =
                inner.settled[edge.target] == Some(variable) && (is_last || self.prefix.is_empty());
            let mut longer = Vec::new();
            for (bytes, runs) in choices {
                for (bytes, run) in self.read(&word, bytes, before, is_first, meter)? {
                    longer.push((bytes, [&runs[..], &[run]].concat()));
                }
            }
            choices = longer;
        }
        for (bytes, runs) in choices {
            let (summaries, mut words) = without_gaps(runs);
            if is_last {
                match (&summaries[0], &self.outer.on_empty) {
                    (Some(summary), _) if summary.exit == FINAL => {}
                    (None, Some(output)) => words = vec![constants(output).collect()],
                    _ => continue,
                }
            }
            moves.push(Move {
                bytes,
                target: (!is_last).then_some((edge.target, summaries)),
                effect: Effect {
                    words,
                    tallies: Vec::new(),
                },
            });
        }
        Ok(())
    }

    /// Each way for the outer machine to read `word`, with the input bytes that allow it.
    fn read(
        &mut self,
        word: &[Atom],
        bytes: ByteSet,
        variables: &[Run],
        is_first: bool,
        meter: &mut Meter,
    ) -> Result<Vec<(ByteSet, Run)>> {
        let outer = self.outer;
        let entries = INITIAL..if is_first { 1 } else { outer.edges.len() };
        let mut runs: Vec<(ByteSet, Run)> = vec![(bytes, None)];
        for &atom in word {
            for (bytes, run) in std::mem::take(&mut runs) {
                let states = (run.as_ref()).map_or(entries.clone(), |run| run.exit..run.exit + 1);
                meter.spend(states.len().min(1))?;
                match atom {
                    Atom::Variable(variable) => match &variables[variable] {
                        None => runs.push((bytes, run)),
                        Some(next) if states.contains(&next.entry) => {
                            runs.push((bytes, then(&run, next.clone())));
                        }
                        Some(_) => {}
                    },
                    Atom::Byte(byte) => {
                        for state in states {
                            meter.spend(1 + outer.edges[state].len() / 4)?;
                            for edge in &outer.edges[state] {
                                if let Some(bytes) = self.tables.giving(byte, edge.bytes, bytes) {
                                    runs.push((bytes, then(&run, self.step(state, edge, byte))));
                                }
                            }
                        }
                    }
                    Atom::Number(_) if !self.is_test => return Err(NUMBERS_IN_CALLS),
                    Atom::Number(_) => {
                        for entry in states {
                            for exit in after_digits(outer, entry, meter)? {
                                let words = Vec::new();
                                runs.push((bytes, then(&run, Summary { entry, exit, words })));
                            }
                        }
                    }
                }
            }
        }
        Ok(runs)
    }

    fn step(&mut self, entry: StateIndex, edge: &Edge, read: Byte) -> Summary<Part> {
        let mut part = |atom: &Atom| match *atom {
            Atom::Variable(variable) => Part::Outer(variable),
            Atom::Byte(byte) => Part::Written(Atom::Byte(self.tables.chain(read, byte))),
            number @ Atom::Number(_) => Part::Written(number),
        };
        let words = self.outer.effect(edge).words.iter();
        Summary {
            entry,
            exit: edge.target,
            words: (words.map(|word| word.iter().map(&mut part).collect())).collect(),
        }
    }
}

const NUMBERS_IN_CALLS: Error = Error::Unknown("a counter is written inside nested calls");

fn then(run: &Run, next: Summary<Part>) -> Run {
    let Some(run) = run else { return Some(next) };
    let substituted = |word: &Vec<Part>| {
        let parts = word.iter().flat_map(|part| match part {
            Part::Outer(variable) => &run.words[*variable][..],
            Part::Written(_) => std::slice::from_ref(part),
        });
        parts.copied().collect()
    };
    Some(Summary {
        entry: run.entry,
        exit: next.exit,
        words: next.words.iter().map(substituted).collect(),
    })
}

/// Puts a new variable before, between and after the outer ones of each word.
fn with_gaps(summaries: &[Option<Summary<usize>>]) -> Vec<Run> {
    let mut gaps = (0..).map(|variable| Part::Written(Atom::Variable(variable)));
    let mut word = |outer: &Vec<usize>| {
        let mut parts = Vec::from_iter(gaps.next());
        for &variable in outer {
            parts.push(Part::Outer(variable));
            parts.extend(gaps.next());
        }
        parts
    };
    let run = |summary: &Option<Summary<usize>>| {
        summary.as_ref().map(|summary| Summary {
            entry: summary.entry,
            exit: summary.exit,
            words: summary.words.iter().map(&mut word).collect(),
        })
    };
    summaries.iter().map(run).collect()
}

/// The inverse of [`with_gaps`], with what each gap holds.
fn without_gaps(runs: Vec<Run>) -> (Vec<Option<Summary<usize>>>, Vec<Vec<Atom>>) {
    let mut gaps = Vec::new();
    let mut word = |parts: &Vec<Part>| {
        let (mut outer, mut gap) = (Vec::new(), Vec::new());
        for &part in parts {
            match part {
                Part::Written(atom) => gap.push(atom),
                Part::Outer(variable) => {
                    outer.push(variable);
                    gaps.push(std::mem::take(&mut gap));
                }
            }
        }
        gaps.push(gap);
        outer
    };
    let summary = |run: Run| {
        run.map(|run| Summary {
            entry: run.entry,
            exit: run.exit,
            words: run.words.iter().map(&mut word).collect(),
        })
    };
    (runs.into_iter().map(summary).collect(), gaps)
}

/// The states to which the digits of some number lead.
fn after_digits(
    machine: &Lowered,
    state: StateIndex,
    meter: &mut Meter,
) -> Result<IndexSet<StateIndex>> {
    let after = |state: StateIndex, digits: std::ops::RangeInclusive<u8>| {
        let digits = ByteSet::from_iter(digits);
        let edges = machine.edges[state].iter();
        edges.filter_map(move |edge| edge.bytes.meet(digits).map(|_| edge.target))
    };
    let mut reached: IndexSet<_> = after(state, b'1'..=b'9').collect();
    let mut index = 0;
    while let Some(&state) = reached.get_index(index) {
        meter.spend(2)?;
        reached.extend(after(state, b'0'..=b'9'));
        index += 1;
    }
    reached.extend(after(state, b'0'..=b'0'));
    Ok(reached)
}

impl Lowered {
    /// The same machine on only the inputs that `filter` accepts.
    pub fn limited_to(&self, filter: &Self, meter: &mut Meter) -> Result<Self> {
        let moves = |&(own, other): &(StateIndex, StateIndex), _: &mut Meter| {
            let pairs = edge_pairs(&self.edges[own], &filter.edges[other]).into_iter();
            let moves = pairs.map(|([own, other], bytes)| Move {
                bytes,
                target: (own.target != FINAL).then_some((own.target, other.target)),
                effect: self.effect(own).clone(),
            });
            Ok(moves.collect())
        };
        let limited = Self::explore((INITIAL, INITIAL), Extent::Whole, meter, moves)?;
        Ok(Self {
            begin: self.begin.clone(),
            on_empty: filter.on_empty.as_ref().and(self.on_empty.clone()),
            ..limited.tidied(meter)?
        })
    }
}

/// The edges that two machines can take together, with the bytes on which they do.
pub fn edge_pairs<'a>(first: &'a [Edge], second: &'a [Edge]) -> Vec<([&'a Edge; 2], ByteSet)> {
    // A byte that is being remembered has an edge to itself, so there can be hundreds of those.
    let (mut single, wide): (Vec<&Edge>, Vec<&Edge>) =
        second.iter().partition(|edge| edge.bytes.len() == 1);
    single.sort_by_key(|edge| edge.bytes.first());
    let mut pairs = Vec::new();
    for own in first {
        let mut near = &single[..];
        if own.bytes.len() == 1 {
            near = &near[near.partition_point(|edge| edge.bytes.first() < own.bytes.first())..];
            near = &near[..near.partition_point(|edge| edge.bytes == own.bytes)];
        }
        for &other in near.iter().chain(&wide) {
            if (own.target == FINAL) == (other.target == FINAL) {
                pairs.extend((own.bytes.meet(other.bytes)).map(|bytes| ([own, other], bytes)));
            }
        }
    }
    pairs
}
