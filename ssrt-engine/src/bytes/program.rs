//! A transducer's plan, with its classes and tables in the runtime's forms.

use std::collections::HashMap;
use std::mem;
use std::rc::Rc;

use ssrt_dsl::model::{
    CaptureId, Guard, IdVec, LetterSet, StateId, Transducer, TransducerItem, VariableId,
};
use ssrt_dsl::plan::{Action, End, Matcher, Op, Place, Plan, Side, StatePlan, Step, Storage};
use ssrt_runtime::__private::prelude::{Blocks, Table};

use super::sweep::Sweep;
use super::tables;

pub struct Program<'t> {
    pub transducer: &'t Transducer,
    /// One that cannot be reached has no steps.
    pub states: IdVec<StateId, State>,
    /// The variable that lies behind the settled output.
    pub mark: Option<VariableId>,
    /// Each variable that is not built, and the one that it reverses.
    pub mirrors: Vec<(VariableId, VariableId)>,
}

#[derive(Default)]
pub struct State {
    /// The one kernel that needs no classes, and without which a step would be slow.
    pub blocks: Option<(Place, Box<Blocks>)>,
    pub sweep: Option<Sweep>,
    pub patterns: Option<Patterns>,
    /// Those that take one byte. The first that fits is taken.
    pub steps: Vec<Step>,
    pub end: Option<End>,
    /// Whether the output past the mark is a variable's content, and so not settled.
    pub marked: bool,
}

pub struct Patterns {
    pub table: &'static Table<'static>,
    /// The bytes at which a match may start.
    pub leads: LetterSet,
    pub guards: Vec<Guard>,
    /// Each with the captures whose bounds the table finds.
    pub steps: Vec<(Step, Vec<CaptureId>)>,
    /// Where all the bytes go that a failed attempt rules out, if they go the same way.
    pub failures_go_to: Option<Vec<(Place, Side)>>,
}

/// States share their matchers, and so their tables.
type Tables = HashMap<*const Matcher, (&'static Table<'static>, LetterSet)>;

impl<'t> Program<'t> {
    pub fn new(item: &'t TransducerItem) -> Self {
        let transducer = &item.transducer;
        let mut plan = Plan::of(transducer, &item.facts);
        drop_stores_of_last(&mut plan);
        let (mut states, mut tables) = (transducer.states.map(|_| State::default()), Tables::new());
        for state in &mut plan.states {
            let back_up = state.patterns.as_ref().and_then(|all| all.back_up());
            let back_up = back_up.unwrap_or_default();
            let held = plan.flow[state.id].held();
            states[state.id] = State {
                blocks: state.kernel.as_ref().and_then(tables::of_blocks),
                sweep: (state.sweep.as_ref()).and_then(|sweep| Sweep::new(sweep, back_up)),
                patterns: Patterns::new(transducer, state, &mut tables),
                steps: mem::take(&mut state.steps),
                end: state.end.take(),
                marked: plan.mark.is_some_and(|mark| held.contains(mark)),
            };
        }
        let mirrors =
            (plan.variables.entries()).filter_map(|(id, variable)| match variable.storage {
                Storage::Mirror(original) => Some((id, original)),
                _ => None,
            });
        Self {
            transducer,
            states,
            mark: plan.mark,
            mirrors: mirrors.collect(),
        }
    }
}

/// The plan keeps the last byte in an extra register, and the engine knows that byte anyway.
fn drop_stores_of_last(plan: &mut Plan) {
    let Some(last) = plan.last else { return };
    for state in &mut plan.states {
        let of_patterns = state.patterns.iter_mut().flat_map(|all| &mut all.steps);
        for step in state.steps.iter_mut().chain(of_patterns) {
            for block in step.body.blocks_mut() {
                block.effect.retain_mut(|op| {
                    let Op::Store(stores) = op else { return true };
                    stores.retain(|store| store.0 != last);
                    !stores.is_empty()
                });
            }
        }
        if let Some(sweep) = &mut state.sweep {
            sweep.stores.retain(|&register| register != last);
        }
    }
}

impl Patterns {
    fn new(transducer: &Transducer, state: &StatePlan, tables: &mut Tables) -> Option<Self> {
        let (planned, arms) = (state.patterns.as_ref()?, &transducer.states[state.id].arms);
        let matcher = &planned.matcher;
        let (table, leads) = (tables.entry(Rc::as_ptr(matcher)))
            .or_insert_with(|| (tables::of_matcher(matcher), matcher.leads()))
            .clone();
        let captures = |step: &Step| {
            transducer
                .extensions
                .captures_in(arms[step.arm].body.effects())
        };
        let steps = (planned.steps.iter()).map(|step| (step.clone(), captures(step)));
        Some(Self {
            table,
            leads,
            guards: planned.guards.clone(),
            steps: steps.collect(),
            failures_go_to: match state.sweep.as_ref().map(|sweep| &sweep.action) {
                Some(Action::Run { places, .. }) if planned.passes_failures => Some(places.clone()),
                _ => None,
            },
        })
    }
}
