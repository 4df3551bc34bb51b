//! Tries the alternatives of a pattern one by one, with the regex crate's simplest engine.

use std::collections::HashMap;
use std::ops::Range;

use regex_automata::nfa::thompson::{self, pikevm};
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input};

use crate::model::{CaptureId, IdVec, Pattern};

/// Ranges of the input.
pub struct Match {
    pub text: Range<usize>,
    /// Empty for one that took no part.
    pub captures: IdVec<CaptureId, Range<usize>>,
}

/// An engine for each expression that has been tried.
#[derive(Clone, Default)]
pub struct Engines(HashMap<String, (pikevm::PikeVM, pikevm::Cache)>);

impl Engines {
    /// The longest match of an alternative at `at` that is not empty, and the first among equals.
    pub fn longest(&mut self, pattern: &Pattern, input: &[u8], at: usize) -> Option<Match> {
        let mut longest: Option<Match> = None;
        for alternative in &pattern.alternatives {
            let (engine, cache) = self.of(&alternative.expression);
            let mut found = engine.create_captures();
            let search = Input::new(input).range(at..).anchored(Anchored::Yes);
            engine.search(cache, &search, &mut found);
            let end = found.get_match().map_or(at, |found| found.end());
            if end > longest.as_ref().map_or(at, |longest| longest.text.end) {
                let range = |name: &String| {
                    found
                        .get_group_by_name(name)
                        .map_or(at..at, |span| span.range())
                };
                longest = Some(Match {
                    text: at..end,
                    captures: pattern.captures.map(range),
                });
            }
        }
        longest
    }

    fn of(&mut self, expression: &str) -> &mut (pikevm::PikeVM, pikevm::Cache) {
        self.0.entry(expression.to_owned()).or_insert_with(|| {
            let engine = pikevm::PikeVM::builder()
                .syntax(
                    syntax::Config::new()
                        .unicode(false)
                        .utf8(false)
                        .multi_line(true),
                )
                .thompson(thompson::Config::new().utf8(false))
                .build(expression)
                .expect("the expression has been checked");
            let cache = engine.create_cache();
            (engine, cache)
        })
    }
}
