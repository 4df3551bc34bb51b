//! `ssrt learn`, with shell scripts for programs.

use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use crate::{Outcome, command, machine, source, ssrt, workspace};

/// Sets `first` to the query's first symbol, with its list still open: `["A",1`.
const EACH: &str = r#"while read -r query; do first=${query#?}; first=${first%%]*};"#;

fn learn(options: &[&str], program: &[&str]) -> Outcome {
    let quick = ["A,B", "--output", "A,B", "--depth", "2", "--tests", "50"];
    ssrt(
        "learn",
        "--input",
        &[&quick, options, &["--"], program].concat(),
        "",
    )
}

/// A script that answers the empty query rightly, and runs `body` for each other.
fn answering(body: &str) -> String {
    format!(r#"{EACH} if [ "$query" = "[]" ]; then echo "[]"; else {body}; fi; done"#)
}

fn script(options: &[&str], text: &str) -> Outcome {
    learn(options, &["sh", "-c", text])
}

#[test]
fn the_result_is_proved_equal_to_a_written_one() {
    let written = source(
        "alphabet Letter { A, B }
         transducer First: Letter -> Letter {
             variables out;
             state Start { _ => Rest { out = [curr]; } end => [] }
             state Rest { _ => {} end => [out] }
         }",
    );
    let plain = script(&[], &answering(r#"echo "[$first,1]]""#));
    plain.says(
        0,
        &["Learned 2 states, 0 registers and 1 variable", "Tested on"],
    );
    assert!(plain.text().contains("not proved"));
    let learned = source(plain.text());
    ssrt("check", &learned, &[], "").success();
    ssrt("equiv", &learned, &[written.to_str().unwrap()], "").says(0, &[]);

    // A byte-order mark, spaces, Windows line ends and blank lines change nothing.
    let untidy = answering(r#"printf ' [%s, 1] ]\r\n\r\n' "$first""#);
    let untidy = script(&[], &format!(r"printf '\357\273\277'; {untidy}"));
    assert_eq!(untidy.says(0, &[]).text(), plain.text());
}

#[test]
fn the_result_says_what_its_tests_guarantee() {
    let first = answering(r#"echo "[$first,1]]""#);
    let guarantee = "unless it has a state more than 2 symbols beyond those found";
    let outcome = script(&["--extra-states", "2"], &first);
    assert!(outcome.says(0, &[guarantee]).text().contains(guarantee));
    let too_deep = script(&["--extra-states", "40", "--max-queries", "2000"], &first);
    too_deep.says(2, &["not known", "--extra-states"]);
}

#[test]
fn an_answer_that_no_transducer_gives_is_a_no() {
    let constant = script(&[], &answering(r#"echo '[["A",1,1]]'"#));
    constant.says(1, &["not invariant under permutations", "gives A(1)@1"]);
    assert_eq!(constant.text(), "");
    let last = answering(r#"last=${query##*[}; echo "[[${last%%]*},1]]""#);
    script(&[], &last).says(1, &["before it is read", "A(1) A(2) gives A(2)@1"]);
    let twice = answering(r#"echo "[$first,1],$first,1]]""#);
    script(&["--max-per-origin", "1"], &twice).says(1, &["blows up", "--max-per-origin"]);
}

#[test]
fn a_limit_is_not_a_no() {
    let held = answering(r#"echo "[$first,$(($(set -f; IFS=,; set -- $query; echo $#) / 2))]]""#);
    let outcome = script(&["--max-registers", "0"], &held);
    outcome.says(2, &["classes keep growing", "no proof", "--max-registers"]);
    script(&["--max-queries", "9"], &held).says(2, &["not known", "--max-queries"]);
}

#[test]
fn a_program_at_fault_is_named_with_the_query() {
    let cases = [
        ("exit 3", "exited before it answered (exit status: 3)"),
        ("exec >&-; sleep 600", "closed its standard output"),
        ("echo hello", "the answer was hello"),
        (r"printf '\377\033[2J\n'", r"\u{1b}[2J"),
        (r#"echo '[["A",1]]'"#, "[letter, value, origin]"),
        (
            r#"echo '[["Z",1,1]]'"#,
            "`Z` is not among those given with --output",
        ),
        (r#"echo '[["A",1,0]]'"#, "from 1 to 1"),
        ("cat /dev/zero", "more than 4 MiB in one line"),
    ];
    for (body, phrase) in cases {
        script(&[], &answering(body)).says(2, &[phrase, r#"the query was [["A",1]]"#]);
    }
    learn(&[], &["yes", "null"]).says(2, &["more lines than it was sent"]);
    learn(&[], &["./no such program"]).says(2, &["cannot run `./no such program`"]);
    learn(&["--name", "two words"], &["cat"]).says(2, &["`two words` cannot name"]);
    learn(&["--timeout", "0"], &["cat"]).says(2, &["seconds above 0"]);
}

/// Reading the command's messages to their end waits for every process that shares the pipe.
/// So these would hang if `sleep` were left running.
#[test]
fn nothing_is_left_running() {
    let stalled = script(&["--timeout", "0.2"], "sleep 600 & sleep 600");
    stalled.says(2, &["time-out of 0.2 s", "the query was []", "flush"]);

    let folder = tempfile::tempdir().unwrap();
    let options = [
        "A",
        "--output",
        "A",
        "--",
        "sh",
        "-c",
        "sleep 600 & touch started; wait",
    ];
    let mut learner = command("learn", "--input", &options);
    let learner = learner
        .current_dir(&folder)
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while !folder.path().join("started").exists() {
        thread::sleep(Duration::from_millis(10));
    }
    let kill = format!("kill {}", learner.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(learner.wait_with_output().unwrap().status.code(), None);
}

#[test]
fn the_manuals_program_gives_the_manuals_source() {
    if Command::new("python3").arg("-V").output().is_err() {
        return eprintln!("skipped: there is no python3");
    }
    let page = fs::read_to_string(workspace().join("docs/learning.md")).unwrap();
    let block = |tag| {
        page.split("```")
            .find_map(|block| block.strip_prefix(tag))
            .unwrap()
    };
    let options = [
        "Item",
        "--output",
        "Item",
        "--name",
        "Runs",
        "--",
        "python3",
        "-c",
        block("python\n"),
    ];
    let outcome = ssrt("learn", "--input", &options, "");
    assert_eq!(outcome.says(0, &[]).text(), block("ssrt\n"));
    let (learned, written) = (source(outcome.text()), machine("reverse_runs"));
    ssrt("equiv", &learned, &[written.to_str().unwrap()], "").says(0, &[]);
}
