//! `minimize`, and the source that it prints.

use crate::common::{byte_words, bytes, data, machine, plain_machines, seeds, shape, words};
use ssrt_dsl::compile::analyze;
use ssrt_theory::random::{self, padded, shuffled};
use ssrt_theory::{Error, Search, Ssrt, Transduction};

/// States, registers and variables.
fn counts(machine: &Ssrt) -> [usize; 3] {
    [
        machine.state_count(),
        machine.register_count(),
        machine.variable_count(),
    ]
}

/// Minimises, and checks the printed source with the compiler and against the interpreter.
fn minimized(machine: &Ssrt) -> Ssrt {
    let result = Search::new()
        .minimize(machine)
        .unwrap_or_else(|error| panic!("{machine}\n{error}"));
    let source = result.machine.to_string();
    let diagnostics = analyze(&source).diagnostics;
    assert!(
        diagnostics.is_empty(),
        "{machine}\n{source}\n{diagnostics:?}"
    );
    let small = Ssrt::parse(&source).unwrap();
    let inputs = match machine.input() {
        input if input.is_bytes() => byte_words("abc\n", 3),
        input => words(input.letters().len(), 0, 3),
    };
    for input in inputs {
        assert_eq!(
            machine.apply(&input),
            small.apply(&input),
            "{machine}\n{small}"
        );
    }
    assert!(result.register_lower_bound <= small.register_count());
    assert!(is_within(&small, machine), "{machine}\n{small}");
    small
}

fn is_within(small: &Ssrt, large: &Ssrt) -> bool {
    counts(small)
        .into_iter()
        .zip(counts(large))
        .all(|(small, large)| small <= large)
}

#[test]
fn random_machines_shrink_to_a_fixed_point() {
    for seed in seeds(80) {
        let small = minimized(&random::machine(seed, shape(seed, seed % 2 == 1)));
        assert_eq!(
            counts(&minimized(&small)),
            counts(&small),
            "seed {seed}\n{small}"
        );
    }
}

#[test]
fn nearly_all_disguised_random_machines_come_back_to_their_size() {
    let stays_larger = |&seed: &u64| {
        let small = minimized(&random::machine(seed, shape(seed, seed % 2 == 1)));
        !is_within(
            &minimized(&shuffled(seed, &padded(seed, &small), 3)),
            &small,
        )
    };
    let misses: Vec<_> = seeds(25).filter(stays_larger).collect();
    println!("seeds that stay larger: {misses:?}");
    assert!(misses.len() * 25 <= seeds(25).count());
}

#[test]
fn disguised_examples_come_back_to_their_size() {
    for (seed, original) in (0..).zip(plain_machines()) {
        let disguised = shuffled(seed, &padded(seed, &padded(seed + 1, &original)), 5);
        let small = minimized(&disguised);
        assert!(is_within(&small, &original), "{small}");
        assert!(small.arm_count() <= original.arm_count(), "{small}");
    }
}

#[test]
fn hundreds_of_renamed_states_take_few_steps() {
    let original = machine("failed_logins");
    let large = shuffled(1, &padded(1, &original), 150);
    let small = Search::new().budget(1_000_000).minimize(&large).unwrap();
    assert_eq!(counts(&small.machine), counts(&original));
}

#[test]
fn a_machine_with_nothing_to_lose_is_left_as_written() {
    for name in [
        "committed_rows",
        "dedup",
        "escape_html",
        "mask_quoted",
        "reverse_runs",
    ] {
        assert_eq!(
            minimized(&machine(name)).to_string(),
            machine(name).to_string()
        );
    }
}

#[test]
fn declarations_and_names_are_kept() {
    let source = "\
/// What comes in.
pub(crate) alphabet In = crate::Kind { A, r#type }
#[derive(Default)]
alphabet Out {
    /// The usual one.
    #[default]
    A,
}

/// Drops repeats.
/// Twice over.
#[ssrt(crate = ::engine)]
pub(super) transducer Dedup: In -> Out {
    registers r#loop;
    variables out;

    state Run {
        A if curr != r#loop => { out += [curr]; r#loop = curr; }
        else => {}
        end => [out],
    }
}
";
    let padded = source.replace("variables out;", "variables spare, out; state Start { r#type => {} A => Run { out = [curr]; r#loop = curr; } end => [] }");
    assert_eq!(Ssrt::parse(source).unwrap().to_string(), source);
    assert_eq!(
        minimized(&Ssrt::parse(&padded).unwrap()).to_string(),
        source
    );
}

#[test]
fn traps_and_arms_that_no_input_takes_go() {
    let small = minimized(&data(
        "registers r, s; variables out;
         state Start { A => Run { r = curr; s = curr; } B => Trap }
         state Run {
             _ if curr == r && curr != s => Never,
             B if curr != r => Trap,
             else => { out += [curr]; }
             end => [out]
         }
         state Never { end => [] }
         state Trap { _ => {} }",
    ));
    assert_eq!(
        (counts(&small), small.arm_count()),
        ([2, 1, 1], 3),
        "{small}"
    );
}

#[test]
fn what_is_never_live_together_is_shared() {
    let small = minimized(&data(
        "registers r, s; variables x, y;
         state Start { A => One { r = curr; } B => Two { s = curr; } }
         state One { A if curr == r => { x += [curr]; } end => [x] }
         state Two { B if curr != s => { y = [curr, y]; } end => [y] }",
    ));
    assert_eq!(counts(&small), [3, 1, 1], "{small}");
}

#[test]
fn sharing_moves_a_content_where_no_naming_fits() {
    // Each two of the three variables are live together somewhere, but never all three.
    let small = minimized(&data(
        "variables x, y, z;
         state P { A => { x += [curr]; y = [curr, y]; } B => Q { z = [curr]; x = []; } end => [x] }
         state Q { A => { y += [curr]; z += [B(curr)]; } B => R { x = [curr]; y = []; } end => [y] }
         state R { A => { z = [curr, z]; x = [B(curr), x]; } B => P { y = [curr]; z = []; } end => [z] }",
    ));
    assert_eq!(counts(&small), [3, 0, 2], "{small}");
}

#[test]
fn variables_that_are_always_equal_become_one() {
    let small = minimized(&data(
        "variables x, y;
         state P, Q { A => P { x += [curr]; y += [curr]; } B => Q { x += [curr]; y += [curr]; } }
         state P { end => [x] }
         state Q { end => [y] }",
    ));
    assert_eq!(counts(&small), [1, 0, 1], "{small}");
}

#[test]
fn a_register_stays_if_it_holds_another_record_with_the_same_key() {
    let body = "registers r; variables out;
                state Run { _ if curr == r => { out += [A(r)]; } else => { out += [A(curr)]; r = curr; } end => [out] }";
    assert_eq!(minimized(&data(body)).register_count(), 1);
    let body = body.replace("A(r)", "r").replace("A(curr)", "curr");
    assert_eq!(minimized(&bytes(&body)).register_count(), 0);
}

#[test]
fn a_machine_that_accepts_nothing_becomes_one_bare_state() {
    let small = minimized(&data(
        "variables x; state P { A => Q { x += [curr]; } } state Q { _ => P }",
    ));
    assert_eq!((counts(&small), small.arm_count()), ([1, 0, 0], 0));
}

#[test]
fn the_lower_bound_counts_influencing_values() {
    let bound = |machine: &Ssrt| {
        let result = Search::new().minimize(machine).unwrap();
        let influences = Search::new().influencing(machine, &result.prefix).unwrap();
        assert_eq!(influences.len(), result.register_lower_bound);
        result.register_lower_bound
    };
    assert_eq!(bound(&machine("reverse")), 0);
    assert_eq!(bound(&machine("third_or_fourth")), 1);
    let window = data(
        "registers a, b, c; variables out;
         state Run {
             _ if curr == c => { (a, b, c) = (curr, a, b); }
             else => { out += [curr]; (a, b, c) = (curr, a, b); }
             end => [out]
         }",
    );
    assert_eq!(bound(&window), 3);
}

#[test]
fn a_small_budget_gives_no_answer() {
    let result = Search::new().budget(10).minimize(&machine("failed_logins"));
    assert_eq!(result.unwrap_err(), Error::OutOfBudget(10));
}
