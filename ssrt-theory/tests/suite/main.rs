//! The exact procedures: on the paper's examples, beside brute force, and on the whole language.

mod brute_force;
mod common;
mod exact;
mod minimize;
mod paper;
mod proofs;
