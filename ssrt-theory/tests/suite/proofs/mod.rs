//! `equiv` and `prove` on the whole language: beside brute force, and on real jobs.

mod branches;
mod claims;
mod jobs;
mod patterns;
mod records;
mod values;

use ssrt_theory::{Difference, Error, Question, Search, Ssrt};

fn parse(source: &str) -> Ssrt {
    Ssrt::parse_named(source, "T").unwrap_or_else(|error| panic!("{error}\n{source}"))
}

/// As `ssrt equiv` answers.
fn difference(first: &Ssrt, second: &Ssrt, origins: bool) -> Result<Option<Difference>, Error> {
    let keyed = false;
    let found = Search::new().compare(first, second, Question { origins, keyed })?;
    Ok(found.map(|found| found.witness.difference()))
}

/// How often the answer was yes, no and not known.
#[derive(Debug, Default)]
struct Answers {
    yes: usize,
    no: usize,
    unknown: usize,
}

impl Answers {
    /// Returns whether it is yes.
    #[track_caller]
    fn count<T>(
        &mut self,
        answer: &Result<Option<T>, Error>,
        context: impl Fn() -> String,
    ) -> bool {
        match answer {
            Ok(None) => self.yes += 1,
            Ok(Some(_)) => self.no += 1,
            Err(Error::OutOfBudget(_) | Error::Unknown(_)) => self.unknown += 1,
            Err(error) => panic!("{error}\n{}", context()),
        }
        matches!(answer, Ok(None))
    }

    #[track_caller]
    fn assert_mostly_known(&self) {
        println!("{self:?}");
        let all = self.yes + self.no + self.unknown;
        assert!(
            self.yes > 0 && self.no > 0 && 10 * self.unknown <= all,
            "{self:?}"
        );
    }
}
