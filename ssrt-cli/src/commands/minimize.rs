//! `ssrt minimize`.

use ssrt_theory::{Minimized, Ssrt, Transduction};

use super::budget::Budget;
use crate::error::{Answer, Result};
use crate::load::{Choice, Loaded};
use crate::message::{self, count, excerpt};
use crate::output;

const EXAMPLES: &str = "\
The source goes to standard output, with the alphabets that it uses. Names, attributes and the doc
comments of items and letters are kept; other comments are not. A summary goes to standard error.

Examples:
  ssrt minimize generated.ssrt > small.ssrt
  ssrt minimize all.ssrt --transducer Dedup";

/// Print an equivalent source without needless states, arms, registers and variables
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    choice: Choice,

    #[command(flatten)]
    budget: Budget,
}

pub fn run(args: &Args) -> Result<Answer> {
    let source = Loaded::read(&args.choice.file)?;
    let item = source.pick(args.choice.transducer.as_deref())?;
    let machine = source.analysable(item)?;
    let question = format!("what `{}` can do without", machine.name());
    let result = args
        .budget
        .search(&question, |search| search.minimize(&machine))?;
    output::print(result.machine.to_string())?;
    message::say(changes(&machine, &result.machine));
    message::say(lower_bound(&result));
    Ok(Answer::Yes)
}

fn changes(old: &Ssrt, new: &Ssrt) -> String {
    let counts = |machine: &Ssrt| {
        [
            ("states", machine.state_count()),
            ("arms", machine.arm_count()),
            ("registers", machine.register_count()),
            ("variables", machine.variable_count()),
        ]
    };
    let (old, new) = (counts(old), counts(new));
    if old == new {
        return format!(
            "nothing to remove: {}",
            old.map(|(noun, number)| format!("{noun} {number}"))
                .join(", ")
        );
    }
    let changes = old
        .iter()
        .zip(new)
        .map(|((noun, old), (_, new))| format!("{noun} {old} -> {new}"));
    format!("proved equivalent: {}", Vec::from_iter(changes).join(", "))
}

fn lower_bound(result: &Minimized) -> String {
    let (bound, input) = (result.register_lower_bound as u64, result.machine.input());
    let prefix = excerpt(&input.show_word(&result.prefix), 200);
    let (registers, values) = (count(bound, "register"), count(bound, "value"));
    match bound {
        0 => format!("lower bound: {registers}"),
        _ if input.is_bytes() => format!(
            "lower bound: {registers}, unless states hold the bytes; {values} must be remembered after {prefix}"
        ),
        _ => format!("lower bound: {registers}, as {values} must be remembered after {prefix}"),
    }
}
