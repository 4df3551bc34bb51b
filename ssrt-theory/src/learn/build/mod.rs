//! From a hypothesis to a deterministic, copyless transducer that reads its input once.

mod explore;
mod fold;
mod lower;
mod propose;
mod sharing;
mod table;
mod tree;
mod unify;

use std::sync::Arc;

use ssrt_dsl::compile::analyze;
use ssrt_dsl::model::{self, Sides, source_name};

use self::explore::explore;
use self::fold::{Confirm, Verdict, fold};
use self::lower::lower;
use self::sharing::Sharing;
use self::table::Table;
use self::tree::Tree;
use super::hypothesis::Hypothesis;
use super::{Learner, Reason, Result};
use crate::minimize::{Sameness, shrink};
use crate::{Alphabet, Error, Search, Ssrt};

/// How many states the construction may make for each class that the limit allows.
const STATES_PER_CLASS: usize = 5;

/// The smallest machine found, or `None` if `confirm` shows the hypothesis wrong on the way.
pub fn machine(
    hypothesis: &Hypothesis,
    settings: &Learner,
    sides: &Sides,
    confirm: Confirm,
) -> Result<Option<Ssrt>> {
    let machine = |table: &Table| Ssrt::from_model(lower(table, &settings.name, sides));
    let mut machines = Vec::new();
    for table in tables(
        hypothesis,
        settings.max_classes.saturating_mul(STATES_PER_CLASS),
    ) {
        let original = machine(&table);
        let judge = |table: &Table| match Search::new().distinguish(&original, &machine(table)) {
            Ok(None) => Verdict::Right,
            Ok(Some(found)) => Verdict::WrongOn(found.input),
            Err(_) => Verdict::Unknown,
        };
        match fold(table, hypothesis, confirm, judge) {
            Some(folded) => machines.push(machine(&folded)),
            None => return Ok(None),
        }
    }
    let size = |machine: &Ssrt| machine.state_count() * (machine.variable_count() + 1);
    let smallest = machines
        .into_iter()
        .min_by_key(size)
        .ok_or(Reason::TooLarge)?;
    match shrink(&smallest, Sameness::Value, &mut Search::new().meter()) {
        Ok(shrunk) => Ok(Some(shrunk)),
        Err(Error::OutOfBudget(_)) => Ok(Some(smallest)),
        Err(error) => Err(Reason::Analysis(error).into()),
    }
}

/// The tables worth folding. Only trees are sure to stay finite; sharing is taken where it needs
/// fewer variables or states.
fn tables(hypothesis: &Hypothesis, mut limit: usize) -> Vec<Table> {
    let ways = [
        explore::<Sharing<false>>,
        explore::<Sharing<true>>,
        explore::<Tree>,
    ];
    let mut tables = Vec::new();
    for explore in ways {
        if let Some(table) = explore(hypothesis, limit) {
            limit = limit.min(2 * table.rows.len());
            tables.insert(0, table);
        }
    }
    let variables = |table: &Table| table.rows.iter().map(|row| row.variables).max();
    tables.sort_by_key(|table| (variables(table), table.rows.len()));
    tables.dedup_by(|later, earlier| later.rows.len() >= earlier.rows.len());
    tables
}

/// The alphabets of the transducer `name`, if a source can declare them.
pub fn sides(name: &str, input: &Alphabet, output: &Alphabet) -> Result<Sides> {
    if input.is_bytes() || output.is_bytes() {
        return Err(undeclarable(
            "only functions on data words can be learned, and not those on bytes".to_owned(),
        ));
    }
    check_name(name, "a transducer")?;
    if input == output {
        let both = alphabet(format!("{name}Letter"), input, "input")?;
        let (input, output) = (both.clone(), both);
        return Ok(Sides::Alphabets { input, output });
    }
    Ok(Sides::Alphabets {
        input: alphabet(format!("{name}In"), input, "input")?,
        output: alphabet(format!("{name}Out"), output, "output")?,
    })
}

fn alphabet(name: String, alphabet: &Alphabet, side: &str) -> Result<Arc<model::Alphabet>> {
    let letters: Vec<_> = alphabet
        .letters()
        .filter_map(|l| alphabet.name(l))
        .collect();
    if letters.is_empty() {
        return Err(undeclarable(format!("the {side} alphabet has no letters")));
    }
    for (index, letter) in letters.iter().enumerate() {
        check_name(letter, "a letter")?;
        if letters[..index].contains(letter) {
            return Err(undeclarable(format!(
                "the {side} alphabet has the letter `{letter}` twice"
            )));
        }
    }
    let letters = letters.into_iter().map(str::to_owned).collect();
    Ok(Arc::new(model::Alphabet::new(name, letters)))
}

fn check_name(name: &str, what: &str) -> Result<()> {
    let analysis = analyze(&format!("alphabet Any {{ {} }}", source_name(name)));
    let read = analysis.program.alphabets.first();
    if analysis.has_errors() || read.is_none_or(|item| *item.alphabet.letters != [name]) {
        let name = name.escape_debug();
        return Err(undeclarable(format!(
            "`{name}` cannot name {what}: it must be a Rust identifier"
        )));
    }
    Ok(())
}

fn undeclarable(text: String) -> Box<Reason> {
    Box::new(Reason::Undeclarable(text))
}
