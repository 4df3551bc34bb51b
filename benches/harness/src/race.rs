//! Timing: contenders take turns, and each keeps its best time.

use std::hint::black_box;
use std::time::Instant;

use cpu_time::ThreadTime;

const FEWEST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 100;

/// Shorter times are mostly the clock's own and a few cache misses, and count as this.
const RESOLUTION: f64 = 20e-6;

#[derive(Clone, Copy)]
pub enum Effort {
    Rounds(usize),
    Seconds(f64),
}

/// The seconds that this thread spent on `work`. Dropping the result is left out.
pub fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = ThreadTime::now();
    let result = black_box(work());
    (start.elapsed().as_secs_f64().max(RESOLUTION), result)
}

/// The best of the times that `lap` gives for each contender. All get the same number of rounds,
/// in an order shuffled each round, so that none always inherits the caches of the same other.
pub fn race(contenders: usize, effort: Effort, mut lap: impl FnMut(usize) -> f64) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; contenders];
    let mut order = Vec::from_iter(0..contenders);
    let mut random = fastrand::Rng::with_seed(0);
    let start = Instant::now();
    for round in 1.. {
        random.shuffle(&mut order);
        for &contender in &order {
            best[contender] = best[contender].min(lap(contender));
        }
        let spent = start.elapsed().as_secs_f64();
        let done = match effort {
            Effort::Rounds(rounds) => round >= rounds,
            Effort::Seconds(limit) => {
                round >= MOST_ROUNDS || (round >= FEWEST_ROUNDS && spent >= limit)
            }
        };
        if done {
            break;
        }
    }
    best
}

/// The name and time of the fastest.
pub fn fastest<'a>(names: impl Iterator<Item = &'a str>, times: &[f64]) -> (&'a str, f64) {
    let entries = names.zip(times.iter().copied());
    let best = entries.min_by(|a, b| a.1.total_cmp(&b.1));
    best.expect("every job has a peer")
}
