//! A step's output is handed over as soon as no further input can change it, and no sooner.

use fastrand::Rng;
use regex::bytes::Regex;

use super::{Machine, compile, feed, seeds};

fn source(condition: &str) -> String {
    format!(
        "transducer T: bytes -> bytes {{ counters n; state S {{
            {condition} => {{ emit [\"<\", curr, \">\"]; n += 1; }}
            else => {{ emit [curr]; }}
            end => [],
        }} }}"
    )
}

/// The output and the undecided bytes after `input`, which are the same in every split.
#[track_caller]
fn check(condition: &str, input: &str, expected: (&str, &str)) {
    let item = compile(&source(condition));
    for size in 1..=input.len() {
        let (mut machine, mut output) = (Machine::<u8>::new(&item), Vec::new());
        for piece in input.as_bytes().chunks(size) {
            feed(&mut machine, piece, &mut output);
        }
        let found = [&output, machine.undecided()].map(|bytes| str::from_utf8(bytes).unwrap());
        assert_eq!(found, <[&str; 2]>::from(expected), "in pieces of {size}");
    }
}

#[test]
fn a_decided_step_waits_for_no_byte() {
    check(r#""error""#, "an error", ("an <error>", ""));
    check(r#""error""#, "an err", ("an ", "err"));
    check(r#""error""#, "an errx", ("an errx", ""));
    check(r#""in" | "int""#, "in", ("", "in"));
    check(r#""in" | "int""#, "int", ("<int>", ""));
    check(r#"regex("a|ab")"#, "a", ("<a>", ""));
    check(r#"regex(r"/\*.*?\*/")"#, "/* a */", ("</* a */>", ""));
    check(r#"regex(r"\d+")"#, "x 12", ("x ", "12"));
    check(r#"regex(r"\d{1,2}")"#, "x 12", ("x <12>", ""));
    check(r#"regex(r"\bif\b")"#, "if", ("", "if"));
    check(r#"regex(r"\bif\b")"#, "elif", ("elif", ""));
    check(r#"regex(r"a$")"#, "a\n", ("<a>\n", ""));
    check(r#"regex(r"\w+@\w")"#, "me, you", ("me, ", "you"));
    check(r#"regex(r"[a-z]+@") if n < 1"#, "a@ bc", ("<a@> bc", ""));
}

/// Every text of up to `most` bytes that the expressions below tell apart.
fn all_texts(most: u32) -> impl Iterator<Item = Vec<u8>> {
    (0..=most).flat_map(|len| {
        (0..1 << (2 * len))
            .map(move |bits| (0..len).map(|at| b"ab \n"[bits >> (2 * at) & 3]).collect())
    })
}

/// At most six bytes complete a match from anywhere in it, and one more decides that.
fn small_expression(random: &mut Rng) -> String {
    const ATOMS: &[&str] = &[
        "a", "b", "[ab]", " ", ".", "(?:a|ab)", "(?:ab|b)", r"(?:\b)", "(?:$)",
    ];
    const REPEATS: &[&str] = &["", "", "", "*", "+", "?", "*?", "+?", "??"];
    let parts = (0..random.usize(1..4))
        .flat_map(|_| [ATOMS, REPEATS].map(|all| all[random.usize(..all.len())]));
    ["[ab]"].into_iter().chain(parts).collect()
}

#[test]
fn bytes_wait_only_if_what_follows_can_change_the_step() {
    let mut waits = 0;
    for seed in seeds(60) {
        let expression = small_expression(&mut Rng::with_seed(seed));
        let item = compile(&source(&format!("regex(r\"{expression}\")")));
        let regex = Regex::new(&format!(r"(?m-u)\A(?:{expression})")).unwrap();
        let mut machine = Machine::<u8>::new(&item);
        for input in all_texts(3) {
            machine.restart();
            feed(&mut machine, &input, &mut Vec::new());
            let undecided = machine.undecided();
            let length = |more: &[u8]| regex.find(&[undecided, more].concat()).map(|m| m.len());
            if !undecided.is_empty() {
                let (at_end, shown) = (length(&[]), undecided.escape_ascii());
                let changes = all_texts(7).any(|more| length(&more) != at_end);
                assert!(changes, "{expression} waits on \"{shown}\" for nothing");
                waits += 1;
            }
        }
    }
    assert!(waits > 500, "only {waits} inputs waited");
}
