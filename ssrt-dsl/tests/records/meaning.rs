//! What the language accepts, and what it means, where the corpus is silent.

use ssrt_dsl::interpret::records::{self, Run};
use ssrt_dsl::limits;
use ssrt_dsl::model::{Condition, Needle, Sides, Test};

use crate::corpus::{split_all, text_of};
use crate::{checked, kinds, source};

/// `input` has the members of each record, with `;` between records and `'` for `"`.
fn run(members: &str, input: &str) -> String {
    let transducer = checked(&source(members)).transducer;
    let input: String = input
        .split(';')
        .map(|line| format!("{{{}}}\n", line.replace('\'', "\"")))
        .collect();
    text_of(&records::run(&transducer, &split_all(&transducer, &input)).unwrap())
}

#[test]
fn the_new_words_are_still_names() {
    checked(
        "alphabet from { extract, fields, after, header, has, key }
         transducer clock: from -> from {
             registers has, key; counters clock;
             state after {
                 after if has == curr => after
                 extract | fields => { has = curr; key = has; }
                 after else => after
                 header if clock < 2 && key != curr => { clock += 1; }
                 end => []
             }
         }",
    );
    let fields = "key type, if; state S { A => { emit [curr.end, curr.r#fn.0, curr.curr]; } else => {} end => [] }";
    assert_eq!(kinds(fields), [""; 0]);
}

#[test]
fn rust_types_are_taken_as_written() {
    for name in [
        "u64",
        "Sale<'a>",
        "&'static str",
        "(u8, [u8; 4],)",
        "::a::B<C<'_, 3>, &[u8]>",
    ] {
        let text = format!(
            "alphabet E = a::E for {name} {{ A }} ||| state S {{ A if curr.0.x > -1.5 => {{}} end => [] }}"
        );
        let program = ssrt_dsl::compile::analyze(&source(&text));
        assert!(program.diagnostics.is_empty(), "{:#?}", program.diagnostics);
        assert_eq!(
            program.program.alphabets[0]
                .value_type
                .as_ref()
                .unwrap()
                .text,
            name
        );
    }
    let nested = format!(
        "alphabet E for {}u8 {{ A }} ||| state S {{ end => [] }}",
        "A<".repeat(100_000)
    );
    assert_eq!(kinds(&nested), ["syntax"]);
}

#[test]
fn an_alphabet_reads_expressions_with_unicode_and_writes_constants_out() {
    let text = r#"const WORD = regex(r"\b\p{L}+"); const EURO = "€.";
        alphabet E from lines { A if curr ~ regex(r"(x)(?<w>(?&WORD))(?&EURO)"), B } ||| state S { end => [] }"#;
    let transducer = checked(&source(text)).transducer;
    let Sides::Records { schema, .. } = &transducer.sides else {
        panic!("it reads records");
    };
    let Some(Condition::Guard(guard)) = schema.conditions.first() else {
        panic!("`A` has a guard");
    };
    let Some(Test::Search(search)) = guard.tests().next() else {
        panic!("it searches");
    };
    let expression = r"(x)(?<w>(?u-imsxRU:\b\p{L}+))(?u-imsxRU:€\x2e)".to_owned();
    let captures = vec![(2, transducer.extensions.fields.ids().next().unwrap())];
    assert_eq!(
        search.needle,
        Needle::Regex {
            expression,
            captures
        }
    );
}

#[test]
fn words_read_a_register_as_the_block_has_left_it() {
    let members = "registers r; state S { _ => { r = curr; emit [r.n - 0.25, \" \", r.n - r.t, \";\"]; } end => [] }";
    assert_eq!(run(members, "'n':1,'t':3;'n':0.25"), "0.75 -2;0 ;");
}

#[test]
fn a_string_beside_a_time_is_an_instant() {
    let members = "state S { _ if \"2024-01-01T01:00:00+01:00\" <= curr.at => { emit [curr.n]; } else => {} end => [] }";
    assert_eq!(
        run(
            members,
            "'n':1,'at':'2023-12-31T23:59:59Z';'n':2,'at':'2024-01-01';'n':3"
        ),
        "2"
    );
}

const WATCH: &str = "key k; clock t; registers r;
    state Idle { _ => Open { r = curr; } }
    state Open { A => Open, B => {} after 5 => Late { emit [r.k]; } }
    state Late { _ => {} after 2 => Idle { emit [Upper(r.k)]; } }
    state _ { end => [] }";

#[test]
fn timers_fire_by_deadline_and_then_by_start() {
    // Naming the state restarts the timer of `a`, and a record without a time leaves the clock.
    assert_eq!(
        run(WATCH, "'k':'a','t':0;'k':'b';'k':'a','e':'a';'t':5"),
        "ba"
    );
    assert_eq!(
        run(WATCH, "'k':'a','t':0;'k':'b','t':2;'k':'a','t':4;'t':7"),
        "abA"
    );
    assert_eq!(run(WATCH, "'k':'a';'t':100;'t':104"), "");
    assert_eq!(run(WATCH, "'k':'a';'t':100;'t':105"), "a");
}

#[test]
fn the_clock_moves_without_a_record() {
    let transducer = checked(&source(WATCH)).transducer;
    let mut run = Run::new(&transducer);
    run.read(&split_all(&transducer, r#"{"k":"a","t":1}"#)[0])
        .unwrap();
    run.advance_clock(100.into());
    assert_eq!(text_of(run.output()), "aA");
}

#[test]
fn a_state_s_own_after_replaces_the_shared_one() {
    let members = "clock t;
        state First { after 1 => Second { emit [\"1\"]; } }
        state Second {}
        state _ { _ => {} after 3 => { emit [\"3\"]; } end => [] }";
    assert_eq!(run(members, "'t':0;'t':3"), "1");
    assert_eq!(run(members, "'t':0;'t':99"), "13");
}

#[test]
fn limits_are_exact_and_long_lists_of_literals_are_decided() {
    let with_fields = |count: usize| {
        let fields: Vec<_> = (0..count).map(|index| format!("curr.f{index}")).collect();
        kinds(&format!(
            "alphabet E from csv {{ A }} ||| state S {{ A => {{ emit [{}]; }} end => [] }}",
            fields.join(",")
        ))
    };
    assert_eq!(
        (with_fields(limits::FIELDS), with_fields(limits::FIELDS + 2)),
        (vec![], vec!["limit"])
    );
    let with_words = |count| {
        kinds(&format!(
            "state S {{ _ if has(curr{}) => {{}} end => [] }}",
            ".a".repeat(count)
        ))
    };
    assert_eq!(
        (
            with_words(limits::FIELD_WORDS),
            with_words(limits::FIELD_WORDS + 1)
        ),
        (vec![], vec!["limit"])
    );

    let arms: String = (0..200)
        .map(|index| format!("A if curr.op == \"{index}\" => {{}}"))
        .collect();
    assert_eq!(
        kinds(&format!("state S {{ {arms} else => {{}} end => [] }}")),
        [""; 0]
    );
    let any = |from: usize| {
        (from..from + 200)
            .map(|n| format!("curr.n == {n}"))
            .collect::<Vec<_>>()
            .join("||")
    };
    assert_eq!(
        kinds(&format!(
            "state S {{ A if {} => {{}} A if {} => {{}} else => {{}} end => [] }}",
            any(0),
            any(200)
        )),
        [""; 0]
    );
}

#[test]
fn a_slip_in_a_time_format_is_refused_or_warned_of() {
    let of = |format: &str, condition: &str| {
        let alphabet =
            format!("alphabet E from json {{ fields at: time({format:?}); A {condition} }}");
        crate::kinds(&format!("{alphabet} ||| state S {{ A => {{}} end => [] }}"))
    };
    for format in [
        "%F %H:%m:%S",
        "%Y-%M-%d %T",
        "%d %b %Y %H:%m",
        "%F %H:%M:%s",
        "%H:%M:%M",
    ] {
        assert_eq!(of(format, ""), ["syntax"], "{format}");
    }
    for format in [
        "%a %T",
        "%T:%f",
        "%F %I:%M",
        "%Y-%M-%d",
        "%H:%m",
        "%Y-%M-%d %H:%m:%S",
        "%F (%d %b)",
        "%d %R",
    ] {
        assert_eq!(of(format, ""), ["ambiguous_time"], "{format}");
    }
    for format in [
        "%c", "%C%y-%j", "%s %T", "%M:%S.%f", "%Y-%m", "%D %r", "%T:%L",
    ] {
        assert_eq!(of(format, ""), [""; 0], "{format}");
    }
    let since = "if curr.at >= \"2024-03-10\"";
    assert_eq!(of("%b %e %T", since), ["ambiguous_time"]);
    assert_eq!(of("%F", since), [""; 0]);
}
