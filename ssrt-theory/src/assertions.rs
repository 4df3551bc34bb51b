//! The assertions for users' tests.

use crate::compare::Question;
use crate::error::Result;
use crate::{Claim, Proof, Search, ToSsrt};

/// Proves in a test that two transducers have the same outputs and origins on every input.
///
/// ```no_run
/// ssrt_theory::assert_equivalent("machines/dedup.ssrt", "machines/dedup_rewritten.ssrt");
/// ```
///
/// # Panics
/// If they differ, with an input that shows it. Also if either cannot be loaded, or the answer is
/// not found within the default budget; [`Search::distinguish`] takes another.
#[track_caller]
pub fn assert_equivalent(first: impl ToSsrt, second: impl ToSsrt) {
    assert_alike(&first, &second, true);
}

/// Proves in a test that two transducers write the same on every input, whatever the origins.
///
/// # Panics
/// As [`assert_equivalent`] does.
#[track_caller]
pub fn assert_same_output(first: impl ToSsrt, second: impl ToSsrt) {
    assert_alike(&first, &second, false);
}

#[track_caller]
fn assert_alike(first: &dyn ToSsrt, second: &dyn ToSsrt, origins: bool) {
    let compare = || -> Result<_> {
        let (first, second) = (first.to_ssrt()?, second.to_ssrt()?);
        let keyed = false;
        let found = Search::new().compare(&first, &second, Question { origins, keyed })?;
        let (first, second) = (first.name(), second.name());
        Ok(found.map(|why| format!("`{first}` and `{second}` are not equivalent: {why}")))
    };
    match compare() {
        Ok(None) => {}
        Ok(Some(difference)) => panic!("{difference}"),
        Err(error) => panic!("cannot tell whether the transducers are equivalent:\n{error}"),
    }
}

/// Proves in a test that no output of a transducer of bytes holds a match of `expression`.
///
/// ```no_run
/// ssrt_theory::assert_never("machines/escape_html.ssrt", "[<>]");
/// ```
///
/// # Panics
/// If one does, with its input. Also if no input is accepted, if the transducer cannot be loaded,
/// or if the answer is not found within the default budget; [`Search::prove`] takes another.
#[track_caller]
pub fn assert_never(machine: impl ToSsrt, expression: &str) {
    assert_claim(&machine, Claim::Never(expression), None);
}

/// Proves in a test that every output of a transducer of bytes is, as a whole, a match of `expression`.
///
/// # Panics
/// As [`assert_never`] does.
#[track_caller]
pub fn assert_always(machine: impl ToSsrt, expression: &str) {
    assert_claim(&machine, Claim::Always(expression), None);
}

/// Proves in a test that a transducer of bytes rejects no input.
///
/// # Panics
/// As [`assert_never`] does.
#[track_caller]
pub fn assert_accepts(machine: impl ToSsrt) {
    assert_claim(&machine, Claim::Accepts, None);
}

/// Limits assertions to the inputs that are, as a whole, a match of `expression`.
///
/// ```no_run
/// ssrt_theory::given("[ -~]*").assert_always("machines/escape_html.ssrt", "[ -~]*");
/// ```
pub fn given(expression: &str) -> Given<'_> {
    Given(expression)
}

/// The assertions on some inputs only. See [`given`].
#[derive(Debug, Clone, Copy)]
#[must_use = "it asserts nothing by itself"]
pub struct Given<'a>(&'a str);

impl Given<'_> {
    /// As [`assert_never`].
    #[track_caller]
    pub fn assert_never(self, machine: impl ToSsrt, expression: &str) {
        assert_claim(&machine, Claim::Never(expression), Some(self.0));
    }

    /// As [`assert_always`].
    #[track_caller]
    pub fn assert_always(self, machine: impl ToSsrt, expression: &str) {
        assert_claim(&machine, Claim::Always(expression), Some(self.0));
    }

    /// As [`assert_accepts`].
    #[track_caller]
    pub fn assert_accepts(self, machine: impl ToSsrt) {
        assert_claim(&machine, Claim::Accepts, Some(self.0));
    }
}

#[track_caller]
fn assert_claim(machine: &dyn ToSsrt, claim: Claim, given: Option<&str>) {
    let proof = (machine.to_ssrt()).and_then(|machine| Search::new().prove(&machine, claim, given));
    match proof {
        Ok(Proof::Proved) => {}
        Ok(Proof::Vacuous) => {
            panic!("the claim says nothing, as no accepted input is left to test")
        }
        Ok(Proof::Refuted(refutation)) => panic!("the claim is refuted: {refutation}"),
        Err(error) => panic!("cannot tell whether the claim holds:\n{error}"),
    }
}
