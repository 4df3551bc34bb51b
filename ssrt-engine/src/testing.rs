//! What the tests of all engines use.

use std::convert::Infallible;

use fastrand::Rng;
use ssrt_dsl::compile::analyze;
use ssrt_dsl::model::TransducerItem;
use ssrt_test_support::random_branches::with_branches;
use ssrt_theory::random::{self, Shape};

use super::Sink;

impl<C: Clone> Sink<C> for Vec<C> {
    type Error = Infallible;

    fn write(&mut self, cells: &[C]) -> Result<(), Infallible> {
        self.extend_from_slice(cells);
        Ok(())
    }
}

/// The transducer that no other calls, unless the source has errors.
pub fn try_compile(source: &str) -> Option<TransducerItem> {
    let analysis = analyze(source);
    let main = analysis.program.main_transducer();
    main.filter(|_| !analysis.has_errors()).cloned()
}

pub fn compile(source: &str) -> TransducerItem {
    try_compile(source).unwrap_or_else(|| panic!("this has errors:\n{source}"))
}

pub fn random_source(seed: u64, bytes: bool) -> String {
    let mut random = Rng::with_seed(seed);
    let shape = Shape {
        states: random.usize(1..5),
        registers: random.usize(..3),
        variables: random.usize(1..5),
        letters: 3,
        bytes,
        partial: seed.is_multiple_of(3),
    };
    sometimes_with_branches(random::machine(seed, shape).to_string(), seed)
}

/// For every third seed, the source gets `if`s, `goto`s and `end` blocks, unless it has errors.
pub fn sometimes_with_branches(source: String, seed: u64) -> String {
    match seed % 3 == 1 && try_compile(&source).is_some() {
        true => with_branches(&source, seed),
        false => source,
    }
}

/// Mostly short, but some long enough for vectors, and to make ropes of several chunks.
pub fn random_length(random: &mut Rng, round: usize) -> usize {
    if round == 0 { 1500 } else { random.usize(..12) }
}
