//! One worker against two, beside a runner with no dataflow around it.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use failed_logins::{FailedLogins, Line};
use ssrt::{KeyedRunner, WithOrigins};
use timely::dataflow::InputHandleVec;
use timely::dataflow::operators::{Inspect, Probe};

type Runner = KeyedRunner<FailedLogins, u64, u64, WithOrigins>;

const SYMBOLS: u64 = 2_000_000;
const BATCH: u64 = 16_384;

/// The symbol at a position, so that each worker can make its own share.
fn symbol(at: u64, keys: u64) -> (u64, u64, Line, u64) {
    let mut rng = fastrand::Rng::with_seed(at);
    let key = rng.u64(..keys);
    let letter = if rng.u8(..8) == 0 {
        Line::Failure
    } else {
        Line::Info
    };
    (at, key, letter, key)
}

/// Each contender returns the sum of its output's origins.
fn without_dataflow(keys: u64) -> u64 {
    let (mut runner, mut sum) = (Runner::with_origins(), 0);
    for (at, key, letter, value) in (1..=SYMBOLS).map(|at| symbol(at, keys)) {
        let settled = runner
            .push_at(at, key, letter, value)
            .expect("every line fits");
        sum += settled.map(|symbol| symbol.2).sum::<u64>();
    }
    sum
}

fn with_workers(count: usize, keys: u64) -> u64 {
    let workers = timely::execute(timely::Config::process(count), move |worker| {
        let (mut input, sum) = (InputHandleVec::new(), Rc::new(Cell::new(0)));
        let probe = worker.dataflow::<u64, _, _>(|scope| {
            let (stream, sum) = (input.to_stream(scope), Rc::clone(&sum));
            let output = ssrt_timely::transduce_by_key(stream, Runner::with_origins(), None);
            let origins = output.inspect(move |outcome| {
                sum.set(sum.get() + outcome.as_ref().expect("every line fits").1.2);
            });
            origins.probe().0
        });
        for at in (1..=SYMBOLS).skip(worker.index()).step_by(count) {
            let sent = *input.time();
            if at / BATCH > sent {
                input.advance_to(at / BATCH);
                worker.step_while(|| probe.less_than(&sent));
            }
            input.send(symbol(at, keys));
        }
        drop(input);
        worker.step_while(|| !probe.done());
        sum.get()
    });
    let sums = workers.expect("threads start").join().into_iter();
    sums.map(|sum| sum.expect("no worker panics")).sum()
}

fn main() {
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    println!("Million symbols a second, best of 3");
    println!("   keys  runner alone  1 worker  2 workers  2 against 1");
    let contenders: [fn(u64) -> u64; 3] = [
        without_dataflow,
        |keys| with_workers(1, keys),
        |keys| with_workers(2, keys),
    ];
    for keys in [1, 1_000, 100_000] {
        let (expected, mut best) = (without_dataflow(keys), [Duration::MAX; 3]);
        for _ in 0..3 {
            for (best, contender) in best.iter_mut().zip(contenders) {
                let start = Instant::now();
                assert_eq!(contender(keys), expected);
                *best = start.elapsed().min(*best);
            }
        }
        let [alone, one, two] = best.map(|time| SYMBOLS as f64 / time.as_secs_f64() / 1e6);
        println!(
            "{keys:>7}  {alone:>12.1}  {one:>8.1}  {two:>9.1}  {:>11.2}",
            two / one
        );
    }
}
