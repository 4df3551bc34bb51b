//! Diagnostics as tokens that make rustc show them.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use ssrt_dsl::diagnostic::Diagnostic;

use crate::text::Text;

pub fn tokens(diagnostic: &Diagnostic, text: &Text) -> TokenStream {
    let (first, last) = text.ends(&diagnostic.span);
    let (first, last) = (Span::from(first), Span::from(last));
    let message = message(diagnostic, text);
    if diagnostic.is_error() {
        // rustc underlines from the call's first token to its last.
        let name = quote_spanned!(first=> ::core::compile_error!);
        let arguments = quote_spanned!(last=> { #message });
        return quote!(#name #arguments);
    }
    // On stable Rust a macro can warn only by using something deprecated. Setting the levels here
    // keeps a user's `deny(warnings)` from turning that into an error.
    let usage = quote_spanned!(first=> SSRT);
    quote! {
        #[warn(warnings, deprecated)]
        const _: () = {
            #[deprecated(note = #message)]
            const SSRT: () = ();
            #usage
        };
    }
}

fn message(diagnostic: &Diagnostic, text: &Text) -> String {
    let (severity, kind) = (diagnostic.severity(), diagnostic.kind.name());
    let mut lines = vec![format!("{severity}[{kind}]: {}", diagnostic.message)];
    let excerpt = text.excerpt(&diagnostic.span).into_iter().flatten();
    lines.extend(excerpt.map(|line| format!("    {line}")));
    for label in &diagnostic.related {
        let (span, _) = text.ends(&label.span);
        let (line, column) = (span.line(), span.column());
        lines.push(format!("note: at {line}:{column}: {}", label.text));
    }
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    lines.join("\n")
}
