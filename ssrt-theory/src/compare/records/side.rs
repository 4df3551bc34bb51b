//! One of the two runs: the arm that it takes in a trial, and the words that it writes.

use ssrt_dsl::field_liveness::{FieldLiveness, field_liveness};
use ssrt_dsl::liveness::{Liveness, liveness, stored};
use ssrt_dsl::model::{Arm, Decimal, Id, State, StateId, Transducer, Value, Word};

use super::input::{Input, Part, WHOLE};
use super::knowledge::Name;
use super::trial::{Memory, Trial};
use super::words::{Label, Writer};
use crate::compare::joint::variable;
use crate::compare::tallies::Tallies;
use crate::counters::{Counters, Tally};
use crate::exact::step::Token;

pub struct Side<'m> {
    /// 0 for the first transducer, 1 for the second.
    index: usize,
    model: &'m Transducer,
    live: Liveness,
    live_parts: FieldLiveness,
    counters: Counters,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Run {
    state: StateId,
    pub registers: Vec<Option<Name>>,
    counters: Vec<u64>,
    pub has_timer: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Letter(usize),
    /// The timers of these runs fire.
    Timers([bool; 2]),
}

/// What a run does in a step.
pub struct Taken<'a, 'm> {
    /// `None` if it stays as it is.
    arm: Option<&'m Arm>,
    before: &'a Run,
    /// Its registers have the names from before the step.
    pub after: Run,
    pub tallies: Vec<Tally>,
    /// If it restarts its timer, how long that is to run, if at all.
    pub restart: Option<Option<Decimal>>,
}

impl<'m> Side<'m> {
    pub fn new(index: usize, model: &'m Transducer) -> Self {
        Self {
            index,
            model,
            live: liveness(model),
            live_parts: field_liveness(model),
            counters: Counters::of(model),
        }
    }

    pub fn start(&self) -> Run {
        Run {
            state: StateId::INITIAL,
            registers: vec![None; self.model.registers.len()],
            counters: self.counters.start(),
            has_timer: first_duration(self.model).is_some(),
        }
    }

    pub fn accepts(&self, run: &Run) -> bool {
        self.model.states[run.state].end.is_some()
    }

    /// The parts of the values that it holds which may yet be compared or written.
    pub fn live_parts(&self, run: &Run, input: &Input) -> Vec<(Name, Part)> {
        let mut all = Vec::new();
        for (name, live) in run
            .registers
            .iter()
            .zip(self.live_parts.registers[run.state].iter())
        {
            let fields = live
                .fields
                .iter()
                .map(|&field| input.part(self.index, Some(field)));
            let parts = fields.chain(live.whole.then_some(WHOLE));
            all.extend(parts.filter_map(|part| Some(((*name)?, part))));
        }
        all
    }

    /// `None` if the run rejects.
    pub fn take<'a>(&self, run: &'a Run, cause: Cause, trial: &mut Trial) -> Option<Taken<'a, 'm>> {
        let mut taken = Taken {
            arm: None,
            before: run,
            after: run.clone(),
            tallies: self.counters.tallies_after(&Default::default()),
            restart: None,
        };
        let mut arms = Vec::from_iter(&self.model.states[run.state].arms);
        match cause {
            Cause::Timers(fires) if !fires[self.index] => return Some(taken),
            Cause::Timers(_) => {
                arms.retain(|arm| arm.after.is_some());
                taken.after.has_timer = false;
            }
            Cause::Letter(letter) => {
                let letter = trial.input.own_letter(self.index, letter)?;
                arms.retain(|arm| arm.letters.contains(letter));
            }
        }
        arms.sort_by_key(|arm| arm.rank);
        let fits = |arm: &&Arm| trial.holds(&arm.guard, self.memory(run));
        let Some(arm) = arms.into_iter().find(fits) else {
            // A timer that no arm fits just stops.
            return matches!(cause, Cause::Timers(_)).then_some(taken);
        };
        let store = |register| match stored(&arm.update, register) {
            _ if !self.live[arm.target].registers.contains(register) => None,
            Value::Register(source) => run.registers[source.index()],
            Value::Curr | Value::Computed(_) => Some(trial.curr),
        };
        let restart = (arm.restarts_timer).then(|| duration(&self.model.states[arm.target]));
        Some(Taken {
            arm: Some(arm),
            before: run,
            after: Run {
                state: arm.target,
                registers: self.model.registers.ids().map(store).collect(),
                counters: self.counters.after(&run.counters, &arm.update),
                has_timer: restart.map_or(taken.after.has_timer, |duration| duration.is_some()),
            },
            tallies: self.counters.tallies_after(&arm.update),
            restart,
        })
    }

    /// Its variables after a step.
    pub fn words(
        &self,
        taken: &Taken,
        tallies: &Tallies,
        writer: &mut Writer<'_, 'm>,
    ) -> Vec<Vec<Token>> {
        let kept = self.counters.tallies_after(&Default::default());
        let word = |x| match taken.arm.and_then(|arm| arm.update.variables.get(&x)) {
            _ if !self.live[taken.after.state].has(x) => Vec::new(),
            Some(word) => self.tokens(word, (taken.before, &kept), tallies, writer),
            None => vec![variable(x.index())],
        };
        self.model.variables.ids().map(word).collect()
    }

    /// Its output if the input ends with a step that makes these `words` of the variables.
    pub fn output(
        &self,
        taken: &Taken,
        words: &[Vec<Token>],
        tallies: &Tallies,
        writer: &mut Writer<'_, 'm>,
    ) -> Vec<Token> {
        let Some(end) = &self.model.states[taken.after.state].end else {
            return Vec::new();
        };
        let mut end = self.tokens(end, (&taken.after, &taken.tallies), tallies, writer);
        if !self.model.extensions.key.is_empty() {
            let emitted = usize::from(self.model.emitted.is_some());
            end.insert(emitted, writer.labels.token(Label::Boundary));
        }
        let mut output = writer.begin(&self.model.extensions.begin);
        for token in end {
            match token.variable() {
                Some(x) => output.extend(&words[x.index()]),
                None => output.push(token),
            }
        }
        output
    }

    /// `own` gives the run's tallies in terms of those before the step.
    fn tokens(
        &self,
        word: &Word,
        (run, own): (&Run, &[Tally]),
        before: &Tallies,
        writer: &mut Writer<'_, 'm>,
    ) -> Vec<Token> {
        let count = |counter, amount| {
            before.value(self.index, own[self.counters.tally(counter)].plus(amount))
        };
        let items = word.iter();
        items
            .flat_map(|&item| writer.item(item, self.memory(run), count))
            .collect()
    }

    fn memory<'a>(&self, run: &'a Run) -> Memory<'a> {
        Memory {
            side: self.index,
            registers: &run.registers,
            counters: &run.counters,
        }
    }
}

fn duration(state: &State) -> Option<Decimal> {
    state.after()?.value.decimal()
}

/// How long the timer of a new machine runs.
pub fn first_duration(model: &Transducer) -> Option<Decimal> {
    duration(&model.states[StateId::INITIAL])
}
