//! Saved checkpoints hold fingerprints, so what is pinned here must never change.

use ssrt_dsl::compile::analyze;
use ssrt_dsl::fingerprint::{canonical_text, fingerprint};
use ssrt_dsl::model::Transducer;

/// It has each kind of arm, guard and item that bytes allow.
const SOURCE: &str = r#"
    transducer T: bytes -> bytes {
        registers s, r#type;
        variables y, x;
        state B {
            b'a'..=b'c' | b'd' | 0 if curr != s && (true && (false || curr == r#type)) => A {
                (s, r#type) = (curr, s);
                x = ["hi", x, s];
                y = [y];
            }
            b'a' else => { y += [curr]; }
            else => B,
        }
        state A { end => [x, curr, y] }
    }
"#;

const TEXT: &str = "\
bytes
registers(s,type)
variables(x,y)
start B
state A
end [x,curr,y]
state B
arm 00-00|61-64 (!s&(false|type)&true) A {s=curr;type=s;x=[104,105,x,curr]}
else 61-61 true B {y=[y,curr]}
rest _ true B {}
";

fn model(source: &str) -> Transducer {
    let mut analysis = analyze(source);
    assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics);
    analysis.program.transducers.remove(0).transducer
}

#[test]
fn the_text_and_its_hash_are_pinned() {
    assert_eq!(canonical_text(&model(SOURCE)), TEXT);
    assert_eq!(
        fingerprint(&model(SOURCE)),
        "6c79854a3371742003abb34099cb5baf"
    );
}

const EXTENDED: &str = r#"
const DIGIT = regex(r"\d");
const HEX = "0123456789abcdef";
const MOST = 3;
transducer T: bytes -> bytes {
    counters n;
    begin ["<"];
    state S {
        regex(r"(?<d>(?&DIGIT))x") if n < MOST => { n += 2; emit [n, HEX[d & 15]]; }
        "a b" | 'c'..='e' => { n = 0; emit [Twice(curr)]; }
        end => [],
    }
}
transducer Twice: bytes -> bytes { state S { _ => { emit [curr, curr]; } end => [] } }
"#;

#[test]
fn the_text_of_the_extensions_is_pinned() {
    let twice =
        "transducer U: bytes -> bytes { state S { _ => { emit [curr, curr]; } end => [] } }";
    let text = r#"bytes
registers()
variables(emitted)
counters(n)
begin "<"
start S
state S
arm "(?<d>(?m-isuxRU:\\d))x" !n:3-18446744073709551615 S {emitted=[emitted,n+2,<"0123456789abcdef"[(?d&15)]>];n+=2}
arm "a\\x20b"|"[c-e]" true S {emitted=[emitted,TWICE(curr)];n=0}
end [emitted]
"#;
    assert_eq!(
        canonical_text(&model(EXTENDED)),
        text.replace("TWICE", &fingerprint(&model(twice)))
    );
}

#[test]
fn it_covers_the_effect_of_constants_and_callees_but_not_their_names() {
    for (old, new, same) in [
        ("DIGIT", "FIGURE", true),
        ("HEX", "TABLE", true),
        ("Twice", "Double", true),
        ("n < MOST", "3 > n", true),
        ("n += 2;", "n += 1; n += 1;", true),
        (r"\d", "[0-7]", false),
        ("abcdef", "ABCDEF", false),
        ("= 3", "= 4", false),
        ("curr, curr", "curr", false),
        ("\"<\"", "\"(\"", false),
        ("n = 0", "n = 1", false),
    ] {
        assert!(EXTENDED.contains(old), "{old}");
        let edited = fingerprint(&model(&EXTENDED.replace(old, new)));
        assert_eq!(edited == fingerprint(&model(EXTENDED)), same, "{new}");
    }
}

#[test]
fn a_caller_of_csv_keeps_its_checkpoints() {
    let caller = r#"transducer T: bytes -> bytes {
        state S { regex(r"\w+") => { emit [Csv(curr)]; } end => [] }
    }"#;
    assert_eq!(
        fingerprint(&model(caller)),
        "23a858fc23ffecb9271edeae64485a9a"
    );
}

#[test]
fn the_manual_shows_the_real_text() {
    let source = include_str!("../../tests/frozen/failed_logins_v1.ssrt");
    let text = canonical_text(&model(source));
    assert!(
        include_str!("../../docs/checkpoints.md").contains(&text),
        "{text}"
    );
}

#[test]
fn only_edits_of_substance_change_it() {
    for (old, new, same) in [
        (
            "transducer T",
            "/// Docs.\npub transducer /* renamed */ U",
            true,
        ),
        ("\n", "\r\n\t", true),
        ("y, x;", "x, y;", true),
        ("b'a'..=b'c' | b'd'", "0x64 | 'a'..='c'", true),
        ("y += [curr]", "y = [y, curr]", true),
        ("false || curr == r#type", "(r#type == curr) || false", true),
        ("y += [curr]", "y = [curr, y]", false),
        ("else => B", "else => A", false),
        ("b'd'", "b'e'", false),
        ("!= s", "== s", false),
        ("hi", "ho", false),
        ("[x, curr, y]", "[y, curr, x]", false),
    ] {
        assert!(SOURCE.contains(old), "{old}");
        let edited = model(&SOURCE.replace(old, new));
        assert_eq!(
            fingerprint(&edited) == fingerprint(&model(SOURCE)),
            same,
            "{new}"
        );
    }
}

#[test]
fn a_name_is_never_taken_for_a_word_of_the_text() {
    let bytes = |arms: &str| {
        format!(
            "transducer T: bytes -> bytes {{ registers r#curr, r#true, r#false, s;
                state S {{ _ => U {{ (r#curr, s) = (curr, curr); }} }} state U {{ {arms} end => [] }} }}"
        )
    };
    let variable = |word: &str| {
        format!(
            "transducer T: bytes -> bytes {{ variables r#curr;
                state S {{ _ => {{ r#curr = [{word}]; }} end => [r#curr] }} }}"
        )
    };
    let arms = [
        ("_ => { emit [curr]; }", "_ => { emit [r#curr]; }"),
        ("_ => { emit [curr + 1]; }", "_ => { emit [r#curr + 1]; }"),
        ("_ => { s = curr; }", "_ => { s = r#curr; }"),
        ("_ => {}", "_ if curr == r#true => {}"),
        ("_ if false => {}", "_ if curr == r#false => {}"),
    ];
    for (plain, named) in arms {
        let [plain, named] = [plain, named].map(|arms| canonical_text(&model(&bytes(arms))));
        assert!(!plain.contains("r#"), "{plain}");
        assert_ne!(plain, named);
        assert_eq!(plain, named.replace("r#", ""));
    }
    let [back, front] = ["r#curr, curr", "curr, r#curr"].map(|word| model(&variable(word)));
    assert_ne!(fingerprint(&back), fingerprint(&front));
}

#[test]
fn under_a_key_a_declared_variable_is_not_taken_for_what_is_emitted() {
    let text = |declarations: &str, block: &str, end: &str| {
        canonical_text(&model(&format!(
            "alphabet L for E {{ A }} transducer T: L -> L {{ {declarations}
                state S {{ A => {{ {block} }} end => [{end}] }} }}"
        )))
    };
    for (others, name) in [("", "emitted"), ("registers emitted;", "emitted_")] {
        let [unkeyed, keyed] = ["", "key k;"].map(|key| {
            let declared = format!("{key} {others} variables {name};");
            [
                text(&format!("{key} {others}"), "emit [curr];", ""),
                text(&declared, &format!("{name} += [curr];"), name),
            ]
        });
        assert_eq!(unkeyed[0], unkeyed[1]);
        let line = format!("declared {name}\n");
        assert_ne!(keyed[0], keyed[1]);
        assert_eq!(keyed[0], keyed[1].replace(&line, ""));
    }
    // No source with `emit` has these texts, so they stay as they always were.
    for (block, end) in [
        ("emitted = [curr, emitted];", "emitted"),
        ("emitted += [curr]; emit [curr];", "emitted"),
    ] {
        assert!(!text("key k; variables emitted;", block, end).contains("declared"));
    }
}
