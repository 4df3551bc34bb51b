//! Keeps generated code building beside a user's names and under a user's lints.
//!
//! Generated code stands in the user's module and may not `allow` a lint of rustc's, as that is an
//! error under `forbid`. So it is written to fire none.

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

/// Clippy's lints about the transducer's own names, arms and guards.
pub(super) fn allow_style() -> TokenStream {
    quote! {
           #[allow(
               clippy::assigning_clones,
               clippy::collapsible_else_if,
               clippy::collapsible_if,
    clippy::collapsible_match,
               clippy::enum_variant_names,
               clippy::inline_always,
               clippy::let_and_return,
               clippy::manual_range_patterns,
               clippy::match_like_matches_macro,
               clippy::match_same_arms,
               clippy::match_single_binding,
               clippy::match_wildcard_for_single_variants,
               clippy::needless_bitwise_bool,
               clippy::needless_continue,
               clippy::never_loop,
               clippy::nonminimal_bool,
               clippy::overly_complex_bool_expr,
               clippy::range_plus_one,
               clippy::similar_names,
               clippy::single_match,
               clippy::single_match_else,
               clippy::too_many_lines,
               clippy::upper_case_acronyms,
               reason = "these are about the transducer's own names, arms and guards"
           )]
       }
}

/// Clippy's lints about the tests and the type of a `for` alphabet.
pub(super) fn allow_comparisons() -> TokenStream {
    quote! {
        #[allow(
            clippy::absurd_extreme_comparisons,
            clippy::approx_constant,
            clippy::bool_comparison,
            clippy::clone_on_copy,
            clippy::comparison_to_empty,
            clippy::double_comparisons,
            clippy::elidable_lifetime_names,
            clippy::eq_op,
            clippy::excessive_precision,
            clippy::float_cmp,
            clippy::impossible_comparisons,
            clippy::manual_range_contains,
            clippy::neg_cmp_op_on_partial_ord,
            clippy::redundant_comparisons,
            clippy::trivially_copy_pass_by_ref,
            clippy::unreadable_literal,
            reason = "these are about the transducer's own tests and values"
        )]
    }
}
