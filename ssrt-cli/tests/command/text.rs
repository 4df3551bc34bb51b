//! Sources whose alphabets are `from` lines, csv or json.

use crate::{Outcome, source, ssrt};

/// Runs a transducer of one state, which has these arms besides `else` and `end`.
pub fn run_arms(alphabet: &str, arms: &str, options: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let body = format!("state Run {{ {arms} else => {{}} end => [] }}");
    run(alphabet, &body, options, input)
}

pub fn run(alphabet: &str, body: &str, options: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let text = format!(
        "alphabet In from {alphabet}\n#[ssrt(allow(unused))]\ntransducer T: In -> bytes {{ {body} }}"
    );
    let file = source(text);
    ssrt("run", &file, options, input)
}

const SESSIONS: &str = r#"
    key user;
    registers opened;
    state Out { Login => In { opened = curr; } end => [] }
    state In { Logout => Out { emit [curr.user, " ", curr.at - opened.at, "\n"]; } }"#;
const EVENTS: &str = r#"csv { fields at: time; Login if curr.event == "in", Logout }"#;

#[test]
fn a_table_is_read_by_its_header_and_its_types() {
    let alphabet = r#"csv { fields price = "Price (€)": number(','); Head if header, Junk if malformed, Row }"#;
    let arms = r#"Head => { emit ["> ", curr, "\n"]; }
        Junk => { emit ["? ", curr, curr.price, "\n"]; }
        Row if curr.price > 1 => { emit [Csv(curr.item), " ", curr.price - 0.5, "\n"]; }
        Row if !has(curr.price) => { emit [curr.item, " has none", curr.price, "\n"]; }"#;
    let table = "Item;Price (€)\na;1,0\n\"b,\nc\";2,25\nd;1.5\ne;-\nf\n\ng;1;2\n";
    assert_eq!(
        run_arms(alphabet, arms, &["--origins"], table).success(),
        "1\t> Item;Price (€)\n3\t\"b,\n3\tc\" 1.75\n5\t? d;1.5\n6\te has none\n7\tf has none\n9\t? g;1;2\n"
    );
    let named = run_arms(
        r#"csv("a", "b") { Row }"#,
        "Row => { emit [curr.b]; }",
        &[],
        "1|x\n2|y\n",
    );
    assert_eq!(named.success(), "xy");
    run_arms(
        "csv { Row }",
        "Row => { emit [curr.usr]; }",
        &[],
        "user,at\na,1\n",
    )
    .says(2, &["there is no column `usr`", "did you mean `user`?"]);
}

#[test]
fn a_call_is_left_out_only_where_it_would_copy() {
    let text = r#"alphabet In from lines { Line }
        transducer Dash: bytes -> bytes {
            registers last;
            state Text {
                'x' if curr == last => { emit ["-"]; }
                'y' => Rest { emit [curr]; }
                else => { emit [curr]; last = curr; }
                end => [],
            }
            state Rest { else => {} end => [] }
        }
        transducer T: In -> bytes { state Run { Line => { emit [Csv(Dash(curr)), ";"]; } end => [] } }"#;
    let file = source(text);
    assert_eq!(
        ssrt("run", &file, &[], "ab\n\naxx\nayb\na,b\n").success(),
        "ab;;ax-;ay;\"a,b\";"
    );
}

#[test]
fn csv_quotes_only_the_cells_that_need_it() {
    let arms = r#"Line => { emit [Csv(curr), "|"]; }"#;
    let lines = "a b\n a\na \n#1\nno #\nvoilà\n5\u{a0}€\n5\u{a0}\n\u{3000}a\n=1+1;2\n\n";
    assert_eq!(
        run_arms("lines { Line }", arms, &[], lines).success(),
        "a b|\" a\"|\"a \"|\"#1\"|no #|voilà|5\u{a0}€|\"5\u{a0}\"|\"\u{3000}a\"|=1+1;2||"
    );
}

#[test]
fn what_csv_writes_reads_back() {
    let spaces = Vec::from_iter(('\0'..='\u{3000}').filter(|c| c.is_whitespace()));
    let others = Vec::from_iter("#,\";|'\\= \r\n1xà€🦀".chars());
    let mut random = fastrand::Rng::with_seed(1);
    let mut cell = || {
        let length = random.usize(..5);
        String::from_iter((0..length).map(|_| {
            let characters = if random.u8(..4) == 0 {
                &spaces
            } else {
                &others
            };
            characters[random.usize(..characters.len())]
        }))
    };
    // A row of empty cells is a blank line to the reader.
    let rows = (0..3000).map(|_| [cell(), cell()]);
    let rows = Vec::from_iter(rows.filter(|row| !row.concat().is_empty()));
    let objects = rows
        .iter()
        .map(|[a, b]| format!("{}\n", serde_json::json!({ "a": a, "b": b })));
    let write = r#"begin ["a,b\n"];
        state Run { Row => { emit [Csv(curr.a), ",", Csv(curr.b), "\n"]; } end => [] }"#;
    let table = run("json { Row }", write, &[], String::from_iter(objects));
    let read = r#"Row => { emit ["[\"", Json(curr.a), "\",\"", Json(curr.b), "\"]\n"]; }"#;
    let back = run_arms("csv { Row }", read, &[], table.success());
    let back = Vec::from_iter(back.says(0, &[]).text().lines());
    assert_eq!(back.len(), rows.len());
    for (line, row) in back.iter().zip(&rows) {
        assert_eq!(&serde_json::from_str::<[String; 2]>(line).unwrap(), row);
    }
}

#[test]
fn a_number_or_a_time_may_be_padded_inside_quotes() {
    let alphabet = "csv { fields n: number, at: time; Row }";
    let arms = r#"Row if curr.n > 1 && has(curr.at) => { emit [curr.n, "/", curr.text]; }"#;
    let table = "n,at,text\n\" 2 \",\"2024-01-02 \",\" a \"\n\" \",,b\n";
    assert_eq!(run_arms(alphabet, arms, &[], table).success(), "2/ a ");
}

#[test]
fn a_renamed_member_is_taken_literally() {
    let arms = r#"Event => { emit [curr.a.b, "/", curr.flat, " "]; }"#;
    let outcome = run_arms(
        r#"json { fields flat = "a.b"; Event }"#,
        arms,
        &[],
        "{\"a\":{\"b\":1}}\n{\"a.b\":2}\n",
    );
    assert_eq!(outcome.success(), "1/ 2/2 ");
}

#[test]
fn only_the_chosen_letter_keeps_its_captures() {
    let alphabet = r#"lines {
        extract curr ~ regex(r"^(?<tag>\w+):");
        extract curr ~ regex(r"\[(?<tag>\w+)\]");
        extract curr ~ regex(r"\((?<inner>.*)\)");
        extract curr.inner ~ regex(r"^(?<initial>.)");
        fields n: number;
        Big if curr ~ regex(r"n=(?<n>\S+)") && curr ~ "!" && curr.n > 5,
        Other,
    }"#;
    let arms = r#"Big => { emit ["big ", curr.n, "\n"]; } Other => { emit [curr.tag, curr.n, curr.initial, "\n"]; }"#;
    let outcome = run_arms(
        alphabet,
        arms,
        &[],
        "n=7 !\na: n=1 !\na: [b] n=x (éa)\n\nn=x !\n",
    );
    outcome.says(
        2,
        &[
            "line 5",
            "the field `n` is `x`, which is not a number",
            "`Junk if malformed`",
        ],
    );
    assert_eq!(outcome.text(), "big 7\na\nbé\n\n");
}

#[test]
fn a_bad_record_shows_the_letter_to_add() {
    let arms = r#"Event => { emit [curr.n]; }"#;
    let alphabet = "json { fields n: number; Event if has(curr.n) }";
    for (line, phrases) in [
        ("n=1", ["not a JSON object", "`Junk if malformed`"]),
        (r#"{"n":"1,5"}"#, ["`number(',')`", "`Junk if malformed`"]),
        (
            r#"{"n":1e40}"#,
            ["the limit of 36 digits", "`Junk if malformed`"],
        ),
        (
            r#"{"n":null}"#,
            ["no letter's condition holds", "such as `Other`"],
        ),
    ] {
        let outcome = run_arms(alphabet, arms, &[], format!("{{\"n\":1}}\n{line}\n"));
        assert_eq!(outcome.says(2, &phrases).says(2, &["line 2"]).text(), "1");
    }
}

#[test]
fn it_warns_of_a_member_that_no_record_has() {
    let arms = "Event => { emit [curr.usr, curr.host]; }";
    let outcome = run_arms(
        "json { Event }",
        arms,
        &[],
        "{\"user\":1}\n{\"host\":null}\n",
    );
    outcome.says(
        0,
        &["no record has the field `usr`", "did you mean `user`?"],
    );
    assert_eq!(outcome.stderr.matches("warning").count(), 1);
    run_arms("json { Event }", arms, &[], "").success();
}

#[test]
fn it_says_that_a_path_leads_through_an_array() {
    let arms = "Event => { emit [curr.items.id]; }";
    let outcome = run_arms("json { Event }", arms, &[], "{\"items\":[{\"id\":1}]}\n");
    outcome.says(0, &["`items` is an array"]);
    assert!(!outcome.stderr.contains("did you mean"));
}

#[test]
fn it_warns_of_a_capture_that_no_record_has() {
    let alphabet = r#"lines {
        extract curr ~ regex(r"user=(?<user>\w+)(?<host>@\w+)?");
        Fail if curr ~ regex(r"^fail (?<ip>\S+)"), Other
    }"#;
    let arms = "Fail => { emit [curr.user, curr.host, curr.ip]; }";
    let run = |options: &[&str], input: &str| run_arms(alphabet, arms, options, input);
    run(&[], "ok\nfail 1 user=a\n").success();
    run(&[], "fail 1\n").says(0, &["no record has the field `user` or `host`"]);
    run(&[], "FAIL 1 user=a\n").says(0, &["the field `ip`: no expression"]);

    // A stream may never end, but a file will.
    let late = "ok\n".repeat(1500) + "fail 1 user=a\n";
    run(&[], &late).says(0, &["`ip`, of the 1000 so far"]);
    run(&[source(late).to_str().unwrap()], "").success();
}

#[test]
fn no_help_leads_to_dropping_every_record() {
    let arms = "Event => { emit [curr.n]; }";
    for input in ["n=1\n", "{\"n\":\"x\"}\n", "{\"n\":1}\n{\"n\":\"1,200\"}\n"] {
        let outcome = run_arms("json { fields n: number; Event }", arms, &[], input);
        assert!(!outcome.says(2, &[]).stderr.contains("Junk"), "{input}");
    }
    let alphabet = "json { fields n: number; Junk if malformed, Event }";
    run_arms(alphabet, arms, &[], "{\"n\":\"x\"}\n").says(0, &["every record is malformed", "`x`"]);
    run_arms(alphabet, arms, &[], "{\"n\":\"x\"}\n{\"n\":1}\n").success();
    let (lacking, bad) = ("{}\n", "{\"n\":\"x\"}\n");
    for (input, count) in [
        (format!("{lacking}{bad}"), "malformed;"),
        (format!("{bad}{lacking}"), "malformed;"),
        (format!("{lacking}{}", bad.repeat(200)), "of the 100 so far"),
    ] {
        let outcome = run_arms(alphabet, arms, &[], &input);
        let outcome = outcome.says(0, &["every record with the field `n`", count]);
        assert_eq!(outcome.stderr.matches("warning").count(), 1, "{input}");
    }
}

#[test]
fn it_warns_once_of_records_out_of_order() {
    let body = "clock t; state A { Event => B, end => [] } state B { Event => {} after 10 => A, end => [] }";
    let run = |times: &str| run("csv(\"t\") { fields t: number; Event }", body, &[], times);
    run("20\n11\n").success();
    let outcome = run("20\n10\n0\n");
    outcome.says(0, &["not in time order", "10 behind", "line 2"]);
    assert_eq!(outcome.stderr.matches("warning").count(), 1);
}

#[test]
fn a_rejection_ends_only_its_own_key_and_files_go_on_from_one_another() {
    let first = source("at,user,event\n2024-01-01,ann,in\n2024-01-01,bob,out\n2024-01-01,cy,in\n");
    let second = "user,event,at\nbob,in,2024-01-02\nann,out,2024-01-02\n";
    let outcome = run(EVENTS, SESSIONS, &[first.to_str().unwrap(), "-"], second);
    outcome.says(
        1,
        &[
            "key `bob` is rejected: `Logout` does not fit in state `Out`",
            "key `cy` is rejected: it ends in state `In`",
            &format!("{}, line 4", first.display()),
            "2 keys rejected",
            "skipped 1 later record",
        ],
    );
    assert_eq!(outcome.text(), "ann 86400\n");
}

#[test]
fn caps_count_what_is_live() {
    let table = "user,event,at\na,in,\na,out,\nb,in,\nc,in,\nb,out,\nc,out,\n";
    run(EVENTS, SESSIONS, &["--max-keys", "2"], table).success();
    run(EVENTS, SESSIONS, &["--max-keys", "1"], table)
        .says(2, &["key `c`", "line 5", "`--max-keys`"]);
    let reverse = "variables all; state Run { Line => { all = [curr, all]; } end => [all] }";
    assert_eq!(
        run("lines { Line }", reverse, &["--max-held", "4"], "ab\ncd\n").success(),
        "cdab"
    );
    run("lines { Line }", reverse, &["--max-held", "3"], "ab\ncd\n")
        .says(2, &["line 2", "`--max-held`"]);
}

#[test]
fn options_say_how_a_file_was_saved_and_not_what_it_means() {
    let arms = "Row => { emit [curr.b]; }";
    let options = [
        "--encoding",
        "windows-1251",
        "--separator",
        ":",
        "--no-quotes",
    ];
    assert_eq!(
        run_arms("csv { Row }", arms, &options, b"a:b\n1:\"\xe4\n").success(),
        "\"д"
    );
    for (options, help) in [
        (&["--match", "Row="][..], "condition"),
        (&["--key-field", "a"], "`key user;`"),
        (&["--by-key"], "`key FIELD;`"),
        (&["--skip-malformed"], "`Junk if malformed`"),
        (&["--max-keys", "1"], "no `key`"),
        (&["--separator", ";"], "`from csv`"),
    ] {
        run_arms("json { Row }", arms, options, "").says(2, &[options[0], "does not apply", help]);
    }
}

#[test]
fn timers_count_from_the_first_clock() {
    let alphabet = "json { fields t: number; Event }";
    let body = r#"key who; clock t; state Idle { Event => Busy, end => [] }
        state Busy { after 5 => Late, end => [] }
        state Late { after 2 => Idle { emit ["late"]; } end => [] }"#;
    let input = "{\"who\":1}\n{\"who\":2,\"t\":100}\n{\"who\":3,\"t\":107}\n";
    let outcome = run(alphabet, body, &["--trace"], input);
    let expected = [
        "timer due 5 after the first clock",
        "timer at 105, key `1`",
        "timer due at 107",
    ];
    outcome.says(0, &expected);
    assert_eq!(outcome.text(), "latelate");
}

#[test]
fn a_trace_shows_fields_counters_and_timers() {
    let alphabet =
        r#"lines { fields at: time("%H:%M"); Event if curr ~ regex(r"^(?<at>\S+) (?<who>\S+)") }"#;
    let body = r#"key who; clock at; registers first; counters n;
        state Idle { Event => Busy { first = curr; n = 1; } end => [] }
        state Busy { Event => { n += 1; } after 5m => Idle { emit [first.at, " ", n, "\n"]; } end => [] }"#;
    let outcome = run(alphabet, body, &["--trace"], "10:00 a\n10:05 b\n");
    let expected = r#"line 1, key `a`: Event(at = "10:00", who = "a")
    Idle: Event => Busy
    first.at = "10:00"
    n = 1
    timer due at 2000-01-01T10:05:00Z
timer at 2000-01-01T10:05:00Z, key `a`
    Busy: after 5m => Idle
line 2, key `b`"#;
    outcome.says(0, &[expected, "end, key `b`\n    Busy: end => []"]);
    assert_eq!(outcome.text(), "10:00 1\n");
}
