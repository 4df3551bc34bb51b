//! Works out what each arm takes, and reports arms of one rank that overlap.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::guards::{GuardId, Guards, Outcome, Overlap};
use super::overlap::{self, Shared};
use super::patterns::{Survey, Surveys};
use crate::diagnostic::{Diagnostic, Kind, Report};
use crate::limits::{self, Budget, Exhausted};
use crate::model::{IdVec, LetterId, Rank, RegisterSet, StateId};
use crate::resolve::{Draft, quoted};

/// What one arm of one state takes.
#[derive(Debug, Clone, Default)]
pub struct Fit {
    /// The letters on which some outcome makes the state take it, in order.
    pub letters: Vec<RangeInclusive<LetterId>>,
    /// Whether it has a pattern or an `after`, and the state can take it.
    pub takes_other: bool,
    /// The registers that the guards show to be set whenever it is taken.
    pub equal: RegisterSet,
}

pub type Fits = IdVec<StateId, Vec<Fit>>;

impl Fit {
    pub fn is_possible(&self) -> bool {
        self.takes_other || !self.letters.is_empty()
    }

    fn add(&mut self, letters: Option<&RangeInclusive<LetterId>>, equal: RegisterSet) {
        let before = if self.is_possible() { self.equal.0 } else { !0 };
        self.equal = RegisterSet(before & equal.0);
        self.letters.extend(letters.cloned());
        self.takes_other |= letters.is_none();
    }
}

pub fn decide(
    source: &str,
    draft: &Draft,
    surveys: &Surveys,
    steps: &mut Budget,
    report: &mut Report,
) -> Fits {
    let mut checker = Checker {
        source,
        draft,
        report,
        guards: Guards::default(),
        of_arm: vec![None; draft.arms.len()],
    };
    let states = draft.transducer.states.entries();
    let fits = states.map(|(id, state)| {
        let mut fits = vec![Fit::default(); state.arms.len()];
        if steps.is_exhausted() {
            return fits;
        }
        let granted = steps.left().min(limits::GUARD_STEPS_A_STATE);
        let mut own = Budget::new(granted);
        let decided = checker
            .state(id, &mut fits, &mut own)
            .and_then(|()| match &surveys[id] {
                Some(survey) => checker.patterns(id, survey, &mut fits, &mut own),
                None => Ok(()),
            });
        let used = match decided {
            Ok(()) => granted - own.left(),
            Err(Exhausted) => {
                checker.report.push(too_hard(draft, id));
                fits.fill(Fit::default());
                usize::MAX
            }
        };
        steps.spend(used).ok();
        fits
    });
    fits.collect()
}

struct Checker<'d, 'r> {
    source: &'d str,
    draft: &'d Draft,
    report: &'r mut Report,
    guards: Guards<'d>,
    /// By index in [`Draft::arms`].
    of_arm: Vec<Option<GuardId>>,
}

impl Checker<'_, '_> {
    /// Sweeps over the letters, stopping wherever the set of arms that name them changes.
    fn state(
        &mut self,
        id: StateId,
        fits: &mut [Fit],
        steps: &mut Budget,
    ) -> Result<(), Exhausted> {
        let mut edges = Vec::new();
        for (index, arm) in self.draft.transducer.states[id].arms.iter().enumerate() {
            for range in arm.letters.ranges() {
                edges.extend([range.start().0, range.end().0 + 1].map(|at| (at, index)));
            }
        }
        edges.sort_unstable();
        let mut active = BTreeSet::new();
        for pair in edges.windows(2) {
            let ((at, index), (next, _)) = (pair[0], pair[1]);
            if !active.remove(&index) {
                active.insert(index);
            }
            if at < next && !active.is_empty() {
                steps.spend(active.len())?;
                self.run(
                    id,
                    Some(&(LetterId(at)..=LetterId(next - 1))),
                    &active,
                    fits,
                    steps,
                )?;
            }
        }
        let arms = &self.draft.transducer.states[id].arms;
        let timed: BTreeSet<_> = (0..arms.len())
            .filter(|&index| arms[index].after.is_some())
            .collect();
        // Arms that differ in duration have an error of their own.
        let durations = timed
            .iter()
            .filter_map(|&index| arms[index].after.as_ref()?.value.decimal());
        match durations.collect::<BTreeSet<_>>().len() {
            1 => self.run(id, None, &timed, fits, steps),
            _ => Ok(()),
        }
    }

    /// Adds the arms with patterns, and takes out the arms that always lose to them.
    fn patterns(
        &mut self,
        id: StateId,
        survey: &Survey,
        fits: &mut [Fit],
        steps: &mut Budget,
    ) -> Result<(), Exhausted> {
        let state = &self.draft.transducer.states[id];
        for (index, wins) in survey.automaton.winning(state).into_iter().enumerate() {
            if !wins {
                fits[index] = Fit::default();
            } else if state.arms[index].pattern.is_some() {
                let guard = self.guard(id, index, steps)?;
                if let Some(equal) = self.guards.proves(guard) {
                    (fits[index].takes_other, fits[index].equal) = (true, equal);
                }
            }
        }
        for tie in &survey.ties {
            let (earlier, later) = (tie.earlier, tie.later);
            let guards = [
                self.guard(id, earlier, steps)?,
                self.guard(id, later, steps)?,
            ];
            if let Some(outcome) = self.guards.both(guards, steps)? {
                let found = Overlap {
                    earlier,
                    later,
                    outcome,
                };
                overlap::report(
                    self.source,
                    self.draft,
                    id,
                    Shared::Text(&tie.example),
                    &found,
                    self.report,
                );
            }
        }
        Ok(())
    }

    fn guard(
        &mut self,
        state: StateId,
        arm: usize,
        steps: &mut Budget,
    ) -> Result<GuardId, Exhausted> {
        let written = self.draft.states[state].arms[arm];
        let guard = &self.draft.transducer.states[state].arms[arm].guard;
        Ok(match self.of_arm[written] {
            Some(known) => known,
            None => *self.of_arm[written].insert(self.guards.id(guard, steps)?),
        })
    }

    /// Shares out a run of letters, or else the timer, among the arms that name it.
    fn run(
        &mut self,
        state: StateId,
        letters: Option<&RangeInclusive<LetterId>>,
        active: &BTreeSet<usize>,
        fits: &mut [Fit],
        steps: &mut Budget,
    ) -> Result<(), Exhausted> {
        let arms = &self.draft.transducer.states[state].arms;
        let of_rank = |rank| {
            active
                .iter()
                .copied()
                .filter(move |&i| arms[i].rank == rank)
        };
        let (mut plain, mut guards) = (Vec::new(), Vec::new());
        for index in of_rank(Rank::Plain) {
            let guard = self.guard(state, index, steps)?;
            if let Some(equal) = self.guards.proves(guard) {
                fits[index].add(letters, equal);
                plain.push(index);
                guards.push(guard);
            }
        }
        let mut overlaps = Vec::new();
        if plain.len() > 1 {
            for found in self.guards.overlaps(&guards, steps)?.iter() {
                let (earlier, later) = (plain[found.earlier], plain[found.later]);
                overlaps.push((earlier, later, found.outcome.clone()));
            }
        }

        let mut taker = None;
        for rank in [Rank::LetteredElse, Rank::BareElse] {
            let mut rivals = of_rank(rank);
            let Some(earlier) = rivals.next() else {
                continue;
            };
            taker = taker.or(Some(earlier));
            overlaps.extend(rivals.map(|later| (earlier, later, Outcome::default())));
        }
        for (earlier, later, outcome) in overlaps {
            let (letter, found) = (
                letters.map_or(Shared::Timer, |letters| Shared::Letter(example(letters))),
                Overlap {
                    earlier,
                    later,
                    outcome,
                },
            );
            overlap::report(self.source, self.draft, state, letter, &found, self.report);
        }
        if let Some(index) = taker.filter(|_| self.draft.states[state].has_all_arms)
            && let Some(equal) = self.guards.rest(&guards, steps)?
        {
            fits[index].add(letters, equal);
        }
        Ok(())
    }
}

/// A letter to show: the first, unless a byte range has one that is easier to read.
pub fn example(letters: &RangeInclusive<LetterId>) -> LetterId {
    let readable = LetterId(b'a'.into());
    if letters.start().0 <= b' '.into() && letters.contains(&readable) {
        readable
    } else {
        *letters.start()
    }
}

fn too_hard(draft: &Draft, state: StateId) -> Diagnostic {
    let name = quoted(&draft.transducer.states[state].name);
    let each = limits::grouped(limits::GUARD_STEPS_A_STATE);
    let all = limits::grouped(limits::GUARD_STEPS_A_SOURCE);
    let message = format!(
        "the guards of state {name} are past the guard check limit: \
         {each} steps a state, {all} a source"
    );
    Diagnostic::new(Kind::Limit, &draft.states[state].site.span, message)
        .help("test fewer registers, fields and counters at once, or use simpler guards")
}
