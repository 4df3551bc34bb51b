//! The settings of the exact procedures, and the count of their work.

use std::fmt;

use crate::error::{Error, Result};

/// Runs the exact procedures on transducers, within a budget.
///
/// ```
/// use ssrt_theory::{Search, Ssrt};
///
/// let copy = Ssrt::parse(
///     "transducer Copy: bytes -> bytes {
///          variables out;
///          state Run { _ => { out += [curr]; } end => [out] }
///      }",
/// )?;
/// assert!(Search::new().budget(1_000).distinguish(&copy, &copy)?.is_none());
/// # Ok::<(), ssrt_theory::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Search<'a> {
    budget: u64,
    progress: Option<&'a dyn Fn(u64)>,
}

impl<'a> Search<'a> {
    /// The steps that a search may take unless it is given another [`budget`](Self::budget).
    pub const DEFAULT_BUDGET: u64 = 50_000_000;

    /// The default budget, and no reports of progress.
    pub fn new() -> Self {
        Self {
            budget: Self::DEFAULT_BUDGET,
            progress: None,
        }
    }

    /// Sets how many steps each call may take before it ends with [`Error::OutOfBudget`].
    /// Time and memory grow in proportion to the steps.
    #[must_use]
    pub fn budget(self, steps: u64) -> Self {
        Self {
            budget: steps,
            ..self
        }
    }

    /// Has `report` called now and then with the steps taken so far.
    #[must_use]
    pub fn progress(self, report: &'a dyn Fn(u64)) -> Self {
        Self {
            progress: Some(report),
            ..self
        }
    }

    pub(crate) fn meter(&self) -> Meter<'a> {
        Meter {
            search: *self,
            spent: 0,
            limit: self.budget,
        }
    }
}

impl Default for Search<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Search");
        fields.field("budget", &self.budget).finish_non_exhaustive()
    }
}

/// Counts steps. One step stands for a few table look-ups, or for some 30 bytes kept.
pub(crate) struct Meter<'a> {
    search: Search<'a>,
    spent: u64,
    limit: u64,
}

impl Meter<'_> {
    const STEPS_BETWEEN_REPORTS: u64 = 1 << 15;

    pub fn spend(&mut self, steps: usize) -> Result<()> {
        let reports = self.spent / Self::STEPS_BETWEEN_REPORTS;
        self.spent += steps as u64;
        if let Some(report) = self.search.progress
            && self.spent / Self::STEPS_BETWEEN_REPORTS > reports
        {
            report(self.spent);
        }
        if self.spent > self.limit {
            return Err(self.exhausted());
        }
        Ok(())
    }

    pub fn exhausted(&self) -> Error {
        Error::OutOfBudget(self.search.budget)
    }

    pub fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// Runs `work` for at most `steps` of what remains; `None` if that was not enough.
    pub fn attempt<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let limit = self.limit;
        self.limit = limit.min(self.spent.saturating_add(steps));
        let result = work(self);
        self.limit = limit;
        match result {
            Err(Error::OutOfBudget(_)) => Ok(None),
            other => other.map(Some),
        }
    }
}
