//! Analyses of streaming string register transducers, after M. Praveen, "What You Must Remember
//! When Transforming Datawords" (FSTTCS 2020).
//!
//! - [`assert_equivalent`] and [`assert_same_output`] prove in a test that a rewrite changed nothing.
//! - [`assert_never`], [`assert_always`] and [`assert_accepts`] prove what a transducer of bytes can write.
//! - [`Search`] has the exact procedures for an [`Ssrt`]: those two, the values that must be
//!   remembered, and minimisation.
//! - [`Bounded`] applies the paper's definitions to any [`Transduction`], such as a closure, by
//!   trying the words up to a length.

mod alphabet;
mod assertions;
mod bounded;
mod compare;
mod counters;
mod error;
mod exact;
mod factored;
mod influence;
pub mod learn;
mod load;
mod lower;
mod minimize;
mod permutation;
mod plain;
mod print;
mod prove;
#[doc(hidden)]
pub mod random;
mod search;
mod ssrt;
mod transduction;
mod unsupported;
mod word;

pub use alphabet::Alphabet;
pub use assertions::{
    Given, assert_accepts, assert_always, assert_equivalent, assert_never, assert_same_output,
    given,
};
pub use bounded::{AtLeast, BlowUp, Bounded, Distinction, Evidence, Peek, Separation, Variance};
#[doc(hidden)]
pub use compare::{Disagreement, Question, Witness};
pub use error::Error;
pub use exact::equivalence::{Counterexample, Difference};
pub use factored::{Factored, Part, Piece};
pub use influence::{Influence, InfluenceType, Memorable, Vulnerable};
pub use load::ToSsrt;
pub use minimize::Minimized;
pub use permutation::Permutation;
pub use prove::{Claim, Proof, Refutation};
pub use search::Search;
pub use ssrt::Ssrt;
pub use transduction::{Function, Transduction};
pub use word::{
    DataWord, Letter, Output, Symbol, Triple, Value, by_freshness, is_isomorphic,
    is_safe_replacement, replace,
};

#[cfg(doctest)]
#[doc = include_str!("../../docs/theory.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../../docs/proofs.md")]
struct ProofsManual;
