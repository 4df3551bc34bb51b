//! What the user's attributes on an item mean for the code that is generated beside it.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::names::{ident, words};
use crate::model::Fragment;

/// The attributes of one item, with each `cfg_attr` taken apart.
pub(super) struct Attributes(Vec<Attribute>);

struct Attribute {
    /// Those of the `cfg_attr`s around it.
    conditions: Vec<TokenStream>,
    name: String,
    /// All that follows the name.
    arguments: TokenStream,
}

impl Attributes {
    pub fn of(written: &[Fragment]) -> Self {
        let mut all = Self(Vec::new());
        for fragment in written {
            let tokens: TokenStream = fragment.text.parse().unwrap_or_default();
            all.add(Vec::new(), inside(tokens).into_iter().collect());
        }
        all
    }

    fn add(&mut self, mut conditions: Vec<TokenStream>, meta: Vec<TokenTree>) {
        let Some((name, arguments)) = meta.split_first() else {
            return;
        };
        let (name, arguments) = (name.to_string(), arguments.iter().cloned().collect());
        if name != "cfg_attr" {
            return self.0.push(Attribute {
                conditions,
                name,
                arguments,
            });
        }
        let list: Vec<_> = inside(arguments).into_iter().collect();
        let is_comma = |token: &_| matches!(token, TokenTree::Punct(p) if p.as_char() == ',');
        let mut parts = list.split(is_comma).map(<[_]>::to_vec);
        conditions.extend(parts.next().map(TokenStream::from_iter));
        parts.for_each(|meta| self.add(conditions.clone(), meta));
    }

    fn named(&self, name: &str) -> impl Iterator<Item = &Attribute> {
        self.0.iter().filter(move |one| one.name == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.named(name).next().is_some()
    }

    pub fn forbids(&self, lint: &str) -> bool {
        self.named("forbid").any(|one| one.mentions(lint))
    }

    /// The attributes that remove other code whenever these remove the item.
    pub fn cfgs(&self) -> TokenStream {
        let cfgs = self.named("cfg").map(|one| {
            let (conditions, arguments) = (&one.conditions, &one.arguments);
            match conditions.is_empty() {
                true => quote!(#[cfg #arguments]),
                false => quote!(#[cfg_attr(all(#(#conditions),*), cfg #arguments)]),
            }
        });
        cfgs.collect()
    }

    /// A doc comment for whenever the user gives none.
    pub fn default_doc(&self, text: &str) -> Option<TokenStream> {
        let text = format!(" {text}");
        unless(self.named("doc").collect(), &quote!(doc = #text))
    }

    /// Derives each of `traits`, which are paths in `core`, whenever the user does not.
    pub fn default_derives(&self, traits: &str) -> TokenStream {
        let (mut always, mut sometimes) = (Vec::new(), TokenStream::new());
        for (module, name) in traits.split(' ').filter_map(|path| path.split_once("::")) {
            let own = self.named("derive").filter(|one| one.mentions(name));
            let (own, module, name) = (own.collect::<Vec<_>>(), ident(module), ident(name));
            let path = quote!(::core::#module::#name);
            match own.is_empty() {
                true => always.push(path),
                false => sometimes.extend(unless(own, &quote!(derive(#path)))),
            }
        }
        quote!(#[derive(#(#always),*)] #sometimes)
    }
}

impl Attribute {
    fn mentions(&self, word: &str) -> bool {
        words(&self.arguments.to_string()).any(|other| other == word)
    }
}

/// The attribute `meta`, for the builds in which none of the user's `own` applies.
fn unless(own: Vec<&Attribute>, meta: &TokenStream) -> Option<TokenStream> {
    if own.is_empty() {
        return Some(quote!(#[#meta]));
    }
    let cases = own.into_iter().map(|Attribute { conditions, .. }| {
        (!conditions.is_empty()).then(|| quote!(all(#(#conditions),*)))
    });
    let cases: Vec<_> = cases.collect::<Option<_>>()?;
    Some(quote!(#[cfg_attr(not(any(#(#cases),*)), #meta)]))
}

/// The content of the group that `tokens` end in.
fn inside(tokens: TokenStream) -> TokenStream {
    match tokens.into_iter().last() {
        Some(TokenTree::Group(group)) => group.stream(),
        _ => TokenStream::new(),
    }
}
