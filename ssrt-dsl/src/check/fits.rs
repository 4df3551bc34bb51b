//! Works out what each arm takes, and reports arms of one rank that overlap.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::formula::{Formula, Join};
use super::solver::{always_equal, solve};
use crate::diagnostic::{Diagnostic, Kind, Report, brief};
use crate::limits::{self, Budget, Exhausted};
use crate::model::{Arm, Guard, IdVec, LetterId, Rank, RegisterSet, StateId};
use crate::resolve::{Draft, quoted};

/// What one arm of one state takes.
#[derive(Debug, Clone, Default)]
pub struct Fit {
    /// The letters on which some outcome makes the state take it, in order.
    pub letters: Vec<RangeInclusive<LetterId>>,
    /// The registers that are equal to `curr` whenever it is taken.
    pub equal: RegisterSet,
}

pub type Fits = IdVec<StateId, Vec<Fit>>;

impl Fit {
    pub fn is_possible(&self) -> bool {
        !self.letters.is_empty()
    }

    fn add(&mut self, letters: &RangeInclusive<LetterId>, equal: RegisterSet) {
        let before = if self.is_possible() { self.equal.0 } else { !0 };
        self.equal = RegisterSet(before & equal.0);
        self.letters.push(letters.clone());
    }
}

pub fn decide(source: &str, draft: &Draft, steps: &mut Budget, report: &mut Report) -> Fits {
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
        let used = match checker.state(id, &mut fits, &mut own) {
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

type GuardId = usize;

/// Each distinct guard, and each distinct list of rival guards, is solved once.
#[derive(Default)]
struct Guards<'d> {
    ids: HashMap<&'d Guard, GuardId>,
    /// With the registers that it proves equal, unless it never holds.
    solved: Vec<(Formula, Option<RegisterSet>)>,
    overlaps: HashMap<Vec<GuardId>, Rc<[Overlap]>>,
    rests: HashMap<Vec<GuardId>, Option<RegisterSet>>,
}

/// Two members of a list, and the registers that are equal in an outcome that fits both.
#[derive(Clone, Copy)]
struct Overlap {
    earlier: usize,
    later: usize,
    equal: RegisterSet,
}

impl<'d> Guards<'d> {
    fn id(&mut self, guard: &'d Guard, steps: &mut Budget) -> Result<GuardId, Exhausted> {
        if let Some(&id) = self.ids.get(guard) {
            return Ok(id);
        }
        let formula = Formula::of_guard(guard);
        let equal = always_equal(&formula, steps)?;
        self.ids.insert(guard, self.solved.len());
        self.solved.push((formula, equal));
        Ok(self.solved.len() - 1)
    }

    /// For each guard that overlaps an earlier one, the first such.
    fn overlaps(
        &mut self,
        ids: &[GuardId],
        steps: &mut Budget,
    ) -> Result<Rc<[Overlap]>, Exhausted> {
        /// Most pairs are told apart by their masks, which is this much cheaper than a step.
        const MASKS_A_STEP: usize = 16;
        if let Some(known) = self.overlaps.get(ids) {
            return Ok(Rc::clone(known));
        }
        let formulas: Vec<_> = ids.iter().map(|&id| &self.solved[id].0).collect();
        let required: Vec<_> = formulas.iter().map(|formula| formula.required()).collect();
        let mut found = Vec::new();
        for later in 1..ids.len() {
            for earlier in 0..later {
                if earlier % MASKS_A_STEP == 0 {
                    steps.spend(1)?;
                }
                if !required[earlier].contradicts(required[later])
                    && let Some(equal) = solve(&[formulas[earlier], formulas[later]], steps)?
                {
                    found.push(Overlap {
                        earlier,
                        later,
                        equal,
                    });
                    break;
                }
            }
        }
        let found: Rc<[_]> = found.into();
        self.overlaps.insert(ids.to_vec(), Rc::clone(&found));
        Ok(found)
    }

    /// The registers that are equal whenever none of the guards holds; `None` if one always does.
    fn rest(
        &mut self,
        ids: &[GuardId],
        steps: &mut Budget,
    ) -> Result<Option<RegisterSet>, Exhausted> {
        if let Some(&known) = self.rests.get(ids) {
            return Ok(known);
        }
        let negated = ids.iter().map(|&id| self.solved[id].0.negated());
        let rest = always_equal(&Formula::joined(Join::All, negated), steps)?;
        self.rests.insert(ids.to_vec(), rest);
        Ok(rest)
    }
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
                    &(LetterId(at)..=LetterId(next - 1)),
                    &active,
                    fits,
                    steps,
                )?;
            }
        }
        Ok(())
    }

    /// Shares out a run of letters among the arms that name it.
    fn run(
        &mut self,
        state: StateId,
        letters: &RangeInclusive<LetterId>,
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
            let written = self.draft.states[state].arms[index];
            let guard = match self.of_arm[written] {
                Some(guard) => guard,
                None => *self.of_arm[written].insert(self.guards.id(&arms[index].guard, steps)?),
            };
            if let Some(equal) = self.guards.solved[guard].1 {
                fits[index].add(letters, equal);
                plain.push(index);
                guards.push(guard);
            }
        }
        if plain.len() > 1 {
            for found in self.guards.overlaps(&guards, steps)?.iter() {
                let (earlier, later) = (plain[found.earlier], plain[found.later]);
                self.overlap(
                    state,
                    *letters.start(),
                    Overlap {
                        earlier,
                        later,
                        ..*found
                    },
                );
            }
        }

        let mut taker = None;
        for rank in [Rank::LetteredElse, Rank::BareElse] {
            let mut rivals = of_rank(rank);
            let Some(earlier) = rivals.next() else {
                continue;
            };
            taker = taker.or(Some(earlier));
            for later in rivals {
                let equal = RegisterSet::default();
                self.overlap(
                    state,
                    *letters.start(),
                    Overlap {
                        earlier,
                        later,
                        equal,
                    },
                );
            }
        }
        if let Some(index) = taker.filter(|_| self.draft.states[state].has_all_arms)
            && let Some(equal) = self.guards.rest(&guards, steps)?
        {
            fits[index].add(letters, equal);
        }
        Ok(())
    }

    fn overlap(&mut self, state: StateId, letter: LetterId, overlap: Overlap) {
        let (source, draft) = (self.source, self.draft);
        let span = |index: usize| &draft.arms[draft.states[state].arms[index]].site.span;
        let (earlier, later) = (span(overlap.earlier), span(overlap.later));
        self.report.push_with(Kind::Overlap, later, || {
            let transducer = &draft.transducer;
            let arms = &transducer.states[state].arms;
            let (first, second) = (&arms[overlap.earlier], &arms[overlap.later]);
            let mentioned = RegisterSet(first.guard.registers().0 | second.guard.registers().0);
            let outcome = Guard::All(outcome(mentioned, overlap.equal));
            let mut example = format!("`{}`", brief(&transducer.show_letter(letter)));
            if mentioned.0 != 0 {
                example += &format!(" when `{}`", transducer.show_guard(&outcome));
            }
            let name = quoted(&transducer.states[state].name);
            let message = format!("two arms of state {name} both fit {example}");
            let other = format!("`{}` fits it too", brief(&source[earlier.clone()]));
            Diagnostic::new(Kind::Overlap, later, message)
                .related(earlier, other)
                .note("arms have no order, so at most one may fit a symbol")
                .help(mend(draft, first, second))
        });
    }
}

fn outcome(registers: RegisterSet, equal: RegisterSet) -> Vec<Guard> {
    let tests = registers.iter().map(|register| {
        if equal.contains(register) {
            Guard::Equal(register)
        } else {
            Guard::Not(Box::new(Guard::Equal(register)))
        }
    });
    tests.collect()
}

fn mend(draft: &Draft, earlier: &Arm, later: &Arm) -> String {
    let transducer = &draft.transducer;
    let covers =
        |a: &Arm, b: &Arm| a.guard == Guard::TRUE && b.letters.difference(&a.letters).is_empty();
    let as_else = |arm: &Arm| match transducer.show_letters(&arm.letters).as_str() {
        "_" => "else".to_owned(),
        letters => format!("{} else", brief(letters)),
    };
    let same = earlier.letters == later.letters && earlier.guard == later.guard;
    if same {
        "remove one, or join their blocks in one arm".to_owned()
    } else if later.rank != Rank::Plain {
        "name each letter in only one `else` arm".to_owned()
    } else if covers(earlier, later) {
        format!(
            "write the other arm as `{} =>`, to take only what is left",
            as_else(earlier)
        )
    } else if later.guard == Guard::TRUE {
        format!(
            "write this arm as `{} =>`, to take only what is left",
            as_else(later)
        )
    } else if earlier.guard == Guard::TRUE {
        format!(
            "write the other arm as `{} =>`, to take only what is left",
            as_else(earlier)
        )
    } else {
        let opposite = match &earlier.guard {
            Guard::Not(inner) => (**inner).clone(),
            guard => Guard::Not(Box::new(guard.clone())),
        };
        let mut parts = match &later.guard {
            Guard::All(parts) => parts.clone(),
            guard => vec![guard.clone()],
        };
        parts.push(opposite);
        match transducer.show_guard(&Guard::All(parts)) {
            guard if guard.len() <= 120 => format!("to let the other arm win, write `if {guard}`"),
            _ => "to let the other arm win, add `&& !(its guard)` to this guard".to_owned(),
        }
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
        .help("test fewer registers at once, or use simpler guards")
}
