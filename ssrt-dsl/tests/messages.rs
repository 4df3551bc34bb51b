//! Pins messages. In each of these pages, an `ssrt` block draws exactly the diagnostics in the
//! `text` block after it, or none if there is no such block. `SSRT_BLESS=1` rewrites them.

use std::{env, fs};

use ssrt_dsl::compile::analyze;
use ssrt_dsl::limits;
use ssrt_dsl::render::{self, Style};
use ssrt_dsl::source::Source;

const SOURCE: &str = "```ssrt\n";
const MESSAGES: &str = "\n```text\n";
const FENCE: &str = "```\n";

/// Returns how many diagnostics each source draws.
fn check(path: &str) -> Vec<usize> {
    let page = fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let mut pieces = page.split(SOURCE);
    let mut expected = pieces.next().unwrap().to_owned();
    let mut counts = Vec::new();
    for piece in pieces {
        let (code, mut rest) = piece.split_once(FENCE).unwrap();
        let source = Source::from_bytes("example.ssrt", code).unwrap();
        let diagnostics = analyze(&source.text).diagnostics;
        let rendered = render::diagnostics(&source, &diagnostics, Style::Plain);
        expected += &format!("{SOURCE}{code}{FENCE}");
        if let Some(pinned) = rest.strip_prefix(MESSAGES) {
            rest = pinned.split_once(FENCE).unwrap().1;
        }
        if !diagnostics.is_empty() {
            expected += &format!("{MESSAGES}{}\n{FENCE}", rendered.trim_end());
        }
        expected += rest;
        counts.push(diagnostics.len());
    }
    if env::var_os("SSRT_BLESS").is_some() {
        fs::write(path, &expected).unwrap();
    } else {
        for (line, (pinned, found)) in (1..).zip(page.lines().zip(expected.lines())) {
            assert_eq!(
                pinned, found,
                "{path}:{line}; `SSRT_BLESS=1` accepts the change"
            );
        }
        assert_eq!(page.len(), expected.len(), "{path} differs at its end");
    }
    assert!(!counts.is_empty());
    counts
}

#[test]
fn each_newcomer_mistake_draws_one_message() {
    for page in ["mistakes", "pattern_mistakes", "record_mistakes"] {
        let counts = check(&format!("tests/pinned/{page}.md"));
        assert!(counts.iter().all(|&count| count == 1), "{page}: {counts:?}");
    }
}

#[test]
fn independent_faults_are_all_reported_and_nothing_else() {
    check("tests/pinned/recovery.md");
}

#[test]
fn the_manual_shows_the_real_messages() {
    assert_eq!(
        check("../docs/diagnostics.md"),
        [1, 1, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 5, 3, 0]
    );
}

#[test]
fn the_manual_states_the_real_limits() {
    let page = fs::read_to_string("../docs/language.md").unwrap();
    let table = page.split("\n## ").find(|part| part.starts_with("Limits"));
    let cells = table
        .unwrap()
        .lines()
        .filter_map(|row| row.rsplit('|').nth(1));
    let stated: Vec<_> = cells.skip(2).map(str::trim).collect();
    let counts = [
        limits::STATES,
        limits::REGISTERS,
        limits::VARIABLES,
        limits::COUNTERS,
        limits::FIELDS,
        limits::FIELD_WORDS,
        limits::GUARD_DEPTH,
        limits::BRACKET_DEPTH,
        limits::WORD_ITEMS,
        limits::EXPANDED_SIZE,
        limits::GUARD_STEPS_A_STATE,
        limits::GUARD_STEPS_A_SOURCE,
        limits::COMPUTED_SIZE,
        limits::INDEX_STEPS,
        limits::CALL_DEPTH,
        limits::CALLEES,
        limits::PATTERN_SIZE,
        limits::PATTERN_SIZE_A_SOURCE,
        limits::PATTERN_GUARDS,
        limits::AUTOMATON_PLACES,
        limits::AUTOMATON_NODES,
        limits::AUTOMATON_EDGES,
        limits::AUTOMATON_STEPS_A_STATE,
        limits::AUTOMATON_STEPS_A_SOURCE,
        limits::CODE_SIZE,
    ];
    assert_eq!(stated[0], format!("{} MiB", limits::SOURCE_BYTES >> 20));
    assert_eq!(stated[1..], counts.map(limits::grouped));
}

#[test]
fn an_input_is_named_only_if_it_takes_the_path() {
    let note = |head: &str, arms: &str| {
        let source = format!("{head} {{ registers r, s; counters n; state S {{ {arms} }} }}");
        let mut diagnostics = analyze(&source).diagnostics;
        let note = diagnostics.remove(0).notes.remove(0);
        note.split_once(" gets here").unwrap().0.to_owned()
    };
    let records = "alphabet E from json { Hit } transducer T: E -> bytes";
    let (bytes, plain) = (
        "transducer T: bytes -> bytes",
        "alphabet E { A, B } transducer T: E -> E",
    );
    for (head, arms, expected) in [
        (
            records,
            "Hit if n < 1 => { r = curr; n += 1; } Hit else => { emit [r.x]; }",
            "the path `Hit else`",
        ),
        (
            records,
            "Hit if n > 1 => {} Hit else => { emit [r.x]; }",
            "the input `Hit`",
        ),
        (
            plain,
            "A => U { s = curr; } } state U { B if curr == s => { emit [A(r)]; }",
            "the input `A B`",
        ),
        (
            plain,
            "A if curr == s => { emit [A(r)]; }",
            "the path `A if curr == s`",
        ),
        (
            bytes,
            "'x' => U { s = curr + 1; } } state U { _ if curr == s => { emit [r]; }",
            "the input `b'x' b'y'`",
        ),
        (
            bytes,
            "'x' => U { s = curr; } } state U { 'y' if curr == s => { emit [r]; }",
            "the path `b'x'`, `b'y' if curr == s`",
        ),
        (
            bytes,
            "'a' => U, \"ab\" => {} } state U { 'b' => { emit [r]; }",
            "the path `b'a'`, `b'b'`",
        ),
    ] {
        assert_eq!(note(head, arms), expected, "{arms}");
    }
}

#[test]
fn a_help_offers_only_what_its_kind_of_source_allows() {
    const MISTAKES: [&str; 20] = [
        "regex(concat!(\"a\")) => {}",
        "/a+/ => {}",
        "'a'..'z' => {}",
        "_ => \"x\",",
        "_ => { emit \"x\"; }",
        "_ => { emit [format!(\"{}\", curr)]; }",
        "_ => { emit [(curr.x + curr.y) / 2]; }",
        "_ => { emit [curr.to_uppercase()]; }",
        "_ => { emit [$1]; }",
        "_ => { println!(\"x\"); }",
        "_ => { r = curr / 2; }",
        "_ => { r += 1; }",
        "_ => { curr.x = 1; }",
        "_ if curr.x.starts_with(\"a\") => {}",
        "_ if curr.x.len() > 3 => {}",
        "_ if curr.x is null => {}",
        "_ if curr.x => {}",
        "_ if curr.x !~ \"a\" => {}",
        "_ if curr % 2 == 0 => {}",
        "_ if matches!(curr, A::B) => {}",
    ];
    let of_bytes = ["\") =>", "b'0'", "'a'..=", ">> 4", "r + 1", "(?<user>...)"];
    let of_text = ["~", "has(", "extract", "`fields"];
    let of_both = ["emit [\"", "emit [curr.", "Upper(", "Lower("];
    let of_others = [&of_bytes[..], &of_text, &of_both].concat();
    for (alphabet, sides, refused) in [
        ("", "bytes -> bytes", &of_text[..]),
        ("alphabet E from json { A }", "E -> bytes", &of_bytes),
        ("alphabet E { A }", "E -> E", &of_others),
        ("alphabet E for R { A }", "E -> E", &of_others),
    ] {
        for arm in MISTAKES {
            let source =
                format!("transducer T: {sides} {{ registers r; state S {{ {arm} }} }} {alphabet}");
            let help = analyze(&source).diagnostics.remove(0).help.unwrap();
            assert!(
                !refused.iter().any(|form| help.contains(form)),
                "{source}\n{help}"
            );
        }
    }
}
