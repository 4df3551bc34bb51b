//! Folds states into more general ones.
//!
//! The construction tells apart what a person would leave to the machine's memory: a variable that
//! is still empty, a register that is still unset, two registers that are equal for now. Such a
//! state can go if each transition into it can enter another state instead, with registers and
//! variables filled to suit. Tests propose these changes, and an exact comparison accepts them.

use std::collections::BTreeMap;

use fastrand::Rng;
use ssrt_dsl::model::LetterId;

use super::propose::{Slot, demands, fillings, siblings, solve};
use super::table::{Action, Table};
use super::unify::Token;
use crate::learn::hypothesis::Hypothesis;
use crate::learn::words::{Walks, below};
use crate::{DataWord, Symbol, Triple};

/// How many wrong proposals the exact comparison may find before folding is given up.
const ROUNDS: usize = 24;
/// How many runs of the table all proposals may take.
const FUEL: usize = 4_000_000;
const TESTS_PER_ACTION: usize = 100;
const TESTS_PER_STATE: usize = 500;
/// How many tests a proposal must pass for its failure to be suspicious.
const NEAR_MISS: usize = 20;

/// What an exact comparison says of a table.
pub enum Verdict {
    Right,
    WrongOn(DataWord),
    Unknown,
}

#[derive(Clone)]
struct Test {
    word: DataWord,
    output: Option<Vec<Token>>,
}

struct Folder<'a> {
    hypothesis: &'a Hypothesis,
    walks: Walks<'a>,
    rng: Rng,
    /// The words that have caught a wrong proposal.
    traps: Vec<Test>,
    fuel: usize,
    confirm: Confirm<'a>,
    is_refuted: bool,
}

/// Asks the function whether the hypothesis is right on a word.
pub type Confirm<'a> = &'a mut dyn FnMut(&[Symbol]) -> bool;

/// A table that `judge` has found right, or else `table` itself.
/// `None` if the hypothesis turns out to be wrong.
pub fn fold<'a>(
    table: Table,
    hypothesis: &'a Hypothesis,
    confirm: Confirm<'a>,
    judge: impl Fn(&Table) -> Verdict,
) -> Option<Table> {
    let mut folder = Folder {
        hypothesis,
        walks: Walks::new(hypothesis),
        rng: Rng::with_seed(0),
        traps: Vec::new(),
        fuel: FUEL,
        confirm,
        is_refuted: false,
    };
    let mut history = vec![table];
    for _ in 0..ROUNDS {
        folder.remove_states(&mut history);
        folder.remove_guards(&mut history);
        if folder.is_refuted {
            break;
        }
        let [_, .., last] = &history[..] else { break };
        match judge(last) {
            Verdict::Right => return Some(last.clone()),
            Verdict::Unknown => break,
            Verdict::WrongOn(word) => {
                let trap = folder.test(word);
                let right = history.iter().take_while(|table| trap.passes(table));
                history.truncate(right.count().max(1));
                folder.keep(trap);
            }
        }
    }
    (!folder.is_refuted).then(|| history.swap_remove(0))
}

impl Test {
    fn passes(&self, table: &Table) -> bool {
        let variables = vec![Vec::new(); table.rows[table.start].variables];
        table.run(table.initial(), variables, &self.word).0 == self.output
    }
}

fn latest(history: &[Table]) -> &Table {
    &history[history.len() - 1]
}

impl Folder<'_> {
    fn test(&self, word: DataWord) -> Test {
        let token = |t: Triple| Token::Written(LetterId(t.letter.0), Some(t.value), t.origin);
        let output = self.hypothesis.apply(&word);
        let output = output.map(|output| output.into_iter().map(token).collect());
        Test { word, output }
    }

    /// A word that sets the hypothesis against a simpler machine is a good test of the hypothesis.
    fn doubt(&mut self, word: &[Symbol]) {
        if !self.is_refuted && !(self.confirm)(word) {
            (self.is_refuted, self.fuel) = (true, 0);
        }
    }

    fn keep(&mut self, trap: Test) {
        self.doubt(&trap.word);
        self.traps.push(trap);
    }

    /// The traps and random continuations of `prefixes`, shortest first.
    fn tests(&mut self, prefixes: &[DataWord], count: usize) -> Vec<Test> {
        let mut words = vec![prefixes[0].clone()];
        for prefix in prefixes.iter().cycle().take(count) {
            let length = below(&mut self.rng, 10);
            words.push(self.walks.extend(prefix, length, &mut self.rng));
        }
        self.fuel = self.fuel.saturating_sub(4 * count);
        let mut tests: Vec<_> = words.into_iter().map(|word| self.test(word)).collect();
        tests.extend_from_slice(&self.traps);
        tests.sort_by_key(|test| test.word.len());
        tests
    }

    fn passes(&mut self, table: &Table, test: &Test) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        test.passes(table)
    }

    fn remove_states(&mut self, history: &mut Vec<Table>) {
        let mut kept = latest(history).reachable();
        let generality = |&state: &usize| {
            let row = &history[0].rows[state];
            (row.held.len(), row.tested.len(), row.variables)
        };
        kept.sort_by_key(generality);
        kept.reverse();
        // The most general go first: a simple state can fit in by a trick that bars a better guest.
        for state in kept.clone() {
            if self.fuel == 0 || !kept.contains(&state) {
                continue;
            }
            let hosts: Vec<_> = kept.iter().copied().filter(|&s| s != state).collect();
            while let Some(table) = self.confine(latest(history).clone(), &hosts) {
                let words: Vec<_> = (0..TESTS_PER_STATE)
                    .map(|_| self.walks.word(&mut self.rng))
                    .collect();
                let mut tests = words.into_iter().map(|word| self.test(word));
                if let Some(trap) = tests.find(|test| !test.passes(&table)) {
                    // A table that was wrong before is for the exact comparison to undo.
                    let was_right = trap.passes(latest(history));
                    self.fuel = self.fuel.saturating_sub(FUEL / 200);
                    self.keep(trap);
                    if was_right {
                        continue;
                    }
                    return;
                }
                let reachable = table.reachable();
                kept.retain(|state| reachable.contains(state));
                history.push(table);
                break;
            }
        }
    }

    /// Changes `table` so that no input leaves `hosts`.
    fn confine(&mut self, mut table: Table, hosts: &[usize]) -> Option<Table> {
        if !hosts.contains(&table.start) {
            let tests = self.tests(&[Vec::new()], TESTS_PER_STATE);
            let moved = |&start: &usize| {
                self.settle(
                    Table {
                        start,
                        ..table.clone()
                    },
                    &tests,
                )
            };
            table = hosts.iter().find_map(moved)?;
        }
        loop {
            let mut leaving = BTreeMap::<Slot, Vec<DataWord>>::new();
            let decisions = table.decisions(|state| hosts.contains(&state));
            self.fuel = self.fuel.checked_sub(decisions.len() / 4 + 1)?;
            for (decision, word) in decisions {
                if (table.action(decision)).is_some_and(|a| !hosts.contains(&a.target)) {
                    let slot = (decision.state, decision.action);
                    leaving.entry(slot).or_default().push(word);
                }
            }
            if leaving.is_empty() {
                return Some(table);
            }
            for (slot, prefixes) in leaving {
                table = self.redirect(&table, slot, &prefixes, hosts)?;
            }
        }
    }

    fn redirect(
        &mut self,
        table: &Table,
        slot: Slot,
        prefixes: &[DataWord],
        hosts: &[usize],
    ) -> Option<Table> {
        let old = table.rows[slot.0].actions[slot.1].as_ref()?;
        let tests = self.tests(prefixes, TESTS_PER_ACTION);
        // To do as for other values takes no guard, and is mostly what a person would write.
        for sibling in siblings(table, slot).filter(|action| hosts.contains(&action.target)) {
            if let Some(table) = self.settle(with(table, slot, sibling.clone()), &tests) {
                return Some(table);
            }
        }
        let demands = demands(table, slot, old, tests.iter().map(|test| &test.word));
        let accepts = |state: usize| table.rows[state].end.is_some();
        for &host in hosts.iter().filter(|&&h| accepts(h) == accepts(old.target)) {
            for mut action in fillings(table, slot, old, host) {
                self.fuel = self.fuel.checked_sub(4)?;
                let Some(solutions) = solve(table, &action, &demands) else {
                    continue;
                };
                self.fuel = self.fuel.saturating_sub(demands.len());
                action.words = solutions.first();
                if let Some(table) = self.settle(with(table, slot, action), &tests) {
                    return Some(table);
                }
            }
        }
        None
    }

    /// `table`, if it passes all tests once its ties are broken to suit.
    fn settle(&mut self, mut table: Table, tests: &[Test]) -> Option<Table> {
        for (index, test) in tests.iter().enumerate() {
            if !self.passes(&table, test) {
                let mended = self.break_tie(&table, test, &tests[..index]);
                if mended.is_none() && index >= NEAR_MISS {
                    self.doubt(&test.word);
                }
                table = mended?;
            }
        }
        table.writes_only_set_registers().then_some(table)
    }

    fn break_tie(&mut self, table: &Table, failed: &Test, passed: &[Test]) -> Option<Table> {
        let decisions = table.trace(&failed.word).map(|(_, decision)| decision);
        for tie in decisions.filter(|decision| decision.is_tie()) {
            let options = table.rows[tie.state].options(tie.letter, tie.equal);
            for action in options.filter(|&action| action != tie.action) {
                let mut table = table.clone();
                (table.row_mut(tie.state).ties).insert((tie.letter, tie.equal), action);
                if ([failed].into_iter().chain(passed)).all(|test| self.passes(&table, test)) {
                    return Some(table);
                }
            }
        }
        None
    }

    /// Gives a register's action up for an earlier one of the same letter, where that does as well.
    fn remove_guards(&mut self, history: &mut Vec<Table>) {
        let mut used = BTreeMap::<Slot, Vec<DataWord>>::new();
        let states = latest(history).reachable();
        for (decision, word) in latest(history).decisions(|_| true) {
            let slot = (decision.state, decision.action);
            used.entry(slot).or_default().push(word);
        }
        for (slot, prefixes) in used {
            let table = latest(history);
            let Some(old) = &table.rows[slot.0].actions[slot.1] else {
                continue;
            };
            let earlier = siblings(table, slot).take_while(|&sibling| sibling != old);
            let earlier: Vec<_> = earlier.filter(|a| a.target == old.target).collect();
            if earlier.is_empty() || self.fuel == 0 {
                continue;
            }
            let tests = self.tests(&prefixes, TESTS_PER_ACTION);
            let simpler = |action: &Action| self.settle(with(table, slot, action.clone()), &tests);
            let simpler = earlier.into_iter().find_map(simpler);
            history.extend(simpler.filter(|table| table.reachable().len() <= states.len()));
        }
    }
}

fn with(table: &Table, (state, index): Slot, action: Action) -> Table {
    let mut table = table.clone();
    table.row_mut(state).actions[index] = Some(action);
    table
}
