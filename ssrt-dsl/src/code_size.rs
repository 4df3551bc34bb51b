//! Estimates how many tokens of Rust a source gives, so that too many are refused before any is made.
//!
//! The other limits do not bound this. Each transducer lists the letters of its alphabets, and
//! has its own copy of all that it calls.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ptr;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Kind};
use crate::limits::{self, Budget};
use crate::model::{Arm, Body, Declaration, Item, Program, Sides, TransducerItem};
use crate::plan::{End, Plan};
use crate::resolve::quoted;

const ALPHABET: usize = 100;
const TRANSDUCER: usize = 700;
/// Where it is declared, and in each transducer that reads or writes it.
const LETTER: usize = 14;
const STATE: usize = 60;
const STATE_WITH_PATTERNS: usize = 600;
const ARM: usize = 20;
/// An item, a test, a store or a range of letters.
const PART: usize = 16;
/// Strings and tables are single tokens, so this many of their bytes count as one.
const BYTES_A_TOKEN: usize = 8;

/// A transducer with this many tokens in its arms and `end` words is planned, as its states may
/// share much of that code.
const WORTH_PLANNING: usize = 500_000;

/// The error for a program whose Rust would be past [`limits::CODE_SIZE`].
pub fn check(program: &Program) -> Option<Diagnostic> {
    let mut left = Budget::new(limits::CODE_SIZE);
    let mut known = HashMap::new();
    let alphabets = (program.alphabets.iter())
        .map(|item| (&item.declaration, ALPHABET + LETTER * item.letters.len()));
    let transducers = program.transducers.iter().map(|item| {
        let (mut all, mut seen) = (vec![item], HashSet::new());
        let mut size = 0;
        while let Some(item) = all.pop() {
            size += *known
                .entry(ptr::from_ref(item))
                .or_insert_with(|| own_size(item));
            let callees = item.transducer.extensions.callees.iter();
            let callees = callees.filter(|callee| seen.insert(Arc::as_ptr(&callee.item)));
            all.extend(callees.map(|callee| &*callee.item));
        }
        (&item.declaration, size)
    });
    let mut items = alphabets.chain(transducers);
    let (declaration, _) = items.find(|&(_, size)| left.spend(size).is_err())?;
    Some(too_large(declaration))
}

/// Without its callees.
fn own_size(item: &TransducerItem) -> usize {
    let transducer = &item.transducer;
    let letters = match &transducer.sides {
        Sides::Bytes => 0,
        Sides::Alphabets { input, output } => 2 * input.letters.len() + output.letters.len(),
        Sides::Records { input, .. } => 4 * input.letters.len(),
    };
    let mut size = TRANSDUCER + LETTER * letters;
    let (mut steps, mut ends, mut automata) = (0, 0, HashSet::new());
    for (id, state) in transducer
        .states
        .entries()
        .filter(|(id, _)| item.facts[*id].reachable)
    {
        size += STATE;
        ends += state.end_word().map_or(0, |word| word_size(word))
            + state.end_block().map_or(0, body_size);
        let arms: usize = state
            .arms
            .iter()
            .map(|arm| arm_size(arm, &transducer.sides))
            .sum();
        let Some(automaton) = &item.facts[id].automaton else {
            steps += arms;
            continue;
        };
        size += STATE_WITH_PATTERNS + arms;
        if automata.insert(Arc::as_ptr(automaton)) {
            let edges = automaton.nodes.len() * automaton.columns.end();
            size += edges * size_of::<u32>() / BYTES_A_TOKEN + 2 * PART * automaton.effects.len();
        }
    }
    if steps + ends > WORTH_PLANNING && !matches!(transducer.sides, Sides::Records { .. }) {
        let plan = Plan::of(transducer, &item.facts);
        let distinct: BTreeSet<_> = plan.states.iter().flat_map(|state| &state.end).collect();
        ends = distinct
            .iter()
            .map(|end| match end {
                End::Word(parts) => PART * parts.len(),
                End::Block(body) => body.effects().map(|ops| ARM + PART * ops.len()).sum(),
            })
            .sum();
        if let Some(table) = plan.strategy.state_table() {
            steps =
                (table.entries.len() + table.specials.len() + table.texts.len()) / BYTES_A_TOKEN;
            // A state with an `if` keeps its code.
            steps += (transducer
                .bodies()
                .filter(|body| body.branches())
                .map(body_size))
            .sum::<usize>();
        }
    }
    size + steps + ends
}

fn arm_size(arm: &Arm, sides: &Sides) -> usize {
    // Only bytes have ranges, and a set of all letters is `_`.
    let letters = match arm.letters.len() {
        count if *sides == Sides::Bytes || count == sides.letter_count() => {
            arm.letters.ranges().len()
        }
        count => count,
    };
    5 * letters + PART * arm.guard.leaves().len() + body_size(&arm.body)
}

fn body_size(body: &Body) -> usize {
    let blocks = body.effects().map(|update| {
        let words: usize = update.variables.values().map(|word| word_size(word)).sum();
        ARM + PART * (update.registers.len() + update.counters.len()) + words
    });
    blocks
        .chain(body.guards().map(|guard| PART * guard.leaves().len()))
        .sum()
}

fn word_size(word: &[Item]) -> usize {
    let runs = word.chunk_by(|a, b| matches!((a, b), (Item::Byte(_), Item::Byte(_))));
    PART * runs.count() + word.len() / BYTES_A_TOKEN
}

fn too_large(declaration: &Declaration) -> Diagnostic {
    let (name, most) = (&declaration.name, limits::grouped(limits::CODE_SIZE));
    let message = format!(
        "{} takes the source past the code size limit of {most} tokens",
        quoted(&name.text)
    );
    Diagnostic::new(Kind::Limit, &name.span, message)
        .note("a transducer counts with the letters of its alphabets, and with all that it calls")
        .help("split the source, or use fewer states and letters; `ssrt run` has no such limit")
}
