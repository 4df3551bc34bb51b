//! Runs a byte transducer of many states from a table, with one piece of code for each kind of step.
//!
//! ```text
//! state Er { 'r' => Err, 'e' => E { emit ["er"]; } else => Start { emit ["er", curr]; } }
//! ```
//!
//! A step that only appends a short text is data. Any other is a *special* entry that names an
//! action, and steps that differ only in their constant texts share one. So the code stays small,
//! and no byte goes through a dispatcher. States with patterns or an `if` keep their own code.

use std::collections::{BTreeMap, HashMap};

use crate::automaton::Columns;
use crate::model::{Guard, Item, RegisterSet, StateId};
use crate::plan::byte_odds::odds;
use crate::plan::class::byte_set;
use crate::plan::kernels::Kernels;
use crate::plan::sweeps::{Lookup, text, text_place};
use crate::plan::{Class, Context, Op, Part, Place, StatePlan, States, Step, lowering};

const MOST_ENTRIES: usize = 1 << 20;
/// Leaving the table for a sweep pays only if it stops at less than this share of the bytes.
const MOST_EXITS: f64 = 0.04;
const MOST_SWEEPS: usize = 16;
const SPECIAL: u32 = 1 << 31;

/// The runtime's type of this name describes the formats.
#[derive(Debug, Clone)]
pub struct StateTable {
    /// Where the plain entries write.
    pub place: Place,
    pub columns: Columns,
    pub entries: Vec<u8>,
    pub short_texts: Vec<u8>,
    pub specials: Vec<u8>,
    pub text_ends: Vec<u8>,
    pub texts: Vec<u8>,
    pub actions: Vec<TableAction>,
    /// The states that have code: all of it if they do not fit a table, and else a kernel or a sweep.
    pub coded: Vec<StateId>,
    /// How the first state passes over text in which nothing happens.
    pub lagging: Option<Lagging>,
}

#[derive(Debug, Clone)]
pub struct Lagging {
    pub candidates: Class,
    /// How far before a candidate the table starts over.
    pub lead_in: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum TableAction {
    Reject,
    /// Chooses between two special entries.
    Test(Guard),
    /// Its constant texts are empty, and come from the entry.
    Take(Vec<Op>),
}

struct Builder<'a> {
    whole: &'a States<'a>,
    table: StateTable,
    short_texts: HashMap<(u64, u64), u32>,
    actions: BTreeMap<TableAction, u32>,
    /// By a step's state and arm.
    takes: HashMap<(StateId, usize), u32>,
}

pub(in crate::plan) fn plan(whole: &States, kernels: &Kernels) -> Option<StateTable> {
    let steps = whole.all.iter().flat_map(|state| &state.steps);
    let mut sets: Vec<_> = steps.map(|step| &step.letters).collect();
    sets.sort_by_cached_key(|set| {
        set.ranges()
            .map(|range| range.into_inner())
            .collect::<Vec<_>>()
    });
    sets.dedup();
    let columns = Columns::separating(sets);
    if whole.all.len() * columns.end() > MOST_ENTRIES {
        return None;
    }
    let (with_code, others): (Vec<_>, Vec<_>) =
        whole.all.iter().partition(|state| !state.fits_a_table());
    let sweeping = others.into_iter().filter(|state| {
        kernels.contains_key(&state.id) || has_sparse_sweep(&Lookup::new(whole, state.id))
    });
    let mut coded: Vec<_> = with_code
        .into_iter()
        .chain(sweeping.take(MOST_SWEEPS))
        .map(|state| state.id)
        .collect();
    coded.sort_unstable();
    let mut builder = Builder {
        whole,
        table: StateTable {
            place: busiest_place(whole),
            columns,
            entries: Vec::new(),
            short_texts: Vec::new(),
            specials: Vec::new(),
            text_ends: 0_u32.to_le_bytes().to_vec(),
            texts: Vec::new(),
            actions: Vec::new(),
            coded,
            lagging: None,
        },
        short_texts: HashMap::new(),
        actions: BTreeMap::new(),
        takes: HashMap::new(),
    };
    builder.special(TableAction::Reject, [0; 3]);
    whole.all.iter().for_each(|state| builder.add_row(state));
    let lagging = super::lagging::plan(whole, &builder.table);
    Some(StateTable {
        lagging,
        ..builder.table
    })
}

/// The place that steps append to on the most bytes.
fn busiest_place(whole: &States) -> Place {
    let mut bytes = BTreeMap::new();
    for step in whole.all.iter().flat_map(|state| &state.steps) {
        if let Some(place) = text_place(&step.body.entry.effect, whole.variables) {
            *bytes.entry(place).or_insert(0) += step.letters.len();
        }
    }
    bytes
        .into_iter()
        .max_by_key(|entry| entry.1)
        .map_or(Place::Output, |entry| entry.0)
}

impl StateTable {
    /// Roughly, how much code its actions take.
    pub(in crate::plan) fn weight(&self) -> usize {
        let weights = self.actions.iter().map(|action| match action {
            TableAction::Take(ops) => lowering::weight(ops),
            TableAction::Reject | TableAction::Test(_) => 1,
        });
        weights.sum()
    }
}

fn has_sparse_sweep(state: &Lookup) -> bool {
    let is_sparse = || {
        let loops = state.loops(RegisterSet::default());
        odds(&byte_set(|byte| loops[usize::from(byte)].is_none())) < MOST_EXITS
    };
    let sweep = state.plan.sweep.as_ref();
    sweep.is_some_and(|sweep| !matches!(sweep.context, Context::State(..)) && is_sparse())
}

impl Builder<'_> {
    fn add_row(&mut self, state: &StatePlan) {
        let fits = state.fits_a_table();
        let mut fitting = vec![Vec::new(); self.table.columns.end()];
        for (index, step) in state.steps.iter().enumerate().filter(|_| fits) {
            for byte in step.letters.iter() {
                let steps: &mut Vec<usize> = &mut fitting[self.table.columns.of(byte.0 as u8)];
                if steps.last() != Some(&index) {
                    steps.push(index);
                }
            }
        }
        let mut known = HashMap::new();
        for steps in &fitting {
            let entry = *known.entry(steps).or_insert_with(|| {
                let steps: Vec<_> = steps.iter().map(|&index| &state.steps[index]).collect();
                let plain = steps.first().and_then(|step| self.plain(state.id, step));
                plain.unwrap_or_else(|| [SPECIAL, self.choice(state.id, &steps)])
            });
            self.table
                .entries
                .extend(entry.into_iter().flat_map(u32::to_le_bytes));
        }
    }

    fn row(&self, state: StateId) -> u32 {
        (self.whole.index_of(state) * self.table.columns.end()) as u32
    }

    fn leaves(&self, from: StateId, to: StateId) -> bool {
        to != from && self.table.coded.binary_search(&to).is_ok()
    }

    /// The entry of a step that only appends a short text, in which `curr` may stand.
    fn plain(&mut self, from: StateId, step: &Step) -> Option<[u32; 2]> {
        let is_copied =
            |op: &Op| matches!(op, Op::Put(_, _, Part::Text(_) | Part::Symbol(Item::Curr)));
        let step = step
            .simple()
            .filter(|_| step.guard.is_none())?
            .without_stores()?;
        if !step.ops.iter().all(is_copied) || self.leaves(from, step.target) {
            return None;
        }
        let [with_zero, with_one] = [0, 1].map(|byte| {
            let text = text(
                &self.whole.transducer.extensions,
                step.ops,
                self.table.place,
                byte,
            )?;
            let mut word = [0, 0, 0, 0, 0, 0, 0, text.len() as u8];
            word[..text.len()].copy_from_slice(&text);
            Some(u64::from_le_bytes(word))
        });
        let (constant, factor) = (with_zero?, with_one? - with_zero?);
        let index = *self
            .short_texts
            .entry((constant, factor))
            .or_insert_with(|| {
                self.table
                    .short_texts
                    .extend([constant, factor].into_iter().flat_map(u64::to_le_bytes));
                self.table.short_texts.len() as u32 / 16 - 1
            });
        Some([self.row(step.target), index])
    }

    /// The special entry that takes the first of `steps` whose guard holds.
    fn choice(&mut self, from: StateId, steps: &[&Step]) -> u32 {
        steps.iter().rfold(0, |otherwise, step| {
            let take = self.take(from, step);
            match &step.guard {
                Some(guard) => self.special(TableAction::Test(guard.clone()), [take, otherwise, 0]),
                None => take,
            }
        })
    }

    fn take(&mut self, from: StateId, step: &Step) -> u32 {
        if let Some(&known) = self.takes.get(&(from, step.arm)) {
            return known;
        }
        let (ops, target) = step.body.straight().expect("its state fits a table");
        let (mut ops, first_text) = (ops.clone(), self.table.text_ends.len() as u32 / 4 - 1);
        for op in &mut ops {
            if let Op::Put(_, _, Part::Text(text)) = op {
                self.table.texts.append(text);
                self.table
                    .text_ends
                    .extend((self.table.texts.len() as u32).to_le_bytes());
            }
        }
        let action = TableAction::Take(ops);
        let special = self.special(
            action,
            [
                self.row(target.state),
                first_text,
                self.leaves(from, target.state).into(),
            ],
        );
        self.takes.insert((from, step.arm), special);
        special
    }

    fn special(&mut self, action: TableAction, [a, b, c]: [u32; 3]) -> u32 {
        let action = *self.actions.entry(action).or_insert_with_key(|action| {
            self.table.actions.push(action.clone());
            self.table.actions.len() as u32 - 1
        });
        self.table
            .specials
            .extend([action, a, b, c].into_iter().flat_map(u32::to_le_bytes));
        self.table.specials.len() as u32 / 16 - 1
    }
}
