//! A transducer as a table of actions, which is easier to rewrite than arms with guards.

use std::collections::BTreeMap;
use std::mem::take;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use ssrt_dsl::model::{Id, Item, RegisterId, RegisterSet, Value as Source, Word};

use super::unify::Token;
use crate::learn::hypothesis::{Choice, read};
use crate::learn::scheme::next_value;
use crate::unsupported::refused;
use crate::{DataWord, Letter, Symbol, Value};

#[derive(Debug, Clone)]
pub struct Table {
    pub letters: usize,
    pub registers: usize,
    pub start: usize,
    pub rows: Vec<Rc<Row>>,
}

/// A state. Its variables are its own, and are numbered from 0.
#[derive(Debug, Clone)]
pub struct Row {
    /// The registers whose values it may need.
    pub held: Vec<RegisterId>,
    /// Those that it compares with.
    pub tested: Vec<RegisterId>,
    pub variables: usize,
    /// One for each [`Choice`] among `tested`; `None` rejects.
    pub actions: Vec<Option<Action>>,
    /// The action taken where several registers hold the value read, if not the last one's.
    pub ties: BTreeMap<(Letter, RegisterSet), usize>,
    pub end: Option<Word>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Action {
    pub target: usize,
    /// One for each register of the table.
    pub registers: Vec<Source>,
    /// One for each variable of the target.
    pub words: Vec<Word>,
}

/// A state with the values of all registers.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Control {
    pub state: usize,
    pub registers: Vec<Option<Value>>,
}

/// How a symbol was dealt with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decision {
    pub state: usize,
    pub action: usize,
    pub letter: Letter,
    /// The tested registers that held its value.
    pub equal: RegisterSet,
}

impl Decision {
    pub fn is_tie(self) -> bool {
        self.equal.0.count_ones() > 1
    }
}

impl Action {
    pub fn keeping(target: usize, registers: usize) -> Self {
        let keep = |index| Source::Register(RegisterId::new(index));
        Self {
            target,
            registers: (0..registers).map(keep).collect(),
            words: Vec::new(),
        }
    }

    pub fn apply(&self, registers: &[Option<Value>], curr: Value) -> Control {
        let sources = self.registers.iter();
        Control {
            state: self.target,
            registers: sources.map(|&s| read(s, Some(curr), registers)).collect(),
        }
    }
}

impl Row {
    /// The actions of `letter` that have no test which `equal` fails, the likeliest last.
    pub fn options(&self, letter: Letter, equal: RegisterSet) -> impl Iterator<Item = usize> {
        let held = (0..self.tested.len()).filter(move |&i| equal.contains(self.tested[i]));
        let registers = [None].into_iter().chain(held.map(Some));
        registers.map(move |register| Choice { letter, register }.index(self.tested.len()))
    }
}

impl Table {
    pub fn initial(&self) -> Control {
        Control {
            state: self.start,
            registers: vec![None; self.registers],
        }
    }

    pub fn row_mut(&mut self, state: usize) -> &mut Row {
        Rc::make_mut(&mut self.rows[state])
    }

    pub fn decide(&self, from: &Control, Symbol { letter, value }: Symbol) -> Decision {
        let row = &self.rows[from.state];
        let tested = row.tested.iter().copied();
        let equal = tested.filter(|r| from.registers[r.index()] == Some(value));
        let equal = equal.collect();
        let tie = row.ties.get(&(letter, equal)).copied();
        let action = tie.or_else(|| row.options(letter, equal).last());
        Decision {
            state: from.state,
            action: action.expect("the action for other values is always an option"),
            letter,
            equal,
        }
    }

    pub fn action(&self, decision: Decision) -> Option<&Action> {
        self.rows[decision.state].actions[decision.action].as_ref()
    }

    /// Each decision on `word` with the control before it, up to a rejection.
    pub fn trace(&self, word: &[Symbol]) -> impl Iterator<Item = (Control, Decision)> {
        word.iter().scan(Some(self.initial()), |next, &symbol| {
            let control = next.take()?;
            let decision = self.decide(&control, symbol);
            *next = (self.action(decision)).map(|a| a.apply(&control.registers, symbol.value));
            Some((control, decision))
        })
    }

    /// The output on `word` from anywhere, and whether a tie had a say in it.
    pub fn run(
        &self,
        mut control: Control,
        mut variables: Vec<Vec<Token>>,
        word: &[Symbol],
    ) -> (Option<Vec<Token>>, bool) {
        let mut tied = false;
        for (index, &symbol) in word.iter().enumerate() {
            let decision = self.decide(&control, symbol);
            tied |= decision.is_tie();
            let Some(action) = self.action(decision) else {
                return (None, tied);
            };
            let written = |letter, source| {
                let value = read(source, Some(symbol.value), &control.registers);
                Token::Written(letter, value, index + 1)
            };
            let evaluate = |word| evaluate(word, &mut variables, written);
            variables = action.words.iter().map(evaluate).collect();
            control = action.apply(&control.registers, symbol.value);
        }
        let end = self.rows[control.state].end.as_ref();
        let unused = |_, _| unreachable!("a table's ends hold variables alone");
        (end.map(|end| evaluate(end, &mut variables, unused)), tied)
    }

    /// For each state, the registers whose values are compared there or later.
    fn deciding(&self) -> Vec<RegisterSet> {
        let tested = |row: &Rc<Row>| row.tested.iter().copied().collect();
        let mut deciding: Vec<RegisterSet> = self.rows.iter().map(tested).collect();
        loop {
            let before = deciding.clone();
            for (state, row) in self.rows.iter().enumerate().rev() {
                for action in row.actions.iter().flatten() {
                    for register in deciding[action.target].iter() {
                        if let Source::Register(source) = action.registers[register.index()] {
                            deciding[state].insert(source);
                        }
                    }
                }
            }
            if deciding == before {
                return deciding;
            }
        }
    }

    /// Every decision that some input leads to, with an input for each pattern of equalities among
    /// the registers that are still to be compared. States that `open` refuses are not entered.
    pub fn decisions(&self, open: impl Fn(usize) -> bool) -> Vec<(Decision, DataWord)> {
        let deciding = self.deciding();
        let mut seen = FxHashSet::from_iter([self.initial()]);
        let mut queue = std::collections::VecDeque::from([(self.initial(), DataWord::new())]);
        let mut decisions = Vec::new();
        while let Some((control, word)) = queue.pop_front() {
            let mut values: Vec<_> = control.registers.iter().flatten().copied().collect();
            values.sort();
            values.dedup();
            for choice in Choice::all(self.letters, values.len()) {
                let symbol = choice.symbol(&values, next_value(&word));
                let decision = self.decide(&control, symbol);
                let longer = [&word[..], &[symbol]].concat();
                if let Some(action) = self.action(decision).filter(|a| open(a.target)) {
                    let mut next = action.apply(&control.registers, symbol.value);
                    for (register, value) in (0..).map(RegisterId).zip(&mut next.registers) {
                        value.take_if(|_| !deciding[next.state].contains(register));
                    }
                    if seen.insert(next.pattern()) {
                        queue.push_back((next, longer.clone()));
                    }
                }
                decisions.push((decision, longer));
            }
        }
        decisions
    }

    /// The states that some input leads to, breadth first.
    pub fn reachable(&self) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let decisions = self.decisions(|_| true).into_iter();
        let states = [self.start].into_iter().chain(decisions.map(|d| d.0.state));
        states.filter(|&state| seen.insert(state)).collect()
    }

    /// Whether the compiler's `unset` check will pass. It follows paths, and not values.
    pub fn writes_only_set_registers(&self) -> bool {
        let mut set = vec![None; self.rows.len()];
        set[self.start] = Some(RegisterSet::default());
        let mut pending = vec![self.start];
        while let Some(state) = pending.pop() {
            let before = set[state].unwrap_or_default();
            let is_set = |source| match source {
                Source::Curr => true,
                Source::Register(register) => before.contains(register),
                Source::Computed(_) => refused(),
            };
            for action in self.rows[state].actions.iter().flatten() {
                let mut written = action
                    .words
                    .iter()
                    .flatten()
                    .filter_map(|item| item.value());
                if !written.all(is_set) {
                    return false;
                }
                let stored = (0..self.registers).filter(|&r| is_set(action.registers[r]));
                let mut after: RegisterSet = stored.map(RegisterId::new).collect();
                after.0 &= set[action.target].map_or(u64::MAX, |old| old.0);
                if set[action.target].replace(after) != Some(after) {
                    pending.push(action.target);
                }
            }
        }
        true
    }
}

impl Control {
    /// This up to renaming: each value becomes the number of the first register that holds it.
    fn pattern(&self) -> Self {
        let first = |value: &Option<Value>| {
            let first = self.registers.iter().position(|other| other == value);
            value.and(first).map(|index| Value(index as u32))
        };
        Self {
            state: self.state,
            registers: self.registers.iter().map(first).collect(),
        }
    }
}

fn evaluate(
    word: &Word,
    variables: &mut [Vec<Token>],
    written: impl Fn(ssrt_dsl::model::LetterId, Source) -> Token,
) -> Vec<Token> {
    let mut tokens = Vec::new();
    for &item in word {
        match item {
            Item::Variable(v) if tokens.is_empty() => tokens = take(&mut variables[v.index()]),
            Item::Variable(variable) => tokens.append(&mut variables[variable.index()]),
            Item::Symbol(letter, source) => tokens.push(written(letter, source)),
            _ => unreachable!("a table holds variables and symbols alone"),
        }
    }
    tokens
}
