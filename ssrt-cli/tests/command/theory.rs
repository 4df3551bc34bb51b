//! `equiv`, `remember` and `minimize`. The procedures behind them have tests of their own.

use std::fs;
use std::path::Path;

use crate::{Outcome, machine, source, ssrt};

fn equiv(first: &Path, second: &Path, options: &[&str]) -> Outcome {
    ssrt(
        "equiv",
        first,
        &[&[second.to_str().unwrap()], options].concat(),
        "",
    )
}

#[test]
fn run_reads_a_witness_and_shows_the_difference() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("witness");
    let file = file.to_str().unwrap();
    for names in [
        ["dedup", "reverse_runs"],
        ["reverse_lines", "swap_columns_v1"],
    ] {
        let [first, second] = names.map(machine);
        let outcome = equiv(&first, &second, &["--witness", file]);
        assert!(outcome.says(1, &[]).text().starts_with("not equivalent"));
        let [one, other] =
            [&first, &second].map(|path| ssrt("run", path, &[file, "--origins"], ""));
        assert_ne!(one.success(), other.success());
        assert_eq!(
            equiv(&first, &second, &["--witness", "-"]).stdout,
            fs::read(file).unwrap()
        );
    }
}

#[test]
fn a_witness_never_overwrites_a_source() {
    let text = fs::read_to_string(machine("dedup")).unwrap();
    let copy = source(&text);
    equiv(
        &machine("reverse"),
        &copy,
        &["--witness", copy.to_str().unwrap()],
    )
    .says(2, &["overwrite"]);
    assert_eq!(fs::read_to_string(&copy).unwrap(), text);
}

#[test]
fn transducers_are_picked_by_name() {
    let both = source(
        ["squeeze", "escape_html"]
            .map(|name| fs::read_to_string(machine(name)).unwrap())
            .concat(),
    );
    equiv(&both, &both, &[]).says(2, &["several transducers"]);
    equiv(
        &both,
        &both,
        &["--transducer", "Squeeze", "--transducer", "EscapeHtml"],
    )
    .says(1, &[]);
    equiv(&both, &machine("squeeze"), &["--transducer", "Squeeze"]).success();
    equiv(&both, &machine("squeeze"), &["--transducer", "EscapeHtml"]).says(1, &[]);
}

#[test]
fn keyed_values_tell_records_apart() {
    let [first, last] = ["r", "curr"].map(|value| {
        source(format!(
            "alphabet L {{ A, B }} transducer T: L -> L {{ registers r; variables out;
             state P {{ A => {{ r = curr; }} B if curr == r => {{ out += [B({value})]; }} end => [out] }} }}"
        ))
    });
    equiv(&first, &last, &[]).success();
    assert!(
        equiv(&first, &last, &["--keyed"])
            .says(1, &[])
            .text()
            .contains("the record of input symbol 1")
    );
}

#[test]
fn unlike_transducers_are_explained() {
    equiv(&machine("dedup"), &machine("squeeze"), &[]).says(2, &["bytes", "alphabets"]);
    let outcome = equiv(&machine("dedup"), &machine("third_or_fourth"), &[]);
    assert!(
        outcome
            .says(1, &[])
            .text()
            .contains("the second has no letter `Item`")
    );
}

#[test]
fn past_its_budget_a_search_says_that_it_does_not_know() {
    let (dedup, budget) = (machine("dedup"), ["--budget", "3"]);
    let others = ["remember", "minimize"].map(|name| ssrt(name, &dedup, &budget, "Item a"));
    for outcome in others.iter().chain([&equiv(&dedup, &dedup, &budget)]) {
        assert_eq!(
            outcome
                .says(2, &["does not know", "3 steps", "--budget"])
                .text(),
            ""
        );
    }
}

#[test]
fn remember_lists_values_with_the_freshest_last() {
    let two = source(
        "alphabet L { A, B } transducer T: L -> L { registers a, b; variables out;
         state P { _ if curr == a || curr == b => {} A else => { a = curr; out += [curr]; } B else => { b = curr; out += [curr]; } end => [out] } }",
    );
    assert_eq!(
        ssrt("remember", &two, &[], "A x\nB y\n").success(),
        "x\tvm\ny\tvm\n"
    );
    assert_eq!(
        ssrt("remember", &two, &[], "A x\nB y\nB x\n").success(),
        "y\tvm\nx\tvm\n"
    );
    assert_eq!(ssrt("remember", &two, &[], "").success(), "");
}

#[test]
fn remember_keeps_values_as_text() {
    let dedup = machine("dedup");
    assert_eq!(
        ssrt("remember", &dedup, &[], "Item $'a\\tb'").success(),
        "$'a\\tb'\tvm\n"
    );
    assert_eq!(
        ssrt("remember", machine("squeeze"), &[], "a\n").success(),
        "\\n\tvm\n"
    );
    assert!(
        ssrt("remember", &dedup, &["--why"], "Item new1")
            .success()
            .contains("with new2 for new1")
    );
    let options = ["--match", "Item=", "--key", r"\[(\d+)\]"];
    assert_eq!(
        ssrt("remember", &dedup, &options, "sshd[7]: up\nsshd[8]: down\n").success(),
        "8\tvm\n"
    );
}

#[test]
fn remember_says_where_its_input_is_rejected() {
    ssrt(
        "remember",
        machine("committed_rows"),
        &[],
        "Begin 1\nBegin 2\n",
    )
    .says(1, &["symbol 2", "`Open`", "`Row`"]);
}

#[test]
fn minimize_prints_source_that_checks_and_is_equivalent() {
    let original = machine("third_or_fourth");
    let outcome = ssrt("minimize", &original, &[], "");
    let small = source(
        outcome
            .says(0, &["states 7 -> 6", "lower bound: 1 register"])
            .text(),
    );
    ssrt("check", &small, &[], "").success();
    equiv(&original, &small, &["--keyed"]).success();
}

#[test]
fn prove_answers_by_its_status() {
    let digits = source(
        "transducer T: bytes -> bytes { state S { '0'..='9' => { emit [curr]; } end => [] } }",
    );
    let prove = |options: &[&str]| ssrt("prove", &digits, options, "");
    assert_eq!(
        prove(&["--never", "-", "--always", r"\d*"]).success(),
        "proved\n"
    );
    let refuted = prove(&["--never", "-", "--never", "42", "--witness", "-"]);
    assert_eq!(refuted.says(1, &["refuted", "`--never 42`"]).text(), "42");
    prove(&["--accepts"]).says(1, &[]);
    prove(&["--never", "x", "--given", "[a-z]"]).says(0, &["warning", "no accepted input"]);
    prove(&["--never", "[a"]).says(2, &["`[a`"]);
    prove(&["--never", "x", "--budget", "10"]).says(2, &["does not know", "--budget"]);
    prove(&["--given", "x"]).says(2, &["--never"]);
    ssrt("prove", machine("dedup"), &["--accepts"], "").says(2, &["alphabet"]);
}

#[test]
fn the_analyses_name_what_they_refuse() {
    for (members, feature) in [
        (r#"state S { "ab" => {} }"#, "patterns"),
        ("counters n; state S {}", "counters"),
        ("state S { _ => { emit [curr + 1]; } }", "computed bytes"),
        ("state S { _ => { emit [Upper(curr)]; } }", "calls"),
        (r#"begin ["a"]; state S {}"#, "`begin`"),
    ] {
        let file = source(format!("transducer T: bytes -> bytes {{ {members} }}"));
        equiv(&file, &file, &[]).success();
        for command in ["minimize", "remember"] {
            ssrt(command, &file, &[], "").says(2, &[feature]);
        }
    }
}

#[test]
fn the_analyses_refuse_records_by_name() {
    for (values, output, members, feature) in [
        ("from lines", "bytes", "state S {}", "records of text"),
        ("for X", "E", "key k; state S {}", "`key`"),
        (
            "for X",
            "E",
            "clock t; state S { after 1 => {} }",
            "`clock`",
        ),
        ("for X", "E", "state S { A if curr.n == 1 => {} }", "fields"),
        ("for X", "E", "state S { A if curr > 1 => {} }", "order"),
    ] {
        let file = source(format!(
            "alphabet E {values} {{ A }} transducer T: E -> {output} {{ {members} }}"
        ));
        equiv(&file, &file, &[]).success();
        for command in ["minimize", "remember"] {
            ssrt(command, &file, &[], "").says(2, &[feature]);
        }
    }
}

#[test]
fn the_analyses_take_emit_shared_arms_and_constants() {
    let short = source(
        "const COMMA = ','; transducer T: bytes -> bytes { variables emitted;
            state A { COMMA => B } state B { COMMA => { emitted += [COMMA]; } }
            state _ { else => { emit [curr]; } end => [emitted] } }",
    );
    let minimized = ssrt("minimize", &short, &[], "");
    let printed = source(minimized.says(0, &[]).text());
    equiv(&short, &printed, &[]).says(0, &[]);
    assert_eq!(ssrt("run", &printed, &[], "a,b,c").success(), "abc,");
}
