//! What `equiv`, `prove`, `remember` and `minimize` share: a search with a budget and a progress bar.

use ssrt_dsl::limits::grouped;
use ssrt_theory::Search;

use crate::error::{Error, Result};
use crate::message::Message;
use crate::progress::Progress;

#[derive(clap::Args)]
pub struct Budget {
    /// Give up, with status 2, after this many steps of search
    #[arg(long = "budget", value_name = "STEPS", value_parser = steps, default_value_t = Search::DEFAULT_BUDGET)]
    steps: u64,
}

fn steps(text: &str) -> Result<u64, std::num::ParseIntError> {
    text.replace([',', '_'], "").parse()
}

impl Budget {
    /// `question` follows "does not know".
    pub fn search<T>(
        &self,
        question: &str,
        work: impl FnOnce(Search<'_>) -> Result<T, ssrt_theory::Error>,
    ) -> Result<T> {
        let budget = grouped(self.steps.try_into().unwrap_or(usize::MAX));
        let progress = Progress::counter("steps");
        progress.status(format!("of at most {budget}"));
        let report = |steps| progress.set(steps);
        work(Search::new().budget(self.steps).progress(&report)).map_err(|error| match error {
            ssrt_theory::Error::OutOfBudget(_) => {
                Message::new(format!("ssrt does not know {question}"))
                    .note(format!("the search outgrew its budget of {budget} steps"))
                    .help("raise it with `--budget STEPS`; time and memory grow in proportion")
                    .into()
            }
            ssrt_theory::Error::Unknown(reason) => {
                Message::new(format!("ssrt does not know {question}"))
                    .note(reason)
                    .into()
            }
            other => Error::new(other),
        })
    }
}
