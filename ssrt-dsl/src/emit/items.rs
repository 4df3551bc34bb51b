//! The items that a source declares, and the scope that keeps all other names out of its module.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{Aliases, ident, is_local, words};
use crate::model::{Alphabet, AlphabetItem, Declaration, Fragment, Program, Sides, TransducerItem};

const ALPHABET_TRAITS: &str = "fmt::Debug clone::Clone marker::Copy cmp::PartialEq cmp::Eq \
    cmp::PartialOrd cmp::Ord hash::Hash";
const TRANSDUCER_TRAITS: &str = "fmt::Debug clone::Clone marker::Copy";

pub(super) struct Items<'a> {
    program: &'a Program,
    tokens: &'a dyn Fn(&Fragment) -> TokenStream,
    pub aliases: Aliases,
    shadows: Vec<Ident>,
}

impl<'a> Items<'a> {
    pub fn new(program: &'a Program, tokens: &'a dyn Fn(&Fragment) -> TokenStream) -> Self {
        Self {
            program,
            tokens,
            aliases: Aliases::new(program),
            shadows: shadows(program),
        }
    }

    pub fn alphabet(&self, item: &AlphabetItem) -> TokenStream {
        let declaration = &item.declaration;
        let (name, visibility) = (
            (self.tokens)(&declaration.name),
            self.alphabet_visibility(item),
        );
        let attributes = self.attributes(&declaration.attributes, "An alphabet.");
        match &item.existing {
            Some(_) if !declares_name(item) => quote!(),
            Some(path) => {
                let path = (self.tokens)(path);
                quote!(#attributes #[allow(dead_code)] #visibility type #name = #path;)
            }
            None => {
                let derives = derives(declaration, ALPHABET_TRAITS);
                let letters = item.letters.iter().map(|letter| {
                    let attributes = self.attributes(&letter.attributes, "A letter.");
                    let name = (self.tokens)(&letter.name);
                    quote!(#attributes #name)
                });
                quote! {
                    #attributes #derives #[allow(dead_code)]
                    #visibility enum #name { #(#letters),* }
                }
            }
        }
    }

    /// Rust wants the types in a transducer's signatures to be as visible as it is.
    fn alphabet_visibility(&self, item: &AlphabetItem) -> Option<TokenStream> {
        let uses = |transducer: &&TransducerItem| match &transducer.transducer.sides {
            Sides::Alphabets { input, output } => [input, output]
                .iter()
                .any(|side| side.name == item.alphabet.name),
            Sides::Bytes => false,
        };
        let users = self
            .program
            .transducers
            .iter()
            .filter(uses)
            .map(|user| &user.declaration);
        let visibilities = users
            .chain([&item.declaration])
            .filter_map(|d| d.visibility.as_ref());
        let width = |visibility: &&Fragment| match words(&visibility.text).collect::<Vec<_>>()[..] {
            ["pub"] => usize::MAX,
            ["pub", "crate"] => usize::MAX - 1,
            ["pub", "self"] => 0,
            ref path => 1 + path.iter().filter(|&&word| word == "super").count(),
        };
        visibilities.max_by_key(width).map(self.tokens)
    }

    pub fn transducer(&self, item: &TransducerItem, implementation: &TokenStream) -> TokenStream {
        let declaration = &item.declaration;
        let name = (self.tokens)(&declaration.name);
        let visibility = declaration.visibility.as_ref().map(self.tokens);
        let runtime = declaration
            .runtime
            .as_ref()
            .map_or_else(|| quote!(::ssrt), self.tokens);
        let attributes = self.attributes(&declaration.attributes, "A transducer.");
        let derives = derives(declaration, TRANSDUCER_TRAITS);
        let is_cfg = |attribute: &&Fragment| attribute_name(attribute) == Some("cfg");
        let cfgs = declaration
            .attributes
            .iter()
            .filter(is_cfg)
            .map(self.tokens);

        let Aliases {
            this,
            input,
            output,
        } = &self.aliases;
        let (sides, functions) = match &item.transducer.sides {
            Sides::Bytes => (quote!(), quote!(byte_functions!())),
            Sides::Alphabets {
                input: from,
                output: to,
            } => {
                let (from, to) = (self.alphabet_type(from), self.alphabet_type(to));
                let sides = quote!(type #input = #from; type #output = #to;);
                (sides, quote!(word_functions!(#input, #output)))
            }
        };
        let shadows = &self.shadows;
        quote! {
            #attributes #derives #[allow(dead_code)]
            #visibility struct #name;

            #(#cfgs)*
            #[allow(
                dead_code,
                deprecated,
                non_camel_case_types,
                non_contiguous_range_endpoints,
                overlapping_range_endpoints,
                clippy::assigning_clones,
                clippy::enum_variant_names,
                clippy::inline_always,
                clippy::let_and_return,
                clippy::manual_range_patterns,
                clippy::match_same_arms,
                clippy::match_single_binding,
                clippy::match_wildcard_for_single_variants,
                clippy::needless_bitwise_bool,
                clippy::never_loop,
                clippy::nonminimal_bool,
                clippy::overly_complex_bool_expr,
                clippy::similar_names,
                clippy::single_match,
                clippy::single_match_else,
                clippy::too_many_lines,
                clippy::upper_case_acronyms,
                reason = "these are about the transducer's own names, arms and guards"
            )]
            const _: () = {
                type #this = #name;
                #sides
                {
                    use #runtime::__private::prelude::*;
                    #(fn #shadows() {})*
                    impl #this { #functions; }
                    #implementation
                }
            };
        }
    }

    fn alphabet_type(&self, alphabet: &Alphabet) -> TokenStream {
        let mut items = self.program.alphabets.iter();
        match items.find(|item| item.alphabet.name == alphabet.name) {
            Some(item) => (self.tokens)(item.existing.as_ref().unwrap_or(&item.declaration.name)),
            None => quote::ToTokens::into_token_stream(ident(&alphabet.name)),
        }
    }

    /// The user's attributes, with a doc comment if they have none.
    fn attributes(&self, attributes: &[Fragment], doc: &str) -> TokenStream {
        let documented = attributes
            .iter()
            .any(|a| attribute_name(a).is_none_or(|name| name == "doc"));
        let doc = (!documented).then(|| format!(" {doc}")).into_iter();
        let attributes = attributes.iter().map(self.tokens);
        quote!(#(#[doc = #doc])* #(#attributes)*)
    }
}

/// The declared names that generated code may also bind. A unit struct or an imported letter would
/// turn that binding into a pattern, so a function of the same name is put in front of it.
fn shadows(program: &Program) -> Vec<Ident> {
    let transducers = program.transducers.iter().map(|t| &t.transducer.name);
    let letters = program
        .alphabets
        .iter()
        .flat_map(|a| a.alphabet.letters.iter());
    let names: BTreeSet<_> = transducers
        .chain(letters)
        .filter(|name| is_local(name))
        .collect();
    names.into_iter().map(|name| ident(name)).collect()
}

/// `alphabet A = path::A` adds no name, as the module may have that one already.
fn declares_name(item: &AlphabetItem) -> bool {
    item.existing
        .as_ref()
        .is_none_or(|path| words(&path.text).last() != Some(&item.alphabet.name))
}

/// `None` for a doc comment.
fn attribute_name(attribute: &Fragment) -> Option<&str> {
    words(attribute.text.trim_start().strip_prefix('#')?).next()
}

/// Derives those of `traits` that the user does not.
fn derives(declaration: &Declaration, traits: &str) -> TokenStream {
    let own = declaration
        .attributes
        .iter()
        .filter(|a| attribute_name(a) == Some("derive"));
    let own: Vec<_> = own.flat_map(|attribute| words(&attribute.text)).collect();
    let paths = traits.split(' ').filter_map(|path| path.split_once("::"));
    let paths = paths
        .filter(|(_, name)| !own.contains(name))
        .map(|(module, name)| {
            let (module, name) = (ident(module), ident(name));
            quote!(::core::#module::#name)
        });
    quote!(#[derive(#(#paths),*)])
}
