//! Fingerprints, live fields, and what `explain` says.

use std::collections::HashSet;
use std::fs;

use ssrt_dsl::field_liveness::{Parts, field_liveness};
use ssrt_dsl::fingerprint::{canonical_text, fingerprint};
use ssrt_dsl::plan::explain;

use crate::{checked, source};

const SALES: &str = "alphabet E for Sale { Buy, Refund } |||
    key shop, card.id; clock at; registers last;
    state Idle { Buy if curr.total >= 1.50 => Open { last = curr; } else => {} }
    state Open {
        _ if curr.land != last.land && 90s > curr.at - last.at => { emit [Buy(last)]; }
        after 120s => Idle,
    }
    state _ { end => [] }";

#[test]
fn the_canonical_text_is_fixed() {
    let expected = "\
Buy,Refund -> Buy,Refund
registers(last)
variables(emitted)
key(shop,card.id)
clock at
start Idle
state Idle
arm Buy <curr.total >= 1.5> ^Open {last=curr}
end [emitted]
rest _ true Idle {}
state Open
arm _ (!<curr.land == last.land>&<curr.at - last.at < 90s>) Open {emitted=[emitted,Buy(last)]}
arm after(2m) true ^Idle {}
end [emitted]
";
    assert_eq!(
        canonical_text(&checked(&source(SALES)).transducer),
        expected
    );
}

#[test]
fn each_part_of_an_alphabet_changes_the_fingerprint() {
    let original = "alphabet E from csv { extract curr ~ regex(\"(?<x>a)\"); fields n = \"N\": number; A if curr.x == \"a\", B }
        ||| state S { _ => { emit [curr.n + 1]; } end => [] }";
    let changes = [
        ("", ""),
        ("csv", "json"),
        ("csv", "csv(\"N\")"),
        (">a", ">b"),
        ("\"N\"", "\"M\""),
        ("number", "number(',')"),
        ("==", "!="),
        ("+ 1", "- 1"),
        (", B", ", B if header"),
    ];
    let of =
        |(from, to)| fingerprint(&checked(&source(&original.replacen(from, to, 1))).transducer);
    assert_eq!(HashSet::from(changes.map(of)).len(), changes.len());
}

#[test]
fn fields_stay_live_through_moves_and_no_longer() {
    let members = "key k; registers r, s; variables unused;
        state First { A => Second { r = curr; unused += [curr.z]; } B => {} }
        state Second { A if curr.n > r.n => Third { s = r; } else => {} }
        state Third { A => First { emit [s.x, s]; } B => {} }
        state _ { end => [] }";
    let transducer = checked(&source(members)).transducer;
    let show = |parts: &Parts| {
        let names = parts
            .fields
            .iter()
            .map(|&field| &*transducer.extensions.fields[field].name);
        names.chain(parts.whole.then_some("*")).collect::<String>()
    };
    let live = field_liveness(&transducer);
    let registers: Vec<Vec<_>> = live
        .registers
        .iter()
        .map(|state| state.iter().map(show).collect())
        .collect();
    assert_eq!(registers, [["", ""], ["nx*", ""], ["", "x*"]]);
    assert_eq!(
        live.curr.iter().map(show).collect::<Vec<_>>(),
        ["nkx*", "k"]
    );
}

#[test]
fn explain_says_what_grows() {
    let job = |name| {
        fs::read_to_string(format!("../tests/conformance/records/jobs/{name}.ssrt")).unwrap()
    };
    let capped = |reset| {
        source(&format!(
            "variables x; counters c; state S {{ A if c < 9 => {{ x += [curr]; c += 1; }} A else => {{}} B => {{ c = 0; {reset} }} end => [\"!\", x] }}"
        ))
    };
    for (source, phrase) in [
        (job("context-lines"), "Memory is bounded."),
        (job("drop-rolled-back"), "held can grow: `Other` in Inside"),
        (
            job("dedupe-with-expiry"),
            "bounded by the keys whose timers are running",
        ),
        (job("dedupe-three-fields"), "a key in Seen may stay"),
        (job("two-countries"), "while `last` holds something"),
        (job("two-countries"), "last is kept for `minute`, `country`"),
        (
            job("unpaid-in-ten-minutes"),
            "In Open, `after 11` leads to Idle",
        ),
        (
            job("cap-multiline"),
            "n: one machine word, set to 1, raised by 1",
        ),
        (capped("x = [];"), "Memory is bounded."),
        (capped(""), "x can grow"),
        (
            source(SALES),
            "last is kept for its whole value, `at`, `land`",
        ),
        (
            job("dedupe-three-fields"),
            "for each value of `time`, `host`, `msg`.",
        ),
    ] {
        let text = explain(&checked(&source));
        assert!(text.contains(phrase), "{phrase}:\n{text}");
    }
}
