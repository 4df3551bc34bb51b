//! Which groups the alphabet's expressions must find, and for which letters.
//!
//! ```text
//! extract curr ~ regex(r"agent\[(?<pid>\d+)\]");    Peer if curr ~ "connected", Other
//! ```
//!
//! No condition reads `pid`, and as it has no type it cannot make a record malformed. So this
//! `extract` is *late*: it runs once the letter is known, and only if that letter's steps need it.

use std::collections::{BTreeMap, BTreeSet};

use super::formula::{self, Formula};
use super::operands::{Read, SlotTable};
use super::states::RecordState;
use crate::model::{
    Condition, FieldId, IdVec, LetterId, Needle, Schema, Search, StateId, Target, Transducer,
};

/// Each search has only the captures that are needed.
#[derive(Debug, Clone)]
pub struct SchemaPlan {
    pub extracts: Vec<Search>,
    pub late_extracts: Vec<Search>,
    pub letters: IdVec<LetterId, LetterPlan>,
}

#[derive(Debug, Clone)]
pub struct LetterPlan {
    pub takes: Takes,
    /// Its indices in [`SchemaPlan::late_extracts`].
    pub late_extracts: Vec<usize>,
    /// Whether every state takes it and does nothing.
    pub is_inert: bool,
}

#[derive(Debug, Clone)]
pub enum Takes {
    If(Formula),
    Header,
    Malformed,
}

/// Which fields of a record are found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// Those that can change the result.
    Needed,
    /// For a trace.
    All,
}

type Fields = BTreeSet<FieldId>;
type States = IdVec<StateId, RecordState>;

impl SchemaPlan {
    pub(super) fn new(
        transducer: &Transducer,
        schema: &Schema,
        states: &States,
        wanted: Wanted,
    ) -> Self {
        let fields = &transducer.extensions.fields;
        let mut takes = schema.conditions.map(|condition| match condition {
            Condition::Guard(guard) => {
                Takes::If(formula::lower(guard, fields, &mut SlotTable::default()))
            }
            Condition::Header => Takes::Header,
            Condition::Malformed => Takes::Malformed,
        });
        let mut decisive: Fields = fields
            .ids()
            .filter(|&id| fields[id].kind.is_parsed())
            .collect();
        let mut searches = Vec::new();
        for takes in takes.iter_mut() {
            if let Takes::If(condition) = takes {
                decisive.extend(formula::reads(condition).filter_map(Read::field));
                searches.extend(formula::searches(condition));
            }
        }
        let by_letter = read_by_steps(transducer, states, wanted);
        let mut needed: Fields = by_letter
            .iter()
            .flatten()
            .chain(&decisive)
            .copied()
            .collect();
        let mut extracts = schema.extracts.clone();
        for extract in extracts.iter_mut().rev() {
            keep_captures(extract, &needed);
            needed.extend(
                extract
                    .subject
                    .filter(|_| extract.captured().next().is_some()),
            );
        }
        extracts.retain(|extract| extract.captured().next().is_some());
        searches
            .iter_mut()
            .for_each(|search| keep_captures(search, &needed));
        let of_conditions = searches
            .iter()
            .flat_map(|search| search.captured())
            .collect();
        let (extracts, late_extracts) = split_off_late(extracts, decisive, &of_conditions);

        let letters = takes.entries().map(|(letter, takes)| LetterPlan {
            takes: takes.clone(),
            late_extracts: extracts_for(&late_extracts, by_letter[letter].clone()),
            is_inert: is_inert(states, letter),
        });
        Self {
            letters: letters.collect(),
            extracts,
            late_extracts,
        }
    }
}

/// The fields of `curr` that the key and the steps on each letter read.
fn read_by_steps(
    transducer: &Transducer,
    states: &States,
    wanted: Wanted,
) -> IdVec<LetterId, Fields> {
    let extensions = &transducer.extensions;
    let always: Fields = match wanted {
        Wanted::Needed => extensions.key.iter().map(|name| name.field).collect(),
        Wanted::All => extensions.fields.ids().collect(),
    };
    let letters = 0..transducer.sides.letter_count();
    let mut by_letter: IdVec<_, _> = letters.map(|_| always.clone()).collect();
    for step in states.iter().flat_map(|state| &state.steps) {
        for field in step.reads().filter_map(Read::field) {
            step.letters
                .iter()
                .for_each(|letter| _ = by_letter[letter].insert(field));
        }
    }
    by_letter
}

fn keep_captures(search: &mut Search, needed: &Fields) {
    if let Needle::Regex { captures, .. } = &mut search.needle {
        captures.retain(|(_, field)| needed.contains(field));
    }
}

/// An extract is early if it gives a `decisive` field, or if running it later could change a field.
fn split_off_late(
    extracts: Vec<Search>,
    mut decisive: Fields,
    of_conditions: &Fields,
) -> (Vec<Search>, Vec<Search>) {
    let mut givers = BTreeMap::<FieldId, usize>::new();
    for field in extracts.iter().flat_map(Search::captured) {
        *givers.entry(field).or_default() += 1;
    }
    decisive.extend(
        givers
            .iter()
            .filter(|entry| *entry.1 > 1)
            .map(|entry| *entry.0),
    );
    decisive.extend(of_conditions);
    let mut given_later = of_conditions.clone();
    let (mut early, mut late) = (Vec::new(), Vec::new());
    for extract in extracts.into_iter().rev() {
        given_later.extend(extract.captured());
        let subject_changes = extract
            .subject
            .is_some_and(|field| given_later.contains(&field));
        if subject_changes || extract.captured().any(|field| decisive.contains(&field)) {
            decisive.extend(extract.subject);
            early.push(extract);
        } else {
            late.push(extract);
        }
    }
    early.reverse();
    late.reverse();
    (early, late)
}

/// The indices of the extracts that give the `needed` fields, or the subjects of those that do.
fn extracts_for(extracts: &[Search], mut needed: Fields) -> Vec<usize> {
    let mut indices = Vec::new();
    for (index, extract) in extracts.iter().enumerate().rev() {
        if extract.captured().any(|field| needed.contains(&field)) {
            needed.extend(extract.subject);
            indices.push(index);
        }
    }
    indices.reverse();
    indices
}

fn is_inert(states: &States, letter: LetterId) -> bool {
    let mut reachable = states.entries().filter(|(_, state)| state.is_reachable);
    reachable.all(|(id, state)| {
        let first = state
            .steps
            .iter()
            .find(|step| step.letters.contains(letter));
        first.is_some_and(|step| {
            let is_idle = |(ops, target): (&Vec<_>, _)| ops.is_empty() && target == Target::of(id);
            step.guard.is_none() && step.body.straight().is_some_and(is_idle)
        })
    })
}
