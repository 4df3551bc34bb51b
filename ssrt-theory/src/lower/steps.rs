//! The states of a lowered machine, and the moves between them.

use std::rc::Rc;

use ssrt_dsl::automaton::{Automaton, Neighbour, NodeId};
use ssrt_dsl::limits::{AUTOMATON_STEPS_A_STATE, Budget};
use ssrt_dsl::liveness::{Liveness, liveness};
use ssrt_dsl::model::{
    Body, End, Id, IdVec, Item, RegisterId, RegisterSet, State, StateId, Transducer, Update, Word,
    tested,
};

use super::block::{Block, Callees, Piece, Progress};
use super::byte_set::{Byte, ByteSet, Tables};
use super::machine::{Atom, Effect, Move};
use super::paths::{self, Outcomes};
use super::scanner::{Exit, Place, Scanner};
use super::watch::{Watch, watched};
use super::writing::{Draft, Scope, Timing, Writer};
use crate::error::{Error, Result};
use crate::exact::{IndexMap, IndexSet};
use crate::search::Meter;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    state: StateId,
    registers: Vec<Option<u8>>,
    counters: Vec<u64>,
    watches: Vec<Watch>,
    phase: Phase,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Phase {
    /// The last match holds only if one of the bytes `next` follows it.
    Between { start: NodeId, next: ByteSet },
    Within {
        scanner: usize,
        place: usize,
        progress: Vec<Progress>,
        /// The one-byte captures that are still to be computed with.
        held: Vec<Option<u8>>,
    },
}

pub struct Steps<'a> {
    model: &'a Transducer,
    writer: Writer,
    tables: &'a mut Tables,
    callees: Callees,
    live: Liveness,
    automata: IdVec<StateId, Automaton>,
    /// For each state, the node at which a step starts after each byte.
    starts: IdVec<StateId, Vec<(NodeId, ByteSet)>>,
    /// By state, and by the path of each arm whose guard holds.
    scanner_ids: IndexSet<(StateId, Vec<Option<usize>>)>,
    scanners: Vec<Rc<Scanner>>,
    /// By state, arm and the outcomes of its `if`s.
    paths: IndexMap<(StateId, usize, Outcomes), Rc<Path>>,
    /// The bytes that an input may have.
    domain: ByteSet,
}

/// One way through an arm.
struct Path {
    update: Update,
    target: StateId,
    block: Block,
}

/// A byte that leads to a place of a scanner.
struct Advance<'a> {
    key: &'a Key,
    bytes: ByteSet,
    scanner: usize,
    place: usize,
    watches: &'a [Watch],
}

impl Advance<'_> {
    /// The move after which the match goes on.
    fn within(
        &self,
        bytes: ByteSet,
        progress: Vec<Progress>,
        held: Vec<Option<u8>>,
        effect: Effect,
    ) -> Move<Key> {
        let target = Some(Key {
            state: self.key.state,
            registers: self.key.registers.clone(),
            counters: self.key.counters.clone(),
            watches: self.watches.to_vec(),
            phase: Phase::Within {
                scanner: self.scanner,
                place: self.place,
                progress,
                held,
            },
        });
        Move {
            bytes,
            target,
            effect,
        }
    }
}

impl<'a> Steps<'a> {
    pub fn new(
        model: &'a Transducer,
        (timing, domain): (Timing, ByteSet),
        callees: Callees,
        tables: &'a mut Tables,
        meter: &mut Meter,
    ) -> Result<Self> {
        let (live, writer) = (liveness(model), Writer::new(model, timing));
        let automata = automata(model, meter)?;
        let starts = automata.map(|automaton| {
            ByteSet::ALL.split(|byte| automaton.starts[Neighbour::of(Some(byte)) as usize])
        });
        Ok(Self {
            model,
            writer,
            tables,
            callees,
            live,
            automata,
            starts,
            scanner_ids: IndexSet::default(),
            scanners: Vec::new(),
            paths: IndexMap::default(),
            domain,
        })
    }

    pub fn start(&self) -> Key {
        Key {
            state: StateId::INITIAL,
            registers: vec![None; self.model.registers.len()],
            counters: self.writer.counters.start(),
            watches: Vec::new(),
            phase: Phase::Between {
                start: self.automata[StateId::INITIAL].starts[Neighbour::Edge as usize],
                next: ByteSet::ALL,
            },
        }
    }

    pub fn moves(&mut self, key: &Key, meter: &mut Meter) -> Result<Vec<Move<Key>>> {
        let mut moves = Vec::new();
        let watched = watched(&key.watches, &self.scanners, self.domain);
        for (allowed, scanner, source) in self.sources(key, meter)? {
            let places = Rc::clone(&self.scanners[scanner]);
            let edges = &places.places[source].edges;
            meter.spend(1 + edges.len() * watched.len() / 16)?;
            for &(bytes, place) in edges {
                for (unwatched, watches) in &watched {
                    let Some(bytes) = unwatched.meet(bytes & allowed) else {
                        continue;
                    };
                    let advance = Advance {
                        key,
                        bytes,
                        scanner,
                        place,
                        watches,
                    };
                    let place = &places.places[place];
                    if !place.edges.is_empty() {
                        self.advance(&advance, place, None, &mut moves)?;
                    }
                    for &exit in &place.exits {
                        self.advance(&advance, place, Some(exit), &mut moves)?;
                    }
                }
            }
        }
        Ok(moves)
    }

    /// The scanners and places from which the next byte is read, each for some bytes.
    fn sources(&mut self, key: &Key, meter: &mut Meter) -> Result<Vec<(ByteSet, usize, usize)>> {
        let (start, mut rest) = match key.phase {
            Phase::Within { scanner, place, .. } => {
                return Ok(vec![(ByteSet::ALL, scanner, place)]);
            }
            Phase::Between { start, next } => (start, next),
        };
        let state = &self.model.states[key.state];
        let mut cases = Vec::new();
        let compared = tested(&state.arms).iter();
        for byte in compared.clone().filter_map(|r| key.registers[r.index()]) {
            let holds = |register: &RegisterId| key.registers[register.index()] == Some(byte);
            let alone = ByteSet::from_iter([byte]);
            cases.push((rest & alone, compared.clone().filter(holds).collect()));
            rest = rest & !alone;
        }
        cases.push((rest, RegisterSet::default()));
        let bodies: Vec<_> = state.arms.iter().map(|arm| &arm.body).collect();
        let blocks: usize = bodies.iter().map(|body| body.junctions.len()).sum();
        meter.spend(16 * blocks)?;
        let cases = cases.into_iter().flat_map(|(bytes, equal)| {
            let parts = self
                .split(&bodies, (&key.registers, &key.counters), bytes)
                .into_iter();
            parts.map(move |(outcomes, bytes)| (bytes, equal, outcomes))
        });
        let mut sources = Vec::new();
        for (bytes, equal, outcomes) in cases.collect::<Vec<_>>() {
            let mut paths = Vec::new();
            for (index, (arm, outcomes)) in state.arms.iter().zip(outcomes).enumerate() {
                let holds = arm.guard.holds_counting(equal, &key.counters);
                paths.push(
                    holds
                        .then(|| self.path((key.state, index, outcomes), meter))
                        .transpose()?,
                );
            }
            let (scanner, is_new) = self.scanner_ids.insert_full((key.state, paths.clone()));
            if is_new {
                let enabled: Vec<_> = paths.iter().map(Option::is_some).collect();
                let reads = |arm: usize| {
                    paths[arm].is_some_and(|path| self.paths[path].block.reads_match())
                };
                let new = Scanner::new(&self.automata[key.state], state, &enabled, reads, meter)?;
                self.scanners.push(Rc::new(new));
            }
            let places = self.scanners[scanner].entries.get(&start).into_iter();
            sources.extend(places.flatten().map(|&place| (bytes, scanner, place)));
        }
        Ok(sources)
    }

    /// Reads a byte of the match, which is the last if there is an `exit`.
    fn advance(
        &mut self,
        step: &Advance,
        place: &Place,
        exit: Option<Exit>,
        moves: &mut Vec<Move<Key>>,
    ) -> Result<()> {
        let (key, model) = (step.key, self.model);
        let mut effect = Effect {
            words: Vec::from_iter((0..model.variables.len()).map(|x| vec![Atom::Variable(x)])),
            tallies: self.writer.counters.tallies_after(&Default::default()),
        };
        let Some(arm) = exit.map(|exit| exit.arm).or(place.arm) else {
            moves.push(step.within(step.bytes, Vec::new(), Vec::new(), effect));
            return Ok(());
        };
        let path = self.scanner_ids[step.scanner].1[arm].expect("its guard holds");
        let path = Rc::clone(&self.paths[path]);
        let block = &path.block;
        let (mut progress, held) = match &key.phase {
            Phase::Within { progress, held, .. } => (progress.clone(), &held[..]),
            Phase::Between { .. } => (Vec::new(), &[][..]),
        };
        progress.resize(block.pieces.len(), Progress::Waiting);
        effect.words.resize(block.variables, Vec::new());
        let operand = |capture: usize| match held.get(capture) {
            Some(&Some(byte)) => Byte::Constant(byte),
            _ => Byte::READ,
        };
        let captures = block.captures.clone();
        let scope = Scope {
            registers: &key.registers,
            capture: &|capture| operand(captures.partition_point(|&other| other < capture)),
        };
        let draft = Draft {
            bytes: step.bytes,
            written: vec![Vec::new(); progress.len()],
            progress,
            effect,
        };
        let at = (place, exit.is_some());
        for mut draft in self.writer.write(block, at, draft, &scope, self.tables) {
            block.gather(&draft.progress, draft.written, &mut draft.effect.words);
            if let Some(exit) = exit {
                block.assign(&mut draft.effect.words);

                self.finish(
                    step,
                    (&path, exit),
                    draft.bytes,
                    draft.effect,
                    &scope,
                    moves,
                )?;
                continue;
            }
            let mut needed = vec![None; captures.len()];
            for capture in self.operands_to_come(block, &draft.progress) {
                needed[capture] = place.has_all_of(capture).then(|| operand(capture));
            }
            for (held, bytes) in fixed(&needed, draft.bytes, self.tables) {
                moves.push(step.within(bytes, draft.progress.clone(), held, draft.effect.clone()));
            }
        }
        Ok(())
    }

    fn operands_to_come(&self, block: &Block, progress: &[Progress]) -> Vec<usize> {
        let mut captures = block.stored.clone();
        for (piece, &progress) in block.pieces.iter().zip(progress) {
            if let Piece::Items { operands, .. } = piece
                && progress != Progress::Whole
                && self.writer.timing != Timing::Blank
            {
                captures.extend(operands);
            }
        }
        captures
    }

    /// Takes the arm: the input goes on in its target, or ends there.
    fn finish(
        &mut self,
        step: &Advance,
        (path, exit): (&Path, Exit),
        bytes: ByteSet,
        mut effect: Effect,
        scope: &Scope,
        moves: &mut Vec<Move<Key>>,
    ) -> Result<()> {
        effect.tallies = self.writer.counters.tallies_after(&path.update);
        let counters = self.writer.counters.after(&step.key.counters, &path.update);
        let store = |register| {
            let is_live = self.live[path.target].registers.contains(register);
            let value = is_live.then(|| path.update.stored(register))?;
            self.writer.value(value, scope, self.tables)
        };
        let stores: Vec<_> = self.model.registers.ids().map(store).collect();
        let may_end = exit.at_end && step.watches.iter().all(|w| w.allows_end(&self.scanners));
        let end = self.model.states[path.target]
            .end
            .as_ref()
            .filter(|_| may_end);
        let mut watches = step.watches.to_vec();
        watches.extend(Watch::after_match(step.scanner, exit.node, &self.scanners));
        watches.sort_unstable();
        for (registers, bytes) in fixed(&stores, bytes, self.tables) {
            for (word, bytes) in self.end_words(end, (&registers, &counters), bytes)? {
                let outputs = self.writer.end(
                    &word,
                    bytes,
                    (&registers, &effect),
                    &self.callees,
                    self.tables,
                );
                moves.extend(
                    outputs
                        .into_iter()
                        .map(|(bytes, output)| Move::last(bytes, output)),
                );
            }
            for &(start, before) in self.starts[path.target]
                .iter()
                .filter(|_| !exit.bytes.is_empty())
            {
                let next = exit.bytes;
                moves.extend(bytes.meet(before).map(|bytes| Move {
                    bytes,
                    target: Some(Key {
                        state: path.target,
                        registers: registers.clone(),
                        counters: counters.clone(),
                        watches: watches.clone(),
                        phase: Phase::Between { start, next },
                    }),
                    effect: effect.clone(),
                }));
            }
        }
        Ok(())
    }

    /// The output word of an `end`, for each part of the `bytes` that may have been read last.
    fn end_words(
        &mut self,
        end: Option<&End>,
        memory: (&[Option<u8>], &[u64]),
        bytes: ByteSet,
    ) -> Result<Vec<(Word, ByteSet)>> {
        let body = match end {
            None => return Ok(Vec::new()),
            Some(End::Word(word)) => return Ok(vec![(word.clone(), bytes)]),
            Some(End::Block(body)) => body,
        };
        let paths = self
            .split(&[body], memory, bytes)
            .into_iter()
            .map(|(outcomes, bytes)| {
                let Writer {
                    extensions,
                    interned,
                    ..
                } = &mut self.writer;
                let (mut update, _) = paths::joined(body, &outcomes[0], extensions, interned)?;
                let word = self.model.emitted.map(|x| {
                    update
                        .variables
                        .remove(&x)
                        .unwrap_or(vec![Item::Variable(x)])
                });
                Ok((word.unwrap_or_default(), bytes))
            });
        paths.collect()
    }

    /// Splits bytes by the paths that they take through these bodies.
    fn split(
        &self,
        bodies: &[&Body],
        (registers, counters): (&[Option<u8>], &[u64]),
        bytes: ByteSet,
    ) -> Vec<(Vec<Outcomes>, ByteSet)> {
        let outcomes = |byte| {
            let each = bodies.iter();
            Vec::from_iter(each.map(|body| {
                paths::outcomes(body, &self.model.extensions, registers, counters, byte)
            }))
        };
        match bodies.iter().any(|body| paths::tests_the_byte(body)) {
            true => bytes.split(outcomes),
            false => vec![(outcomes(0), bytes)],
        }
    }

    /// The index of a path through an arm.
    fn path(&mut self, key: (StateId, usize, Outcomes), meter: &mut Meter) -> Result<usize> {
        if let Some(known) = self.paths.get_index_of(&key) {
            return Ok(known);
        }
        meter.spend(16 * key.2.len())?;
        let body = &self.model.states[key.0].arms[key.1].body;
        let Writer {
            extensions,
            interned,
            counters,
            ..
        } = &mut self.writer;
        let (update, target) = paths::joined(body, &key.2, extensions, interned)?;
        let target = target.expect("an arm leads to a state").state;
        let captures = extensions.captures_in(body.effects());
        let block = Block::new(
            (self.model, extensions),
            (&update, captures),
            &self.live[target],
            counters.written.len(),
            &self.callees,
        );
        Ok(self
            .paths
            .insert_full(
                key,
                Rc::new(Path {
                    update,
                    target,
                    block,
                }),
            )
            .0)
    }
}

/// The automaton of each state, whether it has patterns or not.
pub fn automata(model: &Transducer, meter: &mut Meter) -> Result<IdVec<StateId, Automaton>> {
    let automaton = |state: &State| {
        let budget = &mut Budget::new(AUTOMATON_STEPS_A_STATE);
        let automaton = Automaton::new(model, state, budget);
        meter.spend(32 * state.arms.len() + (AUTOMATON_STEPS_A_STATE - budget.left()) / 2)?;
        automaton.map_err(|_| Error::Unknown("a state has too many arms"))
    };
    model.states.iter().map(automaton).collect()
}

/// Splits the bytes being read, so that each part gives each of the `wanted` one value.
fn fixed(
    wanted: &[Option<Byte>],
    read: ByteSet,
    tables: &Tables,
) -> Vec<(Vec<Option<u8>>, ByteSet)> {
    let values = |read| Vec::from_iter(wanted.iter().map(|&byte| Some(tables.value(byte?, read))));
    match wanted
        .iter()
        .any(|byte| matches!(byte, Some(Byte::Lookup(_))))
    {
        true => read.split(values),
        false => vec![(values(0), read)],
    }
}
