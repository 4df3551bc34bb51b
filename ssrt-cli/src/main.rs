//! The `ssrt` command.

mod commands;
mod error;
mod input;
mod load;
mod memory;
mod message;
mod names;
mod output;
mod progress;
mod records;
mod text_form;

use std::process::ExitCode;

use clap::Parser;

use crate::error::{Answer, Error};

fn main() -> ExitCode {
    match commands::Cli::parse().run() {
        Ok(Answer::Yes) | Err(Error::ClosedPipe) => ExitCode::SUCCESS,
        Ok(Answer::No) => ExitCode::from(1),
        Err(Error::Reported) => ExitCode::from(2),
        Err(Error::Message(message)) => {
            message.error();
            ExitCode::from(2)
        }
    }
}
