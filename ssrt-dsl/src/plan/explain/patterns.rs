//! How patterns are found and matched, and how calls are made, for people.

use std::collections::HashMap;
use std::rc::Rc;

use super::Explainer;
use crate::plan::{Matcher, Op, Part, Patterns, Source, StatePlan};

/// What takes a pass over a matcher to find out. Many states may share one matcher.
type Traits = HashMap<*const Matcher, [bool; 4]>;

impl Explainer<'_> {
    pub(super) fn patterns(&self) -> Vec<String> {
        let (states, mut traits) = (self.plan.states.iter(), Traits::new());
        states
            .flat_map(|state| self.patterns_of(state, &mut traits))
            .collect()
    }

    fn patterns_of(&self, state: &StatePlan, traits: &mut Traits) -> Vec<String> {
        let model = &self.transducer.states[state.id];
        let condition = |arm: usize| self.condition(&model.arms[arm]);
        let singles = state
            .steps
            .iter()
            .filter(|step| model.arms[step.arm].pattern.is_some());
        let singles = singles.map(|step| {
            let (arm, bytes) = (
                condition(step.arm),
                self.transducer.show_letters(&step.letters),
            );
            format!("[single-byte] {arm} is an ordinary arm for {bytes}")
        });
        let mut lines: Vec<_> = singles.collect();
        if let Some(patterns) = &state.patterns {
            let arms: Vec<_> = patterns
                .steps
                .iter()
                .map(|step| condition(step.arm))
                .collect();
            let form = if patterns.direct {
                "[direct] as code"
            } else {
                "[table] as a table"
            };
            let nodes = patterns.matcher.nodes.len();
            lines.push(format!(
                "one automaton of {nodes} nodes, {form}, matches {}",
                arms.join(", ")
            ));
            lines.extend(self.tuning(patterns, traits));
        }
        lines
            .iter()
            .map(|line| format!("{}: {line}", model.name))
            .collect()
    }

    fn tuning(&self, patterns: &Patterns, traits: &mut Traits) -> Vec<String> {
        let matcher = &patterns.matcher;
        let search = patterns
            .search
            .as_ref()
            .map(|search| match search.back_up.last() {
                None => "[search] the sweep stops where a match may start".to_owned(),
                Some(back_up) => format!(
                    "[back-up] the sweep stops inside a possible match, and goes back until {}",
                    self.class(&back_up.until)
                ),
            });
        let [has_runs, has_tags, resumes, has_cycles] =
            *traits.entry(Rc::as_ptr(matcher)).or_insert_with(|| {
                [
                    matcher
                        .nodes
                        .ids()
                        .any(|node| matcher.run_until(node).is_some()),
                    matcher.bounds() > 0,
                    matcher.resumes(),
                    matcher.on_cycles().contains(&true),
                ]
            });
        let facts = [
            (
                has_runs,
                "[pattern-run] runs inside a match are passed by vector",
            ),
            (
                has_tags,
                "[tags] captures are positions, noted while matching",
            ),
            (
                !patterns.guards.is_empty(),
                "[guarded] guards are tested before the text is read",
            ),
            (
                resumes,
                "[resume] a failed attempt rules out the starts that would fail with it",
            ),
            (
                has_cycles,
                "[unbounded] an undecided step can hold any amount of input",
            ),
        ];
        let facts = facts
            .into_iter()
            .filter(|fact| fact.0)
            .map(|fact| fact.1.to_owned());
        search.into_iter().chain(facts).collect()
    }

    pub(super) fn calls(&self) -> Vec<String> {
        let steps = self.plan.states.iter().flat_map(StatePlan::all_steps);
        let lines = steps.flat_map(|step| step.ops()).filter_map(|op| match op {
            Op::Put(_, _, Part::Mapped(Source::Curr, _)) => {
                Some("[call-table] a call on one byte is a table of texts".to_owned())
            }
            Op::Put(_, _, Part::Mapped(..)) => {
                Some("[call-map] a callee with one state maps its text by vector".to_owned())
            }
            Op::Put(_, _, Part::Call(_, callees)) => {
                let callee = &self.transducer.extensions.callees[*callees.last()?];
                Some(format!(
                    "[call] {} runs as a machine of its own",
                    callee.item.transducer.name
                ))
            }
            _ => None,
        });
        let mut lines: Vec<_> = lines.collect();
        lines.sort();
        lines.dedup();
        lines
    }
}
