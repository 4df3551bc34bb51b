//! `ssrt remember`.

mod prefix;
mod why;

use std::path::PathBuf;

use ssrt_dsl::source::inert;

use super::budget::Budget;
use crate::error::{Answer, Result};
use crate::input::Input;
use crate::load::{Choice, Loaded};
use crate::output;
use crate::records::RecordOptions;
use prefix::Prefix;

const EXAMPLES: &str = r"Each line has a value, a tab and its type, with the freshest value last:
  m   memorable: it affects what later input writes
  v   vulnerable: meeting it again affects what earlier input wrote
  vm  both
The input is read as `ssrt run` reads it. For records, the values are their keys.

Examples:
  printf 'Item a\nItem b\n' | ssrt remember dedup.ssrt --why
  ssrt remember failed_logins.ssrt auth.log --match 'Failure=Failed password' --match Info= \
      --key '\[(\d+)\]'";

/// List the values that any implementation must remember after an input
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    choice: Choice,

    /// The input so far; standard input if it is `-` or left out
    input: Option<PathBuf>,

    /// Show the suffix that proves each value needed
    #[arg(long)]
    why: bool,

    #[command(flatten)]
    budget: Budget,

    #[command(flatten)]
    records: RecordOptions,
}

pub fn run(args: &Args) -> Result<Answer> {
    args.choice.check_apart_from(args.input.as_deref())?;
    let source = Loaded::read(&args.choice.file)?;
    let item = source.pick(args.choice.transducer.as_deref())?;
    let machine = source.analysable(item)?;
    let prefix = match Prefix::read(Input::open(args.input.as_deref())?, &args.records, item)? {
        Ok(prefix) => prefix,
        Err(rejection) => {
            rejection.error();
            return Ok(Answer::No);
        }
    };
    let influences = args
        .budget
        .search("which values must be remembered", |search| {
            search.influencing(&machine, &prefix.word)
        })?;
    let mut text = String::new();
    for influence in &influences {
        text += &format!(
            "{}\t{}\n",
            prefix.show(influence.value),
            influence.influence_type()
        );
        if args.why {
            text += &why::explain(&machine, &prefix, influence);
        }
    }
    output::print(&*inert(&text))?;
    Ok(Answer::Yes)
}
