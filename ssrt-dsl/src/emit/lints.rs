//! The lints that see generated code although it is another crate's macro, and that it may break.
//!
//! An `allow` is an error under `forbid`, so an item has one only for what its own code may break.

use std::f64::consts::*;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::attributes::Attributes;

use crate::model::{
    AlphabetItem, Comparand, Comparison, Guard, Relation, Scalar, Sides, Test, Transducer,
    source_name,
};

/// Where generated code stands, which decides how many lints see it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Macro,
    /// In a file, inside a macro of the runtime. Some lints pass over a procedural macro alone.
    Wrapped,
    /// In a file that may be built without the runtime. Only alphabets stand so.
    Bare,
}

/// Lints, each with whether the code may break it.
pub(super) type Lints = Vec<(&'static str, bool)>;

/// Leaves out what the user forbids on the item itself, as they know more about their types.
pub(super) fn allow(lints: Lints, own: &Attributes) -> Option<TokenStream> {
    let is_forbidden = |lint: &str| own.forbids(lint.trim_start_matches("clippy::"));
    let lints = lints
        .into_iter()
        .filter(|&(lint, may_break)| may_break && !is_forbidden(lint));
    let lints: Vec<TokenStream> = lints
        .map(|(lint, _)| lint.parse().expect("a path"))
        .collect();
    (!lints.is_empty()).then(|| quote!(#[allow(#(#lints,)* reason = "it is generated")]))
}

pub(super) fn of_struct(visibility: &TokenStream, own: &Attributes) -> Lints {
    vec![("clippy::exhaustive_structs", is_exhaustive(visibility, own))]
}

pub(super) fn of_enum(
    item: &AlphabetItem,
    visibility: &TokenStream,
    own: &Attributes,
    form: Form,
) -> Lints {
    let is_sorted = item.alphabet.letters.iter().is_sorted();
    vec![
        ("clippy::exhaustive_enums", is_exhaustive(visibility, own)),
        (
            "clippy::arbitrary_source_item_ordering",
            form != Form::Wrapped && !is_sorted,
        ),
        (
            "clippy::allow_attributes",
            form == Form::Bare && (is_exhaustive(visibility, own) || !is_sorted),
        ),
    ]
}

pub(super) fn of_value_check(form: Form) -> Lints {
    ["clippy::absolute_paths", "clippy::allow_attributes"]
        .map(|lint| (lint, form == Form::Bare))
        .into()
}

fn is_exhaustive(visibility: &TokenStream, own: &Attributes) -> bool {
    visibility.to_string() == "pub" && !own.has("non_exhaustive")
}

pub(super) fn of_code(
    transducer: &Transducer,
    is_typed: bool,
    code: &TokenStream,
    form: Form,
) -> Lints {
    let in_file = form == Form::Wrapped;
    // Records keep their stores in slices, and all else in arrays, whose bounds Clippy knows.
    let has_slices = matches!(transducer.sides, Sides::Records { .. });
    let indices = indices(code.clone());
    let counts_positions = !has_slices || !transducer.extensions.callees.is_empty();

    let mut tests = Vec::new();
    transducer
        .guards()
        .filter(|_| is_typed)
        .for_each(|guard| add_tests(guard, &mut tests));
    let floats: Vec<_> = tests
        .iter()
        .filter_map(|test| float(comparison(test)?))
        .collect();
    let has_long_float = floats
        .iter()
        .any(|float| digits(float) > f32::DIGITS as usize);
    vec![
        (
            "clippy::approx_constant",
            floats.iter().any(|float| is_near_a_constant(float)),
        ),
        (
            "clippy::arithmetic_side_effects",
            in_file && counts_positions,
        ),
        (
            "clippy::float_cmp",
            tests.into_iter().any(may_equate_floats),
        ),
        ("clippy::excessive_precision", has_long_float),
        ("clippy::lossy_float_literal", has_long_float),
        ("clippy::impl_trait_in_params", true),
        (
            "clippy::indexing_slicing",
            in_file && indices.iter().any(|index| has_slices || index.is_none()),
        ),
        (
            "clippy::missing_asserts_for_indexing",
            has_slices && indices.iter().flatten().any(|&index| index > 0),
        ),
        ("clippy::missing_trait_methods", in_file),
        ("clippy::same_name_method", !is_typed),
    ]
}

/// Each index in `code`, with its value if it is a literal.
fn indices(code: TokenStream) -> Vec<Option<usize>> {
    let (mut found, mut follows_value) = (Vec::new(), false);
    for token in code {
        let was_value = follows_value;
        follows_value = match token {
            TokenTree::Group(group) => {
                let is_bracket = group.delimiter() == Delimiter::Bracket;
                if is_bracket && was_value {
                    found.push(group.stream().to_string().parse().ok());
                }
                found.extend(indices(group.stream()));
                is_bracket
            }
            TokenTree::Ident(name) => {
                let name = name.to_string();
                source_name(&name) == name
            }
            TokenTree::Punct(_) | TokenTree::Literal(_) => false,
        };
    }
    found
}

fn add_tests<'a>(guard: &'a Guard, tests: &mut Vec<&'a Guard>) {
    match guard {
        Guard::Not(inner) => add_tests(inner, tests),
        Guard::All(parts) | Guard::Any(parts) => {
            parts.iter().for_each(|part| add_tests(part, tests))
        }
        _ => tests.push(guard),
    }
}

fn comparison(test: &Guard) -> Option<&Comparison> {
    let Guard::Test(test) = test else {
        return None;
    };
    match &**test {
        Test::Compare(comparison) => Some(comparison),
        Test::Has(_) | Test::Search(_) => None,
    }
}

/// The size of the literal, if it is a float.
fn float(comparison: &Comparison) -> Option<String> {
    let Comparand::Literal(literal) = &comparison.right else {
        return None;
    };
    let is_float = matches!(
        literal.value,
        Scalar::Number {
            has_point: true,
            ..
        }
    );
    is_float.then(|| literal.value.to_string().replace('-', ""))
}

fn digits(float: &str) -> usize {
    float.replace('.', "").trim_start_matches('0').len()
}

fn is_near_a_constant(float: &str) -> bool {
    #[rustfmt::skip]
    const KNOWN: [f64; 19] = [
        E, FRAC_1_PI, FRAC_1_SQRT_2, FRAC_2_PI, FRAC_2_SQRT_PI, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4,
        FRAC_PI_6, FRAC_PI_8, LN_2, LN_10, LOG2_10, LOG2_E, LOG10_2, LOG10_E, PI, SQRT_2, TAU,
    ];
    let is_near = |value: f64| {
        KNOWN
            .iter()
            .any(|known| (value / known - 1.0).abs() < 0.005)
    };
    digits(float) > 2 && float.parse().is_ok_and(is_near)
}

/// The types of fields are out of sight, so only a literal can rule floats out.
fn may_equate_floats(test: &Guard) -> bool {
    matches!(test, Guard::Equal(_))
        || comparison(test).is_some_and(|test| {
            test.relation == Relation::Equal
                && (matches!(test.right, Comparand::Access(_)) || float(test).is_some())
        })
}
