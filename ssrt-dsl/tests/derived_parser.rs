//! The committed parser beside one that `pest_derive` makes of the grammar.

extern crate alloc;

use std::fs;
use std::ops::Range;
use std::path::Path;

use pest::error::InputLocation;
use pest::{Parser, RuleType};
use ssrt_test_support::mutants::Mutator;
use ssrt_test_support::random_records::{self, Form};

#[allow(dead_code, reason = "pest generates more than is used")]
mod committed {
    pub struct Grammar;
    include!("../src/syntax/generated.rs");
}

mod derived {
    #[derive(pest_derive::Parser)]
    #[grammar = "syntax/grammar.pest"]
    pub struct Grammar;
}

/// Each rule that matched and its place, or where the parser gave up.
fn parse<P: Parser<R>, R: RuleType>(
    rule: R,
    source: &str,
) -> Result<Vec<(String, Range<usize>)>, InputLocation> {
    let pairs = P::parse(rule, source).map_err(|error| error.location)?;
    let matched = pairs.flatten().map(|pair| {
        let span = pair.as_span();
        (format!("{:?}", pair.as_rule()), span.start()..span.end())
    });
    Ok(matched.collect())
}

/// Adds each `.ssrt` file at or under `path`, and each `ssrt` block of a Markdown page.
fn collect_sources(path: &Path, sources: &mut Vec<String>) {
    let text = || String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
    let name = path.file_name().unwrap().to_string_lossy();
    if path.is_dir() && name != "target" {
        for entry in fs::read_dir(path).unwrap() {
            collect_sources(&entry.unwrap().path(), sources);
        }
    } else if name.ends_with(".ssrt") {
        sources.push(text());
    } else if name.ends_with(".md") {
        let page = text();
        let blocks = page.split("```ssrt").skip(1).filter_map(|rest| {
            let (_, rest) = rest.split_once('\n')?;
            Some(rest.split_once("```")?.0.to_owned())
        });
        sources.extend(blocks);
    }
}

#[test]
fn the_committed_parser_agrees_with_a_derived_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut sources = Vec::new();
    for folder in [
        "benches",
        "docs",
        "examples",
        "machines",
        "ssrt-dsl",
        "ssrt-theory",
        "tests",
    ] {
        collect_sources(&root.join(folder), &mut sources);
    }
    assert!(sources.len() > 400, "only {} sources", sources.len());
    let mut mutator = Mutator::new(3);
    sources.extend((0..100).map(|_| mutator.mutant()));
    sources.extend((0..20).map(|seed| random_records::source(seed, Form::Rust)));
    for source in &sources {
        for (ours, theirs) in [
            (committed::Rule::file, derived::Rule::file),
            (committed::Rule::outline, derived::Rule::outline),
        ] {
            assert_eq!(
                parse::<committed::Grammar, _>(ours, source),
                parse::<derived::Grammar, _>(theirs, source),
                "{source}"
            );
        }
    }
}
