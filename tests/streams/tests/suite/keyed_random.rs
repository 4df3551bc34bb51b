//! A runner beside lone machines, on seeded random streams. It is saved and restored at each step.

use std::fmt::Debug;

use fastrand::Rng;
use ssrt::{Finished, KeyedRunner, Limit, Machine, Refused, Transducer, WithOrigins};
use ssrt_streams as machines;

type Symbol<T> = (<T as Transducer>::Output, u8, u64);

/// One key's own machine, and the stream's positions of the symbols that it has read.
struct Lone<T: Transducer> {
    key: u8,
    machine: Machine<T, u8, WithOrigins>,
    positions: Vec<u64>,
}

impl<T: Transducer<Output: PartialEq + Debug>> Lone<T> {
    fn in_stream(&self, symbols: Vec<Symbol<T>>) -> Vec<Symbol<T>> {
        let place =
            |(letter, value, at): Symbol<T>| (letter, value, self.positions[at as usize - 1]);
        symbols.into_iter().map(place).collect()
    }

    fn assert_ends_as(self, finished: Finished<u8, Symbol<T>>) {
        let rest = self.machine.clone().finish();
        assert_eq!(
            (finished.key, finished.verdict.is_ok()),
            (self.key, rest.is_ok())
        );
        assert_eq!(finished.output, self.in_stream(rest.unwrap_or_default()));
    }
}

struct Pair<T: Transducer> {
    runner: KeyedRunner<T, u8, u8, WithOrigins>,
    /// Longest idle first.
    lone: Vec<Lone<T>>,
    position: u64,
    max_symbols: usize,
    handed_back: usize,
}

impl<T: Transducer<Output: PartialEq + Debug>> Pair<T> {
    fn held(&self) -> usize {
        self.lone.iter().map(|lone| lone.machine.buffered()).sum()
    }

    fn push(&mut self, key: u8, letter: T::Input, value: u8) {
        let index = self.lone.iter().position(|lone| lone.key == key);
        let (mut machine, mut positions) = index.map_or_else(Default::default, |index| {
            (
                self.lone[index].machine.clone(),
                self.lone[index].positions.clone(),
            )
        });
        let others = self.held() - machine.buffered();
        let fits = machine.push(letter, value).is_ok();
        let settled = machine.drain().collect();
        let too_many = others + machine.buffered() > self.max_symbols;
        match self.runner.push(key, letter, value).map(Vec::from_iter) {
            Ok(output) if fits && !too_many => {
                self.position += 1;
                positions.push(self.position);
                let lone = Lone {
                    key,
                    machine,
                    positions,
                };
                assert_eq!(output, lone.in_stream(settled));
                self.lone.retain(|other| other.key != key);
                self.lone.push(lone);
            }
            Err(Refused::Rejected { rejected, .. }) if !fits => {
                self.position += 1;
                assert_eq!(rejected.position(), self.position);
            }
            Err(Refused::Limit {
                limit: Limit::Symbols(_),
                ..
            }) if too_many => self.handed_back += 1,
            other => panic!(
                "{}: {:?}, fits: {fits}, too many: {too_many}",
                T::NAME,
                other.ok()
            ),
        }
    }

    fn finish_idle_since(&mut self, position: u64) {
        let idle = self
            .lone
            .partition_point(|lone| lone.positions.last() <= Some(&position));
        let finished: Vec<_> = self.runner.finish_idle_since(position).collect();
        assert_eq!(finished.len(), idle);
        for (lone, finished) in self.lone.drain(..idle).zip(finished) {
            lone.assert_ends_as(finished);
        }
    }

    fn finish(&mut self, key: u8) {
        let index = self.lone.iter().position(|lone| lone.key == key);
        match (index, self.runner.finish(&key)) {
            (Some(index), Some(finished)) => self.lone.remove(index).assert_ends_as(finished),
            (index, finished) => assert_eq!((index, finished), (None, None)),
        }
    }

    fn reload(&mut self, as_json: bool) {
        self.runner = if as_json {
            serde_json::from_slice(&serde_json::to_vec(&self.runner).unwrap()).unwrap()
        } else {
            postcard::from_bytes(&postcard::to_allocvec(&self.runner).unwrap()).unwrap()
        };
    }
}

fn check<T: Transducer<Output: PartialEq + Debug>>() {
    let (mut rng, mut handed_back) = (Rng::with_seed(3), 0);
    for max_symbols in [0, 1, 3, 8, 20, 60, usize::MAX] {
        let mut pair = Pair::<T> {
            runner: KeyedRunner::with_origins(),
            lone: Vec::new(),
            position: 0,
            max_symbols,
            handed_back: 0,
        };
        pair.runner.set_max_symbols(Some(max_symbols));
        for _ in 0..200 {
            match rng.u8(..40) {
                0 => pair.finish(rng.u8(..4)),
                1 => pair.finish_idle_since(pair.position.saturating_sub(rng.u64(..6))),
                _ => pair.push(
                    rng.u8(..4),
                    T::INPUTS[rng.usize(..T::INPUTS.len())],
                    rng.u8(..2),
                ),
            }
            assert_eq!(pair.runner.buffered(), pair.held());
            pair.reload(rng.bool());
        }
        pair.finish_idle_since(u64::MAX);
        assert!(pair.runner.is_empty());
        handed_back += pair.handed_back;
    }
    assert_ne!(handed_back, 0, "{} never met the cap", T::NAME);
}

#[test]
fn each_key_runs_as_it_would_alone_and_the_cap_is_exact() {
    check::<machines::committed_rows::CommittedRows>();
    check::<machines::failed_logins_v1::FailedLogins>();
    check::<machines::identity_or_reverse::IdentityOrReverse>();
    check::<machines::reverse_runs::ReverseRuns>();
    check::<machines::splice::Splice>();
    check::<machines::third_or_fourth::ThirdOrFourth>();
    check::<machines::triage::Triage>();
}

/// Returns the number of steps after which forgetting had made a difference.
fn check_forgetting<T: Transducer<Output: PartialEq + Debug>>() -> usize {
    let mut rng = Rng::with_seed(4);
    let [mut keeping, mut forgetting] =
        [(); 2].map(|()| KeyedRunner::<T, u8, u8, _>::with_origins());
    forgetting.set_forget_ended(true);
    let mut fewer = 0;
    for _ in 0..500 {
        let (key, value) = (rng.u8(..4), rng.u8(..2));
        let letter = T::INPUTS[rng.usize(..T::INPUTS.len())];
        let taken = rng.usize(..8);
        let [kept, forgot] = [&mut keeping, &mut forgetting].map(|runner| {
            let output = runner.push(key, letter, value).ok()?;
            Some(output.take(taken).collect::<Vec<_>>())
        });
        assert_eq!(kept, forgot);
        fewer += usize::from(forgetting.len() < keeping.len());
    }
    let [kept, forgot] = [&mut keeping, &mut forgetting].map(|runner| {
        let matters = |f: &Finished<_, _>| !f.output.is_empty() || f.verdict.is_err();
        runner.finish_all().filter(matters).collect::<Vec<_>>()
    });
    assert_eq!(kept, forgot);
    fewer
}

#[test]
fn forgetting_ended_keys_changes_no_output() {
    assert_ne!(
        check_forgetting::<machines::committed_rows::CommittedRows>(),
        0
    );
    check_forgetting::<machines::failed_logins_v1::FailedLogins>();
    check_forgetting::<machines::splice::Splice>();
    check_forgetting::<machines::swap_names::SwapNames>();
    check_forgetting::<machines::triage::Triage>();
}
