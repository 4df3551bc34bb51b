//! Builds the automaton of each state that has patterns, within the limits.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use crate::automaton::{Automaton, Tie, TooLarge};
use crate::diagnostic::{Diagnostic, Kind, Report, brief};
use crate::limits::{self, Budget};
use crate::model::{
    CaptureId, Guard, IdVec, LetterSet, PatternId, Rank, State, StateId, Transducer,
};
use crate::resolve::{Draft, quoted};

pub struct Survey {
    pub automaton: Arc<Automaton>,
    pub ties: Vec<Tie>,
}

/// `None` for a state without patterns, or past a limit.
pub type Surveys = IdVec<StateId, Option<Rc<Survey>>>;

/// All that an automaton depends on, for each arm.
type Key<'d> = Vec<(Rank, Option<PatternId>, &'d LetterSet, Vec<CaptureId>)>;

/// `steps` is what the source may still spend on automata.
pub fn survey(source: &str, draft: &Draft, steps: &mut Budget, report: &mut Report) -> Surveys {
    let transducer = &draft.transducer;
    let mut known: HashMap<Key<'_>, Option<Rc<Survey>>> = HashMap::new();
    let surveys = transducer.states.entries().map(|(id, state)| {
        if !state.has_patterns() || steps.is_exhausted() {
            return None;
        }
        let guards = state
            .arms
            .iter()
            .map(|arm| &arm.guard)
            .filter(|guard| **guard != Guard::TRUE);
        if guards.collect::<HashSet<_>>().len() > limits::PATTERN_GUARDS {
            report.push(too_many_guards(draft, id));
            return None;
        }
        let key = state.arms.iter().map(|arm| {
            let captures = transducer.extensions.captures_in(arm.body.effects());
            (arm.rank, arm.pattern, &arm.letters, captures)
        });
        let survey = known.entry(key.collect()).or_insert_with(|| {
            let built = build(transducer, state, steps);
            built
                .map_err(|TooLarge { arm }| report.push(too_large(source, draft, id, arm)))
                .ok()
        });
        survey.clone()
    });
    surveys.collect()
}

fn build(
    transducer: &Transducer,
    state: &State,
    steps: &mut Budget,
) -> Result<Rc<Survey>, TooLarge> {
    let sizes = state.arms.iter().map(|arm| {
        let alternatives = arm
            .pattern
            .iter()
            .flat_map(|&id| &transducer.extensions.patterns[id].alternatives);
        alternatives
            .map(|one| one.regex.unrolled_size())
            .sum::<usize>()
    });
    let sizes: Vec<_> = sizes.collect();
    let arm = (0..sizes.len()).max_by_key(|&arm| sizes[arm]).unwrap_or(0);
    steps
        .spend(sizes.iter().sum())
        .map_err(|_| TooLarge { arm })?;

    let granted = steps.left().min(limits::AUTOMATON_STEPS_A_STATE);
    let mut own = Budget::new(granted);
    let survey = Automaton::new(transducer, state, &mut own).and_then(|automaton| {
        let ties = automaton.ties(&mut own).map_err(|_| TooLarge { arm })?;
        let automaton = Arc::new(automaton);
        Ok(Rc::new(Survey { automaton, ties }))
    });
    // Once the source's steps are gone, one error says so for all later states.
    let used = if own.is_exhausted() {
        granted + 1
    } else {
        granted - own.left()
    };
    steps.spend(used).ok();
    survey
}

fn too_large(source: &str, draft: &Draft, state: StateId, arm: usize) -> Diagnostic {
    let span = &draft.arms[draft.states[state].arms[arm]].site.span;
    let (pattern, state) = (
        brief(&source[span.clone()]),
        quoted(&draft.transducer.states[state].name),
    );
    let message =
        format!("the pattern `{pattern}` takes state {state} past the automaton size limit");
    let [places, nodes, edges, steps, all] = [
        limits::AUTOMATON_PLACES,
        limits::AUTOMATON_NODES,
        limits::AUTOMATON_EDGES,
        limits::AUTOMATON_STEPS_A_STATE,
        limits::AUTOMATON_STEPS_A_SOURCE,
    ]
    .map(limits::grouped);
    Diagnostic::new(Kind::Limit, span, message)
        .note(format!(
            "a state may have {places} bytes and classes with repetitions written out, {nodes} nodes \
             and {edges} edges, and take {steps} steps to build; a source, {all} steps"
        ))
        .help(
            "write `+` or `*` in place of a large count, above all after a loop that can match \
             the same bytes; or match the text in parts, with a state for each",
        )
}

fn too_many_guards(draft: &Draft, state: StateId) -> Diagnostic {
    let (name, most) = (
        quoted(&draft.transducer.states[state].name),
        limits::PATTERN_GUARDS,
    );
    let message =
        format!("state {name} is past the limit of {most} different guards beside patterns");
    Diagnostic::new(Kind::Limit, &draft.states[state].site.span, message)
        .help("let states, in place of counters, tell some of the cases apart")
}
