//! Thompson's construction, with the shapes of loop that give the regex crate's preferences.

use std::collections::HashMap;

use fixedbitset::FixedBitSet;

use super::TooLarge;
use crate::limits::AUTOMATON_PLACES;
use crate::model::{
    CaptureId, Id, IdVec, LetterId, LetterSet, Look, Regex, State, Transducer, ids,
};

ids! {
    PlaceId,
    SetId,
}

/// The start of the `n`th capture that an arm reads is tag `2n`, and its end is `2n + 1`.
pub type Tag = usize;

/// A place in one alternative.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Place {
    Byte(SetId, PlaceId),
    /// In the order of preference.
    Fork(Vec<PlaceId>),
    Look(Look, PlaceId),
    Tag(Tag, PlaceId),
    Match,
}

/// One alternative of one arm.
pub struct Rival {
    pub arm: usize,
    pub alternative: usize,
    pub start: PlaceId,
    pub tags: usize,
}

#[derive(Default)]
pub struct Nfa {
    pub places: IdVec<PlaceId, Place>,
    /// The index in `rivals` of each place's alternative.
    pub owners: IdVec<PlaceId, usize>,
    pub rivals: Vec<Rival>,
    pub sets: IdVec<SetId, LetterSet>,
    set_ids: HashMap<LetterSet, SetId>,
    shared: HashMap<Place, PlaceId>,
    /// Counts the parts that make no place too, so that `(){1000}{1000}` ends.
    parts: usize,
}

struct Full;

impl Nfa {
    pub fn new(transducer: &Transducer, state: &State) -> Result<Self, TooLarge> {
        let (mut nfa, extensions) = (Self::default(), &transducer.extensions);
        for (index, arm) in state.arms.iter().enumerate() {
            let captures = extensions.captures_in(arm.body.effects());
            let bytes = Regex::Class(arm.letters.clone());
            let regexes: Vec<&Regex> = match arm.pattern {
                Some(pattern) => {
                    let alternatives = extensions.patterns[pattern].alternatives.iter();
                    alternatives.map(|a| &*a.regex).collect()
                }
                None => vec![&bytes],
            };
            for (alternative, regex) in regexes.into_iter().enumerate() {
                let end = nfa.add(Place::Match);
                let start = nfa.build(regex, end, &captures);
                nfa.rivals.push(Rival {
                    arm: index,
                    alternative,
                    start: start.map_err(|Full| TooLarge { arm: index })?,
                    tags: 2 * captures.len(),
                });
            }
        }
        Ok(nfa)
    }

    fn add(&mut self, place: Place) -> PlaceId {
        self.owners.push(self.rivals.len());
        self.places.push(place)
    }

    /// Equal places are one, so that the sequences of a Unicode class share their ends. That is
    /// sound only for places that must read a byte next: others may lie on a loop that reads none.
    fn add_shared(&mut self, place: Place) -> PlaceId {
        if let Some(&known) = self.shared.get(&place) {
            return known;
        }
        let id = self.add(place.clone());
        self.shared.insert(place, id);
        id
    }

    fn add_byte(&mut self, set: &LetterSet, next: PlaceId) -> PlaceId {
        let id = self.set_ids.get(set).copied().unwrap_or_else(|| {
            let id = self.sets.push(set.clone());
            self.set_ids.insert(set.clone(), id);
            id
        });
        self.add_shared(Place::Byte(id, next))
    }

    /// The place from which `regex` leads to `next`.
    fn build(&mut self, regex: &Regex, next: PlaceId, read: &[CaptureId]) -> Result<PlaceId, Full> {
        self.parts += 1;
        if self.places.len() > AUTOMATON_PLACES || self.parts > 4 * AUTOMATON_PLACES {
            return Err(Full);
        }
        Ok(match regex {
            Regex::Literal(bytes) if bytes.len() > AUTOMATON_PLACES => return Err(Full),
            Regex::Literal(bytes) => bytes.iter().rfold(next, |next, &byte| {
                self.add_byte(&LetterSet::from_iter([LetterId(byte.into())]), next)
            }),
            Regex::Class(set) => self.add_byte(set, next),
            Regex::Look(look) => self.add(Place::Look(*look, next)),
            Regex::Concat(parts) => {
                (parts.iter()).try_rfold(next, |next, part| self.build(part, next, read))?
            }
            Regex::Alternation(branches) => {
                let starts = branches.iter().map(|branch| self.build(branch, next, read));
                let starts = starts.collect::<Result<Vec<_>, _>>()?;
                let reads = |&start: &PlaceId| matches!(self.places[start], Place::Byte(..));
                match starts.iter().all(reads) {
                    true => self.add_shared(Place::Fork(starts)),
                    false => self.add(Place::Fork(starts)),
                }
            }
            Regex::Capture(capture, inner) => match read.binary_search(capture) {
                Ok(index) => {
                    let end = self.add(Place::Tag(2 * index + 1, next));
                    let inner = self.build(inner, end, read)?;
                    self.add(Place::Tag(2 * index, inner))
                }
                Err(_) => self.build(inner, next, read)?,
            },
            &Regex::Repeat {
                ref inner,
                min,
                max,
                greedy,
            } => self.repeat(inner, (min, max), greedy, next, read)?,
        })
    }

    fn repeat(
        &mut self,
        inner: &Regex,
        (min, max): (u32, Option<u32>),
        greedy: bool,
        next: PlaceId,
        read: &[CaptureId],
    ) -> Result<PlaceId, Full> {
        let choice = |again| {
            Place::Fork(if greedy {
                vec![again, next]
            } else {
                vec![next, again]
            })
        };
        let (mut start, mut required) = (next, min);
        if let Some(max) = max {
            for _ in min..max {
                let again = self.build(inner, start, read)?;
                start = self.add(choice(again));
            }
        } else {
            let fork = self.add(Place::Fork(Vec::new()));
            let body = self.build(inner, fork, read)?;
            self.places[fork] = choice(body);
            start = match min {
                1.. => body,
                0 if inner.lengths().0 > 0 => fork,
                // As `(x+)?`, so that an empty round can be preferred to a longer one.
                0 => self.add(choice(body)),
            };
            required = min.saturating_sub(1);
        }
        (0..required).try_fold(start, |start, _| self.build(inner, start, read))
    }

    fn successors(&self, place: PlaceId) -> &[PlaceId] {
        match &self.places[place] {
            Place::Byte(_, next) | Place::Look(_, next) | Place::Tag(_, next) => {
                std::slice::from_ref(next)
            }
            Place::Fork(branches) => branches,
            Place::Match => &[],
        }
    }

    pub fn has_looks(&self) -> bool {
        self.places
            .iter()
            .any(|place| matches!(place, Place::Look(..)))
    }

    /// The places from which a path leads to one that is `wanted`, through places that `pass`.
    fn leading_to(
        &self,
        sources: &IdVec<PlaceId, Vec<PlaceId>>,
        wanted: impl Fn(PlaceId) -> bool,
        pass: impl Fn(&Place) -> bool,
    ) -> FixedBitSet {
        let mut found = FixedBitSet::with_capacity(self.places.len());
        let mut pending: Vec<_> = self.places.ids().filter(|&place| wanted(place)).collect();
        while let Some(place) = pending.pop() {
            if !found.put(place.index()) {
                pending.extend(sources[place].iter().filter(|&&s| pass(&self.places[s])));
            }
        }
        found
    }

    /// The places that meet an assertion before a byte, and for each tag, those where its value counts.
    pub fn needs(&self) -> (FixedBitSet, Vec<FixedBitSet>) {
        let mut sources = self.places.map(|_| Vec::new());
        for place in self.places.ids() {
            for &next in self.successors(place) {
                sources[next].push(place);
            }
        }
        let looking = self.leading_to(
            &sources,
            |place| matches!(self.places[place], Place::Look(..)),
            |place| !matches!(place, Place::Byte(..)),
        );
        let tags = self.rivals.iter().map(|rival| rival.tags).max();
        let live = (0..tags.unwrap_or(0)).map(|tag| {
            let reads = |place| {
                self.places[place] == Place::Match && tag < self.rivals[self.owners[place]].tags
            };
            self.leading_to(
                &sources,
                reads,
                |place| !matches!(*place, Place::Tag(t, _) if t == tag),
            )
        });
        (looking, live.collect())
    }
}
