//! `ssrt run` on awkward files: the options that mend them, and the messages that name those.

use std::io::Write;

use crate::{Outcome, machine, source, ssrt};

/// The options are separated by spaces.
fn run(name: &str, options: &str, input: impl AsRef<[u8]>) -> Outcome {
    ssrt(
        "run",
        machine(name),
        &options.split(' ').collect::<Vec<_>>(),
        input,
    )
}

fn dedup(options: &str, input: impl AsRef<[u8]>) -> Outcome {
    run("dedup", &format!("--no-letters {options}"), input)
}

#[test]
fn ordinary_tables_give_the_clean_result() {
    for table in [
        "St,12345,\nPeriod,March,\n,,\nid,st,note\n1,up\n2,up\n3,\n4",
        "# sorted by id, st\nid,st,note\n1,up\n# paused\n2,up\n3,\n4",
        "id,st,note\n1,up\n\u{feff}id,st,note\n2,up\n3,\n4\n\0\0\0",
    ] {
        assert_eq!(dedup("--key-field st", table).success(), "1,up\n3,\n");
    }
}

#[test]
fn inputs_are_one_stream_of_files_with_their_own_headers() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(b"id,st\n1,up").unwrap();
    let (first, last) = (
        source(packed.finish().unwrap()),
        source("{\"st\":\"down\"}\n{\"st\":1}"),
    );
    let (first, last) = (first.to_str().unwrap(), last.to_str().unwrap());
    let options = [first, "-", last, "--key-field", "st", "--origins"];
    assert_eq!(
        ssrt("run", machine("dedup"), &options, "id;st\n2;up\n3;down\n").success(),
        "Item\t1,up\t1\nItem\t3;down\t3\nItem\t{\"st\":1}\t5\n"
    );
    let absent = ssrt("run", machine("dedup"), &["-", "absent"], "Item a\n");
    assert_eq!(absent.says(2, &["cannot read absent"]).text(), "");
    ssrt("run", "-", &[first, "-"], "").says(2, &["both be standard input"]);
    let bytes = ssrt("run", machine("escape_html"), &["-", last], "<");
    assert!(bytes.success().starts_with("&lt;{"));
}

#[test]
fn messages_name_the_file_that_a_line_was_in() {
    let (first, last) = (source("\nBegin a\n"), source("Begin c\n"));
    let (first, last) = (first.to_str().unwrap(), last.to_str().unwrap());
    let outcome = ssrt(
        "run",
        machine("committed_rows"),
        &[first, "-", last, "--by-key"],
        "\n\nBegin b",
    );
    outcome.says(
        1,
        &[
            &format!("{first}, line 2"),
            "standard input, line 3",
            &format!("{last}, line 1"),
        ],
    );
}

#[test]
fn a_table_may_lack_a_header() {
    let table = "1,up\n2,up\n3,down\n";
    assert_eq!(
        dedup("--no-header --key-field 2", table).success(),
        "1,up\n3,down\n"
    );
    dedup("--key-field 1", table).says(0, &["line 1", "--no-header"]);
    dedup("--key-field 2", "a,up\n").says(2, &["no column `2`", "--no-header"]);
    dedup("--no-header --key-field st", table).says(2, &["`st` is not the number"]);
    dedup("--no-header", table).says(2, &["--key-field"]);
    let decimals = "1,5;2,5\n3,5;2,5\n";
    dedup("--no-header --key-field 2", decimals).says(0, &["--separator"]);
    assert_eq!(
        dedup("--no-header --key-field 2 --separator ;", decimals).success(),
        "1,5;2,5\n"
    );
}

#[test]
fn quoting_can_be_turned_off() {
    let rows = "1\t\"big\n2\tplain\n3\t24\"\n";
    let table = format!("k\tv\n{rows}");
    assert_eq!(
        dedup("--key-field k", &table)
            .says(0, &["line 2", "--no-quotes"])
            .text(),
        rows
    );
    assert_eq!(dedup("--key-field k --no-quotes", &table).success(), rows);
}

#[test]
fn malformed_records_are_counted() {
    let log = "starting\n{\"st\":1}\npanic: x\n{\"st\":[]}\n{\"st\":2}\n{\"st\":\"do";
    dedup("--key-field st", log).says(2, &["line 1", "--skip-malformed"]);
    let outcome = dedup("--key-field st --skip-malformed", log);
    let phrases = ["skipped 4 malformed records", "1 | starting"];
    assert_eq!(outcome.says(0, &phrases).text(), "{\"st\":1}\n{\"st\":2}\n");
    let outcome = dedup("--key-field k --skip-malformed", "k,v\n1,2,3\n2,\"a\n3,b\n");
    assert_eq!(outcome.says(0, &["skipped 2 malformed"]).text(), "3,b\n");
}

#[test]
fn blank_lines_can_be_records() {
    assert_eq!(
        dedup("--match Item= --keep-blank", "a\n\n\n \na\n").success(),
        "a\n\n \na\n"
    );
    assert_eq!(
        dedup("--key-field k --keep-blank", "\nk\n1\n\n1\n").success(),
        "1\n\n1\n"
    );
    dedup("--keep-blank", "").says(2, &["text form"]);
}

#[test]
fn records_without_letters_are_as_the_file_had_them() {
    assert_eq!(
        dedup("--key-field k", "k,v\n1,\"a\nb\"\n").success(),
        "1,\"a\nb\"\n"
    );
    assert_eq!(
        dedup("--key-field k --origins", "k,v\n1,\"a\nb\"\n").success(),
        "$'1,\"a\\nb\"'\t1\n"
    );
    run("squeeze", "--no-letters", "").says(2, &["raw bytes"]);
}

#[test]
fn a_key_of_several_fields_keeps_them_apart() {
    let table = "a;b;c\nx,y;z;1\nx;y,z;2\nx;y,z;3\nxy;,z;4\n";
    let outcome = dedup("--key-field a --key-field b", table);
    assert_eq!(outcome.success(), "x,y;z;1\nx;y,z;2\nxy;,z;4\n");
}

#[test]
fn colours_hide_nothing_from_expressions() {
    let log = "\x1b[32mINFO\x1b[0m 7\n\x1b[31mERROR\x1b[0m 7\n";
    for failure in ["^ERROR", r"\x1b\[31m"] {
        let outcome = run(
            "failed_logins",
            &format!(r"--match Failure={failure} --match Info= --key \d+"),
            log,
        );
        assert_eq!(
            outcome.says(0, &["colour codes", "line 1"]).text(),
            "Verdict\t\x1b[31mERROR\x1b[0m 7\nContext\t\x1b[32mINFO\x1b[0m 7\n"
        );
    }
}

#[test]
fn other_formats_are_named_with_their_mends() {
    dedup("--key .", "BZh91AY&SY").says(2, &["as text: it is compressed", "`bzip2 -dc`"]);
    dedup("--key-field st", "{\n  \"st\": 1\n}\n").says(2, &["spans lines", "`jq -c .`"]);
}

#[test]
fn the_help_for_logfmt_leads_to_the_right_values() {
    let log = r#"level=info user="Ann Lee" id=3
user=Ann msg="bad user=root given"
msg="a \" user=root" db.user=pg user="Ann"
superuser=root user="c \"y\""
"#;
    let quoted_in = |outcome: &Outcome, start: &str| -> Vec<String> {
        let parts = outcome.says(2, &["logfmt"]).stderr.split('`');
        parts
            .filter_map(|part| Some(part.strip_prefix(start)?.to_owned()))
            .collect()
    };
    let job = |alphabet: &str| {
        let text = format!(
            r#"alphabet L from {alphabet}
            transducer T: L -> bytes {{ state S {{ R => {{ emit [curr.user, ";"]; }} end => [] }} }}"#
        );
        let file = source(text);
        ssrt("run", &file, &[], log)
    };
    let extracts = quoted_in(&job("csv { R }"), "extract ").join("extract ");
    let outcome = job(&format!("lines {{ extract {extracts} R }}"));
    assert_eq!(outcome.success(), r#"Ann Lee;Ann;Ann;c \"y\";"#);

    let refused = dedup("--key-field user --letter-field user", log);
    let option = |name: &str| quoted_in(&refused, name)[0].trim_matches('\'').to_owned();
    let lines: Vec<_> = log.split_inclusive('\n').collect();
    let outcome = dedup(&format!("--key {}", option("--key ")), log);
    assert_eq!(outcome.success(), [lines[0], lines[1], lines[3]].concat());
    let only_ann = option("--match ")
        .replace("LETTER", "Item")
        .replace("VALUE", "Ann");
    let outcome = dedup(&format!("--match {only_ann} --skip-unmatched"), log);
    assert_eq!(outcome.success(), [lines[1], lines[2]].concat());
}

#[test]
fn carriage_returns_may_be_named_as_line_ends() {
    assert_eq!(dedup("--key .", "a\rb\n").success(), "a\rb\n");
    assert_eq!(
        dedup("--key . --cr-ends-lines", "a\rb\n").success(),
        "a\nb\n"
    );
}

#[test]
fn a_character_that_is_cut_in_two_is_named_as_a_cause() {
    let phrases = ["line 1", "cut inside a character", "`bytes -> bytes`"];
    dedup("--key .", b"P caf\xc3\nF \xa9 open\n").says(0, &phrases);
}

#[test]
fn options_that_cannot_mean_what_they_say_draw_a_warning() {
    run("failed_logins", "--match Info= --match Failure=denied", "")
        .says(0, &["`--match Failure=denied` is never reached"]);
    let outcome = dedup(r"--key (\w)=(\w)?", "a=\nb=1\nc=2\n");
    assert_eq!(
        outcome
            .says(0, &["two groups", "line 2"])
            .stderr
            .matches("warning")
            .count(),
        1
    );
    dedup(r"--key (a(b))|(c)", "ab\nc\n").success();
    dedup("--by-key", "").says(0, &["`--by-key`", "always true"]);
    run("failed_logins", "--by-key", "").success();
}

#[test]
fn the_help_for_a_string_in_a_guard_leads_to_a_program_that_works() {
    let program = |alphabet: &str, sides: &str| {
        source(format!(
            "{alphabet} {{ Info }} transducer T: {sides} {{
                 state S {{ Info if curr == \"ERROR\" => {{ emit [curr]; }} else => {{}} end => [] }}
             }}"
        ))
    };
    let phrases = ["`alphabet L from lines`", "`L -> bytes`"];
    let plain = program("alphabet L", "L -> L");
    let from_lines = program("alphabet L from lines", "L -> bytes");
    ssrt("check", &plain, &[], "").says(1, &phrases);
    ssrt("check", &from_lines, &[], "").success();
}

#[cfg(unix)]
#[test]
fn file_names_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a\x1b[31m\nb");
    let name = path.to_str().unwrap();
    let is_text =
        |outcome: Outcome| assert!(outcome.stderr.contains(r"a\u{1b}[31m\nb"), "{outcome:?}");
    for content in [None, Some("faulty"), Some("\0"), Some("alphabet A { B }")] {
        if let Some(content) = content {
            std::fs::write(&path, content).unwrap();
        }
        is_text(ssrt("run", &path, &[], ""));
        if content != Some("\0") {
            is_text(ssrt("run", machine("dedup"), &[name], ""));
        }
    }
    std::fs::write(&path, "faulty").unwrap();
    is_text(ssrt("check", &path, &[], ""));
}
