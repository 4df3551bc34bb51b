//! One of the two runs: the arm that it takes in a trial, and the words that it writes.

use ssrt_dsl::control_flow::{ControlFlow, Edge};
use ssrt_dsl::field_liveness::{FieldLiveness, field_liveness};
use ssrt_dsl::liveness::{Live, liveness_in};
use ssrt_dsl::model::{Decimal, Id, IdVec, Item, Next, PointId, State, StateId, Transducer, Value};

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
    graph: ControlFlow<'m>,
    live: IdVec<PointId, Live>,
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
pub struct Taken<'m> {
    /// The blocks that it runs. There are none if it stays as it is.
    step: Vec<Stage<'m>>,
    /// Those of the `end` block that would run, if the input were to end there.
    end: Vec<Stage<'m>>,
    /// Its registers have the names from before the step.
    pub after: Run,
    pub tallies: Vec<Tally>,
    /// If it restarts its timer, how long that is to run, if at all.
    pub restart: Option<Option<Decimal>>,
}

/// A block, and the run before it.
struct Stage<'m> {
    edge: Edge<'m>,
    run: Run,
    /// In terms of those before the step.
    tallies: Vec<Tally>,
}

impl<'m> Side<'m> {
    pub fn new(index: usize, model: &'m Transducer) -> Self {
        let graph = ControlFlow::new(model);
        Self {
            index,
            model,
            live: liveness_in(&graph),
            graph,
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
    pub fn take(&self, run: &Run, cause: Cause, trial: &mut Trial) -> Option<Taken<'m>> {
        let (mut after, mut restart) = (run.clone(), None);
        let mut tallies = self.counters.tallies_after(&Default::default());
        let arms = &self.model.states[run.state].arms;
        let edges = self.graph.outgoing(run.state.into());
        let mut edges: Vec<_> = edges
            .filter_map(|edge| Some((&arms[edge.arm?], edge)))
            .collect();
        match cause {
            Cause::Timers(fires) => {
                edges.retain(|(arm, _)| fires[self.index] && arm.after.is_some());
                after.has_timer &= !fires[self.index];
            }
            Cause::Letter(letter) => {
                let letter = trial.input.own_letter(self.index, letter)?;
                edges.retain(|(arm, _)| arm.letters.contains(letter));
            }
        }
        edges.sort_by_key(|(arm, _)| arm.rank);
        let first = self.first_to_hold(edges.into_iter().map(|(_, edge)| edge), run, trial);
        // A timer that no arm fits just stops.
        if first.is_none() && matches!(cause, Cause::Letter(_)) {
            return None;
        }
        let step = self.follow(first, &mut after, &mut tallies, trial);
        if let Some(target) = step.last().and_then(|stage| stage.edge.next.target()) {
            restart = (target.restarts_timer).then(|| duration(&self.model.states[target.state]));
            after.state = target.state;
            after.has_timer = restart.map_or(after.has_timer, |duration| duration.is_some());
        }
        let first = self
            .graph
            .outgoing(after.state.into())
            .find(|edge| edge.arm.is_none());
        let end = self.follow(
            first.copied(),
            &mut after.clone(),
            &mut tallies.clone(),
            trial,
        );
        Some(Taken {
            step,
            end,
            after,
            tallies,
            restart,
        })
    }

    fn first_to_hold<'e>(
        &self,
        mut edges: impl Iterator<Item = &'e Edge<'m>>,
        run: &Run,
        trial: &mut Trial,
    ) -> Option<Edge<'m>>
    where
        'm: 'e,
    {
        let holds = |edge: &&Edge| {
            edge.guard
                .is_none_or(|guard| trial.holds(guard, self.memory(run)))
        };
        edges.find(holds).copied()
    }

    /// Runs a body from the edge `next`, on the registers and counters.
    fn follow(
        &self,
        mut next: Option<Edge<'m>>,
        run: &mut Run,
        tallies: &mut Vec<Tally>,
        trial: &mut Trial,
    ) -> Vec<Stage<'m>> {
        let mut stages = Vec::new();
        while let Some(edge) = next {
            let before = Stage {
                edge,
                run: run.clone(),
                tallies: tallies.clone(),
            };
            let store = |register| match edge.update.stored(register) {
                _ if !self.live[edge.to].registers.contains(register) => None,
                Value::Register(source) => before.run.registers[source.index()],
                Value::Curr | Value::Computed(_) => Some(trial.curr),
            };
            run.registers = self.model.registers.ids().map(store).collect();
            run.counters = self.counters.after(&run.counters, edge.update);
            let changes = self.counters.tallies_after(edge.update).into_iter();
            *tallies = changes.map(|tally| tally.after(&before.tallies)).collect();
            stages.push(before);
            next = match edge.next {
                Next::Junction(_) => self.first_to_hold(self.graph.outgoing(edge.to), run, trial),
                Next::State(_) | Next::End => None,
            };
        }
        stages
    }

    /// Its variables after a step.
    pub fn words(
        &self,
        taken: &Taken,
        tallies: &Tallies,
        writer: &mut Writer<'_, 'm>,
    ) -> Vec<Vec<Token>> {
        let ids = self.model.variables.ids();
        let before = ids.clone().map(|x| vec![variable(x.index())]).collect();
        let mut words = self.assigned(&taken.step, before, tallies, writer);
        ids.filter(|&x| !self.live[taken.after.state].has(x))
            .for_each(|x| words[x.index()].clear());
        words
    }

    /// Its output if the input ends with a step that makes these `words` of the variables.
    pub fn output(
        &self,
        taken: &Taken,
        words: &[Vec<Token>],
        tallies: &Tallies,
        writer: &mut Writer<'_, 'm>,
    ) -> Vec<Token> {
        let point = taken
            .end
            .last()
            .map_or(taken.after.state.into(), |stage| stage.edge.to);
        let Some(end) = self.graph.output_at(point) else {
            return Vec::new();
        };
        let (mut output, mut words) = (writer.begin(&self.model.extensions.begin), words.to_vec());
        if !self.model.extensions.key.is_empty() {
            // Other keys write between what this one has emitted and its `end`.
            let emitted = self
                .model
                .emitted
                .map_or(&mut output, |x| &mut words[x.index()]);
            emitted.push(writer.labels.token(Label::Boundary));
        }
        let words = self.assigned(&taken.end, words, tallies, writer);
        output.extend(self.tokens(end, (&taken.after, &taken.tallies), &words, tallies, writer));
        output
    }

    /// What some blocks make of the `words` in the variables. They leave out what is dead.
    fn assigned(
        &self,
        stages: &[Stage],
        mut words: Vec<Vec<Token>>,
        tallies: &Tallies,
        writer: &mut Writer<'_, 'm>,
    ) -> Vec<Vec<Token>> {
        for stage in stages {
            let assigned = stage.edge.update.variables.iter();
            let live = assigned.filter(|&(&x, _)| self.live[stage.edge.to].has(x));
            let new = live.map(|(x, word)| {
                (
                    x,
                    self.tokens(word, (&stage.run, &stage.tallies), &words, tallies, writer),
                )
            });
            for (x, word) in new.collect::<Vec<_>>() {
                words[x.index()] = word;
            }
        }
        words
    }

    /// `own` gives the run's tallies in terms of those before the step, and `words` its variables.
    fn tokens(
        &self,
        word: &[Item],
        (run, own): (&Run, &[Tally]),
        words: &[Vec<Token>],
        before: &Tallies,
        writer: &mut Writer<'_, 'm>,
    ) -> Vec<Token> {
        let count = |counter, amount| {
            before.value(self.index, own[self.counters.tally(counter)].plus(amount))
        };
        let tokens = word.iter().flat_map(|&item| match item {
            Item::Variable(x) => words[x.index()].clone(),
            _ => Vec::from_iter(writer.item(item, self.memory(run), count)),
        });
        tokens.collect()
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
