//! The `ssrt!` macro. Use it through the `ssrt` crate, which documents it.

mod messages;
mod text;

use proc_macro::TokenStream;
use ssrt_dsl::{compile, emit};

/// Compiles alphabets and transducers to Rust items: an enum for each alphabet, and a unit struct
/// for each transducer. Constants have no Rust counterpart.
///
/// A fault is an error at its own token, and all of a source's faults are reported at once.
#[proc_macro]
pub fn ssrt(input: TokenStream) -> TokenStream {
    let text = text::Text::of(input);
    let analysis = compile::analyze(text.as_str());
    let diagnostics = analysis.diagnostics.iter();
    let mut output: proc_macro2::TokenStream = diagnostics
        .map(|one| messages::tokens(one, &text))
        .collect();
    output.extend(emit::emit(&analysis.program, &|fragment| {
        text.tokens(&fragment.span).into()
    }));
    output.into()
}
