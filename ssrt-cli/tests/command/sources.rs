//! The commands that read only a source, and what all commands share.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::{command, machine, source, ssrt};

const TWO: &str = "
    alphabet Kept { A }
    alphabet Other { B }
    transducer First: Kept -> Kept { variables x; state S { A => { x += [curr]; } end => [x] } }
    transducer Second: Other -> Other { variables x; state S { B => { x = [curr]; } end => [x] } }";

const FAULTY: &str = "transducer T: bytes -> bytes {\n state S { _ => Absent, end => [] } }";
const WARNED: &str = "transducer T: bytes -> bytes { state S, Unreached { end => [] } }";

#[test]
fn check_reports_every_file_and_gives_the_worst_status() {
    let (faulty, warned) = (source(FAULTY), source(WARNED));
    assert_eq!(ssrt("check", machine("dedup"), &[], "").success(), "");
    ssrt("check", &warned, &[], "").says(0, &["warning[unreachable_state]"]);
    ssrt("check", &faulty, &["-"], WARNED)
        .says(1, &["error[name]", "<stdin>", "1 error, 1 warning"]);
    ssrt("check", "absent.ssrt", &["-"], FAULTY)
        .says(2, &["cannot read absent.ssrt", "error[name]"]);
}

#[test]
fn check_writes_one_json_object_a_line() {
    let outcome = ssrt(
        "check",
        "-",
        &["absent.ssrt", "--message-format", "json"],
        FAULTY,
    );
    assert_eq!((outcome.status, &*outcome.stderr), (2, ""));
    let summary = |line| {
        let object: Value = serde_json::from_str(line).unwrap();
        json!(["file", "kind", "line", "column", "end_column"].map(|field| &object[field]))
    };
    assert_eq!(
        outcome.text().lines().map(summary).collect::<Vec<_>>(),
        [
            json!(["<stdin>", "name", 2, 17, 23]),
            json!(["absent.ssrt", "file", null, null, null])
        ]
    );
}

#[test]
fn other_commands_refuse_a_faulty_source() {
    let faulty = source(FAULTY);
    for name in ["run", "expand", "graph", "explain"] {
        assert_eq!(
            ssrt(name, &faulty, &[], "")
                .says(2, &["error[name]"])
                .text(),
            ""
        );
    }
}

#[test]
fn one_of_several_transducers_is_picked_by_name() {
    let two = source(TWO);
    assert_eq!(
        ssrt("run", &two, &["--transducer", "second"], "B 1\nB 2").success(),
        "B\t2\n"
    );
    ssrt("run", &two, &[], "").says(2, &["`First` and `Second`", "--transducer"]);
    ssrt("graph", &two, &["--transducer", "Frist"], "").says(2, &["did you mean `First`?"]);
    ssrt("graph", "-", &[], "").says(2, &["has no transducer"]);
}

#[test]
fn expand_and_explain_take_all_transducers_or_one() {
    for name in ["expand", "explain"] {
        let all = ssrt(name, "-", &[], TWO);
        assert!(all.success().contains("First") && all.text().contains("Second"));
        let one = ssrt(name, "-", &["--transducer", "First"], TWO);
        assert!(one.success().contains("First") && !one.text().contains("Second"));
        assert!(!one.text().contains("enum Other"));
    }
    let code = ssrt("expand", "-", &["--transducer", "First"], TWO);
    assert!(code.success().contains("enum Kept"));
}

#[test]
fn diagrams_keep_text_as_text() {
    let text = r#"transducer graph: bytes -> bytes { state node { end => ["&lt;\\n\"<b>|`"] } }"#;
    let dot = ssrt("graph", "-", &[], text);
    assert!(dot.success().starts_with("digraph \"graph\""));
    assert!(
        dot.text()
            .contains(r#""end => [\"&amp;lt;\\\\n\\\"<b>|`\"]\n""#),
        "{}",
        dot.text()
    );
    let mermaid = ssrt("graph", "-", &["--format", "mermaid"], text);
    let encoded = "#38;lt;#92;#92;n#92;#34;#60;b#62;#124;#96;";
    assert!(mermaid.success().contains(encoded), "{}", mermaid.text());
}

#[test]
fn colour_needs_a_terminal_or_a_request() {
    let faulty = source(FAULTY);
    for (name, file) in [("check", &*faulty), ("run", &machine("swap_names"))] {
        let plain = command(name, file, &[]).output().unwrap();
        assert!(plain.stderr.starts_with(b"error") && !plain.stderr.contains(&0x1b));
        let forced = command(name, file, &[]).env("CLICOLOR_FORCE", "1").output();
        assert!(forced.unwrap().stderr.contains(&0x1b));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let dedup = machine("dedup");
    let dedup = dedup.to_str().unwrap();
    let calls = [
        ("expand", dedup),
        ("explain", dedup),
        ("graph", dedup),
        ("completions", "bash"),
    ];
    for (name, argument) in calls {
        let (_, writer) = std::io::pipe().unwrap();
        let output = command(name, argument, &[])
            .stdout(Stdio::from(writer))
            .output()
            .unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
    }
}

#[test]
fn a_closed_pipe_does_not_change_a_verdict() {
    let (faulty, (_, writer)) = (source(FAULTY), std::io::pipe().unwrap());
    let mut check = command("check", &faulty, &["--message-format", "json"]);
    assert_eq!(check.stdout(writer).status().unwrap().code(), Some(1));
}

#[test]
fn every_command_has_examples_and_completions() {
    let overview = ssrt("--help", "", &[], "");
    let listed = overview
        .success()
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines();
    let listed = listed.take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<_> = names.filter(|name| !["", "help"].contains(name)).collect();
    assert!(names.contains(&"run"));
    for name in &names {
        let help = ssrt(name, "--help", &[], "");
        assert!(
            help.success().contains(&format!("ssrt {name} ")) && help.text().contains("Example")
        );
    }
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = ssrt("completions", shell, &[], "");
        assert!(script.success().contains("letter-field"));
        assert!(names.iter().all(|name| script.text().contains(name)));
    }
}

#[test]
fn graph_shows_fields_keys_and_timers() {
    let file = source(
        "alphabet E from json { fields at: time; A } transducer T: E -> bytes {
            key user.id; clock at; registers r;
            state S { A if curr.at - r.at < 90s => S { emit [r.name]; } else => { r = curr; } after 5m => {} end => [] } }",
    );
    let outcome = ssrt("graph", &file, &[], "");
    let text = outcome.success();
    for part in [
        "key user.id",
        "clock at",
        "A if curr.at - r.at < 90s",
        "emit [r.name];",
        "after 5m",
    ] {
        assert!(text.contains(part), "{part}: {text}");
    }
    assert_eq!(text.matches("(restarts the timer)").count(), 1);
}

#[test]
fn graph_picks_the_uncalled_transducer_and_shows_it_as_written() {
    let file = source(
        r#"transducer Drop: bytes -> bytes { state Inner { _ => {} end => [] } }
        transducer T: bytes -> bytes { counters n; begin ["go"];
            state S { regex("(?<x>a+)") if n < 2 => { emit [Drop(x)]; n += 1; } end => [n] } }"#,
    );
    let outcome = ssrt("graph", &file, &[], "");
    for part in [
        r#"begin [\"go\"]"#,
        r#"regex(\"(?<x>a+)\") if n < 2"#,
        "emit [Drop(x)];",
        "n += 1;",
        "end => [n]",
    ] {
        assert!(
            outcome.success().contains(part),
            "{part}: {}",
            outcome.text()
        );
    }
}
