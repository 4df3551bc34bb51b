//! `ssrt expand`.

use ssrt_dsl::compile;

use crate::error::{Answer, Error, Result};
use crate::load::{self, Choice};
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
    let loaded = args.choice.load_all()?;
    if let Some(fault) = compile::check_code_size(&loaded.program) {
        load::report(&loaded.source, &[fault]);
        return Err(Error::Reported);
    }
    output::print(compile::expand(&loaded.program))?;
    Ok(Answer::Yes)
}
