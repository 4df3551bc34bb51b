//! Small sources with known results and known faults.

use ssrt_dsl::interpret::run_bytes;
use ssrt_dsl::model::StateId;

use crate::{checked, kinds};

#[track_caller]
fn gives(text: &str, input: &str, expected: &str) {
    let output = run_bytes(&checked(text).transducer, input.as_bytes()).unwrap();
    let bytes = output.into_iter().map(|(byte, _)| byte).collect();
    assert_eq!(String::from_utf8(bytes).unwrap(), expected, "{text}");
}

/// These items, and a state with these arms that keeps every other byte.
fn replacing(items: &str, arms: &str) -> String {
    format!("{items} ||| state S {{ {arms} else => {{ emit [curr]; }} end => [] }}")
}

#[test]
fn the_built_in_transducers() {
    let input = "aZ \"<&>',~/\\\u{1}\u{8}\u{c}\n\r\té";
    for (name, expected) in [
        ("Upper", "AZ \"<&>',~/\\\u{1}\u{8}\u{c}\n\r\té"),
        ("Lower", "az \"<&>',~/\\\u{1}\u{8}\u{c}\n\r\té"),
        ("Json", r#"aZ \"<&>',~/\\\u0001\b\f\n\r\té"#),
        ("Csv", "\"aZ \"\"<&>',~/\\\u{1}\u{8}\u{c}\n\r\té\""),
        (
            "Html",
            "aZ &quot;&lt;&amp;&gt;&#39;,~/\\\u{1}\u{8}\u{c}\n\r\té",
        ),
        (
            "Url",
            "aZ%20%22%3C%26%3E%27%2C~%2F%5C%01%08%0C%0A%0D%09%C3%A9",
        ),
    ] {
        let arm = format!("regex(\"(?s).+\") => {{ emit [{name}(curr)]; }}");
        gives(&replacing("", &arm), input, expected);
    }
    let own = "transducer Upper: bytes -> bytes { state S { _ => {} end => [\"!\"] } }";
    gives(
        &replacing(own, "'a' => { emit [Upper(curr)]; }"),
        "ab",
        "!b",
    );
}

#[test]
fn a_call_passes_origins_on() {
    let text = r#"transducer Wrap: bytes -> bytes { begin ["("]; state S { _ => { emit [curr]; } end => [")"] } }
        ||| begin [">"]; state S { regex("a(?<x>..)d") => { emit [Upper(Wrap(x))]; } end => [] }"#;
    let output = run_bytes(&checked(text).transducer, b"abcd").unwrap();
    assert_eq!(
        output,
        [(b'>', 0), (b'(', 4), (b'B', 2), (b'C', 3), (b')', 3)]
    );
}

#[test]
fn a_constant_stands_wherever_its_right_side_may() {
    let text = r#"const A = 'a'; const C = 99; const TWO = 2; const ALSO = TWO; const TEXT = "x+"; |||
        counters n; begin [TEXT, A];
        state S {
            A..=C if n < ALSO => { n += TWO; emit [n, TEXT[curr >> 7], C, curr >> TWO | 64]; }
            regex(TEXT) => { n = TWO; emit ["R"]; }
            TEXT else => { emit ["S"]; }
            else => {}
            end => [TEXT],
        }"#;
    gives(text, "bbxxx.x+", "x+a2xcXRSx+");
}

#[test]
fn flags_do_not_reach_into_a_constant() {
    let marks = |items, expression: &str, input, expected| {
        let arm = format!("regex(r\"{expression}\") => {{ emit [\"#\"]; }}");
        gives(&replacing(items, &arm), input, expected);
    };
    marks(
        r#"const B = regex("b|c");"#,
        "(?i)a(?&B)",
        "Ab AB ac c",
        "# AB # c",
    );
    marks(r#"const B = regex("(?i)b");"#, "(?&B)a", "Ba BA", "# BA");
    marks(
        r#"const B = regex("(?x) b # last");"#,
        "(?&B) a",
        "b a",
        "#",
    );
    marks(r#"const B = ". é";"#, "(?xu) (?&B)+", ". é. é a é", "# a é");
    marks("", r"[(?&B)]|\(?&C", "B&C", "##C");
}

#[test]
fn a_block_reads_from_top_to_bottom() {
    let block = |statements| {
        format!("registers r; counters n; state S {{ _ => {{ {statements} }} end => [] }}")
    };
    gives(
        &block("r = curr + 1; r = r ^ 32; emit [r, r - 1];"),
        "a",
        "BA",
    );
    gives(
        &block("emit [1 + 2 * 3 << 3 | 1 ^ 3 & 2, curr * 2 + 159];"),
        "a",
        ";a",
    );
    gives(
        &block("emit [n]; n += 5; emit [n]; n = 7; n += 1; emit [n];"),
        "aa",
        "0588138",
    );
    let most = u64::MAX;
    gives(
        &block(&format!("n += {most}; n += 1; emit [n];")),
        "aa",
        &most.to_string().repeat(2),
    );
}

#[test]
fn a_state_replaces_the_shared_else_and_end() {
    let text = r#"state _ { ',' => B, else => { emit ["."]; } end => ["!"] }
        state A {} state B { else => { emit [curr]; } end => ["?"] }"#;
    gives(text, "ab", "..!");
    gives(text, "a,b,c", ".bc?");
}

#[test]
fn no_name_is_reserved() {
    let text = "registers counters, begin; variables emit, emitted, regex;
        state counters { _ => { counters = curr; begin = counters; emit += [begin]; emit [curr]; } end => [emit, emitted, regex] }";
    gives(text, "ab", "abab");
}

#[test]
fn faults_and_warnings_have_their_kinds() {
    for (arms, expected) in [
        (r#"regex("(?<x>a)?b") => { emit [x + 1]; }"#, &["name"][..]),
        (r#"regex("(?<x>a)b") | "c" => { emit [x + 1]; }"#, &["name"]),
        (
            r#"regex("(?<x>a)b") | regex("c(?<x>d)+") => { emit [x + 1]; }"#,
            &[],
        ),
        (r#"regex("(?<curr>a)") => {}"#, &["name"]),
        (r#"regex("(?<type>a)") => { emit [r#type]; }"#, &[]),
        (r#"'0'..='2' => { emit ["abc"[curr - '0']]; }"#, &[]),
        (r#"'0'..='3' => { emit ["abc"[curr - '0']]; }"#, &["range"]),
        (
            r#"regex("(?<a>[01])(?<b>[01])") => { emit ["abc"[a + b - 96]]; }"#,
            &[],
        ),
        (
            r#"regex("(?<a>[01])(?<b>[01])") => { emit ["ab"[a + b - 96]]; }"#,
            &["range"],
        ),
        (
            r#"regex("(?<a>.)(?<b>.)(?<c>.)") => { emit ["a"[a & b & c & 0]]; }"#,
            &["range"],
        ),
        ("'a' => { emit [curr << 8]; }", &["range"]),
        ("'a' => { emit [T(curr)]; }", &["name"]),
        (r#"regex("in|int") => {}"#, &["unreachable_pattern"]),
        (r#"regex("(?i)in|INT") => {}"#, &["unreachable_pattern"]),
        (
            r#"regex(r"(in|int)\b") | regex("int|in") | regex("(a*|b)+") => {}"#,
            &[],
        ),
        (r#"regex("a*?") => {}"#, &["unreachable_pattern"]),
        (r#""ab" => {} regex("ab") else => {}"#, &["unreachable_arm"]),
    ] {
        assert_eq!(kinds(&replacing("", arms)), expected, "{arms}");
    }
    for (text, expected) in [
        (
            "registers r; state S { _ => { r = r + 1; } end => [] }",
            "unset",
        ),
        ("state S { _ => {} end => [curr + 1] }", "unset"),
        ("state S { _ => {} end => [Json(curr)] }", "unset"),
        (
            r#"registers r; state S { "ab" if curr == r => {} end => [] }"#,
            "name",
        ),
        (
            "counters n, m; state S { _ => { (n, m) = (1, 2); } }",
            "syntax",
        ),
        ("const n = 1; ||| counters n; state S { end => [] }", "name"),
        ("const N = 1; ||| state S { end => [] }", "unused_constant"),
        (
            "counters n; state S { _ => { n += 1; } end => [] }",
            "unused_counter",
        ),
        ("state _ { end => [] }", "syntax"),
    ] {
        assert_eq!(kinds(text).first(), Some(&expected), "{text}");
    }
}

#[test]
fn arms_are_shown_as_they_were_written() {
    let condition = r#"WORD | regex(r"(?<a>.)!") | 'a'..='c' if n < 5 && n != 2"#;
    let statements = [r#"emit ["<", Json(Upper(a)), n];"#, "n += 1;"];
    let computed = "emit [HEX[(curr & 3) << 2 | curr >> 6], curr - (curr - 1)];";
    let item = checked(&format!(
        r#"const WORD = "word"; const HEX = "0123456789abcdef"; |||
        counters n; state S {{ {condition} => {{ {} }} else => {{ {computed} }} }}"#,
        statements.concat()
    ));
    let (transducer, arms) = (
        &item.transducer,
        &item.transducer.states.first().unwrap().arms,
    );
    assert_eq!(transducer.show_condition(&arms[0]), condition);
    assert_eq!(transducer.show_statements(StateId::INITIAL, 0), statements);
    assert_eq!(transducer.show_statements(StateId::INITIAL, 1), [computed]);
}
