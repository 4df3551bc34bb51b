//! Claims about random sources, beside the interpreter and the regex crate's engine.

use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::util::syntax;
use ssrt_dsl::interpret::run_bytes;
use ssrt_theory::{Claim, Error, Proof, Search, assert_accepts, assert_never, given};

use super::{Answers, parse};
use crate::common::{bytes, data, seeds};
use ssrt_test_support::random_patterns::{Features, Source, expression, inputs};

fn matcher(expression: &str) -> impl Fn(&[u8]) -> bool + use<> {
    let engine = PikeVM::builder()
        .syntax(
            syntax::Config::new()
                .unicode(false)
                .utf8(false)
                .multi_line(true),
        )
        .thompson(thompson::Config::new().utf8(false))
        .build(expression)
        .unwrap();
    move |text| engine.is_match(&mut engine.create_cache(), text)
}

#[test]
fn claims_agree_with_brute_force() {
    let mut answers = Answers::default();
    for seed in seeds(12) {
        let features = [
            Features::Usual,
            Features::Rare,
            Features::Usual,
            Features::Counting,
        ];
        let machine = parse(&Source::new(seed, features[seed as usize % 4]).text());
        let (never, inside) = (
            expression(seed),
            format!("(?:{}|[^<])*", expression(seed + 1)),
        );
        let limit = [None, Some("[ab,]*"), Some(r"(?s).{0,3}")][seed as usize / 2 % 3];
        let is_given = matcher(&format!(r"\A(?:{})\z", limit.unwrap_or("(?s:.)*")));
        let (holds_match, is_match) = (matcher(&never), matcher(&format!(r"\A{inside}\z")));
        let run = |input: &[u8]| {
            let output = run_bytes(machine.model(), input).ok()?;
            Some(Vec::from_iter(output.into_iter().map(|written| written.0)))
        };
        let runs = inputs(seed, 30).into_iter().filter(|input| is_given(input));
        let runs = Vec::from_iter(runs.map(|input| run(&input)));
        for claim in [Claim::Never(&never), Claim::Always(&inside), Claim::Accepts] {
            let breaks = |output: &Option<Vec<u8>>| match claim {
                Claim::Never(_) => output.as_deref().is_some_and(&holds_match),
                Claim::Always(_) => output.as_deref().is_some_and(|output| !is_match(output)),
                _ => output.is_none(),
            };
            let context = || format!("{claim:?} given {limit:?}\n{machine}");
            let answer = Search::new()
                .prove(&machine, claim, limit)
                .map(|proof| match proof {
                    Proof::Refuted(found) => Some(found),
                    Proof::Proved | Proof::Vacuous => None,
                });
            if answers.count(&answer, context) {
                assert!(!runs.iter().any(breaks), "{}", context());
            } else if let Ok(Some(found)) = answer {
                assert!(
                    is_given(&found.input) && breaks(&run(&found.input)),
                    "{}",
                    context()
                );
            }
        }
    }
    answers.assert_mostly_known();
}

const COPY: &str = "state S { _ => { emit [curr]; } end => [] }";

#[test]
fn a_claim_on_no_input_is_vacuous() {
    let digits = bytes("state S { '0'..='9' => { emit [curr]; } end => [] }");
    let prove = |given| Search::new().prove(&digits, Claim::Never("x"), Some(given));
    assert_eq!(prove("[a-z]+"), Ok(Proof::Vacuous));
    assert_eq!(prove("[a-z]*"), Ok(Proof::Proved));
}

#[test]
fn expressions_are_as_in_patterns() {
    let source =
        format!("const TAG = regex(\"<[a-z]+>\"); transducer T: bytes -> bytes {{ {COPY} }}");
    given("[^>]*").assert_never(&source, "(?&TAG)");
    given(r"(?u)\pL*").assert_never(&source, r##"\xff|"#"##);
    for (faulty, cause) in [("(?&TAGS)", "TAG"), ("a(?=b)", "look"), ("[a", "class")] {
        match Search::new().prove(&parse(&source), Claim::Never(faulty), None) {
            Err(Error::Expression(text)) => assert!(text.contains(cause), "{text}"),
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn an_empty_match_counts() {
    let never =
        |expression| Search::new().prove(&bytes(COPY), Claim::Never(expression), Some("a+"));
    assert!(matches!(never(r"\b"), Ok(Proof::Refuted(_))));
    assert_eq!(never("^$"), Ok(Proof::Proved));
}

#[test]
fn a_counter_is_some_digits() {
    let count = bytes("counters n; state S { _ => { n += 1; } end => [n] }");
    assert_never(&count, "[^0-9]|^0.");
    let Ok(Proof::Refuted(found)) = Search::new().prove(&count, Claim::Never("42"), None) else {
        panic!("42 bytes give 42");
    };
    assert_eq!(found.output.unwrap(), b"42");
}

#[test]
#[should_panic = "the claim is refuted: \"a\" is rejected"]
fn an_assertion_shows_the_input() {
    assert_accepts(bytes("state S { '0'..='9' => {} end => [] }"));
}

#[test]
fn an_alphabet_is_refused() {
    let proof = Search::new().prove(&data("state S { end => [] }"), Claim::Accepts, None);
    assert!(matches!(proof, Err(Error::Unsupported { .. })));
}
