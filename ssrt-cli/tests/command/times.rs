//! Times that have no year, or no date.

use crate::text::{run, run_arms};

#[test]
fn two_times_of_a_record_lie_near_each_other() {
    let arms = r#"Row => { emit [curr.stop - curr.start, " "]; }"#;
    for (start, stop, rows, lengths) in [
        (
            "%R",
            "%R",
            "08:00,17:00\n08:30,12:30\n08:00,21:00",
            "32400 14400 46800 ",
        ),
        (
            "%R",
            "%R",
            "23:50,00:10\n00:20,00:50\n19:00,07:00",
            "1200 1800 43200 ",
        ),
        (
            "%b %e",
            "%b %e",
            "Feb 28,Mar 1\nMar 3,Mar 4\nFeb 29,Mar 1",
            "86400 86400 86400 ",
        ),
        (
            "%b %e",
            "%b %e",
            "Dec 31,Jan 1\nJan 3,Jan 2",
            "86400 -86400 ",
        ),
        (
            "%F",
            "%b %e",
            "2024-02-28,Mar 1\n2022-12-31,Jan 1",
            "172800 86400 ",
        ),
        ("%R", "%s", "23:00,864000", "3600 "),
    ] {
        let fields = format!(r#"fields stop: time("{stop}"), start: time("{start}");"#);
        let alphabet = format!(r#"csv("start", "stop") {{ {fields} Row }}"#);
        assert_eq!(run_arms(&alphabet, arms, &[], rows).success(), lengths);
    }
}

#[test]
fn a_time_is_placed_whenever_it_is_captured() {
    let alphabet = r#"lines {
        extract curr ~ regex(r"to (?<stop>\S+)");
        fields start: time("%R"), stop: time("%R");
        Short if curr ~ regex(r"from (?<start>\S+)") && curr.stop - curr.start < 1h && curr.stop > curr.start,
        Other,
    }"#;
    let input = "from 23:50 to 00:10\nfrom 09:00 to 11:00\n";
    let outcome = run_arms(alphabet, "Short => { emit [curr]; }", &[], input);
    assert_eq!(outcome.success(), "from 23:50 to 00:10");
}

#[test]
fn equal_texts_are_one_key() {
    let alphabet = r#"csv("at", "slot") { fields at: time("%R"), slot: time("%R"); Row }"#;
    let states = "state Free { Row => Taken } state Taken { Row => { emit [curr.slot]; } } state _ { end => [] }";
    let rows = "08:00,09:00\n15:00,15:00\n22:00,23:00\n23:00,09:00\n";
    for head in ["key slot;", "key slot; clock at;"] {
        let outcome = run(alphabet, &format!("{head} {states}"), &[], rows);
        assert_eq!(outcome.success(), "09:00");
    }
}

#[test]
fn a_difference_between_records_crosses_midnight() {
    let alphabet = r#"csv("at", "sent") { fields at: time("%R"), sent: time("%R"); Row }"#;
    let states = r#"registers last; state A { Row => B { last = curr; } }
        state B { Row => { emit [curr.sent - last.sent, " "]; last = curr; } end => [] }"#;
    let rows = "23:59,23:58\n00:02,00:01\n00:03,23:59\n";
    for head in ["", "clock at;"] {
        let outcome = run(alphabet, &format!("{head} {states}"), &[], rows);
        assert_eq!(outcome.success(), "180 -120 ");
    }
}

#[test]
fn a_stray_line_fires_no_timer() {
    let alphabet = r#"csv("at", "host") { fields at: time("%b %e %T"); Beat }"#;
    let body = r#"key host; clock at; state New {} state Up { after 10m => New { emit ["silent"]; } }
        state _ { Beat => Up, end => [] }"#;
    let rows = "Mar 10 10:00:00,a\nJan  1 00:00:07,b\nJan  1 00:00:09,b\nMar 10 10:00:09,a\n";
    let outcome = run(alphabet, body, &[], rows);
    assert_eq!(
        outcome
            .says(0, &["line 2", "has no year", "68 days before"])
            .text(),
        ""
    );
}

#[test]
fn timers_go_on_after_a_stray_time_has_moved_the_clock() {
    let alphabet = r#"csv("at", "host") { fields at: time("%b %e %R"); Beat }"#;
    let body = r#"key host; clock at; registers last; state New {}
        state Up { after 10m => New { emit [last.host]; } }
        state _ { Beat => Up { last = curr; } end => [] }"#;
    let start = "Dec 10 10:00,a\nDec 10 10:01,a\nFeb 1 00:00,x\nDec 10 10:02,b\n";
    for (rest, silent) in [
        ("Dec 10 10:11,c\n", "a"),
        ("Dec 10 10:12,c\n", "axb"),
        ("Feb 1 00:03,x\nDec 10 10:05,c\nDec 10 10:12,c\n", "ab"),
    ] {
        let outcome = run(alphabet, body, &[], format!("{start}{rest}"));
        assert_eq!(outcome.says(0, &["53 days before"]).text(), silent);
    }
    let rows = start.replace("Feb 1", "Dec 31") + "Dec 10 10:12,c\n";
    let outcome = run(alphabet, body, &[], &rows);
    assert_eq!(outcome.says(0, &["21 days before"]).text(), "axb");
}

#[test]
fn a_run_shows_a_warning_about_a_time_unless_it_is_allowed() {
    let alphabet = r#"csv("at") { fields at: time("%b %e"); Row }"#;
    let arm = r#"Row if curr.at >= "2000-03-10" => { emit [curr.at]; }"#;
    let run = |attribute: &str| {
        let body = format!("state Run {{ {attribute} {arm} else => {{}} end => [] }}");
        let text = format!("alphabet In from {alphabet} transducer T: In -> bytes {{ {body} }}");
        let file = crate::source(text);
        crate::ssrt("run", &file, &[], "Feb 20\nMar 9\nMar 10\n")
    };
    run("").says(0, &["warning[ambiguous_time]: `curr.at` has no year"]);
    assert_eq!(run("#[ssrt(allow(ambiguous_time))]").success(), "Mar 10");
}
