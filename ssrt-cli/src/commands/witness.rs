//! What `equiv` and `prove` share: an answer, and the file that gets the input which shows it.

use std::fs;
use std::path::{Path, PathBuf};

use ssrt_dsl::source::inert;

use crate::error::{Answer, Error, Result};
use crate::input::is_stdin;
use crate::{message, output};

#[derive(clap::Args)]
pub struct WitnessFile {
    /// If the answer is no, write the input to FILE as `ssrt run` reads it; `-` is standard output
    #[arg(long = "witness", value_name = "FILE")]
    path: Option<PathBuf>,
}

impl WitnessFile {
    pub fn check_apart_from(&self, sources: &[&Path]) -> Result<()> {
        let file = |path: &Path| fs::canonicalize(path).ok().filter(|_| !is_stdin(path));
        let witness = self.path.as_deref().and_then(file);
        if witness.is_some() && sources.iter().any(|source| file(source) == witness) {
            return Err(Error::new(
                "`--witness` names one of the sources, which it would overwrite",
            ));
        }
        Ok(())
    }

    /// Prints the `report`. The answer is no if there is a `witness`.
    pub fn answer(&self, report: String, witness: Option<Vec<u8>>) -> Result<Answer> {
        let report = inert(&report).into_owned();
        let answer = witness.as_ref().map_or(Answer::Yes, |_| Answer::No);
        match (&self.path, witness) {
            (Some(path), witness) if is_stdin(path) => {
                message::say(report);
                return print(answer, witness.unwrap_or_default());
            }
            (Some(path), Some(witness)) => {
                let failure = |cause| Error::io("write", path.display(), &cause);
                fs::write(path, witness).map_err(failure)?;
            }
            _ => {}
        }
        print(answer, report + "\n")
    }
}

/// A reader that stops early must not turn a no into status 0.
fn print(answer: Answer, text: impl AsRef<[u8]>) -> Result<Answer> {
    match output::print(text) {
        Ok(()) | Err(Error::ClosedPipe) => Ok(answer),
        Err(error) => Err(error),
    }
}
