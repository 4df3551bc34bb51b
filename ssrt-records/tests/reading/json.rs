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
    assert_field("id", r#"{"id":2,"id":3}"#, "1 AmbiguousMember(\"id\")");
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
    assert_field("v", r#"{"v":"\ud83e"}"#, "1 NotUnicode(\"v\")");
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
