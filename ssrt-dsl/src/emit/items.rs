//! The items that a source declares, and the scope that keeps all other names out of its module.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::attributes::Attributes;
use super::existing_enum::ExistingEnum;
use super::hygiene::{locals, mark_used};
use super::lints::{self, Form, allow};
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
    form: Form,
    /// The input and the output, where they are enums that exist.
    enums: [Ident; 2],
}

impl<'a> Items<'a> {
    pub fn new(
        program: &'a Program,
        tokens: &'a dyn Fn(&Fragment) -> TokenStream,
        form: Form,
    ) -> Self {
        let [each, value, enums @ ..] =
            fresh_names(program, ["Each", "Value", "InputEnum", "OutputEnum"]);
        Self {
            program,
            tokens,
            aliases: Aliases::new(program),
            each,
            value,
            form,
            enums,
        }
    }

    pub fn aliases_of(&self, item: &TransducerItem) -> Aliases {
        let mut aliases = Aliases {
            values: self.values(item).map(|(_, values)| values),
            ..self.aliases.clone()
        };
        for (side, alphabet) in self.alphabets_of(item).enumerate() {
            let letters = alphabet.letters.iter();
            aliases.letters[side] = letters.map(|letter| (self.tokens)(&letter.name)).collect();
            if alphabet.existing.is_some() {
                aliases.documented[side] = self.enums[side].clone();
            }
        }
        aliases
    }

    /// The input and the output, if both are alphabets of the source.
    fn alphabets_of(&self, item: &TransducerItem) -> impl Iterator<Item = &'a AlphabetItem> {
        let find = |side: &Alphabet| {
            let mut items = self.program.alphabets.iter();
            items.find(|item| item.alphabet.name == side.name)
        };
        let both = match &item.transducer.sides {
            Sides::Alphabets { input, output } => find(input).zip(find(output)),
            Sides::Bytes | Sides::Records { .. } => None,
        };
        both.into_iter().flat_map(<[_; 2]>::from)
    }

    /// The declaration of the values' alias, and its use. Either alphabet may give their type.
    fn values(&self, item: &TransducerItem) -> Option<(TokenStream, Values)> {
        Some(self.value_types(item).first()?.aliased(&self.value))
    }

    fn value_types(&self, item: &TransducerItem) -> Vec<ValueType> {
        let sides = self.alphabets_of(item);
        sides.filter_map(|side| self.value_type(side)).collect()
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
        let own = Attributes::of(&declaration.attributes);
        let cfgs = own.cfgs();
        let is_clone = self.value_type(item).map(|values| {
            let used = mark_used(&values.must_be_clone());
            let hints = values.parameter_hints();
            let allow = allow(lints::of_value_check(self.form), &own);
            quote!(#cfgs #allow const _: () = { #used #hints };)
        });
        let definition = match &item.existing {
            Some(_) if !declares_name(item) => return quote!(#is_clone),
            Some(path) => {
                let path = (self.tokens)(path);
                quote!(#visibility type #name = #path;)
            }
            None => {
                let derives = own.default_derives(ALPHABET_TRAITS);
                let letters = item.letters.iter().map(|letter| {
                    let attributes = self.attributes(&letter.attributes, "A letter.");
                    let name = (self.tokens)(&letter.name);
                    quote!(#attributes #name)
                });
                let allow = allow(
                    lints::of_enum(item, &quote!(#visibility), &own, self.form),
                    &own,
                );
                quote!(#derives #allow #visibility enum #name { #(#letters),* })
            }
        };
        let declared = item.letters.iter().filter(|_| item.existing.is_none());
        let letters = declared.map(|letter| {
            let letter = (self.tokens)(&letter.name);
            quote!(#name::#letter)
        });
        let used = mark_used(&quote!(let _: &[#name] = &[#(#letters),*];));
        let allow = allow(vec![("deprecated", marks_deprecated(item))], &own);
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
        let own = Attributes::of(&declaration.attributes);
        let (derives, cfgs) = (own.default_derives(TRANSDUCER_TRAITS), own.cfgs());

        let Aliases {
            this,
            documented: [input, output],
            ..
        } = &self.aliases_of(item);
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
                let functions = match item.transducer.is_scheduled() {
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
        let checks = self.check_enums(item);
        let locals = locals(&quote!(#checks #implementation));
        let types = self.value_types(item);
        let mut lints = lints::of_code(
            &item.transducer,
            !types.is_empty(),
            implementation,
            self.form,
        );
        lints.push(("deprecated", self.may_use_deprecated(item)));
        let allow_code = allow(lints, &own);
        let allow_struct = allow(lints::of_struct(&quote!(#visibility), &own), &own);
        let same_values = types.get(1).map(|written| types[0].must_be(written));
        let used = mark_used(&quote!(let _ = #this {}; #same_values));
        quote! {
            #attributes #derives #allow_struct
            #visibility struct #name;

            #cfgs #allow_code
            const _: () = {
                type #this = #name;
                #sides #used
                #runtime::__private::reserve_locals!(#(#locals),*);
                {
                    use #runtime::__private::#prelude::*;
                    #checks
                    #functions
                    #implementation
                }
            };
        }
    }

    /// Declares the aliases of the sides that are enums which exist, and checks those.
    fn check_enums(&self, item: &TransducerItem) -> TokenStream {
        let Aliases { input, output, .. } = &self.aliases;
        let (sides, mut code): (Vec<_>, _) = (self.alphabets_of(item).collect(), quote!());
        for (side, &item) in sides.iter().enumerate() {
            let Some(path) = &item.existing else {
                continue;
            };
            let (alias, tokens) = (&self.enums[side], self.tokens);
            let existing = ExistingEnum {
                item,
                path,
                alias,
                tokens,
            };
            let checked = existing.checked();
            code.extend(match side {
                0 => {
                    let is_listed = existing.must_be_listed(input);
                    quote!(type #input = #checked; #is_listed)
                }
                _ if std::ptr::eq(item, sides[0]) => quote!(type #output = #input;),
                _ => quote!(type #output = #checked;),
            });
        }
        code
    }

    /// The variants of an existing enum are out of sight, so they may be deprecated.
    fn may_use_deprecated(&self, item: &TransducerItem) -> bool {
        let attributes = Attributes::of(&item.declaration.attributes);
        let alphabets = self.program.alphabets.iter();
        let mut alphabets = alphabets.filter(|alphabet| has_side(item, alphabet));
        let suspect = |a: &AlphabetItem| a.existing.is_some() || marks_deprecated(a);
        attributes.has("deprecated") || alphabets.any(suspect)
    }

    /// The path of the crate `ssrt`.
    pub fn runtime(&self, declaration: &Declaration) -> TokenStream {
        let path = declaration.runtime.as_ref();
        path.map_or_else(|| quote!(::ssrt), self.tokens)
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
        let doc = Attributes::of(attributes).default_doc(doc);
        let attributes = attributes.iter().map(self.tokens);
        quote!(#doc #(#attributes)*)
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
    let of_letters = item.letters.iter().map(|letter| &letter.attributes);
    let mut attributes = of_letters.chain([&item.declaration.attributes]);
    attributes.any(|own| Attributes::of(own).has("deprecated"))
}

/// `alphabet A = path::A` adds no name, as the module may have that one already.
fn declares_name(item: &AlphabetItem) -> bool {
    item.existing
        .as_ref()
        .is_none_or(|path| words(&path.text).last() != Some(&item.alphabet.name))
}
