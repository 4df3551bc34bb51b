//! `ssrt run`: streaming, rejections, traces, keys and limits.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::{command, machine, source, ssrt};

fn spawn(name: &str, options: &[&str]) -> Child {
    let mut command = command("run", machine(name), options);
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    command.stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn settled_output_comes_while_the_input_is_open() {
    let cases: [(&str, &[&str], &str, &str); 6] = [
        ("dedup", &[], "Item a\n", "Item\ta\n"),
        ("dedup", &["--by-key"], "Item a\r", "Item\ta\n"),
        ("dedup", &["--key", "."], "a\n", "Item\ta\n"),
        ("dedup", &["--key-field", "k"], "k,v\n1,2\n", "Item\t1,2\n"),
        (
            "dedup",
            &["--key-field", "k"],
            "{\"k\":1}\n",
            "Item\t{\"k\":1}\n",
        ),
        ("swap_columns_v1", &[], "a,b\n", "b,a\n"),
    ];
    for (name, options, input, expected) in cases {
        let mut child = spawn(name, options);
        let stdin = child.stdin.as_mut().unwrap();
        stdin.write_all(input.as_bytes()).unwrap();
        let mut stdout = BufReader::new(child.stdout.take().unwrap());
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let mut line = String::new();
            stdout.read_line(&mut line).unwrap();
            sender.send(line)
        });
        let line = receiver.recv_timeout(Duration::from_secs(60));
        assert!(child.wait().unwrap().success());
        assert_eq!(line.as_deref(), Ok(expected), "{options:?}");
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    for name in ["dedup", "escape_html"] {
        let mut child = spawn(name, &[]);
        drop(child.stdout.take());
        let mut stdin = child.stdin.take().unwrap();
        while stdin.write_all(b"Item a\nItem b\n").is_ok() {}
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
    }
}

#[test]
fn an_endless_line_is_refused() {
    let mut child = spawn("dedup", &[]);
    let mut endless = b"Item a\n".chain(std::io::repeat(b'x'));
    std::io::copy(&mut endless, child.stdin.as_mut().unwrap()).unwrap_err();
    let output = child.wait_with_output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(
        message.contains("16777216 bytes") && message.contains("line 2"),
        "{message}"
    );
    assert!(message.len() < 1000);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let input = source("Item a\n");
    let mut command = command("run", machine("reverse"), &[input.to_str().unwrap()]);
    let full = std::fs::File::options().write(true).open("/dev/full");
    let output = command.stdout(full.unwrap()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(
        output
            .stderr
            .starts_with(b"error: cannot write to standard output")
    );
}

#[test]
fn bytes_are_untouched() {
    let input = b"\xff\xfea\0\r\n\n\xe9<";
    let outcome = ssrt("run", machine("escape_html"), &[], input);
    assert_eq!(outcome.stdout, b"\xff\xfea\0\r\n\n\xe9&lt;");
    let outcome = ssrt("run", machine("squeeze"), &["--origins"], b"\t\t\"\\\xff\n");
    assert_eq!(
        outcome.success(),
        "\\t\t1\n\"\t3\n\\\\\t4\n\\xff\t5\n\\n\t6\n"
    );
}

#[test]
fn a_rejection_shows_the_line_the_state_and_what_would_fit() {
    let input = "Begin 1\nRow a\nCommit 1\n\nBegin 2\nCommit 3\n";
    let outcome = ssrt("run", machine("committed_rows"), &[], input);
    assert_eq!(outcome.says(1, &[]).text(), "Commit\t1\nRow\ta\n");
    assert_eq!(
        outcome.stderr,
        "\
error: the input is rejected at symbol 5: `Commit` does not fit in state `Open`
 --> standard input, line 6
6 | Commit 3
  = note: expected `Row`, `Commit if curr == id` or `Rollback if curr == id`
  = note: `curr` is \"3\", `id` is \"2\"
"
    );
    ssrt("run", machine("swap_names"), &[], "\nFirstName Ada\n\n").says(
        1,
        &[
            "ends in state `Named`",
            "2 | FirstName Ada",
            "expected `LastName`",
        ],
    );
    ssrt("run", machine("swap_names"), &[], "").says(1, &["it is empty", "`Start`"]);
}

#[test]
fn a_rejected_byte_is_pointed_at() {
    let digits =
        source("transducer T: bytes -> bytes { state S { '0'..='9' | '\\n' => {} end => [] } }");
    let input = "1\n".repeat(40_000) + "12é3\n4";
    for options in [&[][..], &["--origins"]] {
        let place = "line 40001, column 3\n40001 | 12\\xc3\\xa93\n      |   ^\n";
        ssrt("run", &digits, options, &input).says(1, &["at byte 80003: `0xc3`", place]);
    }
}

#[test]
fn a_trace_shows_arms_registers_and_variables() {
    let outcome = ssrt(
        "run",
        machine("committed_rows"),
        &["--trace"],
        "Begin 1\n\nRow a\nCommit 1",
    );
    assert_eq!(outcome.says(0, &[]).text(), "Commit\t1\nRow\ta\n");
    let last_steps = r#"
symbol 2, line 3: Row("a")
    Open: Row => Open
    id = "1"
    rows = [Row("a")@2]
    emitted = []
symbol 3, line 4: Commit("1")
    Open: Commit if curr == id => Idle
    id = "1"
    rows = []
    emitted = [Commit("1")@3, Row("a")@2]
end of the input
    Idle: end => []
"#;
    assert!(outcome.stderr.ends_with(last_steps), "{}", outcome.stderr);
    ssrt("run", machine("squeeze"), &["--trace"], "abcdefghijk")
        .says(0, &["b'd'@4, ... 3 more, b'h'@8"]);
}

#[test]
fn keys_have_their_own_machines_and_the_streams_positions() {
    let last = source(
        "alphabet L { A, End }
         transducer T: L -> L {
             variables x;
             state S { A => T { x = [curr, x]; } }
             state T { A => { x = [curr, x]; } end => [x, End(curr)] }
         }",
    );
    let options = ["--by-key", "--origins", "--match", "A=", "--key", "^."];
    assert_eq!(
        ssrt("run", &last, &options, "y1\nx2\ny3\nx4\nx5\n").success(),
        "A\ty3\t3\nA\ty1\t1\nEnd\ty3\t3\nA\tx5\t5\nA\tx4\t4\nA\tx2\t2\nEnd\tx5\t5\n"
    );
    assert_eq!(ssrt("run", &last, &options, "").success(), "");
}

#[test]
fn routing_records_without_a_key_draws_a_warning() {
    let options = ["--by-key", "--match", "Item="];
    ssrt("run", machine("dedup"), &options, "a\n").says(0, &["a key of its own", "--key REGEX"]);
}

#[test]
fn a_rejection_concerns_only_its_key() {
    let input = "Begin a\nRow b\nBegin c\nBegin b\nRow a\nCommit b\nCommit a\n";
    let outcome = ssrt(
        "run",
        machine("committed_rows"),
        &["--by-key", "--origins"],
        input,
    );
    let phrases = [
        "key `b` is rejected at symbol 2",
        "key `c` is rejected: it ends in state `Open`",
        "3 | Begin c",
        "2 of 3 keys rejected",
        "skipped 2 later symbols",
    ];
    assert_eq!(
        outcome.says(1, &phrases).text(),
        "Commit\ta\t7\nRow\ta\t5\n"
    );
}

#[test]
fn a_key_that_ends_and_comes_back_keeps_its_place_and_counts_once() {
    let open = "Begin a\nCommit a\nBegin b\nBegin a\n";
    let run = |options: &[&str], input| ssrt("run", machine("committed_rows"), options, input);
    run(&["--by-key"], open).says(1, &["2 of 2 keys rejected"]);
    run(&["--by-key", "--max-keys", "1"], open).says(2, &["key `b`", "1 key"]);
}

#[test]
fn ended_keys_are_forgotten_unless_their_order_shows() {
    let mut input: String = (0..66_000)
        .map(|key| format!("Flip {key}\nFlip {key}\n"))
        .collect();
    input += "Flip new\nFlip 65999\n";
    let run = |end: &str| {
        let toggle = source(format!(
            "alphabet S {{ Flip }}
             transducer Toggle: S -> S {{
                 state Off {{ Flip => On, end => [] }}
                 state On {{ Flip => Off, {end} }}
             }}"
        ));
        ssrt("run", &toggle, &["--by-key"], &input)
    };
    assert_eq!(
        run("end => [Flip(curr)]").success(),
        "Flip\t65999\nFlip\tnew\n"
    );
    run("").says(1, &["2 of 66002 keys rejected", "may be counted again"]);
}

#[test]
fn caps_are_exact() {
    let input = "Item a\nItem b\nItem a\nItem c\n";
    let run = |options: &[&str]| ssrt("run", machine("reverse"), options, input);
    run(&["--by-key", "--max-keys", "3", "--max-held", "4"]).success();
    run(&["--by-key", "--max-keys", "2"]).says(2, &["key `c`", "2 keys", "line 4"]);
    run(&["--by-key", "--max-held", "3"]).says(2, &["3 symbols", "line 4"]);
    run(&["--max-held", "2"]).says(2, &["2 symbols", "line 3"]);
    ssrt("run", machine("dedup"), &["--max-held", "0"], input).success();
    ssrt(
        "run",
        machine("swap_columns_v1"),
        &["--max-held", "2"],
        "ab,c\ndef,g\n",
    )
    .says(2, &["2 symbols", "line 2, column 3"]);
}

#[test]
fn faulty_calls_have_status_2() {
    let run = |name, options: &[&str]| ssrt("run", machine(name), options, "");
    run("dedup", &["absent.txt"]).says(2, &["cannot read absent.txt"]);
    run("squeeze", &["--key", "a"]).says(2, &["`--key`", "raw bytes"]);
    run("squeeze", &["--by-key"]).says(2, &["`--by-key`", "raw bytes"]);
    run("failed_logins", &["--match", "Failur=x"]).says(2, &["did you mean `Failure`?"]);
    run("failed_logins", &["--match", "Failure"]).says(2, &["LETTER=REGEX"]);
    run("failed_logins", &["--match", "Info=("]).says(2, &["unclosed group"]);
    run("failed_logins", &["--key", "a"]).says(2, &["which letter"]);
    run("dedup", &["--encoding", "klingon"]).says(2, &["windows-1252"]);
    ssrt("run", "-", &[], "").says(2, &["both be standard input"]);
}

#[test]
fn a_rust_type_is_refused_only_where_it_matters() {
    let run = |declarations: &str, guard: &str| {
        let text = format!(
            "alphabet E for Sale {{ A }} transducer T: E -> E {{ {declarations} registers r; \
             state S {{ A if {guard} => {{ r = curr; emit [curr]; }} else => {{}} end => [] }} }}"
        );
        let file = source(text);
        ssrt("run", &file, &[], "A 1\nA 1\nA 2\n")
    };
    assert_eq!(run("", "curr != r").success(), "A\t1\nA\t2\n");
    for (declarations, guard) in [
        ("", "curr.id != r.id"),
        ("", "!(curr <= r)"),
        ("key id;", "curr != r"),
        ("clock at;", "curr != r"),
    ] {
        run(declarations, guard).says(2, &["Rust type", "alphabet E from lines"]);
    }
}
