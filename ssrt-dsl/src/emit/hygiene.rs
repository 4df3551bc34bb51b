//! Keeps generated code building beside a user's names, and the items that it declares in use.

use std::collections::BTreeSet;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use crate::model::source_name;

/// Bound by the functions that the runtime's macros give each transducer.
const PARAMETERS: [&str; 3] = ["input", "reader", "writer"];

/// Reserved in a source, but not in Rust.
const OWN_KEYWORDS: [&str; 3] = ["bytes", "curr", "end"];

/// Every name that `code` may bind as a variable, and a few more that do no harm.
pub(super) fn locals(code: &TokenStream) -> Vec<Ident> {
    let mut names = BTreeSet::from(PARAMETERS.map(str::to_owned));
    let mut pending = vec![code.clone()];
    while let Some(stream) = pending.pop() {
        let tokens: Vec<_> = stream.into_iter().collect();
        for (at, token) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..at], &tokens[at + 1..]);
            match token {
                TokenTree::Ident(name) if may_be_binding(before, after) => {
                    names.insert(name.to_string());
                }
                TokenTree::Group(group) if !before.last().is_some_and(|t| is_mark(t, '#')) => {
                    pending.push(group.stream());
                }
                _ => {}
            }
        }
    }
    let variables = names.iter().filter(|name| is_variable_name(name));
    variables
        .map(|name| Ident::new(name, Span::call_site()))
        .collect()
}

/// Whether an identifier between these tokens is not a member, a callee or part of a path.
fn may_be_binding(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let is_path_separator = |a, b| is_mark(a, ':') && is_mark(b, ':');
    match (before, after) {
        ([.., a, b], _) if is_path_separator(a, b) => false,
        (_, [a, b, ..]) if is_path_separator(a, b) => false,
        ([.., TokenTree::Ident(keyword)], _) if keyword == "fn" => false,
        ([.., dot], _) if is_mark(dot, '.') => false,
        (_, [TokenTree::Group(group), ..]) => group.delimiter() != Delimiter::Parenthesis,
        (_, [bang, ..]) => !is_mark(bang, '!'),
        (_, []) => true,
    }
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn is_variable_name(name: &str) -> bool {
    let is_keyword = matches!(name, "_" | "crate" | "self" | "super")
        || (source_name(name) != name && !OWN_KEYWORDS.contains(&name));
    !is_keyword && !name.starts_with(char::is_uppercase) && !name.starts_with("r#")
}

/// An item that makes the types and values in `statements` count as used.
pub(super) fn mark_used(statements: &TokenStream) -> TokenStream {
    quote!(#[used] static SSRT_USED: () = { #statements };)
}
