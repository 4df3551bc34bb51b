//! The keyed runner's promises, one by one.

use std::hash::RandomState;
use std::panic::{AssertUnwindSafe, catch_unwind};

use ssrt::{KeyedRunner, Limit, Refused, WithOrigins};
use ssrt_streams::committed_rows::Change::{Begin, Commit, Row};
use ssrt_streams::committed_rows::{Applied, Change, CommittedRows};
use ssrt_streams::dedup::{self, Dedup};

type Runner = KeyedRunner<CommittedRows, char, u32, WithOrigins>;
type Pushed = Result<Vec<(Applied, u32, u64)>, Refused<char, Change, u32>>;

fn push(runner: &mut Runner, key: char, letter: Change, value: u32) -> Pushed {
    runner.push(key, letter, value).map(Iterator::collect)
}

fn after(symbols: &[(char, Change, u32)]) -> Runner {
    let mut runner = Runner::with_origins();
    for &(key, letter, value) in symbols {
        assert_eq!(push(&mut runner, key, letter, value), Ok(vec![]));
    }
    runner
}

fn handed_back(limit: Limit, key: char, letter: Change, value: u32) -> Pushed {
    Err(Refused::Limit {
        limit,
        key,
        letter,
        value,
    })
}

#[test]
fn a_rejection_concerns_only_its_key_and_uses_up_a_position() {
    let mut runner = after(&[('a', Begin, 1), ('b', Begin, 2), ('a', Row, 10)]);
    let text = push(&mut runner, 'b', Commit, 1).unwrap_err().to_string();
    assert!(
        text.starts_with("key 'b': unexpected `Commit` at position 4: state `Open`"),
        "{text}"
    );
    assert!(push(&mut runner, 'c', Row, 1).is_err());
    assert!(runner.get(&'c').is_none());
    let output = vec![(Applied::Commit, 1, 6), (Applied::Row, 10, 3)];
    assert_eq!(push(&mut runner, 'a', Commit, 1), Ok(output));
    assert_eq!(
        push(&mut runner, 'b', Commit, 2),
        Ok(vec![(Applied::Commit, 2, 7)])
    );
}

#[test]
fn a_key_rejected_at_its_end_keeps_its_settled_output() {
    let mut runner = Runner::with_origins();
    for (key, letter) in [
        ('a', Begin),
        ('a', Commit),
        ('a', Begin),
        ('a', Row),
        ('b', Begin),
    ] {
        drop(runner.push(key, letter, 1).unwrap());
    }
    let finished = runner.finish(&'a').unwrap();
    assert_eq!(finished.output, [(Applied::Commit, 1, 2)]);
    let rejected = finished.verdict.unwrap_err();
    assert_eq!((rejected.at_end(), rejected.position()), (true, 4));
    assert_eq!((runner.len(), runner.buffered()), (1, 0));
    assert_eq!(runner.finish(&'a'), None);
}

#[test]
fn keys_finish_longest_idle_first_and_only_as_they_are_taken() {
    let begun = ['a', 'b', 'c', 'd'].map(|key| (key, Begin, 0));
    let mut runner = after(&[&begun[..], &[('a', Row, 0)]].concat());
    let idle: String = runner
        .finish_idle_since(3)
        .map(|finished| finished.key)
        .collect();
    assert_eq!(idle, "bc");
    assert_eq!(
        runner.finish_all().next().map(|finished| finished.key),
        Some('d')
    );
    assert_eq!(runner.len(), 1);
}

#[test]
fn at_the_cap_on_keys_the_symbol_comes_back() {
    let mut runner = after(&[('a', Begin, 1)]);
    runner.set_max_keys(Some(1));
    let refused = push(&mut runner, 'b', Begin, 2);
    assert_eq!(refused, handed_back(Limit::Keys(1), 'b', Begin, 2));
    assert_eq!(
        refused.unwrap_err().to_string(),
        "key 'b': the cap on live keys (1) is reached; \
         finish a key or raise the cap, then push the symbol again"
    );
    assert_eq!(
        push(&mut runner, 'a', Commit, 1),
        Ok(vec![(Applied::Commit, 1, 2)])
    );
    assert_eq!(runner.finish_all().count(), 1);
    assert_eq!(push(&mut runner, 'b', Begin, 2), Ok(vec![]));
}

#[test]
fn at_the_cap_on_symbols_one_that_releases_them_still_passes() {
    let mut runner = after(&[('a', Begin, 1), ('a', Row, 10), ('a', Row, 11)]);
    runner.set_max_symbols(Some(2));
    assert_eq!(
        push(&mut runner, 'a', Row, 12),
        handed_back(Limit::Symbols(2), 'a', Row, 12)
    );
    assert_eq!(push(&mut runner, 'b', Begin, 2), Ok(vec![]));
    runner.set_max_symbols(Some(0));
    assert_eq!(
        push(&mut runner, 'a', Commit, 1).map(|output| output.len()),
        Ok(3)
    );
}

#[test]
fn output_that_is_never_taken_counts_against_the_cap() {
    let mut runner = Runner::with_origins();
    runner.set_max_symbols(Some(3));
    let letters = [Begin, Commit].into_iter().cycle().take(100);
    let read = letters.take_while(|&letter| runner.push('a', letter, 1).is_ok());
    assert_eq!(read.count(), 8);
    assert_eq!(runner.finish(&'a').unwrap().output.len(), 4);
}

#[test]
fn the_callers_positions_become_origins() {
    let mut runner = Runner::with_origins();
    let mut push_at = |at, letter| runner.push_at(at, 'a', letter, 1).map(Vec::from_iter);
    for at in [0, 1 << 63, u64::MAX] {
        assert_eq!(
            push_at(at, Begin),
            handed_back(Limit::Position(at), 'a', Begin, 1)
        );
    }
    assert_eq!(push_at(10, Begin), Ok(vec![]));
    assert_eq!(push_at(70, Row), Ok(vec![]));
    let output = vec![(Applied::Commit, 1, 30), (Applied::Row, 1, 70)];
    assert_eq!(push_at(30, Commit), Ok(output));
    assert_eq!(runner.position(), 70);
}

#[test]
fn an_ended_key_is_forgotten_on_request_once_its_output_is_taken() {
    let mut runner = after(&[('a', Begin, 1), ('b', Begin, 2), ('c', Begin, 3)]);
    push(&mut runner, 'a', Commit, 1).unwrap();
    runner.set_forget_ended(true);
    push(&mut runner, 'b', Commit, 2).unwrap();
    drop(runner.push('c', Commit, 3).unwrap());
    let finished: Vec<_> = runner
        .finish_all()
        .map(|f| (f.key, f.output.len()))
        .collect();
    assert_eq!(finished, [('a', 0), ('c', 1)]);
}

#[test]
fn among_many_keys_output_that_is_left_stays_with_its_key() {
    let mut runner = KeyedRunner::<CommittedRows, u32, u32>::new();
    let keys = 0..5000;
    for letter in [Begin, Row, Commit] {
        for key in keys.clone() {
            let taken = runner
                .push(key, letter, key)
                .unwrap()
                .take(key as usize % 3);
            taken.for_each(|symbol| assert_eq!(symbol.1, key));
            assert!(letter == Commit || runner.push(key, Begin, key).is_err());
        }
    }
    for key in keys {
        let all = [(Applied::Commit, key), (Applied::Row, key)];
        assert_eq!(runner.finish(&key).unwrap().output, all[key as usize % 3..]);
    }
    assert_eq!(runner.buffered(), 0);
}

#[test]
fn a_key_whose_register_still_matters_is_not_forgotten() {
    let mut runner = KeyedRunner::<Dedup, _, _>::new();
    runner.set_forget_ended(true);
    let mut push = || runner.push('a', dedup::Symbol::Item, 1).unwrap().count();
    assert_eq!([push(), push()], [1, 0]);
}

#[test]
fn a_runner_takes_the_callers_hasher_through_a_checkpoint() {
    type Guarded = KeyedRunner<CommittedRows, String, u32, WithOrigins, RandomState>;
    let mut runner = Guarded::with_hasher(RandomState::new());
    drop(runner.push("a".to_owned(), Begin, 1).unwrap());
    let runner: Guarded = serde_json::from_value(serde_json::to_value(&runner).unwrap()).unwrap();
    assert_eq!(runner.get("a").unwrap().state(), "Open");
}

#[test]
fn a_panic_in_a_value_leaves_the_counts_right() {
    ssrt::ssrt! {
        alphabet Symbol { Item }
        transducer Hold: Symbol -> Symbol {
            variables a, b;
            state Run { Item => { a = [curr, a]; b = [curr, curr, b]; } end => [a, b] }
        }
    }
    /// It can be cloned this many times.
    #[derive(Debug, PartialEq, Eq)]
    struct Fuse(std::cell::Cell<u8>);
    impl Clone for Fuse {
        fn clone(&self) -> Self {
            self.0
                .set(self.0.get().checked_sub(1).expect("the fuse blows"));
            Self(self.0.clone())
        }
    }
    let mut runner = KeyedRunner::<Hold, char, Fuse>::new();
    for (key, clones) in [('a', 1), ('a', 9), ('b', 9), ('a', 1), ('a', 0)] {
        let push = || runner.push(key, Symbol::Item, Fuse(clones.into())).is_ok();
        assert_eq!(catch_unwind(AssertUnwindSafe(push)).is_ok(), clones == 9);
        let machines = ['a', 'b'].iter().filter_map(|key| runner.get(key));
        assert_eq!(
            runner.buffered(),
            machines.map(ssrt::Machine::buffered).sum::<usize>()
        );
    }
    drop(runner.finish(&'a'));
    assert_eq!((runner.len(), runner.buffered()), (1, 3));
}

#[test]
fn a_leaked_iterator_gives_no_other_key_its_output() {
    use ssrt_streams::dedup::{Dedup, Symbol::Item};

    let mut runner = KeyedRunner::<Dedup, _, _>::new();
    std::mem::forget(runner.push('a', Item, 1).unwrap());
    assert!(runner.push('b', Item, 2).unwrap().eq([(Item, 2)]));
}
