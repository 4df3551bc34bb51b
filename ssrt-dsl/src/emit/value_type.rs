//! The Rust type that an alphabet is `for`.

use proc_macro2::{Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

use super::names::located_at;

/// The type as the user wrote it. It is generic over every lifetime in it but `'static`.
pub(super) struct ValueType(pub TokenStream);

/// How the code of a transducer names the type of its values.
#[derive(Clone)]
pub(super) struct Values {
    /// The lifetimes to declare, each followed by a comma.
    pub lifetimes: TokenStream,
    /// The alias, with those lifetimes.
    pub name: TokenStream,
}

impl ValueType {
    /// A statement that is an error at this type unless it is `Clone`.
    pub fn must_be_clone(&self) -> TokenStream {
        let this = self.for_ever();
        quote!(let _ = <#this as ::core::clone::Clone>::clone;)
    }

    /// A statement that is an error at the `other` type unless it is this one, lifetimes aside.
    pub fn must_be(&self, other: &Self) -> TokenStream {
        let span = located_at(&other.0);
        let (this, other) = (self.for_ever(), other.for_ever());
        let marker = quote_spanned!(span=> ::core::marker::PhantomData::<#other>);
        quote!(let _: ::core::marker::PhantomData<#this> = #marker;)
    }

    /// Items that warn of each name like the `P` of `Message<P>`, unless the module has such a type.
    ///
    /// Nothing can replace rustc's own error for an unknown type, so this stands beside it.
    pub fn parameter_hints(&self) -> TokenStream {
        let hints = parameter_names(&self.0, false).into_iter().map(|name| {
            let note = format!(
                "`{name}` is no type of this module, and an alphabet has no type parameters\n\
                 help: write a type in its place; for several, write the source in a `macro_rules!`"
            );
            let stand_in = Ident::new(&name.to_string(), Span::call_site());
            let name = Ident::new(&name.to_string(), Span::call_site().located_at(name.span()));
            quote! {
                #[warn(warnings)]
                const _: () = {
                    #[deprecated(note = #note)]
                    type #stand_in = ();
                    {
                        use self::*;
                        let _: ::core::marker::PhantomData<#name>;
                    }
                };
            }
        });
        hints.collect()
    }

    /// The type with `'static` for each lifetime.
    fn for_ever(&self) -> TokenStream {
        with_lifetimes(self.0.clone(), &mut |_| "static".to_owned())
    }

    /// The declaration of `alias` for this type, and how to use that.
    pub fn aliased(&self, alias: &Ident) -> (TokenStream, Values) {
        let mut written: Vec<Option<String>> = Vec::new();
        let definition = with_lifetimes(self.0.clone(), &mut |name| {
            let known = written
                .iter()
                .position(|other| name.is_some() && *other == name);
            lifetime_name(known.unwrap_or_else(|| {
                written.push(name);
                written.len() - 1
            }))
        });
        let lifetimes = (0..written.len()).map(|index| lifetime(&lifetime_name(index)));
        let lifetimes = quote!(#(#lifetimes,)*);
        let name = match written.is_empty() {
            true => alias.to_token_stream(),
            false => quote!(#alias<#lifetimes>),
        };
        let declaration = quote!(type #name = #definition;);
        (declaration, Values { lifetimes, name })
    }
}

/// The single capitals that stand alone inside a type.
fn parameter_names(tokens: &TokenStream, mut is_inside: bool) -> Vec<Ident> {
    let tokens: Vec<_> = tokens.clone().into_iter().collect();
    let is = |at: usize, marks: &str| matches!(tokens.get(at), Some(TokenTree::Punct(p)) if marks.contains(p.as_char()));
    let mut names = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => names.extend(parameter_names(&group.stream(), true)),
            TokenTree::Ident(name)
                if is_inside
                    && matches!(name.to_string().as_bytes(), [b'A'..=b'Z'])
                    && !is(at.wrapping_sub(1), ":';")
                    && !is(at + 1, ":<") =>
            {
                names.push(name.clone());
            }
            _ => is_inside = true,
        }
    }
    names
}

fn lifetime_name(index: usize) -> String {
    match index {
        0 => "value".to_owned(),
        _ => format!("value_{index}"),
    }
}

fn lifetime(name: &str) -> TokenStream {
    let (tick, name) = (
        Punct::new('\'', Spacing::Joint),
        Ident::new(name, Span::call_site()),
    );
    quote!(#tick #name)
}

/// Replaces each lifetime but `'static` by what `rename` gives for its name, or for `None` if it has none.
fn with_lifetimes(
    tokens: TokenStream,
    rename: &mut dyn FnMut(Option<String>) -> String,
) -> TokenStream {
    let is = |token: &TokenTree, mark| matches!(token, TokenTree::Punct(p) if p.as_char() == mark);
    let (mut tokens, mut result) = (tokens.into_iter().peekable(), TokenStream::new());
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Group(group) => {
                let mut inner =
                    Group::new(group.delimiter(), with_lifetimes(group.stream(), rename));
                inner.set_span(group.span());
                inner.to_tokens(&mut result);
            }
            tick if is(&tick, '\'') => {
                let name = tokens.next().map(|name| name.to_string());
                result.extend(match name.as_deref() {
                    Some("static") => lifetime("static"),
                    _ => lifetime(&rename(name.filter(|name| name != "_"))),
                });
            }
            token => {
                token.to_tokens(&mut result);
                if is(&token, '&') && !tokens.peek().is_some_and(|next| is(next, '\'')) {
                    result.extend(lifetime(&rename(None)));
                }
            }
        }
    }
    result
}
