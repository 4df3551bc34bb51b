//! Analyses of streaming string register transducers, after M. Praveen, "What You Must Remember
//! When Transforming Datawords" (FSTTCS 2020).

mod alphabet;
mod factored;
mod permutation;
mod print;
#[doc(hidden)]
pub mod random;
mod ssrt;
mod transduction;
mod word;

pub use alphabet::Alphabet;
pub use factored::{Factored, Part, Piece};
pub use permutation::Permutation;
pub use ssrt::Ssrt;
pub use transduction::{Function, Transduction};
pub use word::{
    DataWord, Letter, Output, Symbol, Triple, Value, by_freshness, is_isomorphic,
    is_safe_replacement, replace,
};
