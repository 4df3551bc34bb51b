//! Cases of `distinguish` and `influencing` that random machines seldom reach, and the assertion.

use std::cell::Cell;
use std::path::Path;

use crate::common::{
    MACHINES, byte_word, bytes, data, machine, plain_machines, swap_columns, word,
};
use ssrt_dsl::model::End;
use ssrt_theory::random::{self, Shape};
use ssrt_theory::{Counterexample, Difference, Error, Search, Ssrt, assert_equivalent};

fn distinguish(first: &Ssrt, second: &Ssrt) -> Option<Counterexample> {
    Search::new().distinguish(first, second).unwrap()
}

fn remembered(machine: &Ssrt, prefix: &str) -> String {
    let influences = Search::new()
        .influencing(machine, &byte_word(prefix))
        .unwrap();
    let show = |i: &ssrt_theory::Influence| {
        format!("{}:{}", char::from(i.value.0 as u8), i.influence_type())
    };
    Vec::from_iter(influences.iter().map(show)).join(" ")
}

#[test]
fn printed_source_reads_back_as_the_same_machine() {
    for machine in plain_machines() {
        assert_equivalent(machine.to_string(), &machine);
    }
}

#[test]
fn a_value_written_a_step_late_differs_in_origins_alone() {
    let now = data(
        "variables out; state P { A => Q { out = [curr]; } } state Q { B => R } state R { end => [out] }",
    );
    let late = data(
        "registers r; state P { A => Q { r = curr; } } state Q { B => R } state R { end => [A(r)] }",
    );
    assert_eq!(
        distinguish(&now, &late).unwrap().to_string(),
        "their outputs on this input differ in origins alone\n  input:  A(1) B(2)\n  first:  A(1)@1\n  second: A(1)@2"
    );
}

#[test]
fn the_end_writes_with_the_origin_of_the_last_step() {
    let start = "state P { _ => Q { x = [B(curr)]; y = [A(curr)]; } end => [] }";
    let steps = "_ => { x = [B(curr)]; y = [A(curr)]; }";
    let with = |end: &str| {
        data(&format!(
            "variables x, y; {start} state Q {{ {steps} end => [{end}] }}"
        ))
    };
    assert_equivalent(with("x, y"), with("B(curr), y"));
    assert_equivalent(with("x, y"), with("x, A(curr)"));
    assert_eq!(
        distinguish(&with("x, y"), &with("A(curr), x"))
            .unwrap()
            .input,
        word("A1")
    );
}

#[test]
fn the_empty_input_can_be_the_witness() {
    let [yes, no] = ["yes", "no"].map(|text| bytes(&format!("state P {{ end => [\"{text}\"] }}")));
    assert_eq!(distinguish(&yes, &no).unwrap().input, []);
}

#[test]
fn a_constant_equals_the_byte_read_only_where_it_must_be_that_byte() {
    let with = |pattern: &str, item: &str| {
        bytes(&format!(
            "variables out; state P {{ {pattern} => {{ out += [{item}]; }} end => [out] }}"
        ))
    };
    assert_equivalent(with("'a'", "curr"), with("'a'", "'a'"));
    assert_eq!(
        distinguish(&with("'a' | 'b'", "curr"), &with("'a' | 'b'", "'a'"))
            .unwrap()
            .input,
        byte_word("b")
    );
    assert_eq!(
        distinguish(&with("_", "curr"), &with("_", "'b'"))
            .unwrap()
            .input,
        byte_word("a")
    );
}

#[test]
fn a_small_class_of_bytes_runs_out_of_new_values() {
    let third_is_new = |pattern: &str| {
        bytes(&format!(
            "registers r, s;
             state P {{ {pattern} => Q {{ r = curr; }} }}
             state Q {{ {pattern} if curr != r => R {{ s = curr; }} }}
             state R {{ {pattern} if curr != r && curr != s => S }}
             state S {{ end => [] }}"
        ))
    };
    let nothing = bytes("state P {}");
    assert_equivalent(third_is_new("'x' | 'y'"), &nothing);
    assert_eq!(
        distinguish(&third_is_new("'x'..='z'"), &nothing)
            .unwrap()
            .input,
        byte_word("xyz")
    );
}

#[test]
fn states_can_stand_for_a_register_of_bytes() {
    let inside = |name: &str, quote: &str| {
        format!(
            "state Out {{ {quote} => {name} {{ out += [{quote}]; }} }}
             state {name} {{
                 {quote} => Out {{ out += [curr]; text = []; }}
                 '\\n' => Out {{ out += [text, curr]; text = []; }}
                 else => {{ text += [curr]; }}
                 end => [out, text]
             }}"
        )
    };
    let states = [
        inside("Double", "'\"'"),
        inside("Single", "'\\''"),
        inside("Back", "'`'"),
    ]
    .concat();
    let unrolled = bytes(&format!(
        "variables text, out; state Out {{ else => {{ out += [curr]; }} end => [out] }} {states}"
    ));
    assert_equivalent(machine("mask_quoted"), unrolled);
}

#[test]
fn letters_are_matched_by_name() {
    let copy = |name: &str, letters: &str, pattern: &str| {
        format!(
            "alphabet {name} {{ {letters} }}
             transducer T: {name} -> {name} {{ variables out; state P {{ {pattern} => {{ out += [curr]; }} end => [out] }} }}"
        )
    };
    assert_equivalent(copy("L", "A, B", "_"), copy("M", "C, B, A", "A | B"));
    let [first, second] =
        [copy("L", "A, B", "_"), copy("M", "C, B, A", "_")].map(|text| Ssrt::parse(&text).unwrap());
    let found = distinguish(&first, &second).unwrap();
    assert_eq!(
        (
            found.difference,
            &*found.input_alphabet.show_word(&found.input)
        ),
        (Difference::Acceptance, "C(1)")
    );
    assert_eq!(
        Search::new().distinguish(&first, &machine("squeeze")),
        Err(Error::Incomparable)
    );
}

#[test]
fn equal_values_may_be_different_records() {
    let [first, last] = ["r", "curr"].map(|value| {
        data(&format!("registers r; variables out; state P {{ A => {{ r = curr; }} B if curr == r => {{ out += [B({value})]; }} end => [out] }}"))
    });
    assert_equivalent(&first, &last);
    let found = Search::new()
        .distinguish_keyed(&first, &last)
        .unwrap()
        .unwrap();
    assert_eq!(
        (found.input, found.difference),
        (
            word("A1 B1"),
            Difference::Records {
                position: 1,
                sources: [1, 2]
            }
        )
    );
}

#[test]
fn a_witness_may_be_long() {
    let cycle = |length: usize| {
        let state = |i| {
            format!(
                "state S{i} {{ A => S{} {} }}",
                (i + 1) % length,
                if i == 0 { "end => []" } else { "" }
            )
        };
        data(&(0..length).map(state).collect::<String>())
    };
    assert_eq!(
        distinguish(&cycle(400), &cycle(300)).unwrap().input.len(),
        300
    );
}

#[test]
fn many_variables_that_are_cleared_at_will_take_few_steps() {
    let fields = Vec::from_iter((0..24).map(|i| format!("f{i}"))).join(", ");
    let arms = (0..24).map(|i| {
        format!(
            "{i} => {{ f{i} += [curr]; }} {} => {{ f{i} = []; }}",
            100 + i
        )
    });
    let record = bytes(&format!(
        "variables {fields}; state P {{ {} end => [{fields}] }}",
        String::from_iter(arms)
    ));
    assert_eq!(
        Search::new()
            .budget(2_000_000)
            .distinguish(&record, &record),
        Ok(None)
    );
}

#[test]
fn registers_that_make_no_difference_take_few_steps() {
    let shape = Shape {
        states: 8,
        registers: 5,
        variables: 0,
        partial: false,
        ..Shape::default()
    };
    let [first, second] = [1, 2].map(|seed| {
        let mut model = random::machine(seed, shape).model().clone();
        model
            .states
            .iter_mut()
            .for_each(|state| state.end = Some(End::Word(Vec::new())));
        Ssrt::from_model(model)
    });
    assert_eq!(
        Search::new().budget(500_000).distinguish(&first, &second),
        Ok(None)
    );
}

#[test]
fn a_search_reports_progress_and_stops_at_its_budget() {
    let shape = Shape {
        states: 20,
        registers: 4,
        variables: 4,
        ..Shape::default()
    };
    let large = random::padded(1, &random::padded(2, &random::machine(3, shape)));
    let steps = Cell::new(0);
    let report = |count| steps.set(count);
    let result = Search::new()
        .budget(40_000)
        .progress(&report)
        .distinguish(&large, &large);
    assert_eq!(result, Err(Error::OutOfBudget(40_000)));
    assert!((1..=41_000).contains(&steps.get()));
}

#[test]
fn bytes_are_remembered_among_those_that_the_patterns_treat_alike() {
    assert_eq!(remembered(&machine("squeeze"), "aab"), "b:vm");
    assert_eq!(remembered(&swap_columns(), "a,b"), "");
    assert_eq!(remembered(&machine("mask_quoted"), "say 'hi"), "':vm");
    assert_eq!(remembered(&machine("mask_quoted"), "say 'hi'"), "");
    // Every kind of quote has occurred, so none is a safe replacement, but two can be exchanged.
    assert_eq!(remembered(&machine("mask_quoted"), "`a` \"b\" 'c"), "':vm");
}

#[test]
fn nothing_is_remembered_after_a_rejection() {
    assert_eq!(
        Search::new().influencing(&machine("committed_rows"), &word("A1 A2")),
        Ok(Vec::new())
    );
}

#[test]
fn the_assertion_takes_paths_and_text() {
    let path = format!("{MACHINES}/dedup.ssrt");
    assert_equivalent(&path, std::fs::read_to_string(&path).unwrap());
    assert_equivalent(Path::new(&path), machine("dedup"));
}

#[test]
#[should_panic(
    expected = "`Dedup` and `Reverse` are not equivalent: their outputs on this input differ\n  input:  Item(1) Item("
)]
fn the_assertion_shows_a_witness() {
    assert_equivalent(machine("dedup"), machine("reverse"));
}

#[test]
fn a_source_that_cannot_serve_says_why() {
    let two = "transducer P: bytes -> bytes { state S { end => [] } } transducer Q: bytes -> bytes { state S {} }";
    let why = |result: Result<Ssrt, Error>| result.unwrap_err().to_string();
    assert_eq!(Ssrt::parse_named(two, "Q").unwrap().name(), "Q");
    assert!(why(Ssrt::parse(two)).contains("several transducers (P, Q)"));
    assert!(why(Ssrt::parse_named(two, "R")).contains("no transducer `R`, only P, Q"));
    assert!(why(Ssrt::parse("")).contains("has no transducer"));
    assert!(why(Ssrt::parse(&two.replace("[]", "[x]"))).starts_with("error[name]"));
    assert!(why(Ssrt::read("missing.ssrt")).starts_with("cannot read missing.ssrt"));
}
