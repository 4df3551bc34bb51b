//! What `ssrt run` reads: the text form, logs, tables and JSON Lines, as people save them.

use crate::{Outcome, machine, source, ssrt};

const FIELDS: [&str; 4] = ["--letter-field", "op", "--key-field", "txn_id"];
const LOG: [&str; 6] = [
    "--match",
    "Failure=denied",
    "--match",
    "Info=",
    "--key",
    r"\[(\d+)\]",
];

fn commits(input: impl AsRef<[u8]>) -> Outcome {
    let options = [&FIELDS[..], &["--origins"]].concat();
    ssrt("run", machine("committed_rows"), &options, input)
}

fn dedup(options: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    ssrt("run", machine("dedup"), options, input)
}

/// The same text, saved in other ways.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        text.into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("\n{}", text.replace('\n', "\n  \n\n")).into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_format_survives_every_saving() {
    let cases: [(&str, &[&str], &str, &str); 4] = [
        (
            "dedup",
            &[],
            "item é\nITEM\té \nItem   b\n",
            "Item\té\t1\nItem\tb\t3\n",
        ),
        (
            "failed_logins",
            &LOG,
            "[1] hi\n[2] café \n[2] denied\n",
            "Verdict\t[2] denied\t3\nContext\t[2] café \t2\n",
        ),
        (
            "committed_rows",
            &FIELDS,
            "op,txn_id\nbegin,é\nrow,2\ncommit,é\n",
            "Commit\tcommit,é\t3\nRow\trow,2\t2\n",
        ),
        (
            "dedup",
            &["--key-field", "k"],
            "{\"k\":\"é\"}\n{\"K\":\"\\u00e9\"}\n{\"k\":1}\n",
            "Item\t{\"k\":\"é\"}\t1\nItem\t{\"k\":1}\t3\n",
        ),
    ];
    for (name, options, text, expected) in cases {
        let options = [options, &["--origins"]].concat();
        for saved in savings(text) {
            assert_eq!(
                ssrt("run", machine(name), &options, saved).success(),
                expected
            );
        }
        let legacy = encoding_rs::WINDOWS_1252.encode(text).0;
        let outcome = ssrt("run", machine(name), &options, legacy);
        assert_eq!(
            outcome.says(0, &["Windows-1252", "--encoding"]).text(),
            expected
        );
        assert_eq!(outcome.stderr.matches("warning").count(), 1);
    }
}

#[test]
fn a_named_encoding_is_used_and_enforced() {
    let cyrillic = dedup(&["--encoding", "cp1251"], b"Item \xe4\xe0\n");
    assert_eq!(cyrillic.success(), "Item\tда\n");
    dedup(&["--encoding", "utf-8"], b"Item a\nItem \xe4\n").says(2, &["not valid UTF-8", "line 2"]);
    dedup(&[], b"\xff\xfeI\0t\0e\0m\0\n\0I").says(2, &["not valid UTF-16LE", "line 2"]);
    dedup(&[], b"\x1f\x8b\x08\0").says(2, &["gzip"]);
    commits(b"PK\x03\x04").says(2, &["workbook"]);
}

#[test]
fn tables_are_found_whatever_their_layout() {
    let tables = [
        "op;txn_id\nBegin;1,5\nRow;2\nCommit;1,5\n",
        "op\ttxn_id\nBegin\t1\nRow\t2\nCommit\t1\n",
        "op|txn_id\nBegin|1\nRow|2\nCommit|1\n",
        "Changes, by \"op\n# today\n,\nOP ,Txn Id\nBegin,1\nRow,2\n,\nCommit, 1\n",
        "sep=;\n\"txn_id\";\"op\";\n1;Begin;\n2;Row;\n\"1\";\"Commit\";\n",
        "note, op, txn_id\n\"a,\n\nb\", Begin, \"1\"\n, Row, 2\n, Commit, 1\n",
        "\"long\nname\",op,txn_id\n,Begin,1\n,Row,2\n,Commit,1\n",
        "op,\"long\nname\",txn_id\nBegin,,1\nRow,,2\nCommit,,1\n",
    ];
    for table in tables {
        let outcome = commits(table);
        let rows = outcome
            .success()
            .lines()
            .map(|line| line.split('\t').collect());
        let rows: Vec<Vec<_>> = rows.collect();
        let found: Vec<_> = rows.iter().map(|row| (row[0], row[2], row.len())).collect();
        assert_eq!(found, [("Commit", "3", 3), ("Row", "2", 3)], "{table}");
    }
    assert_eq!(commits("op,txn_id\n").success(), "");
}

#[test]
fn faulty_tables_name_the_line_and_the_cause() {
    commits("Title\n\nop,txn_di\nBegin,1\n").says(2, &["line 3", "did you mean `txn_di`?"]);
    commits("op,txn_id,op\n").says(2, &["more than one column"]);
    commits("op,txn_id\n\nBegn,1\n").says(2, &["line 3", "did you mean `Begin`?"]);
    commits("op,txn_id\n,1\n").says(2, &["line 2", "is empty"]);
    commits("op,txn_id\nBegin,1,5\n").says(2, &["line 2", "3 fields"]);
    commits("op,txn_id\nBegin,\"1\nRow,2\n").says(2, &["line 2", "never closed"]);
    commits("op,txn_id\nBegin,\"1\nRow,\"2\"\n").says(2, &["2 | Begin", "quote, on line 3"]);
    commits("op,txn_id\nBegin,\"1\n2\"\nBegin,3\n").says(1, &["symbol 2", "line 4"]);
    dedup(
        &["--key-field", "k", "--max-record-bytes", "8"],
        "k\n\"1234\n5678\n9\"\n",
    )
    .says(2, &["line 2", "8 bytes"]);
    dedup(&["--key-field", "red"], "name,colour\nrose,red\n").says(0, &["taken as the header"]);
}

#[test]
fn json_keys_are_exact() {
    let lines = [
        r#"{"a":{"b":123456789012345678901}}"#,
        r#"{"a":{"b":123456789012345678902}}"#,
        r#"{"a.b":"123456789012345678902"}"#,
    ];
    let outcome = dedup(&["--key-field", "a.b"], lines.join("\n"));
    assert_eq!(
        outcome.success(),
        format!("Item\t{}\nItem\t{}\n", lines[0], lines[1])
    );
}

#[test]
fn faulty_json_names_the_line_and_the_cause() {
    let run = |input: &str| dedup(&["--key-field", "user"], input);
    run("{\"user\":1}\n\n{\"user\":2,}\n").says(2, &["line 3", "not a JSON object"]);
    run("{\"user\":1}\n{\"users\":2}\n").says(2, &["line 2", "did you mean `users`?"]);
    run("{\"User\":1,\"USER\":2}\n").says(2, &["more than one field"]);
    run("{\"user\":1,\"user\":2}\n").says(0, &["`user` more than once"]);
    run("{\"user\":{\"id\":1}}\n").says(2, &["is an object", "`user.FIELD`"]);
    run("[{\"user\":1}]\n").says(2, &["JSON array"]);
    run("{\n  \"user\": 1\n}\n").says(2, &["line 1", "one whole object on each line"]);
    run("Export\n{\"user\":1}\n").says(2, &["line 1", "not a JSON object"]);
}

#[test]
fn unmatched_records_stop_the_run_unless_skipped() {
    let run = |options: &[&str]| ssrt("run", machine("failed_logins"), options, "hi\n[1] denied\n");
    run(&LOG).says(2, &["line 1", "no key", "--skip-unmatched"]);
    run(&LOG[..2]).says(2, &["line 1", "no `--match` fits"]);
    let skipping = run(&[&LOG[..], &["--skip-unmatched", "--origins"]].concat());
    assert_eq!(skipping.success(), "Verdict\t[1] denied\t1\n");
    assert_eq!(
        dedup(&["--key", r"(\d)|$"], "a\nb\n1\n").success(),
        "Item\ta\nItem\t1\n"
    );
}

#[test]
fn skipping_forgives_absent_fields_but_not_faulty_lines() {
    let run = |field, input| dedup(&["--skip-unmatched", "--key-field", field], input);
    let mixed = "{\"boot\":1}\n{\"user\":2}\n";
    assert_eq!(run("user", mixed).success(), "Item\t{\"user\":2}\n");
    run("usr", mixed).says(0, &["warning", "every record was skipped"]);
    run("user", "{\"user\":2}\n{\"us").says(2, &["line 2", "not a JSON object"]);
}

#[test]
fn expressions_search_the_named_fields() {
    let options = [&LOG[..], &["--letter-field", "what", "--key-field", "who"]].concat();
    let input = "what,who\n[9] hi,denied[1]\ndenied,[1]\n";
    assert_eq!(
        ssrt("run", machine("failed_logins"), &options, input).success(),
        "Verdict\tdenied,[1]\nContext\t[9] hi,denied[1]\n"
    );
}

#[test]
fn values_never_break_a_line_or_a_column() {
    let table = "k\tv\n1\t\"a\nb\"\n2\tc\\n\n";
    assert_eq!(
        dedup(&["--key-field", "k"], table).success(),
        "Item\t$'1\\t\"a\\nb\"'\nItem\t2\tc\\n\n"
    );
    assert_eq!(
        dedup(&["--key-field", "k", "--origins"], table).success(),
        "Item\t$'1\\t\"a\\nb\"'\t1\nItem\t$'2\\tc\\\\n'\t2\n"
    );
    let text = "Item\t$' a'\nItem\t\nItem\tC:\\new\tb\nItem\t$'$\\'x\\''\n";
    assert_eq!(dedup(&[], text).success(), text);
}

#[test]
fn messages_cannot_drive_the_terminal() {
    let outcome = dedup(&[], "\x1b[2Jtem a\n");
    assert!(
        !outcome
            .says(2, &["`\\u{1b}[2Jtem`"])
            .stderr
            .contains('\x1b')
    );
}

#[test]
fn letters_that_differ_only_in_case_stay_apart() {
    let both = source(
        "alphabet L { Up, UP }
         transducer T: L -> L { variables x; state S { _ => { x += [curr]; } end => [x] } }",
    );
    assert_eq!(
        ssrt("run", &both, &[], "UP 1\nUp 2\n").success(),
        "UP\t1\nUp\t2\n"
    );
    ssrt("run", &both, &[], "up 1\n").says(2, &["line 1", "`Up` and `UP`"]);
}
