//! The exact procedures. Each asks whether two runs on the same input can give different results.
//!
//! 1. [`graph`] explores the two runs forwards and ignores their variables. Machines only test
//!    values for equality, so up to renaming there are finitely many [`pair`]s of configurations.
//! 2. [`obligations`] works backwards from "the outputs are equal". Undoing one [`step`] turns an
//!    equation between words of variables into one that also has that step's symbols. No variable
//!    holds a symbol of that origin, so the symbols must match one for one, and what lies between
//!    them gives shorter equations. Nothing is copied, so there are finitely many of those too.
//!
//! The runs can differ just if one accepts alone, some step's symbols fail to match, or an
//! equation that reaches the start is false there.

pub(crate) mod domain;
pub(crate) mod equivalence;
pub(crate) mod graph;
pub(crate) mod obligations;
pub(crate) mod pair;
pub(crate) mod paths;
pub(crate) mod product;
pub(crate) mod remember;
pub(crate) mod step;

pub(crate) type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
pub(crate) type IndexMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
