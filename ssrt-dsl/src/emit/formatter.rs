//! Lays tokens out as text.
//!
//! Formatting needs a syntax tree, which takes several times the time and memory of the tokens.
//! So code that is too long for anyone to read is only broken into lines.

use std::fmt::Write;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

use crate::limits::{Budget, Exhausted};

/// Some 5 MB of code.
const MOST_FORMATTED: usize = 1_000_000;
const WIDTH: usize = 100;

/// Has the tokens that may still be formatted.
pub(super) struct Formatter(Budget);

impl Formatter {
    pub fn new() -> Self {
        Self(Budget::new(MOST_FORMATTED))
    }

    /// By `format`, while the budget lasts.
    pub fn write(&mut self, items: TokenStream, format: fn(TokenStream) -> String) -> String {
        if count(items.clone(), &mut self.0).is_ok() {
            return format(items);
        }
        let mut lines = Lines::default();
        lines.write(items);
        lines.text + "\n"
    }
}

pub(super) fn formatted(items: TokenStream) -> String {
    prettyplease::unparse(&syn::parse2(items).expect("generated code is Rust"))
}

fn count(tokens: TokenStream, budget: &mut Budget) -> Result<(), Exhausted> {
    tokens.into_iter().try_for_each(|token| match token {
        TokenTree::Group(group) => budget.spend(2).and_then(|()| count(group.stream(), budget)),
        _ => budget.spend(1),
    })
}

#[derive(Default)]
struct Lines {
    text: String,
    line_start: usize,
}

impl Lines {
    fn write(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => {
                    let (delimiter, inside) = (group.delimiter(), group.stream());
                    // The tokens inside are then moved, not copied, and are freed as they go.
                    drop(group);
                    let (open, close) = match delimiter {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::None => ("", ""),
                    };
                    self.text += open;
                    self.write(inside);
                    self.text += close;
                }
                TokenTree::Punct(mark) if mark.spacing() == Spacing::Joint => {
                    self.text.push(mark.as_char());
                    continue;
                }
                token => drop(write!(self.text, "{token}")),
            }
            if self.text.len() - self.line_start < WIDTH {
                self.text.push(' ');
            } else {
                self.text.push('\n');
                self.line_start = self.text.len();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::analyze;

    #[test]
    fn code_past_the_budget_has_the_same_tokens() {
        let program = analyze(crate::built_in::SOURCE).program;
        let tokens = crate::emit::emit(&program, &|fragment| fragment.text.parse().unwrap());
        let plain = Formatter(Budget::new(10)).write(tokens.clone(), formatted);
        let pretty = Formatter::new().write(tokens, formatted);
        assert_ne!(plain, pretty);
        assert_eq!(formatted(plain.parse().unwrap()), pretty);
    }
}
