//! The items that a source declares, and the scope that keeps all other names out of its module.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::hygiene::{allow_comparisons, allow_style, locals, mark_used};
use super::names::{Aliases, fresh_names, ident, words};
use super::value_type::{ValueType, Values};
use crate::model::{Alphabet, AlphabetItem, Declaration, Fragment, Program, Sides, TransducerItem};

const ALPHABET_TRAITS: &str = "fmt::Debug clone::Clone marker::Copy cmp::PartialEq cmp::Eq \
    cmp::PartialOrd cmp::Ord hash::Hash";
const TRANSDUCER_TRAITS: &str = "fmt::Debug clone::Clone marker::Copy";

pub(super) struct Items<'a> {
    program: &'a Program,
    pub tokens: &'a dyn Fn(&Fragment) -> TokenStream,
    pub aliases: Aliases,
    /// The hidden transducer of one with `key` or `clock`.
    pub each: Ident,
    value: Ident,
}

impl<'a> Items<'a> {
    pub fn new(program: &'a Program, tokens: &'a dyn Fn(&Fragment) -> TokenStream) -> Self {
        let [each, value] = fresh_names(program, ["Each", "Value"]);
        Self {
            program,
            tokens,
            aliases: Aliases::new(program),
            each,
            value,
        }
    }

    pub fn aliases_of(&self, item: &TransducerItem) -> Aliases {
        Aliases {
            values: self.values(item).map(|(_, values)| values),
            ..self.aliases.clone()
        }
    }

    /// The declaration of the values' alias, and its use. Either alphabet may give their type.
    fn values(&self, item: &TransducerItem) -> Option<(TokenStream, Values)> {
        Some(self.value_types(item).first()?.aliased(&self.value))
    }

    fn value_types(&self, item: &TransducerItem) -> Vec<ValueType> {
        let Sides::Alphabets { input, output } = &item.transducer.sides else {
            return Vec::new();
        };
        let sides = [input, output].map(|side| {
            let mut items = self.program.alphabets.iter();
            self.value_type(items.find(|item| item.alphabet.name == side.name)?)
        });
        sides.into_iter().flatten().collect()
    }

    fn value_type(&self, item: &AlphabetItem) -> Option<ValueType> {
        Some(ValueType((self.tokens)(item.value_type.as_ref()?)))
    }

    pub fn alphabet(&self, item: &AlphabetItem) -> TokenStream {
        let declaration = &item.declaration;
        let (name, visibility) = (
            (self.tokens)(&declaration.name),
            self.alphabet_visibility(item),
        );
        let attributes = self.attributes(&declaration.attributes, "An alphabet.");
        let cfgs = self.cfgs(&declaration.attributes);
        let is_clone = self.value_type(item).map(|values| {
            let used = mark_used(&values.must_be_clone());
            quote!(#cfgs const _: () = { #used };)
        });
        let definition = match &item.existing {
            Some(_) if !declares_name(item) => return quote!(#is_clone),
            Some(path) => {
                let path = (self.tokens)(path);
                quote!(#visibility type #name = #path;)
            }
            None => {
                let derives = derives(declaration, ALPHABET_TRAITS);
                let letters = item.letters.iter().map(|letter| {
                    let attributes = self.attributes(&letter.attributes, "A letter.");
                    let name = (self.tokens)(&letter.name);
                    quote!(#attributes #name)
                });
                quote!(#derives #visibility enum #name { #(#letters),* })
            }
        };
        let declared = item.letters.iter().filter(|_| item.existing.is_none());
        let letters = declared.map(|letter| {
            let (cfgs, letter) = (self.cfgs(&letter.attributes), (self.tokens)(&letter.name));
            quote!(#cfgs #name::#letter)
        });
        let used = mark_used(&quote!(let _: &[#name] = &[#(#letters),*];));
        let allow = marks_deprecated(item).then(|| quote!(#[allow(deprecated)]));
        quote! {
            #attributes #definition
            #cfgs #allow const _: () = { #used };
            #is_clone
        }
    }

    /// Rust wants the types in a transducer's signatures to be as visible as it is.
    fn alphabet_visibility(&self, item: &AlphabetItem) -> Option<TokenStream> {
        let users = self
            .program
            .transducers
            .iter()
            .filter(|transducer| has_side(transducer, item))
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
        let runtime = self.runtime(declaration);
        let attributes = self.attributes(&declaration.attributes, "A transducer.");
        let derives = derives(declaration, TRANSDUCER_TRAITS);
        let cfgs = self.cfgs(&declaration.attributes);

        let Aliases {
            this,
            input,
            output,
            ..
        } = &self.aliases;
        let (sides, functions) = match &item.transducer.sides {
            Sides::Records { .. } => (
                quote!(#runtime::__private::require_records!();),
                quote!(impl #this { record_functions!(); }),
            ),
            Sides::Bytes => (quote!(), quote!(impl #this { byte_functions!(); })),
            Sides::Alphabets {
                input: from,
                output: to,
            } => {
                let (from, to) = (self.alphabet_type(from), self.alphabet_type(to));
                let (alias, values) = self.values(item).unzip();
                let sides = quote!(type #input = #from; type #output = #to; #alias);
                let values = values.map(|Values { lifetimes, name }| quote!(, [#lifetimes] #name));
                let each = &self.each;
                let functions = match item.transducer.is_driven() {
                    true => quote!(declare_each!(#visibility #each);),
                    false => quote!(impl #this { word_functions!(#input, #output #values); }),
                };
                (sides, functions)
            }
        };
        let prelude = match item.transducer.sides {
            Sides::Records { .. } => quote!(records_prelude),
            _ => quote!(prelude),
        };
        let allow_deprecated = self
            .may_use_deprecated(item)
            .then(|| quote!(#[allow(deprecated)]));
        let (allow_style, locals) = (allow_style(), locals(implementation));
        let types = self.value_types(item);
        let allow_comparisons = (!types.is_empty()).then(allow_comparisons);
        let same_values = types.get(1).map(|written| types[0].must_be(written));
        let used = mark_used(&quote!(let _ = #this {}; #same_values));
        quote! {
            #attributes #derives
            #visibility struct #name;

            #cfgs #allow_deprecated #allow_style #allow_comparisons
            const _: () = {
                type #this = #name;
                #sides #used
                #runtime::__private::reserve_locals!(#(#locals),*);
                {
                    use #runtime::__private::#prelude::*;
                    #functions
                    #implementation
                }
            };
        }
    }

    /// The variants of an existing enum are out of sight, so they may be deprecated,
    /// unless the transducer says that they are not.
    fn may_use_deprecated(&self, item: &TransducerItem) -> bool {
        let attributes = &item.declaration.attributes;
        let alphabets = self.program.alphabets.iter();
        let mut alphabets = alphabets.filter(|alphabet| has_side(item, alphabet));
        let suspect = |a: &AlphabetItem| a.existing.is_some() || marks_deprecated(a);
        let forbids = |a: &Fragment| attribute_name(a) == Some("forbid") && names_deprecated(a);
        !attributes.iter().any(forbids)
            && (attributes.iter().any(is_deprecation) || alphabets.any(suspect))
    }

    /// The path of the crate `ssrt`.
    pub fn runtime(&self, declaration: &Declaration) -> TokenStream {
        let path = declaration.runtime.as_ref();
        path.map_or_else(|| quote!(::ssrt), self.tokens)
    }

    fn cfgs(&self, attributes: &[Fragment]) -> TokenStream {
        let cfgs = attributes
            .iter()
            .filter(|a| attribute_name(a) == Some("cfg"));
        cfgs.map(self.tokens).collect()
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

fn has_side(item: &TransducerItem, alphabet: &AlphabetItem) -> bool {
    match &item.transducer.sides {
        Sides::Alphabets { input, output } => [input, output]
            .iter()
            .any(|side| side.name == alphabet.alphabet.name),
        Sides::Bytes | Sides::Records { .. } => false,
    }
}

/// Whether the source deprecates the alphabet or one of its letters.
fn marks_deprecated(item: &AlphabetItem) -> bool {
    let of_letters = item.letters.iter().flat_map(|letter| &letter.attributes);
    let mut attributes = item.declaration.attributes.iter().chain(of_letters);
    attributes.any(is_deprecation)
}

fn is_deprecation(attribute: &Fragment) -> bool {
    matches!(attribute_name(attribute), Some("deprecated" | "cfg_attr"))
        && names_deprecated(attribute)
}

fn names_deprecated(attribute: &Fragment) -> bool {
    words(&attribute.text).any(|word| word == "deprecated")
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
