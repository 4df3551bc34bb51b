//! The subset construction, with ordered threads and a register for each distinct value of a tag.
//!
//! A node holds its threads as they are just after a byte. They move on only when the next byte
//! is known, so assertions can see it, and a tag is stored only by a thread that survives it.

use std::collections::HashMap;
use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::nfa::{Nfa, Place, PlaceId, SetId, Tag};
use super::{
    Automaton, Edge, Effect, EffectId, Matched, NodeId, Position, TagRegister, TooLarge, reaching,
};
use super::{Column, Columns, Neighbour};
use crate::limits::{AUTOMATON_EDGES, AUTOMATON_NODES, Budget, Exhausted};
use crate::model::{Id, IdVec, State, Transducer};

/// Where each tag's value is; `None` if it will be stored again before it is read.
type Values = Rc<[Option<Position>]>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Thread {
    place: PlaceId,
    values: Values,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    /// In the order of preference within each alternative.
    threads: Vec<Thread>,
    before: Neighbour,
    is_start: bool,
}

/// The threads that wait for a byte of their set, and the alternatives that match.
#[derive(Default)]
struct Closure {
    waiting: Vec<(SetId, Thread)>,
    matches: Vec<Matched>,
}

struct Builder<'a> {
    nfa: &'a Nfa,
    columns: Columns,
    columns_in: IdVec<SetId, Vec<Column>>,
    looking: FixedBitSet,
    live: Vec<FixedBitSet>,
    keys: IdVec<NodeId, Rc<Key>>,
    node_ids: HashMap<Rc<Key>, NodeId>,
    effects: IdVec<EffectId, Effect>,
    effect_ids: HashMap<Effect, EffectId>,
    /// The `n`th distinct value of a tag in a node is always in the same register.
    registers: HashMap<(Tag, usize), TagRegister>,
    /// The round in which each place was last visited.
    visited: IdVec<PlaceId, usize>,
    round: usize,
    budget: &'a mut Budget,
}

impl Automaton {
    /// `budget` pays for each visit to a place in an expression.
    pub fn new(
        transducer: &Transducer,
        state: &State,
        budget: &mut Budget,
    ) -> Result<Self, TooLarge> {
        let nfa = Nfa::new(transducer, state)?;
        let mut builder = Builder::new(&nfa, budget);
        let starts = Neighbour::ALL.map(|before| builder.start(before));
        let mut nodes = IdVec::default();
        while let Some(key) = builder.keys.get(nodes.len()).cloned() {
            match builder.edges(&key) {
                Ok(edges) => drop(nodes.push(edges)),
                Err(Exhausted) => return Err(builder.blame()),
            }
        }
        let arms = state
            .arms
            .iter()
            .map(|arm| (arm.rank, arm.pattern.is_some()));
        let mut automaton = Self {
            columns: builder.columns,
            starts,
            nodes,
            effects: builder.effects,
            registers: builder.registers.len(),
            arms: arms.collect(),
        };
        automaton.trim();
        Ok(automaton)
    }

    /// Cuts the edges to nodes that assertions keep from every match.
    fn trim(&mut self) {
        let matches = |edge: Edge| u64::from(!self.effects[edge.effect].matches.is_empty());
        let hopeful = reaching(&self.nodes, matches);
        for edge in self.nodes.iter_mut().flatten() {
            edge.target = edge.target.filter(|&target| hopeful[target] != 0);
        }
    }
}

impl<'a> Builder<'a> {
    fn new(nfa: &'a Nfa, budget: &'a mut Budget) -> Self {
        let neighbours = Neighbour::ALL.map(Neighbour::bytes);
        let neighbours = if nfa.has_looks() {
            &neighbours[..]
        } else {
            &[]
        };
        let columns = Columns::separating(nfa.sets.iter().chain(neighbours));
        let columns_in = nfa.sets.map(|set| {
            let mut inside: Vec<_> = set.iter().map(|byte| columns.of(byte.0 as u8)).collect();
            inside.sort_unstable();
            inside.dedup();
            inside
        });
        let (looking, live) = nfa.needs();
        Self {
            nfa,
            columns,
            columns_in,
            looking,
            live,
            keys: IdVec::default(),
            node_ids: HashMap::new(),
            effects: IdVec::from_iter([Effect::default()]),
            effect_ids: HashMap::from([(Effect::default(), EffectId::NONE)]),
            registers: HashMap::new(),
            visited: nfa.places.map(|_| 0),
            round: 0,
            budget,
        }
    }

    fn start(&mut self, before: Neighbour) -> NodeId {
        let values: Values = self.live.iter().map(|_| Some(Position::Here)).collect();
        let threads = self.nfa.rivals.iter().map(|rival| Thread {
            place: rival.start,
            values: values.clone(),
        });
        let mut threads: Vec<_> = threads.collect();
        self.allocate(&mut threads);
        self.node(threads, before, true)
    }

    fn is_looking(&self, threads: &[Thread]) -> bool {
        threads
            .iter()
            .any(|thread| self.looking.contains(thread.place.index()))
    }

    fn node(&mut self, threads: Vec<Thread>, before: Neighbour, is_start: bool) -> NodeId {
        let before = if self.is_looking(&threads) {
            before
        } else {
            Neighbour::Other
        };
        let key = Rc::new(Key {
            threads,
            before,
            is_start,
        });
        let entry = self.node_ids.entry(key.clone());
        *entry.or_insert_with(|| self.keys.push(key))
    }

    fn edges(&mut self, key: &Key) -> Result<Vec<Edge>, Exhausted> {
        let width = self.columns.end() + 1;
        if self.keys.len() > AUTOMATON_NODES || self.keys.len() * width > AUTOMATON_EDGES {
            return Err(Exhausted);
        }
        let mut edges = vec![Edge::STOP; width];
        let looks = self.is_looking(&key.threads);
        let afters = if looks {
            &Neighbour::ALL[..]
        } else {
            &[Neighbour::Other]
        };
        for &after in afters {
            let Closure { waiting, matches } = self.close(key, after)?;
            // For each column, which of the waiting threads take it.
            let mut takers = vec![Vec::new(); width];
            for (index, (set, _)) in waiting.iter().enumerate() {
                self.budget.spend(1 + self.columns_in[*set].len() / 8)?;
                self.columns_in[*set]
                    .iter()
                    .for_each(|&column| takers[column].push(index));
            }
            let stop = Edge {
                target: None,
                effect: self.effect(&matches, Vec::new()),
            };
            let mut known = HashMap::new();
            for (column, takers) in takers.iter().enumerate() {
                let neighbour = Neighbour::of(self.columns.example(column));
                if looks && neighbour != after {
                    continue;
                }
                edges[column] = match known.get(&(takers, neighbour)) {
                    _ if takers.is_empty() => stop,
                    Some(&edge) => edge,
                    None => {
                        self.budget
                            .spend(4 + takers.len() * (1 + self.live.len()))?;
                        let threads = takers.iter().map(|&index| &waiting[index].1);
                        let edge = self.step(threads, neighbour, &matches);
                        known.insert((takers, neighbour), edge);
                        edge
                    }
                };
            }
        }
        Ok(edges)
    }

    fn step<'t>(
        &mut self,
        threads: impl Iterator<Item = &'t Thread>,
        before: Neighbour,
        matches: &[Matched],
    ) -> Edge {
        self.round += 1;
        let mut threads: Vec<_> = threads
            .filter(|thread| self.visit(thread.place))
            .cloned()
            .collect();
        let moves = self.allocate(&mut threads);
        Edge {
            target: Some(self.node(threads, before, false)),
            effect: self.effect(matches, moves),
        }
    }

    /// Whether this is the first visit of the round.
    fn visit(&mut self, place: PlaceId) -> bool {
        std::mem::replace(&mut self.visited[place], self.round) != self.round
    }

    /// Follows every thread, depth first, to the bytes that it can read.
    fn close(&mut self, key: &Key, after: Neighbour) -> Result<Closure, Exhausted> {
        self.round += 1;
        let (mut closure, mut matched) = (Closure::default(), None);
        let mut pending: Vec<_> = key.threads.iter().rev().cloned().collect();
        while let Some(Thread { place, values }) = pending.pop() {
            self.budget.spend(1)?;
            // A match cuts off the less preferred threads of its own alternative only.
            let owner = self.nfa.owners[place];
            if matched == Some(owner) || !self.visit(place) {
                continue;
            }
            let at = |&place: &PlaceId| Thread {
                place,
                values: values.clone(),
            };
            match &self.nfa.places[place] {
                Place::Byte(set, next) => closure.waiting.push((*set, at(next))),
                Place::Fork(branches) => pending.extend(branches.iter().rev().map(at)),
                Place::Look(look, next) => {
                    pending.extend(key.before.satisfies(*look, after).then(|| at(next)));
                }
                &Place::Tag(tag, place) => {
                    self.budget.spend(values.len() / 8)?;
                    let mut values = values.to_vec();
                    values[tag] = Some(Position::Here);
                    let values = values.into();
                    pending.push(Thread { place, values });
                }
                Place::Match => {
                    matched = Some(owner);
                    let rival = &self.nfa.rivals[owner];
                    closure.matches.extend((!key.is_start).then(|| Matched {
                        arm: rival.arm,
                        alternative: rival.alternative,
                        bounds: values[..rival.tags].iter().flatten().copied().collect(),
                    }));
                }
            }
        }
        Ok(closure)
    }

    /// Numbers each tag's values in the order of the threads, and gives the moves that put them there.
    fn allocate(&mut self, threads: &mut [Thread]) -> Vec<(TagRegister, Position)> {
        let mut moves = Vec::new();
        let mut seen = vec![Vec::new(); self.live.len()];
        for thread in threads
            .iter_mut()
            .filter(|thread| !thread.values.is_empty())
        {
            let values = thread.values.iter().enumerate().map(|(tag, value)| {
                let value = value.filter(|_| self.live[tag].contains(thread.place.index()))?;
                let known = seen[tag].iter().position(|&other| other == value);
                let fresh = TagRegister::new(self.registers.len());
                let entry = self
                    .registers
                    .entry((tag, known.unwrap_or(seen[tag].len())));
                let register = *entry.or_insert(fresh);
                if known.is_none() {
                    seen[tag].push(value);
                    moves.extend(
                        (value != Position::Register(register)).then_some((register, value)),
                    );
                }
                Some(Position::Register(register))
            });
            thread.values = values.collect();
        }
        moves
    }

    fn effect(&mut self, matches: &[Matched], moves: Vec<(TagRegister, Position)>) -> EffectId {
        if matches.is_empty() && moves.is_empty() {
            return EffectId::NONE;
        }
        let matches = matches.to_vec();
        let entry = self.effect_ids.entry(Effect { matches, moves });
        *entry.or_insert_with_key(|effect| self.effects.push(effect.clone()))
    }

    /// The arm with the most threads in the newest nodes.
    fn blame(&self) -> TooLarge {
        let mut counts = vec![0; self.nfa.rivals.last().map_or(0, |rival| rival.arm + 1)];
        for thread in self.keys.iter().rev().take(64).flat_map(|key| &key.threads) {
            counts[self.nfa.rivals[self.nfa.owners[thread.place]].arm] += 1;
        }
        let arm = (0..counts.len()).max_by_key(|&arm| counts[arm]);
        TooLarge {
            arm: arm.unwrap_or(0),
        }
    }
}
