//! The keyed runner's memory for each key, and its speed beside a hand-written map.

use std::collections::HashMap;
use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

use foldhash::fast::RandomState;
use ssrt::{KeyedRunner, Transducer, WithOrigins};
use ssrt_streams::failed_logins_v1::{FailedLogins, Line, Report};
use ssrt_streams::*;

const KEYS: u64 = 1_000_000;

/// The process's largest resident size so far, which includes the allocator's overhead.
fn peak_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

fn bytes_a_key<T: Transducer>(letter: T::Input) -> Option<u64> {
    let before = peak_bytes()?;
    let mut runner = KeyedRunner::<T, u64, u64, WithOrigins>::with_origins();
    for key in 0..KEYS {
        runner.push(key, letter, key).ok()?.for_each(drop);
    }
    assert_eq!(black_box(&runner).len() as u64, KEYS);
    Some((peak_bytes()? - before) / KEYS)
}

macro_rules! cases {
    ($($module:ident $transducer:ident $letter:expr;)*) => {
        [$((stringify!($transducer), || {
            use $module::*;
            bytes_a_key::<$transducer>($letter)
        })),*]
    };
}

type Case = (&'static str, fn() -> Option<u64>);

const CASES: [Case; 10] = cases! {
    committed_rows CommittedRows Change::Begin;
    dedup Dedup Symbol::Item;
    failed_logins_v1 FailedLogins Line::Info;
    identity_or_reverse IdentityOrReverse Letter::A;
    reverse Reverse Symbol::Item;
    reverse_runs ReverseRuns Symbol::Item;
    swap_names SwapNames Field::FirstName;
    third_or_fourth ThirdOrFourth Letter::A;
    triage Triage Level::Note;
    splice Splice Edit::Append;
};

type Input = [(u64, Line)];
type Output = Vec<(Report, u64, u64)>;

#[inline(never)]
fn by_runner(input: &Input) -> Output {
    let mut runner = KeyedRunner::<FailedLogins, _, _, _>::with_origins();
    let mut output = Vec::new();
    for &(key, letter) in input {
        output.extend(runner.push(key, letter, key).expect("every line fits"));
    }
    output
}

/// It knows that a key's values are all equal, and keeps no order of idleness.
#[inline(never)]
fn by_hand(input: &Input) -> Output {
    let mut held = HashMap::<u64, Option<Output>, RandomState>::default();
    let mut output = Vec::new();
    for (origin, &(key, letter)) in (1..).zip(input) {
        let entry = held.entry(key).or_insert_with(|| Some(Vec::new()));
        match (entry.as_mut(), letter) {
            (None, _) => output.push((Report::Context, key, origin)),
            (Some(lines), Line::Info) => lines.push((Report::Context, key, origin)),
            (Some(lines), Line::Failure) => {
                output.push((Report::Verdict, key, origin));
                output.append(lines);
                *entry = None;
            }
        }
    }
    output
}

fn speed(keys: u64) {
    let mut rng = fastrand::Rng::with_seed(1);
    let letter = |roll| if roll == 0 { Line::Failure } else { Line::Info };
    let input: Vec<_> = (0..1_000_000)
        .map(|_| (rng.u64(..keys), letter(rng.u8(..8))))
        .collect();
    assert_eq!(by_runner(&input), by_hand(&input));
    let mut best = [Duration::MAX; 2];
    for _ in 0..15 {
        for (best, contender) in best.iter_mut().zip([by_runner, by_hand]) {
            let start = Instant::now();
            black_box(contender(black_box(&input)));
            *best = start.elapsed().min(*best);
        }
    }
    let [runner, hand] = best.map(|time| time.as_secs_f64() * 1e9 / input.len() as f64);
    let ratio = hand / runner;
    println!(
        "{keys:>7} keys: {runner:.1} ns a symbol, by hand {hand:.1} ns; relative speed {ratio:.2}"
    );
}

fn main() {
    let argument = env::args().nth(1).unwrap_or_default();
    if let Some((name, measure)) = CASES.iter().find(|(name, _)| *name == argument) {
        return match measure() {
            Some(bytes) => println!("{name:<18} {bytes}"),
            None => println!("{name:<18} not measured: it needs /proc"),
        };
    }
    if let Ok(keys) = argument.parse() {
        return speed(keys);
    }
    if !env::args().any(|argument| argument == "--bench") {
        return;
    }
    println!("Peak resident bytes a key: {KEYS} keys with one symbol each, with origins");
    for (name, _) in CASES {
        // A process each, as a peak cannot be reset.
        let status = env::current_exe().and_then(|this| Command::new(this).arg(name).status());
        assert!(status.is_ok_and(|status| status.success()), "{name} failed");
    }
    println!("\nFailedLogins on a million symbols");
    [1_000, 100_000].into_iter().for_each(speed);
}
