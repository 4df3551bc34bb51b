//! `ssrt explain`.

use ssrt_dsl::plan;

use crate::error::{Answer, Result};
use crate::load::Choice;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  ssrt explain failed_logins.ssrt
  ssrt explain logs.ssrt --transducer FailedLogins";

/// Say how each variable is stored, what streams, and what is buffered and why
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    choice: Choice,
}

pub fn run(args: &Args) -> Result<Answer> {
    let loaded = args.choice.load_all()?;
    let texts: Vec<_> = loaded.transducers()?.iter().map(plan::explain).collect();
    output::print(texts.join("\n"))?;
    Ok(Answer::Yes)
}
