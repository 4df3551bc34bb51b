//! The command line. Each command is a module with its `Args` and a `run`.

mod budget;
mod check;
mod completions;
mod equiv;
mod expand;
mod explain;
mod graph;
mod learn;
mod minimize;
mod prove;
mod remember;
mod run;
mod witness;

use clap::{Parser, Subcommand};

use crate::error::{Answer, Result};

const AFTER_HELP: &str = "\
Examples:
  ssrt check dedup.ssrt
  ssrt run dedup.ssrt input.txt --origins
  ssrt graph dedup.ssrt | dot -Tsvg > dedup.svg

Exit status:
  0  yes
  1  no: faults found, input rejected, not equivalent, refuted
  2  the call, a file or a limit is at fault";

/// Check, run, draw and analyse streaming string register transducers
#[derive(Parser)]
#[command(name = "ssrt", version, max_term_width = 100, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Run(Box<run::Args>),
    Expand(expand::Args),
    Graph(graph::Args),
    Explain(explain::Args),
    Equiv(equiv::Args),
    Prove(prove::Args),
    Remember(remember::Args),
    Minimize(minimize::Args),
    Learn(learn::Args),
    Completions(completions::Args),
}

impl Cli {
    pub fn run(self) -> Result<Answer> {
        match self.command {
            Command::Check(args) => check::run(&args),
            Command::Run(args) => run::run(&args),
            Command::Expand(args) => expand::run(&args),
            Command::Graph(args) => graph::run(&args),
            Command::Explain(args) => explain::run(&args),
            Command::Equiv(args) => equiv::run(&args),
            Command::Prove(args) => prove::run(&args),
            Command::Remember(args) => remember::run(&args),
            Command::Minimize(args) => minimize::run(&args),
            Command::Learn(args) => learn::run(&args),
            Command::Completions(args) => completions::run(&args),
        }
    }
}
