//! Actions that might do the job of another, and enter a different state.

use std::cmp::Reverse;

use ssrt_dsl::model::{Id, RegisterId, Value as Source};

use super::table::{Action, Table};
use super::unify::{Solutions, Token};
use crate::learn::hypothesis::Choice;
use crate::{DataWord, Symbol, Value};

/// How many ways to fill one state's registers are considered.
const MOST_FILLINGS: usize = 8_000;

/// A state, and an action's place in its row.
pub type Slot = (usize, usize);

/// What is left of a test when an action is taken, and the output then due. The action's own
/// items stand in the output as they are.
pub struct Demand<'a> {
    registers: Vec<Option<Value>>,
    curr: Value,
    suffix: &'a [Symbol],
    output: Option<Vec<Token>>,
}

/// The actions of the same state and letter, first the one for other values.
pub fn siblings(table: &Table, (state, index): Slot) -> impl Iterator<Item = &Action> {
    let row = &table.rows[state];
    let count = row.tested.len() + 1;
    row.actions[index - index % count..][..count]
        .iter()
        .flatten()
}

pub fn demands<'a>(
    table: &Table,
    slot: Slot,
    old: &Action,
    words: impl Iterator<Item = &'a DataWord>,
) -> Vec<Demand<'a>> {
    let tokens = |word: &Vec<_>| word.iter().copied().map(Token::Item).collect();
    let variables: Vec<_> = old.words.iter().map(tokens).collect();
    let mut demands = Vec::new();
    for word in words {
        let mut trace = table.trace(word).enumerate();
        let Some((index, (control, _))) = trace.find(|(_, (_, d))| (d.state, d.action) == slot)
        else {
            continue;
        };
        let (curr, suffix) = (word[index].value, &word[index + 1..]);
        let next = old.apply(&control.registers, curr);
        demands.push(Demand {
            output: table.run(next, variables.clone(), suffix).0,
            registers: control.registers,
            curr,
            suffix,
        });
    }
    demands
}

/// Words for the variables of the action's target that meet the demands. Ties are not broken yet,
/// so a demand that runs into one is heard last, and only if it can be met.
pub fn solve(table: &Table, action: &Action, demands: &[Demand]) -> Option<Solutions> {
    let holes = table.rows[action.target].variables;
    let narrow = |solutions: &Solutions, pattern: &Option<Vec<_>>, demand: &Demand| {
        solutions.narrow(pattern.as_ref()?, demand.output.as_ref()?)
    };
    let (mut solutions, mut doubtful) = (Solutions::new(holes), Vec::new());
    for demand in demands {
        let next = action.apply(&demand.registers, demand.curr);
        let variables = (0..holes).map(|hole| vec![Token::Hole(hole)]).collect();
        match table.run(next, variables, demand.suffix) {
            (None, _) if demand.output.is_none() => {}
            (pattern, true) => doubtful.push((pattern, demand)),
            (pattern, false) => solutions = narrow(&solutions, &pattern, demand)?,
        }
    }
    for (pattern, demand) in doubtful {
        solutions = narrow(&solutions, &pattern, demand).unwrap_or(solutions);
    }
    Some(solutions)
}

/// The ways to fill the registers of `host` that lose no value which `old` hands on. Those that
/// leave the most in place come first.
pub fn fillings(table: &Table, (state, index): Slot, old: &Action, host: usize) -> Vec<Action> {
    let row = &table.rows[state];
    let equal = Choice::at(index, row.tested.len()).register;
    let equal = equal.map(|register| Source::Register(row.tested[register]));
    let plain = |source| {
        if Some(source) == equal {
            Source::Curr
        } else {
            source
        }
    };
    let handed = |action: &Action| -> Vec<_> {
        let held = table.rows[action.target].held.iter();
        held.map(|r| plain(action.registers[r.index()])).collect()
    };
    let needed = handed(old);

    let unchanged = Action::keeping(host, table.registers);
    let registers = (0..table.registers).map(|index| Source::Register(RegisterId::new(index)));
    let sources: Vec<_> = [Source::Curr].into_iter().chain(registers).collect();
    let held = &table.rows[host].held;
    let count = sources.len().saturating_pow(held.len() as u32);
    let filling = |mut code: usize| {
        let mut action = unchanged.clone();
        for register in held {
            let source = sources[code % sources.len()];
            code /= sources.len();
            if Some(source) == equal && source != Source::Register(*register) {
                return None;
            }
            action.registers[register.index()] = source;
        }
        let handed = handed(&action);
        needed.iter().all(|n| handed.contains(n)).then_some(action)
    };
    let mut actions: Vec<_> = (0..count.min(MOST_FILLINGS)).filter_map(filling).collect();
    actions.sort_by_key(|action| {
        let pairs = action.registers.iter().zip(&unchanged.registers);
        Reverse(pairs.filter(|(new, old)| new == old).count())
    });
    actions
}
