//! Learns known transducers from their answers, and proves each result equal to its original.
//!
//! `cargo bench --bench learn` runs it all. After `--`, the names of machines, or
//! `named`, `systems` or `random`, pick a part. The path of a `.ssrt` file adds that machine.
//! `--seeds=N` learns each machine with so many seeds, and `--show` prints the sources.

use std::process::ExitCode;
use std::time::Instant;

use ssrt_test_support::learnable;
use ssrt_theory::learn::{Failure, Guarantee, Learned, Learner};
use ssrt_theory::random::{self, Shape};
use ssrt_theory::{Function, Output, Search, Ssrt, Symbol, Transduction};

const SEEDS: u64 = 30;
/// States, registers, variables and letters.
const SHAPES: [[usize; 4]; 4] = [[2, 1, 2, 2], [3, 2, 2, 2], [2, 3, 1, 3], [2, 3, 2, 3]];

struct Attempt {
    result: Result<Learned, Failure>,
    seconds: f64,
    is_equal: bool,
    /// At most three times the original's states and variables.
    is_small: bool,
}

fn load(name: &str) -> Ssrt {
    Ssrt::parse(&learnable::source(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// `machine` as a closure, so that the learner has nothing but its answers.
fn black_box(machine: &Ssrt) -> Function<impl Fn(&[Symbol]) -> Option<Output>> {
    let [input, output] = [machine.input(), machine.output()].map(|alphabet| {
        alphabet
            .letters()
            .filter_map(|letter| alphabet.name(letter))
    });
    Function::new(input, output, |word| machine.apply(word))
}

fn attempt(original: &Ssrt, seed: u64) -> Attempt {
    let registers = original
        .register_count()
        .max(Learner::DEFAULT_MAX_REGISTERS);
    let learner = Learner::new().seed(seed).max_registers(registers);
    let start = Instant::now();
    let result = learner.learn(&black_box(original));
    let seconds = start.elapsed().as_secs_f64();
    // Through source, so that the compiler's checks have their say.
    let machine = result
        .as_ref()
        .ok()
        .map(|l| Ssrt::parse(&l.to_string()).expect("it checks"));
    let is_equal = |machine: &Ssrt| Search::new().distinguish(machine, original) == Ok(None);
    let is_small = |machine: &Ssrt| {
        machine.state_count() <= 3 * original.state_count()
            && machine.variable_count() <= 3 * original.variable_count()
    };
    Attempt {
        is_equal: machine.as_ref().is_some_and(is_equal),
        is_small: machine.as_ref().is_some_and(is_small),
        result,
        seconds,
    }
}

fn size(machine: &Ssrt) -> String {
    let (states, registers) = (machine.state_count(), machine.register_count());
    format!("{states}, {registers}, {}", machine.variable_count())
}

fn extra_states(guarantee: Guarantee) -> String {
    match guarantee {
        Guarantee::Complete { extra_states, .. } => format!("{extra_states}, complete"),
        Guarantee::Covered { extra_states, .. } => extra_states.to_string(),
        _ => "none".to_owned(),
    }
}

fn named(name: &str, original: &Ssrt, attempt: &Attempt, show: bool) {
    let yes = |answer| if answer { "yes" } else { "NO" };
    match &attempt.result {
        Ok(learned) => {
            println!(
                "| {name} | {} | {} | {} | {} | {} | {:.2} |",
                size(original),
                size(&learned.machine),
                yes(attempt.is_equal),
                extra_states(learned.tested.guarantee),
                learned.tested.queries,
                attempt.seconds,
            );
            if show {
                if let Ok(Some(difference)) = Search::new().distinguish(original, &learned.machine)
                {
                    println!("{difference}");
                }
                println!("{original}\n{learned}");
            }
        }
        Err(failure) => println!("| {name} | {} | {failure} |", size(original)),
    }
}

fn random_machines([states, registers, variables, letters]: [usize; 4], show: bool) {
    let shape = Shape {
        states,
        registers,
        variables,
        letters,
        ..Shape::default()
    };
    let (mut equal, mut small, mut refused) = (0, 0, 0);
    let (mut queries, mut slowest) = (Vec::new(), 0.0_f64);
    for seed in 0..SEEDS {
        let original = random::machine(seed, shape);
        let attempt = attempt(&original, 0);
        equal += usize::from(attempt.is_equal);
        small += usize::from(attempt.is_equal && attempt.is_small);
        refused += usize::from(attempt.result.is_err());
        queries.extend(
            attempt
                .result
                .as_ref()
                .map(|learned| learned.tested.queries),
        );
        slowest = slowest.max(attempt.seconds);
        if show && !(attempt.is_equal && attempt.is_small) {
            named(&format!("seed {seed}"), &original, &attempt, false);
        }
    }
    queries.sort_unstable();
    let median = queries.get(queries.len() / 2).unwrap_or(&0);
    println!(
        "| {states}, {registers}, {variables} | {letters} | {equal} | {small} | {refused} | {median} | {slowest:.1} |"
    );
}

fn main() -> ExitCode {
    let (flags, parts): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|a| a.starts_with("--"));
    let wanted = |part: &str| parts.is_empty() || parts.iter().any(|p| p == part);
    let show = flags.iter().any(|flag| flag == "--show");
    let seeds = flags.iter().find_map(|flag| flag.strip_prefix("--seeds="));
    let seeds = seeds.map_or(1, |count| count.parse().expect("--seeds takes a number"));

    println!("Sizes are states, registers, variables.\n");
    println!("| Function | Original | Learned | Proved equal | Extra states | Queries | Seconds |");
    println!("|---|---|---|---|---|---|---|");
    let mut all_met = true;
    let names = learnable::CLASSICS.into_iter().chain(learnable::HARDER);
    let names = names.filter(|name| wanted(name) || wanted("named"));
    let systems = learnable::SYSTEMS.into_iter();
    let names = names.chain(systems.filter(|name| wanted(name) || wanted("systems")));
    let files = parts
        .iter()
        .filter(|part| part.ends_with(".ssrt"))
        .map(|path| {
            let source = std::fs::read_to_string(path).expect(path);
            (path.as_str(), Ssrt::parse(&source).expect(path))
        });
    for (name, original) in names.map(|name| (name, load(name))).chain(files) {
        for seed in 0..seeds {
            let attempt = attempt(&original, seed);
            named(name, &original, &attempt, show);
            all_met &= attempt.is_equal && attempt.is_small;
        }
    }
    if wanted("random") {
        println!("\nOf {SEEDS} random machines of each size:\n");
        println!(
            "| Size | Letters | Proved equal | And at most 3 times the size | Refused | Median queries | Most seconds |"
        );
        println!("|---|---|---|---|---|---|---|");
        SHAPES
            .into_iter()
            .for_each(|shape| random_machines(shape, show));
    }
    ExitCode::from(u8::from(!all_met))
}
