//! `ssrt expand`.

use ssrt_dsl::compile;

use crate::error::{Answer, Result};
use crate::load::Choice;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  ssrt expand dedup.ssrt > src/dedup.rs
  ssrt expand logs.ssrt --transducer FailedLogins";

/// Print the generated Rust, which builds without the feature `macros`
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    choice: Choice,
}

pub fn run(args: &Args) -> Result<Answer> {
    output::print(compile::expand(&args.choice.load_all()?.program))?;
    Ok(Answer::Yes)
}
