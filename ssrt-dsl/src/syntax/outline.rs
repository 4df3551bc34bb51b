//! A first look at brackets, strings and comments, which keeps the parser's recursion bounded.

use std::cmp::Ordering;

use pest::Parser as _;

use super::{Grammar, Rule};
use crate::diagnostic::{Diagnostic, Kind};
use crate::limits;

pub struct Outline {
    pub unmatched_brace: Option<UnmatchedBrace>,
}

pub enum UnmatchedBrace {
    /// The `{` that most likely lacks its `}`.
    Open(usize),
    /// The `}` that most likely closes a block too early.
    Close(Option<usize>),
}

pub fn measure(source: &str) -> Result<Outline, Box<Diagnostic>> {
    let pairs = Grammar::parse(Rule::outline, source).into_iter().flatten();
    let mut open: Vec<(usize, &str)> = Vec::new();
    let mut braces = Vec::new();
    let mut stray = false;
    for pair in pairs.flat_map(pest::iterators::Pair::into_inner) {
        let at = pair.as_span().start();
        match (pair.as_rule(), pair.as_str(), open.last()) {
            (Rule::unterminated, text, _) => return Err(unterminated(at, text).into()),
            (Rule::bracket, "(" | "[" | "{", _) if open.len() == limits::BRACKET_DEPTH => {
                return Err(too_deep(at).into());
            }
            (Rule::bracket, text @ ("(" | "[" | "{"), _) => open.push((at, text)),
            (Rule::bracket, ")", Some((_, "("))) | (Rule::bracket, "]", Some((_, "["))) => {
                open.pop();
            }
            (Rule::bracket, "}", _) => match open.iter().rposition(|&(_, text)| text == "{") {
                Some(index) => {
                    braces.push((open[index].0, at));
                    open.truncate(index);
                }
                None => stray = true,
            },
            _ => {}
        }
    }
    let unclosed = open.iter().rfind(|&&(_, text)| text == "{");
    let unmatched_brace = match unclosed {
        Some(&(at, _)) => {
            let pair = misaligned(source, &braces, Ordering::Less);
            Some(UnmatchedBrace::Open(pair.map_or(at, |(open, _)| open)))
        }
        None if stray => {
            let pair = misaligned(source, &braces, Ordering::Greater);
            Some(UnmatchedBrace::Close(pair.map(|(_, close)| close)))
        }
        None => None,
    };
    Ok(Outline { unmatched_brace })
}

/// The first pair of braces whose `}` is indented less, or more, than its `{`.
fn misaligned(source: &str, braces: &[(usize, usize)], how: Ordering) -> Option<(usize, usize)> {
    let mut start = 0;
    let mut lines = Vec::new();
    for line in source.split_inclusive('\n') {
        lines.push((start, line.len() - line.trim_start().len()));
        start += line.len();
    }
    let indent = |at| lines[lines.partition_point(|&(start, _)| start <= at) - 1].1;
    let mut braces = braces.iter().copied();
    braces.find(|&(open, close)| indent(close).cmp(&indent(open)) == how)
}

impl UnmatchedBrace {
    pub fn add_to(&self, diagnostic: &mut Diagnostic) {
        let with = diagnostic.clone();
        *diagnostic = match *self {
            Self::Open(at) if at < with.span.start => with
                .related(&(at..at + 1), "this `{` seems to have no `}`")
                .help("add the missing `}`"),
            Self::Open(_) => with.note("the source also has more `{` than `}`"),
            Self::Close(Some(at)) if at < with.span.start => with
                .related(&(at..at + 1), "this `}` seems to be one too many")
                .help("remove the extra `}`"),
            Self::Close(_) => with.note("the source has more `}` than `{`"),
        };
    }
}

fn unterminated(at: usize, text: &str) -> Diagnostic {
    let (what, closer, width) = match text.find('"').filter(|_| !text.starts_with("/*")) {
        Some(quote) => {
            let hashes = text[..quote].trim_start_matches(['b', 'r']);
            ("string", format!("\"{hashes}"), quote + 1)
        }
        None => ("comment", "*/".to_owned(), 2),
    };
    let message = format!("this {what} never ends");
    Diagnostic::new(Kind::Syntax, &(at..at + width), message)
        .help(format!("close it with `{closer}`"))
}

fn too_deep(at: usize) -> Diagnostic {
    let (guards, brackets) = (limits::GUARD_DEPTH, limits::BRACKET_DEPTH);
    let message = format!(
        "this is past the nesting limit: {guards} levels in a guard, {brackets} of brackets in all"
    );
    Diagnostic::new(Kind::Limit, &(at..at + 1), message)
        .help("remove needless parentheses: `a && b && c` needs none")
}
