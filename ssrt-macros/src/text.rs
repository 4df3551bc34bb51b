//! The macro's input as source text, with the way back from offsets to tokens.

use std::ops::Range;

use proc_macro::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use ssrt_dsl::limits;

/// How many brackets stand around an arm: those of its transducer and its state.
const ARM_DEPTH: usize = 2;

#[derive(Default)]
pub struct Text {
    text: String,
    /// Where each token and each bracket starts, in order.
    spans: Vec<(usize, Span)>,
    /// Each token and visible group, in the order of their starts.
    trees: Vec<(Range<usize>, TokenTree)>,
    /// Whether the next token follows the last with no space.
    joined: bool,
    line: usize,
}

impl Text {
    pub fn of(input: TokenStream) -> Self {
        let mut text = Self::default();
        text.stream(input, 0);
        text
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The spans of the first and the last token in a range.
    pub fn ends(&self, range: &Range<usize>) -> (Span, Span) {
        let at = |offset| {
            let after = self.spans.partition_point(|&(start, _)| start <= offset);
            let found = self.spans.get(after.saturating_sub(1));
            found.map_or_else(Span::call_site, |&(_, span)| span)
        };
        (
            at(range.start),
            at(range.end.saturating_sub(1).max(range.start)),
        )
    }

    /// For a range inside one token, which rustc can only underline whole: its line of that token,
    /// and a line that marks it.
    pub fn excerpt(&self, range: &Range<usize>) -> Option<[String; 2]> {
        const CONTEXT: usize = 40;
        let after = self.trees.partition_point(|(at, _)| at.start < range.start);
        let (token, TokenTree::Literal(_)) = self.trees.get(after.checked_sub(1)?)? else {
            return None;
        };
        let rest = self
            .text
            .get(range.start..token.end)
            .filter(|_| range.end < token.end)?;
        let before = self.text[token.start..range.start].rsplit('\n').next()?;
        let before: Vec<_> = before.chars().rev().take(CONTEXT).collect();
        let rest = rest.lines().next().unwrap_or_default();
        let marked = rest[..range.len().min(rest.len())]
            .chars()
            .count()
            .clamp(1, CONTEXT);
        let line = before
            .iter()
            .rev()
            .copied()
            .chain(rest.chars().take(marked + CONTEXT));
        let line = line.map(|one| if one.is_control() { ' ' } else { one });
        Some([
            line.collect(),
            " ".repeat(before.len()) + &"^".repeat(marked),
        ])
    }

    /// The user's own tokens in a range, with their spans and hygiene.
    pub fn tokens(&self, range: &Range<usize>) -> TokenStream {
        let first = self.trees.partition_point(|(at, _)| at.start < range.start);
        let within = self.trees[first..].iter();
        let mut done = range.start;
        let mut tokens = Vec::new();
        for (at, tree) in within.take_while(|(at, _)| at.start < range.end) {
            if at.start >= done {
                tokens.push(tree.clone());
                done = at.end;
            }
        }
        tokens.into_iter().collect()
    }

    fn stream(&mut self, stream: TokenStream, depth: usize) {
        for tree in stream {
            let written = match &tree {
                TokenTree::Group(group) => {
                    self.group(group, depth);
                    continue;
                }
                TokenTree::Ident(ident) => ident.to_string().replace("$crate", "crate"),
                other => other.to_string(),
            };
            let start = self.write(&written, tree.span());
            if let TokenTree::Punct(punct) = &tree {
                self.joined = punct.spacing() == Spacing::Joint;
            }
            self.trees.push((start..self.text.len(), tree));
        }
    }

    fn group(&mut self, group: &Group, depth: usize) {
        let (open, close) = match group.delimiter() {
            Delimiter::Parenthesis => ("(", ")"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::Brace => ("{", "}"),
            // A guard passed as `$guard:expr` must stay one operand.
            Delimiter::None if has_connective(group) => ("(", ")"),
            // So must a computed byte. Only in words and blocks: in a pattern, `|` is not an operator.
            Delimiter::None if depth > ARM_DEPTH && is_arithmetic(group) => ("(", ")"),
            Delimiter::None => return self.stream(group.stream(), depth),
        };
        let start = self.write(open, group.span_open());
        let index = self.trees.len();
        self.trees.push((start..start, group.clone().into()));
        self.joined = open != "{";
        // One level too many is enough for the parser to report it.
        if depth < limits::BRACKET_DEPTH {
            self.stream(group.stream(), depth + 1);
        }
        self.joined = close != "}";
        self.write(close, group.span_close());
        self.trees[index].0.end = self.text.len();
    }

    /// Returns where it starts. Line breaks are kept: they decide where a missing token is reported.
    fn write(&mut self, token: &str, span: Span) -> usize {
        let line = span.line();
        if !self.joined {
            self.text.push(if line == self.line { ' ' } else { '\n' });
        }
        (self.joined, self.line) = (false, line);
        let start = self.text.len();
        self.spans.push((start, span));
        self.text.push_str(token);
        start
    }
}

/// Whether `&&` or `||` stands at its top level.
fn has_connective(group: &Group) -> bool {
    group.stream().into_iter().any(|tree| {
        matches!(tree, TokenTree::Punct(punct)
            if matches!(punct.as_char(), '&' | '|') && punct.spacing() == Spacing::Joint)
    })
}

/// Whether an operator on bytes stands at its top level, and no `=`, which a statement would have.
fn is_arithmetic(group: &Group) -> bool {
    let has = |signs: &str| {
        let mut trees = group.stream().into_iter();
        trees.any(|tree| matches!(tree, TokenTree::Punct(punct) if signs.contains(punct.as_char())))
    };
    has("*+-<>&^|") && !has("=")
}
