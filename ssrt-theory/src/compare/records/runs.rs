//! Two runs on symbols of an alphabet. With a `key`, they are the machines of one key.

use ssrt_dsl::model::{Decimal, Transducer};

use super::input::{Input, WHOLE};
use super::knowledge::{CURR, KEY, Knowledge, Literals, Name};
use super::side::{Cause, Run, Side, Taken, first_duration};
use super::trial::{Choices, Fact, Trial};
use super::words::{Way, Writer};
use crate::compare::joint::{Labels, Runs, Target, Transition};
use crate::compare::marks::Writing;
use crate::compare::report::Question;
use crate::compare::tallies::Tallies;
use crate::error::Result;
use crate::exact::IndexSet;
use crate::exact::product::place;
use crate::search::Meter;

#[derive(Clone, Copy)]
pub struct Precision {
    /// Whether the outcomes of earlier steps' tests are kept. Without them there are more paths,
    /// but far fewer nodes.
    pub remembers: bool,
    /// Whether a part may be absent.
    pub lacks: bool,
    /// Whether equal values get one name. That needs values with no parts.
    pub identifies: bool,
    pub question: Question,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node {
    /// `None` once that run has rejected.
    runs: [Option<Run>; 2],
    /// How many values have names.
    held: usize,
    /// The last value read, if an `end` word may need it after a timer has fired.
    last: Option<Name>,
    knowledge: Knowledge,
    tallies: Tallies,
    /// Whether both timers are running, and are sure to be due together.
    in_step: bool,
    is_start: bool,
}

/// What takes an edge.
#[derive(Clone)]
pub struct Event<'m> {
    pub cause: Cause,
    pub facts: Vec<Fact<'m>>,
    /// For each value that is held afterwards, its name before.
    pub names: Vec<Name>,
    /// As [`Taken::restart`], for each run.
    pub restarts: [Option<Option<Decimal>>; 2],
}

pub struct Pair<'a, 'm> {
    rules: Rules<'a, 'm>,
    pub literals: Literals,
    ways: IndexSet<Way<'m>>,
}

/// The part of a [`Pair`] that never changes.
struct Rules<'a, 'm> {
    input: &'a Input<'m>,
    precision: Precision,
    may_lack: Vec<bool>,
    sides: [Side<'m>; 2],
    keeps_last: bool,
}

impl<'a, 'm> Pair<'a, 'm> {
    pub fn new(input: &'a Input<'m>, precision: Precision) -> Self {
        let reads_last =
            |model: &&Transducer| model.states.ids().any(|id| model.end_reads_curr(id));
        let may_lack = input.may_lack.iter().map(|&may| may && precision.lacks);
        Self {
            rules: Rules {
                input,
                precision,
                may_lack: may_lack.collect(),
                sides: [0, 1].map(|side| Side::new(side, input.models[side])),
                keeps_last: input.clock.is_some() && input.models.iter().any(reads_last),
            },
            literals: Literals::default(),
            ways: IndexSet::default(),
        }
    }
}

impl<'m> Runs for Pair<'_, 'm> {
    type Node = Node;
    type Input = Event<'m>;

    fn start(&self) -> Node {
        let durations = self.rules.input.models.map(first_duration);
        Node {
            runs: self.rules.sides.each_ref().map(|side| Some(side.start())),
            held: 0,
            last: None,
            knowledge: Knowledge::default(),
            tallies: Tallies::default(),
            in_step: durations[0].is_some() && durations[0] == durations[1],
            is_start: true,
        }
    }

    fn transitions(
        &mut self,
        node: &Node,
        writings: &mut IndexSet<Writing>,
        meter: &mut Meter,
    ) -> Result<Vec<Transition<Node, Event<'m>>>> {
        let (rules, mut transitions) = (&self.rules, Vec::new());
        for cause in rules.causes(node) {
            let mut choices = Choices::default();
            loop {
                let mut trial = Trial {
                    input: rules.input,
                    may_lack: &rules.may_lack,
                    literals: &mut self.literals,
                    choices: &mut choices,
                    knowledge: node.knowledge.clone(),
                    facts: Vec::new(),
                    curr: CURR,
                    is_possible: true,
                };
                if let Some(taken) = rules.take(node, cause, &mut trial) {
                    let (next, event) = rules.arrive(node, cause, &taken, &trial);
                    let written = rules.writings(node, &event, &taken, &trial, &mut self.ways);
                    let ids = written.map(|both| both.map(|one| writings.insert_full(one).0));
                    transitions.extend(rules.transitions(next, &event, ids));
                }
                meter.spend(48 + trial.knowledge.size().pow(2))?;
                if !choices.advance() {
                    break;
                }
            }
        }
        Ok(transitions)
    }
}

impl<'m> Rules<'_, 'm> {
    fn causes(&self, node: &Node) -> Vec<Cause> {
        let is_running = |side: usize| node.runs[side].as_ref().is_some_and(|run| run.has_timer);
        let firing = match node.in_step {
            _ if node.is_start => Vec::new(),
            true => vec![[true; 2]],
            false => vec![[is_running(0), false], [false, is_running(1)]],
        };
        let firing = firing.into_iter().filter(|fires| fires.contains(&true));
        let letters = (0..self.input.letters.len()).map(Cause::Letter);
        letters.chain(firing.map(Cause::Timers)).collect()
    }

    /// `None` if the trial cannot happen, or if both runs reject.
    fn take(
        &self,
        node: &Node,
        cause: Cause,
        trial: &mut Trial<'_, 'm>,
    ) -> Option<[Option<Taken<'m>>; 2]> {
        match cause {
            Cause::Letter(letter) if !trial.gets(letter) => return None,
            Cause::Letter(_) if self.precision.identifies => trial.identify(node.held),
            Cause::Letter(_) => {}
            Cause::Timers(_) => trial.curr = node.last.unwrap_or(CURR),
        }
        let taken =
            [0, 1].map(|side| self.sides[side].take(node.runs[side].as_ref()?, cause, trial));
        (trial.is_possible && taken.iter().any(Option::is_some)).then_some(taken)
    }

    /// The node after a step, and what leads there.
    fn arrive(
        &self,
        node: &Node,
        cause: Cause,
        taken: &[Option<Taken>; 2],
        trial: &Trial<'_, 'm>,
    ) -> (Node, Event<'m>) {
        let (mut names, mut live) = (Vec::new(), Vec::new());
        let runs = [0, 1].map(|side| {
            let mut run = taken[side].as_ref()?.after.clone();
            live.extend(self.sides[side].live_parts(&run, self.input));
            for name in run.registers.iter_mut().flatten() {
                live.extend(self.precision.identifies.then_some((*name, WHOLE)));
                *name = place(&mut names, *name);
            }
            Some(run)
        });
        let last = self.keeps_last.then(|| place(&mut names, trial.curr));
        let rename = |name, part| match name {
            _ if !self.precision.remembers => None,
            KEY => Some(KEY),
            _ if live.contains(&(name, part)) => names.iter().position(|&own| own == name),
            _ => None,
        };
        let restarts = taken.each_ref().map(|taken| taken.as_ref()?.restart);
        let both_run = runs.iter().flatten().filter(|run| run.has_timer).count() == 2;
        let next = Node {
            runs,
            held: names.len(),
            last,
            knowledge: trial.knowledge.renamed(rename, |part| self.may_lack[part]),
            tallies: match taken {
                [Some(first), Some(second)] => {
                    node.tallies.after([&first.tallies, &second.tallies])
                }
                _ => Tallies::default(),
            },
            in_step: both_run
                && restarts[0] == restarts[1]
                && (restarts[0].is_some() || node.in_step),
            is_start: false,
        };
        let event = Event {
            cause,
            facts: trial.facts.clone(),
            names,
            restarts,
        };
        (next, event)
    }

    /// What a step writes if the input goes on, and what if it ends. `None` if a run rejects.
    fn writings(
        &self,
        node: &Node,
        event: &Event,
        taken: &[Option<Taken>; 2],
        trial: &Trial<'_, 'm>,
        ways: &mut IndexSet<Way<'m>>,
    ) -> Option<[Writing; 2]> {
        let taken = [taken[0].as_ref()?, taken[1].as_ref()?];
        let writer = &mut Writer {
            trial,
            labels: Labels::new(),
            letter: match event.cause {
                Cause::Letter(letter) => Some(letter),
                Cause::Timers(_) => None,
            },
            question: self.precision.question,
        };
        let words = [0, 1].map(|i| self.sides[i].words(taken[i], &node.tallies, writer));
        let outputs =
            [0, 1].map(|i| vec![self.sides[i].output(taken[i], &words[i], &node.tallies, writer)]);
        let names = event
            .names
            .iter()
            .map(|&name| (name != CURR).then_some(name));
        Some([words, outputs].map(|words| Writing {
            words,
            symbols: writer.known(ways),
            names: names.clone().collect(),
        }))
    }

    /// The input goes on at `next`, or it ends there.
    fn transitions(
        &self,
        next: Node,
        event: &Event<'m>,
        writings: Option<[usize; 2]>,
    ) -> Vec<Transition<Node, Event<'m>>> {
        // Only another key's record can make a timer fire and leave this machine at that.
        let may_end = matches!(event.cause, Cause::Letter(_)) || !self.input.key.is_empty();
        let accepts = |i: usize| {
            next.runs[i]
                .as_ref()
                .is_some_and(|run| self.sides[i].accepts(run))
        };
        let last = match [0, 1].map(|side| may_end && accepts(side)) {
            [true, true] => Some((Target::BothAccept, writings.map(|both| both[1]))),
            [false, false] => None,
            _ => Some((Target::OneAccepts, None)),
        };
        let onwards = (Target::Node(next), writings.map(|both| both[0]));
        let transition = |(target, writing)| Transition {
            input: event.clone(),
            target,
            writing,
        };
        last.into_iter().chain([onwards]).map(transition).collect()
    }
}
