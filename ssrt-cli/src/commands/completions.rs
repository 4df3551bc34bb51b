//! `ssrt completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use crate::error::{Answer, Result};
use crate::output;

const EXAMPLES: &str = "\
Examples:
  ssrt completions bash > ~/.local/share/bash-completion/completions/ssrt
  ssrt completions zsh > ~/.zfunc/_ssrt
  ssrt completions fish > ~/.config/fish/completions/ssrt.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell to write for
    shell: Shell,
}

pub fn run(args: &Args) -> Result<Answer> {
    // Generating straight into a closed pipe would panic.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "ssrt", &mut script);
    output::print(script)?;
    Ok(Answer::Yes)
}
