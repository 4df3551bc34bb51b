//! How long the exact procedures take: `cargo bench --bench exact [-- FILTER]`.
//!
//! Each row gives the slowest of its cases. A wrong verdict, or a search that outgrows the default
//! budget, ends the benchmark.

use std::time::{Duration, Instant};

use fastrand::Rng;
use ssrt_dsl::model::{End, Item, VariableId};
use ssrt_theory::random::{Shape, machine, mutation, padded, shuffled};
use ssrt_theory::{DataWord, Search, Ssrt, Symbol, Transduction};

/// Two equivalent machines.
type Pair = [Ssrt; 2];

const SEEDS: u64 = 5;
const WORDS: Shape = Shape {
    states: 20,
    registers: 4,
    variables: 4,
    letters: 3,
    bytes: false,
    partial: false,
};
const BYTES: Shape = Shape {
    bytes: true,
    ..WORDS
};

fn main() {
    let filter = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    let groups = [
        ("The examples in `machines/`", examples()),
        (
            "Data words, renamed in each state",
            seeded(|seed| renamed(seed, WORDS)),
        ),
        (
            "Data words, built differently",
            seeded(|seed| rebuilt(seed, WORDS)),
        ),
        ("Data words, alike only in their output", seeded(copiers)),
        (
            "Bytes, renamed in each state",
            seeded(|seed| renamed(seed, BYTES)),
        ),
        (
            "Bytes, built differently",
            seeded(|seed| rebuilt(seed, BYTES)),
        ),
    ];
    println!("| Machines | `equiv`, equivalent | `equiv`, mutated | `remember` | `minimize` |");
    println!("|---|---|---|---|---|");
    for (name, pairs) in groups {
        if filter.as_ref().is_none_or(|filter| name.contains(filter)) {
            let times = pairs.iter().map(measure);
            let slowest = times.fold([Duration::ZERO; 4], |a, b| {
                std::array::from_fn(|i| a[i].max(b[i]))
            });
            println!(
                "| {name} | {} |",
                slowest
                    .map(|time| format!("{:.3} s", time.as_secs_f64()))
                    .join(" | ")
            );
        }
    }
}

fn seeded(pair: impl Fn(u64) -> Pair) -> Vec<Pair> {
    (0..SEEDS).map(pair).collect()
}

fn examples() -> Vec<Pair> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../machines"));
    let paths = folder
        .expect("the benchmark runs in a checkout")
        .map(|entry| entry.unwrap().path());
    let pair = |machine: Ssrt| [machine.clone(), shuffled(0, &padded(0, &machine), 2)];
    let read = paths.map(|path| Ssrt::read(path).unwrap());
    read.filter(|machine| machine.check_plain().is_ok())
        .map(pair)
        .collect()
}

fn renamed(seed: u64, shape: Shape) -> Pair {
    let original = machine(seed, shape);
    [shuffled(seed, &original, 1), original]
}

/// Two ways to bring a smaller machine up to the size of `shape`.
fn rebuilt(seed: u64, shape: Shape) -> Pair {
    let core = Shape {
        states: shape.states / 2,
        registers: shape.registers - 1,
        variables: shape.variables - 1,
        ..shape
    };
    [2 * seed, 2 * seed + 1]
        .map(|disguise| shuffled(disguise, &padded(disguise, &machine(seed, core)), 2))
}

/// Two machines that copy their input, each with states and registers that go their own way.
fn copiers(seed: u64) -> Pair {
    [2 * seed, 2 * seed + 1].map(|seed| {
        let mut model = machine(seed, WORDS).model().clone();
        let out = VariableId(0);
        for state in model.states.iter_mut() {
            state.end = Some(End::Word(vec![Item::Variable(out)]));
            for arm in &mut state.arms {
                arm.body.entry.effect.variables =
                    [(out, vec![Item::Variable(out), Item::Curr])].into();
            }
        }
        shuffled(seed, &Ssrt::from_model(model), 1)
    })
}

fn measure([first, second]: &Pair) -> [Duration; 4] {
    let search = Search::new();
    let mutants = (0..SEEDS).map(|seed| mutation(seed, second));
    let prefixes = (0..SEEDS).map(|seed| prefix(seed, first));
    [
        timed(|| assert_eq!(search.distinguish(first, second), Ok(None))),
        slowest(mutants, |mutant| {
            let found = search.distinguish(first, mutant).unwrap();
            assert!(
                found.is_none_or(|found| first.apply(&found.input) != mutant.apply(&found.input))
            );
        }),
        slowest(prefixes, |prefix| {
            drop(search.influencing(first, prefix).unwrap())
        }),
        timed(|| drop(search.minimize(first).unwrap())),
    ]
}

/// Up to twelve symbols over a few values, for each of which `machine` has an arm.
fn prefix(seed: u64, machine: &Ssrt) -> DataWord {
    let mut model = machine.model().clone();
    model
        .states
        .iter_mut()
        .for_each(|state| state.end = Some(End::Word(Vec::new())));
    let (lenient, mut rng) = (Ssrt::from_model(model), Rng::with_seed(seed));
    let letters = machine.input().letters().len() as u32;
    let mut word = DataWord::new();
    for _ in 0..100 {
        word.push(match machine.input().is_bytes() {
            true => Symbol::byte(b"abcxyz,'\n"[rng.usize(..9)]),
            false => Symbol::new(rng.u32(..letters), rng.u32(..8)),
        });
        if word.len() > 12 || lenient.apply(&word).is_none() {
            word.pop();
        }
    }
    word
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn slowest<T>(cases: impl Iterator<Item = T>, work: impl Fn(&T)) -> Duration {
    cases
        .map(|case| timed(|| work(&case)))
        .max()
        .unwrap_or_default()
}
