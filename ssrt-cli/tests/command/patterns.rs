//! `ssrt run` with patterns and counters.

use std::io::{Read, Write};
use std::process::Stdio;

use crate::{command, source, ssrt};

const PAIRS: &str = r##"
transducer Pairs: bytes -> bytes {
    counters n;
    begin ["#"];
    state Text {
        regex(r"(?<key>[a-z]+)=(?<value>\d+);") if n < 2 => { n += 1; emit [n, Upper(key), value]; }
        ' ' | '\n' => {}
        end => ["."],
    }
}"##;

#[test]
fn a_trace_shows_patterns_captures_and_counters() {
    let pairs = source(PAIRS);
    let outcome = ssrt("run", &pairs, &["--trace"], " ab=12;");
    let step = r#"bytes 2 to 7: "ab=12;"
    Text: regex(r"(?<key>[a-z]+)=(?<value>\d+);") if n < 2 => Text
    key = "ab"
    value = "12"
    n = 1
"#;
    outcome.says(0, &["byte 1: b' '", step, r#"Text: end => ["."]"#]);
    assert_eq!(outcome.text(), "#1AB12.");
}

#[test]
fn a_rejection_is_at_the_first_byte_that_no_step_took() {
    let pairs = source(PAIRS);
    let run = |input: &str| ssrt("run", &pairs, &[], input);
    let outcome = run("a=1;\n bc=2");
    outcome.says(
        1,
        &[
            "at byte 7:",
            "starts with `b'b'`",
            "line 2, column 2",
            " bc=2",
        ],
    );
    assert_eq!(outcome.text(), "#1A1");
    run("a=1;b=2;c=3;").says(1, &["at byte 9:", "`n` is 2"]);
    run(&format!("\n {}!", "a".repeat(200_000))).says(1, &["at byte 3:", "line 2, column 2"]);
}

#[test]
fn a_match_may_span_files_and_is_placed_in_the_first() {
    let pairs = source(PAIRS);
    let [first, second] = ["a=1;\nb", "c=2;"].map(source);
    let [first, second] = [&first, &second].map(|path| path.to_str().unwrap());
    let run = |inputs: &[&str]| ssrt("run", &pairs, inputs, "c!");
    assert_eq!(run(&[first, second]).success(), "#1A12BC2.");
    run(&[first, "-"]).says(1, &["at byte 6:", first, "line 2, column 1"]);
}

#[test]
fn the_limit_counts_undecided_bytes() {
    let pairs = source(PAIRS);
    let run = |most| ssrt("run", &pairs, &["--max-held", most], "a=1; bcd=23;");
    assert_eq!(run("6").success(), "#1A12BCD23.");
    let outcome = run("5");
    outcome.says(
        2,
        &["limit of 5 symbols", "6 bytes from here on", "column 6"],
    );
    assert_eq!(outcome.text(), "#1A1");
}

#[test]
fn output_comes_as_soon_as_it_is_decided() {
    let pairs = source(PAIRS);
    let mut run = command("run", &pairs, &[]);
    let mut child = run
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    for (input, expected) in [("", "#"), ("a=1;b", "1A1"), ("=2;", "2B2")] {
        stdin.write_all(input.as_bytes()).unwrap();
        let mut found = vec![0; expected.len()];
        stdout.read_exact(&mut found).unwrap();
        assert_eq!(found, expected.as_bytes());
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn each_key_has_its_own_counters() {
    let third = source(
        "alphabet Event { Fail, Pass }
        transducer Third: Event -> Event {
            counters n;
            state Run {
                Fail if n == 2 => { emit [curr]; n += 1; }
                Fail if n < 2 => { n += 1; }
                Pass => { n = 0; }
                end => [],
            }
        }",
    );
    let input = "Fail a\nFail b\nFail a\nPass b\nFail b\nFail a\nFail b\nFail b\n";
    let outcome = ssrt("run", &third, &["--by-key", "--origins"], input);
    assert_eq!(outcome.success(), "Fail\ta\t6\nFail\tb\t8\n");
    ssrt("run", &third, &["--trace"], "Fail a\n".repeat(4))
        .says(1, &["    n = 3\n", "at symbol 4:", "`n` is 3"]);
}

#[test]
fn a_state_of_patterns_that_rejects_names_the_missing_else() {
    let file =
        source(r#"transducer T: bytes -> bytes { state S { regex(r"\d+") => {} end => [] } }"#);
    ssrt("run", &file, &[], "a1").says(1, &["add `else => { emit [curr]; }`"]);
}
