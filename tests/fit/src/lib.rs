//! Runs the Rust in the manual's pages on the language and the compiler.

#![cfg(doctest)]

#[doc = include_str!("../../../docs/language.md")]
struct Language;

#[doc = include_str!("../../../docs/patterns.md")]
struct Patterns;

#[doc = include_str!("../../../docs/build-scripts.md")]
struct BuildScripts;

#[doc = include_str!("../../../ssrt-dsl/README.md")]
struct CompilerReadme;

/// An enum with a variant that its alphabet does not list is refused, even where `_` would fit it.
///
/// ```compile_fail,E0004
/// #[derive(Clone, Copy)]
/// enum Kind { A, B }
/// ssrt::ssrt! {
///     alphabet Letter = Kind { A }
///     transducer T: Letter -> Letter { state S { _ => {} end => [] } }
/// }
/// ```
struct UnlistedVariant;
