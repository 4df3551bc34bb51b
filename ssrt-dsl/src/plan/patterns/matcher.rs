//! A state's automaton with ranks and guards applied: each edge says which step it makes the longest.

use std::collections::HashMap;

use crate::automaton::{
    Automaton, Columns, Edge, EffectId, NodeId, Position, TagRegister, reaching,
};
use crate::model::{Guard, Id, IdVec, State};

/// The bit of the guard that always holds.
pub const ALWAYS: u64 = 1;

#[derive(Debug, Clone)]
pub struct Matcher {
    pub columns: Columns,
    /// By the neighbour before the match.
    pub starts: [NodeId; 5],
    pub nodes: IdVec<NodeId, Vec<Edge>>,
    /// The first does nothing.
    pub effects: IdVec<EffectId, Effect>,
    pub registers: usize,
    /// The arm of each step.
    pub arms: Vec<usize>,
    effect_ids: HashMap<Effect, EffectId>,
}

/// What happens at a position, before the byte there is read. The runtime has the same fields.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Effect {
    /// The first whose guard holds is the longest match so far.
    pub accepts: Vec<Accept>,
    /// One after the other.
    pub moves: Vec<(TagRegister, Position)>,
    /// If nothing matches in the end, no match starts before this position either.
    pub resumes: bool,
    /// Going on is of use only if one of these guards holds.
    pub needs: u64,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Accept {
    /// One bit.
    pub guard: u64,
    /// `None` leaves the byte to the one-byte steps.
    pub step: Option<usize>,
    pub bounds: Vec<Position>,
}

impl Default for Effect {
    fn default() -> Self {
        Self {
            accepts: Vec::new(),
            moves: Vec::new(),
            resumes: false,
            needs: ALWAYS,
        }
    }
}

impl Effect {
    /// The guards of its accepts.
    pub fn guards(&self) -> u64 {
        self.accepts
            .iter()
            .fold(0, |all, accept| all | accept.guard)
    }
}

impl Matcher {
    /// Also gives the guards that it tests.
    pub(super) fn new(automaton: &Automaton, state: &State, fits: &[bool]) -> (Self, Vec<Guard>) {
        let arms = (0..fits.len()).filter(|&arm| fits[arm] && state.arms[arm].pattern.is_some());
        let mut matcher = Self {
            columns: automaton.columns.clone(),
            starts: automaton.starts,
            nodes: automaton.nodes.clone(),
            effects: IdVec::default(),
            registers: automaton.registers,
            arms: arms.collect(),
            effect_ids: HashMap::new(),
        };
        matcher.intern(Effect::default());
        let (mut guards, spare) = (Vec::new(), TagRegister::new(automaton.registers));
        let effects = automaton.effects.map(|effect| {
            let mut matches: Vec<_> = effect.matches.iter().filter(|m| fits[m.arm]).collect();
            matches.dedup_by_key(|found| found.arm);
            matches.sort_by_key(|found| state.arms[found.arm].rank);
            let certain = matches
                .iter()
                .position(|m| state.arms[m.arm].guard == Guard::TRUE);
            matches.truncate(certain.map_or(usize::MAX, |index| index + 1));
            while matches
                .pop_if(|m| state.arms[m.arm].pattern.is_none())
                .is_some()
            {}
            let accepts = matches.iter().map(|found| Accept {
                guard: bit_of(&state.arms[found.arm].guard, &mut guards),
                step: matcher.arms.binary_search(&found.arm).ok(),
                bounds: found.bounds.clone(),
            });
            let (accepts, moves) = (accepts.collect(), in_sequence(&effect.moves, spare));
            if moves.iter().any(|&(register, _)| register == spare) {
                matcher.registers = spare.index() + 1;
            }
            matcher.intern(Effect {
                accepts,
                moves,
                ..Effect::default()
            })
        });
        for edge in matcher.nodes.iter_mut().flatten() {
            edge.effect = effects[edge.effect];
        }
        matcher.stop_where_hopeless();
        (matcher, guards)
    }

    /// The same steps and registers, with no nodes yet.
    pub(super) fn emptied(&self) -> Self {
        let mut empty = Self {
            columns: self.columns.clone(),
            nodes: IdVec::default(),
            effects: IdVec::default(),
            arms: self.arms.clone(),
            effect_ids: HashMap::new(),
            ..*self
        };
        empty.intern(Effect::default());
        empty
    }

    pub(super) fn intern(&mut self, effect: Effect) -> EffectId {
        let entry = self.effect_ids.entry(effect);
        *entry.or_insert_with_key(|effect| self.effects.push(effect.clone()))
    }

    /// Cuts the edges that lead to no accept, and marks those that lead only to guarded ones.
    fn stop_where_hopeless(&mut self) {
        let guards = self.effects.map(Effect::guards);
        let ahead = reaching(&self.nodes, |edge| guards[edge.effect]);
        for node in self.nodes.ids() {
            for column in 0..self.columns.end() {
                let Edge { target, effect } = self.nodes[node][column];
                let Some(needs) = target.map(|target| ahead[target]) else {
                    continue;
                };
                let is_new = needs != ahead[node] || self.starts.contains(&node);
                if needs & ALWAYS == 0 && (is_new || needs == 0) {
                    let mut effect = self.effects[effect].clone();
                    match needs {
                        0 => effect.moves.clear(),
                        _ => effect.needs = needs,
                    }
                    self.nodes[node][column] = Edge {
                        target: target.filter(|_| needs != 0),
                        effect: self.intern(effect),
                    };
                }
            }
        }
    }

    /// Leaves out an accept where the next position is sure to have one, as inside `\w+`.
    pub(super) fn drop_superseded_accepts(&mut self) {
        let guards = self.effects.map(Effect::guards);
        let sure = self.nodes.map(|edges| {
            let implied = |guards: u64| if guards & ALWAYS == 0 { guards } else { !0 };
            (edges.iter()).fold(!0, |all, edge| all & implied(guards[edge.effect]))
        });
        let without = self.effects.clone().map(|effect| {
            self.intern(Effect {
                accepts: Vec::new(),
                ..effect.clone()
            })
        });
        for edge in self.nodes.iter_mut().flatten() {
            if edge
                .target
                .is_some_and(|target| guards[edge.effect] & !sure[target] == 0)
            {
                edge.effect = without[edge.effect];
            }
        }
    }
}

fn bit_of(guard: &Guard, known: &mut Vec<Guard>) -> u64 {
    if *guard == Guard::TRUE {
        return ALWAYS;
    }
    let index = known.iter().position(|other| other == guard);
    2 << index.unwrap_or_else(|| {
        known.push(guard.clone());
        known.len() - 1
    })
}

/// Orders simultaneous moves so that none overwrites what a later one reads.
fn in_sequence(
    moves: &[(TagRegister, Position)],
    spare: TagRegister,
) -> Vec<(TagRegister, Position)> {
    let (mut left, mut ordered) = (moves.to_vec(), Vec::new());
    while let Some(&(blocked, _)) = left.first() {
        let is_read = |register| left.iter().any(|m| m.1 == Position::Register(register));
        if let Some(free) = left.iter().position(|m| !is_read(m.0)) {
            ordered.push(left.remove(free));
            continue;
        }
        ordered.push((spare, Position::Register(blocked)));
        for (_, source) in left
            .iter_mut()
            .filter(|m| m.1 == Position::Register(blocked))
        {
            *source = Position::Register(spare);
        }
    }
    ordered
}
