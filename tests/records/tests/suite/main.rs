//! Compiled transducers over records of text.

mod corpus;
mod interface;
#[path = "../../../support/random_records.rs"]
mod random;
