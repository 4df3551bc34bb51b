//! Compiled transducers over records of text.

mod corpus;
mod interface;
use ssrt_test_support::random_records as random;
