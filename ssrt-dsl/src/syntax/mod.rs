//! Text to a syntax tree.
//!
//! Afterwards each piece of the source is either in the tree, with valid names and literals, or
//! has been reported and has left a mark there, so that later passes do not blame its absence.

mod alphabets;
mod amounts;
mod arms;
mod attributes;
mod expected;
mod expressions;
mod failure;
mod guards;
mod hints;
mod items;
mod outline;
mod record_hints;
mod rust_hints;
mod string_places;
mod text_hints;
mod tokens;
pub mod tree;

use pest::Parser as _;

use crate::diagnostic::{Diagnostic, Kind, Report, Span};
use crate::limits;
pub use expressions::too_many_operations;
use failure::Input;
use grammar::{Grammar, Rule};
pub use rust_hints::NO_CONDITIONS;
pub use string_places::StringPlaces;
#[cfg(feature = "build")]
pub use tokens::inert_tokens;
pub use tokens::is_name;

#[allow(dead_code, reason = "pest generates more than is used")]
mod grammar {
    pub struct Grammar;
    include!("generated.rs");
}

type Pair<'s> = pest::iterators::Pair<'s, Rule>;

pub fn parse<'s>(source: &'s str, report: &mut Report) -> tree::File<'s> {
    let outline = match check_size(source).and_then(|()| outline::measure(source)) {
        Ok(outline) => outline,
        Err(diagnostic) => {
            report.push(*diagnostic);
            return tree::File::default();
        }
    };
    let mut reader = Reader {
        source,
        report,
        reserved: Vec::new(),
        input: Input::Bytes,
    };
    let file = match Grammar::parse(Rule::file, source) {
        Ok(pairs) => reader.file(pairs),
        Err(_) => {
            reader
                .report
                .push(expected::explain(source, 0, Rule::file, Input::Bytes));
            tree::File::default()
        }
    };
    if let Some(brace) = outline.unmatched_brace {
        // Past a stray brace everything is read at the wrong level, so only the first fault is real.
        if let Some(first) = report.keep_only_first() {
            brace.add_to(first);
        }
        return tree::File::default();
    }
    file
}

fn check_size(source: &str) -> Result<(), Box<Diagnostic>> {
    if source.len() <= limits::SOURCE_BYTES {
        return Ok(());
    }
    let most = limits::SOURCE_BYTES >> 20;
    let message = format!("this source is past the source size limit of {most} MiB");
    let diagnostic = Diagnostic::new(Kind::Limit, &(0..0), message);
    Err(diagnostic.help("split it into several sources").into())
}

/// Turns pest's pairs into the tree.
struct Reader<'s, 'r> {
    source: &'s str,
    report: &'r mut Report,
    /// The reserved words already reported as names.
    reserved: Vec<&'s str>,
    /// That of the item being read.
    input: Input,
}

impl Reader<'_, '_> {
    fn error(&mut self, span: &Span, message: impl Into<String>, help: impl Into<String>) {
        let diagnostic = Diagnostic::new(Kind::Syntax, span, message);
        self.report.push(diagnostic.help(help));
    }

    /// Reports why the text of a `broken_*` pair is not the `wanted` rule.
    fn broken(&mut self, pair: &Pair<'_>, wanted: Rule) {
        let (source, span, input) = (self.source, span(pair), self.input);
        let explain = || expected::explain(source, span.start, wanted, input);
        self.report.push_with(Kind::Syntax, &span, explain);
    }

    fn unclosed(&mut self) {
        let end = self.source.trim_end().len();
        let message = "expected `}`, found the end of the source";
        self.error(&(end..end), message, "add the `}`");
    }
}

/// Without the space and comments that pest takes in while it looks for an optional part.
fn span(pair: &Pair<'_>) -> Span {
    let start = pair.as_span().start();
    match pair.clone().into_inner().next_back() {
        Some(last) => start..span(&last).end,
        None => start..pair.as_span().end(),
    }
}

/// The children that one rule matched.
fn children<'s>(pair: Pair<'s>, rule: Rule) -> impl Iterator<Item = Pair<'s>> {
    let all = pair.into_inner();
    all.filter(move |child| child.as_rule() == rule)
}

/// A child that the grammar guarantees.
fn child<'s>(pair: &Pair<'s>, rule: Rule) -> Pair<'s> {
    let first = children(pair.clone(), rule).next();
    first.expect("the grammar requires it")
}
