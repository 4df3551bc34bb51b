//! Finding members, and naming faults.

use ssrt_records::{Format, member_names};

use crate::{assert_reads, options, transcript};

#[track_caller]
fn assert_field(field: &str, object: &str, expected: &str) {
    assert_reads(&options(Format::Json, &[field]), object, &[expected]);
}

#[test]
fn any_dot_may_be_a_step_or_part_of_a_name() {
    for object in [
        r#"{"a":{"b":{"c":1}}}"#,
        r#"{"a.b.c":1}"#,
        r#"{"a":{"x":2},"a.b":{"c":1}}"#,
        r#"{"a":{"b":{},"b.c":1}}"#,
        r#"{"a":5,"A.B":{"_c":1}}"#,
        r#"{"a":{"b":{"c":2}},"a.b.c":1}"#,
        r#"{"\u0061":{"b":{"C":2,"c":1}}}"#,
    ] {
        assert_field("a.b.c", object, "1: 1");
    }
    assert_field(
        "a.b",
        r#"{"a":[{"b":1}],"b":2,"ab":3,"a.bc":4}"#,
        "1: (absent)",
    );
    assert_reads(
        &options(Format::Json, &["a", "a.b", "A"]),
        r#"{"a":{"b":1}}"#,
        &[r#"1: {"b":1}/1/{"b":1}"#],
    );
    assert_eq!(member_names(r#"{"a":{"b":NaN},"c":[]}"#), ["a.b", "c"]);
}

#[test]
fn names_match_loosely_unless_two_would() {
    assert_field("user_id", r#"{"User Id":1}"#, "1: 1");
    assert_field("État", r#"{"éTAT":1}"#, "1: 1");
    assert_field("id", r#"{"ID":2,"Id":3,"id":1}"#, "1: 1");
    assert_field("id", r#"{"ID":2,"Id":3}"#, "1 AmbiguousMember(\"id\")");
}

#[test]
fn a_member_that_stood_beside_a_field_never_stands_in_for_it() {
    for (field, input) in [
        ("id", "{\"_id\":1,\"id\":2}\n{\"_id\":3}\n{\"id\":4}"),
        ("id", "{\"id\":2,\"ID\":1}\n{\"ID\":3}\n{\"id\":4}"),
        (
            "a.id",
            "{\"a\":{\"_id\":1,\"id\":2}}\n{\"a\":{\"_id\":3}}\n{\"a\":{\"id\":4}}",
        ),
        (
            "a.id",
            "{\"_a\":{\"id\":1},\"a\":{\"id\":2}}\n{\"_a\":{\"id\":3}}\n{\"a\":{\"id\":4}}",
        ),
    ] {
        assert_reads(
            &options(Format::Json, &[field]),
            input,
            &["1: 2", "2: (absent)", "3: 4"],
        );
    }
}

#[test]
fn a_member_that_may_stand_in_is_told() {
    let id = options(Format::Json, &["id"]);
    assert_reads(
        &id,
        "{\"ID\":1}\n{}\n{\"id\":2}",
        &["1: 1", "2: (absent)", "3: 2"],
    );
    let told = ["1: 1", "2 RespelledMember(\"id\")", "2: 2"];
    assert_reads(&id, "{\"id\":1}\n{\"_id\":2}", &told);
    assert_reads(&id, "{\"ID\":1}\n{\"id\":2,\"ID\":3}", &told);
    assert_reads(&id, "{\"id_\":1}\n{\"Id\":2}", &told);
    let both = options(Format::Json, &["id", "_id"]);
    assert_reads(&both, "{\"_id\":1}", &["1 SharedMember(\"id\")", "1: 1/1"]);
}

#[test]
fn the_last_of_a_repeated_member_is_taken() {
    for (field, object, value) in [
        ("id", r#"{"id":2,"id":3}"#, "3"),
        ("id", r#"{"ID":2,"x":1,"I\u0044":null}"#, "(null)"),
        ("a.b", r#"{"a":{"b":1,"b":2}}"#, "2"),
        ("a.b", r#"{"a":{"B":1},"a":{"B":2}}"#, "2"),
        ("a.b", r#"{"a":{"b":1},"a":{"c":2}}"#, "(absent)"),
    ] {
        let (warning, record) = (
            format!("1 RepeatedMember({field:?})"),
            format!("1: {value}"),
        );
        assert_reads(
            &options(Format::Json, &[field]),
            object,
            &[&warning, &record],
        );
    }
    assert_field("id", r#"{"x":1,"x":2,"ID":3,"ID":4,"id":5}"#, "1: 5");
}

#[test]
fn half_a_surrogate_pair_is_replaced() {
    for (string, value) in [
        (r"cut \ud83d", "cut \u{fffd}"),
        (r"\ude00\ud83d\u0041", "\u{fffd}\u{fffd}A"),
        (r"\ud83d\ud83e\udd80\n", "\u{fffd}🦀\n"),
    ] {
        let expected = ["1 HalfSurrogate(\"v\")", &format!("1: {value}")];
        assert_reads(
            &options(Format::Json, &["v"]),
            format!(r#"{{"v":"{string}"}}"#),
            &expected,
        );
    }
}

#[test]
fn values_are_decoded_or_as_written() {
    for number in [
        "NaN",
        "Infinity",
        "-Infinity",
        "1.50e+3",
        "123456789012345678901",
    ] {
        assert_field(
            "v",
            &format!(r#"{{"w":[{number}],"v":{number}}}"#),
            &format!("1: {number}"),
        );
    }
    assert_field("v", r#"{"v":null}"#, "1: (null)");
    assert_field("v", r#"{"v":"\ud83e\udd80\u00e9\u0041\t"}"#, "1: 🦀éA\t");
    assert_field("v", r#"{"w":"\ud83e","v":1}"#, "1: 1");
}

#[test]
fn faults_are_named_and_passed() {
    let input = "up\n{\"v\":1}\n{\n[{}]\na=1 b=2\n{\"é\":1,}\n{\"v\":2}";
    let expected = [
        "1 NotJson { expected: \"`{`\", column: 1 }",
        "2: 1",
        "3 UnfinishedJson",
        "4 JsonArray",
        "5 Logfmt",
        "6 NotJson { expected: \"a name in double quotes\", column: 8 }",
        "7: 2",
    ];
    assert_reads(&options(Format::TableOrJson, &["v"]), input, &expected);
}

#[test]
fn json_is_found_below_a_long_banner() {
    let input = "starting\n".repeat(200) + "{\"v\":1}";
    let found = transcript(&options(Format::TableOrJson, &["v"]), [input.as_bytes()]);
    assert_eq!((found.len(), &*found[200]), (201, "201: 1"));
}

#[test]
fn depth_is_no_danger() {
    let deep = format!(
        "{{\"w\":{}1{},\"v\":1}}",
        "[{\"a\":".repeat(100_000),
        "}]".repeat(100_000)
    );
    assert_eq!(
        transcript(&options(Format::Json, &["v"]), [deep.as_bytes()]),
        ["1: 1"]
    );
}
