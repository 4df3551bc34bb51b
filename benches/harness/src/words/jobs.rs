//! For each data-word machine: its input and its peers.

use anyhow::{Result, bail, ensure};
use fastrand::Rng;

use super::inputs::{self, Symbols, runs};
use super::peers::{Change, Edit, Field, Letter, Level, Line, Symbol, branch_free, branchy};
use super::{Contender, Trial, Word};
use crate::{WordMachine, contender};

/// In the order of [`WordMachine::run`].
pub const VALUE_TYPES: [&str; 3] = ["u64", "&str", "String"];

pub struct WordJob {
    /// The size of the input alphabet.
    pub letters: usize,
    pub generate: fn(&mut Rng, usize) -> Symbols,
    /// For each of [`VALUE_TYPES`].
    pub peers: [Vec<(&'static str, Contender)>; 3],
    /// Collects `u64` values and no more: the `memcpy` of an iterator.
    pub collect: Contender,
    /// Whether the memory that the job needs is bounded by that of a run.
    pub streams: bool,
}

fn collect<T>(input: impl Iterator<Item = T>) -> Option<Vec<T>> {
    Some(input.collect())
}

/// The peers after `Copy:` do not take `String`.
macro_rules! job {
    (
        $input:ident, $generate:expr, streams: $streams:literal,
        $($name:literal => $peer:path),+ $(; Copy: $copy:path)?
    ) => {
        WordJob {
            letters: $input::ALL.len(),
            generate: $generate,
            streams: $streams,
            collect: contender!(u64, $input::ALL, collect),
            peers: [
                job!(@ u64, $input, $($name => $peer,)+ $("branch-free" => $copy,)?),
                job!(@ &str, $input, $($name => $peer,)+ $("branch-free" => $copy,)?),
                vec![$(($name, contender!(String, $input::ALL, $peer))),+],
            ],
        }
    };
    (@ $value:ty, $input:ident, $($name:literal => $peer:path,)+) => {
        vec![$(($name, contender!($value, $input::ALL, $peer))),+]
    };
}

impl WordJob {
    pub fn named(name: &str) -> Result<Self> {
        Ok(match name {
            "committed_rows" => job!(Change, inputs::transactions, streams: true,
                "branchy" => branchy::committed_rows; Copy: branch_free::committed_rows),
            "dedup" => job!(Symbol, runs::<1>, streams: true,
                "branchy" => branchy::dedup; Copy: branch_free::dedup),
            "dedup_recent" => job!(Symbol, inputs::recurring, streams: true,
                "branchy" => branchy::dedup_recent; Copy: branch_free::dedup_recent),
            "failed_logins" => job!(Line, inputs::logins, streams: true,
                "branchy" => branchy::failed_logins; Copy: branch_free::failed_logins),
            "identity_or_reverse" => job!(Letter, runs::<3>, streams: false,
                "collect" => branchy::identity_or_reverse),
            "nest_in_turn" => job!(Symbol, runs::<1>, streams: false,
                "collect" => branchy::nest_in_turn),
            "reverse" => job!(Symbol, runs::<1>, streams: false,
                "collect" => branchy::reverse, "deque" => branchy::reverse_deque),
            "reverse_runs" => job!(Symbol, runs::<1>, streams: false,
                "branchy" => branchy::reverse_runs; Copy: branch_free::reverse_runs),
            "run_bounds" => job!(Symbol, runs::<1>, streams: true,
                "branchy" => branchy::run_bounds; Copy: branch_free::run_bounds),
            "splice" => job!(Edit, inputs::edits, streams: false,
                "deques" => branchy::splice; Copy: branch_free::splice),
            "swap_names" => job!(Field, inputs::names, streams: true,
                "branchy" => branchy::swap_names),
            "third_or_fourth" => job!(Symbol, runs::<1>, streams: true,
                "branchy" => branchy::third_or_fourth),
            "triage" => job!(Level, runs::<3>, streams: false,
                "indexed" => branchy::triage),
            _ => bail!("the data-word machine `{name}` has no peers"),
        })
    }

    pub fn word(&self, length: usize, seed: u64) -> Word {
        Word::from_iter((self.generate)(&mut Rng::with_seed(seed), length))
    }

    /// Fails unless all contenders for one type of value agree; tells whether they accept.
    pub fn check(&self, machine: &WordMachine, values: usize, word: &Word) -> Result<bool> {
        let ours = Trial::transcript(machine.run[values], word);
        let origins = (values == 0).then_some(("run_with_origins", machine.run_with_origins));
        for (peer, contender) in self.peers[values].iter().copied().chain(origins) {
            let (name, values) = (machine.name, VALUE_TYPES[values]);
            let agrees = Trial::transcript(contender, word) == ours;
            ensure!(agrees, "{name} on {values}: `run` and `{peer}` differ");
        }
        Ok(ours.is_some())
    }
}
