//! Real jobs, with patterns and by hand.

use ssrt_theory::{
    Claim, Difference, Proof, Search, Ssrt, assert_accepts, assert_always, assert_never,
    assert_same_output,
};

use super::difference;
use crate::common::bytes;

fn job(name: &str) -> Ssrt {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../benches/crates/machines");
    Ssrt::read(format!("{folder}/{name}.ssrt")).unwrap()
}

fn by_hand(name: &str) -> Ssrt {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/proofs/machines");
    Ssrt::read(format!("{folder}/{name}.ssrt")).unwrap()
}

#[test]
fn escaping_and_redacting_let_nothing_through() {
    assert_never(job("html_escape"), "[<>]");
    assert_never(job("redact_ipv4"), r"\b\d{1,3}(\.\d{1,3}){3}\b");
    assert_accepts(job("redact_ipv4"));
}

#[test]
fn encoders_write_what_they_should() {
    let digit = "[A-Za-z0-9+/]";
    assert_always(
        job("base64_encode"),
        &format!("({digit}{{4}})*({digit}[AQgw]==|{digit}{{3}}=)?"),
    );
    assert_always(
        job("json_escape"),
        r#""([^"\\\x00-\x1f]|\\["\\bfnrt]|\\u[0-9a-f]{4})*""#,
    );
    assert_always(job("latin1_to_utf8"), "(?su).*");
}

#[test]
fn dropping_a_text_can_make_another() {
    let strip = bytes(r#"state S { "../" => {} else => { emit [curr]; } end => [] }"#);
    let Ok(Proof::Refuted(found)) = Search::new().prove(&strip, Claim::Never(r"\.\./"), None)
    else {
        panic!("the claim is false");
    };
    assert_eq!(
        (found.input.len(), found.output.unwrap()),
        (6, b"../".to_vec())
    );
}

#[test]
fn patterns_do_what_was_done_by_hand() {
    for name in [
        "crlf_to_lf",
        "json_minify",
        "percent_decode",
        "redact_ipv4",
        "fastq_to_fasta",
    ] {
        assert_same_output(job(name), by_hand(name));
    }
    let crlf = difference(&job("crlf_to_lf"), &by_hand("crlf_to_lf"), true);
    assert_eq!(crlf, Ok(Some(Difference::Origins)));
}

#[test]
fn a_slip_by_hand_is_found() {
    let source = include_str!("machines/redact_ipv4.ssrt").replace("digits < 3", "digits < 4");
    let found = difference(&job("redact_ipv4"), &Ssrt::parse(&source).unwrap(), false);
    assert_eq!(found, Ok(Some(Difference::Symbols)));
}
