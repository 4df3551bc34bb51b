//! Whatever the source, the answer is code that rustc takes, or a diagnostic.

use std::collections::BTreeSet;
use std::panic::catch_unwind;

use ssrt_dsl::compile::{analyze, expand};
use ssrt_dsl::render::{self, Style};
use ssrt_dsl::source::Source;
use ssrt_test_support::mutants::Mutator;

/// Compiling this is the test. Only the style of the mutants' names may be faulted.
#[allow(nonstandard_style, clippy::all)]
mod accepted {
    include!(concat!(env!("OUT_DIR"), "/mutants.rs"));
}

/// Likewise: each machine beside unit variants named after every word in its own code.
#[allow(nonstandard_style, unused_imports, clippy::all)]
mod crowded {
    include!(concat!(env!("OUT_DIR"), "/crowded.rs"));
}

mod extremes {
    include!(concat!(env!("OUT_DIR"), "/extremes.rs"));
}

#[test]
fn every_mutant_gets_code_or_a_helpful_error() {
    let count =
        std::env::var("SSRT_MUTANTS").map_or(600, |count| 10 * count.parse::<usize>().unwrap());
    let mut mutator = Mutator::new(1);
    let mut answers = BTreeSet::new();
    for _ in 0..count {
        let text = mutator.mutant();
        let answer = catch_unwind(|| answer(&text));
        answers.insert(answer.unwrap_or_else(|_| panic!("on this source:\n{text}")));
    }
    let expected = ["code", "copy", "name", "overlap", "syntax", "unset"];
    assert_eq!(answers, BTreeSet::from(expected));
}

/// The kind of the first error, if there is one.
fn answer(text: &str) -> &'static str {
    let source = Source::from_bytes("mutant.ssrt", text).unwrap();
    let analysis = analyze(&source.text);
    expand(&analysis.program);
    for diagnostic in &analysis.diagnostics {
        let shown = render::diagnostic(&source, diagnostic, Style::Plain);
        assert!(
            shown.contains("mutant.ssrt:") && shown.contains("help: "),
            "{shown}"
        );
        // Rules of the grammar have `_` in their names, and a user's words stand in quotes.
        let prose: String = diagnostic.message.split('`').step_by(2).collect();
        assert!(!prose.contains('_') || text.contains('`'), "{shown}");
    }
    let error = analysis.diagnostics.iter().find(|one| one.is_error());
    error.map_or("code", |error| error.kind.name())
}

#[test]
fn sources_at_the_limits_compile_and_run() {
    use extremes::{Deepest, Wide, Widest};
    let input = [
        (Wide::L299, 1),
        (Wide::L70, 2),
        (Wide::L0, 1),
        (Wide::L70, 1),
    ];
    assert_eq!(Widest::run(input).unwrap(), [input[0], input[1], input[3]]);
    assert_eq!(
        Deepest::run(b"a").unwrap(),
        ("a-".repeat(2047) + "a").as_bytes()
    );
}

/// Whether such an attribute means anything is for rustc to say.
#[test]
fn odd_attributes_and_paths_get_code_or_an_error() {
    let heads = r##"#[a = 1e] · #[a = 0x] · #[a = 0b2] · #[a = 1_u99] · #[a = b] · #[a = b!{}] · #[a = self::b]
        · #[a = '\q'] · #[a = true] · #[self] · #[::a::r#b[c]] · #[a{$ ~ 'b}] · #[a(\)] · #[a(r#self)]
        · #[doc = 5] · #[doc = "*/\r"] · #[doc] · #[derive] · #[derive = "a"] · #[derive(,)] · #[cfg] · #[allow]
        · #[ssrt] · #[ssrt()] · #[ssrt::a] · #[ssrt(crate = Self)] · #[ssrt(crate = super::super::a)] · #[]
        · #![a] · /** a */ · /***/ · pub(in ::a) · pub(in Self) · pub(self) · pub() · pub pub"##;
    let answers: BTreeSet<_> = heads
        .split('·')
        .flat_map(|head| {
            [
                format!("{head} alphabet L {{ A }}"),
                format!("{head} alphabet L = self::B {{ {head} A }}"),
                format!("alphabet L {{ {head} A }}"),
                format!("{head} transducer T: bytes -> bytes {{ state S {{}} }}"),
            ]
        })
        .map(|text| catch_unwind(|| answer(&text)).unwrap_or_else(|_| panic!("on {text}")))
        .collect();
    assert_eq!(answers, BTreeSet::from(["code", "syntax"]));
}
