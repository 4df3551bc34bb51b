//! From a table to a transducer with arms and guards.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use ssrt_dsl::model::{
    Arm, End, Guard, Id, Item, LetterId, LetterSet, Rank, RegisterId, Sides, State, StateId,
    Transducer, Update, Value as Source, VariableId, Word,
};

use super::table::{Action, Decision, Table};
use crate::minimize::allocate::allocate;
use crate::minimize::form::make_explicit;
use crate::minimize::guards::arms_for;
use crate::plain;
use crate::unsupported::refused;

struct Lowering<'a> {
    table: Table,
    sides: &'a Sides,
    /// Those that some input leads to.
    decisions: BTreeSet<Decision>,
    states: Vec<usize>,
    variables: usize,
}

pub fn lower(table: &Table, name: &str, sides: &Sides) -> Transducer {
    let decisions = table.decisions(|_| true).into_iter();
    let states = table.reachable();
    let variables = states
        .iter()
        .map(|&s| table.rows[s].variables)
        .max()
        .unwrap_or(0);
    let mut lowering = Lowering {
        table: table.clone(),
        sides,
        decisions: decisions.map(|(decision, _)| decision).collect(),
        states,
        variables,
    };
    for state in lowering.states.clone() {
        for variable in (0..table.rows[state].variables).rev() {
            lowering.defer_to_end(state, variable);
        }
    }
    let names = |prefix, count| (0..count).map(move |index| format!("{prefix}{index}"));
    let mut model = Transducer {
        name: name.to_owned(),
        sides: sides.clone(),
        registers: names("r", table.registers).collect(),
        variables: names("x", variables).collect(),
        states: (0..lowering.states.len())
            .map(|i| lowering.state(i))
            .collect(),
        emitted: None,
        extensions: Default::default(),
    };
    make_explicit(&mut model);
    allocate(&model)
}

impl Lowering<'_> {
    fn taken(&self) -> impl Iterator<Item = (Decision, &Action)> {
        let decisions = self.decisions.iter();
        decisions.filter_map(|&decision| Some((decision, self.table.action(decision)?)))
    }

    /// What `end` writes has the last symbol's origin, so the construction has that symbol write
    /// it, in case it is the last. This gives it back to `end` where `end` can name the values.
    fn defer_to_end(&mut self, state: usize, variable: usize) -> Option<()> {
        let item = Item::Variable(VariableId::new(variable));
        let mut leaving = self.taken().filter(|(decision, _)| decision.state == state);
        let is_kept = leaving.any(|(_, action)| action.words.iter().flatten().any(|&i| i == item));
        drop(leaving);
        if is_kept || state == self.table.start {
            return None;
        }
        let entering: Vec<_> = self.taken().filter(|(_, a)| a.target == state).collect();
        let length = entering.first()?.1.words[variable].len();
        if (entering.iter()).any(|(_, action)| action.words[variable].len() != length) {
            return None;
        }
        let symbols = (0..length).map(|place| self.name_at_end(&entering, variable, place));
        let symbols: Word = symbols.collect::<Option<_>>()?;

        let entering: BTreeSet<_> = entering.iter().map(|(d, _)| (d.state, d.action)).collect();
        for (from, index) in entering {
            let action = self.table.row_mut(from).actions[index].as_mut()?;
            action.words[variable].clear();
        }
        let end = self.table.row_mut(state).end.as_mut()?;
        let place = end.iter().position(|&other| other == item)?;
        end.splice(place..=place, symbols);
        Some(())
    }

    /// An item for `end` that is what every entering action writes at one place.
    fn name_at_end(
        &self,
        entering: &[(Decision, &Action)],
        variable: usize,
        place: usize,
    ) -> Option<Item> {
        let Item::Symbol(letter, _) = entering[0].1.words[variable][place] else {
            return None;
        };
        let registers = (0..self.table.registers).map(|r| Source::Register(RegisterId::new(r)));
        let fits = |name: &Source| {
            entering.iter().all(|(_, action)| {
                let source = match *name {
                    Source::Register(register) => action.registers[register.index()],
                    Source::Curr => Source::Curr,
                    Source::Computed(_) => refused(),
                };
                action.words[variable][place] == Item::Symbol(letter, source)
            })
        };
        let name = [Source::Curr].into_iter().chain(registers).find(fits)?;
        Some(Item::Symbol(letter, name))
    }

    fn state(&self, number: usize) -> State {
        let state = self.states[number];
        let mut arms = IndexSet::new();
        let mut choices = BTreeMap::<_, Vec<_>>::new();
        for &decision in self.decisions.iter().filter(|d| d.state == state) {
            let letter = LetterId(decision.letter.0);
            let action = self.table.action(decision);
            let arm = action.map(|action| arms.insert_full(self.arm(action, letter)).0);
            choices
                .entry(letter)
                .or_default()
                .push((decision.equal, arm));
        }
        let row = |(letter, cases)| (LetterSet::from_iter([letter]), cases);
        let choices = choices.into_iter().map(row).collect();
        State {
            name: format!("S{number}"),
            arms: arms_for(&choices, &Vec::from_iter(arms), self.sides),
            end: self.table.rows[state].end.clone().map(End::Word),
        }
    }

    /// An arm that lacks its letters and guard. It has a bare `curr` where it can, so that other
    /// letters can share it.
    fn arm(&self, action: &Action, letter: LetterId) -> Arm {
        let item = |&item: &Item| match item {
            Item::Symbol(own, Source::Curr) if Some(own) == self.sides.namesake(letter) => {
                Item::Curr
            }
            other => other,
        };
        let words = action.words.iter().map(|w| w.iter().map(item).collect());
        let words = words
            .chain(std::iter::repeat(Word::new()))
            .take(self.variables);
        let stores = (0..).map(RegisterId).zip(action.registers.iter().copied());
        let stores = stores.filter(|&(register, source)| source != Source::Register(register));
        let target = self.states.iter().position(|&state| state == action.target);
        Arm {
            rank: Rank::Plain,
            letters: LetterSet::default(),
            pattern: None,
            after: None,

            guard: Guard::TRUE,
            body: plain::body(
                Update {
                    registers: stores.collect(),
                    variables: (0..).map(VariableId).zip(words).collect(),
                    counters: Default::default(),
                },
                StateId::new(target.expect("a decision's target is reachable")),
            ),
        }
    }
}
