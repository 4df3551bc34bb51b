//! Has rustc check the enum of `alphabet Name = path`, which the compiler cannot see.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::names::located_at;
use crate::model::{AlphabetItem, Fragment};

pub(super) struct ExistingEnum<'a> {
    pub item: &'a AlphabetItem,
    pub path: &'a Fragment,
    /// An alias of `path`.
    pub alias: &'a Ident,
    pub tokens: &'a dyn Fn(&Fragment) -> TokenStream,
}

impl ExistingEnum<'_> {
    /// The enum, if it is `Copy` and no letter has fields. Otherwise this type is an error, and
    /// rustc reports nothing more about the code that uses it.
    pub fn checked(&self) -> TokenStream {
        let (alias, path) = (self.alias, self.path.text.replace(char::is_whitespace, ""));
        let help =
            format!("help: to read values of this type, write `for {path}` in place of `= {path}`");
        let letters = self.item.letters.iter().map(|letter| {
            let name = (self.tokens)(&letter.name);
            let message = format!(
                "the enum of an alphabet has no fields, but `{path}::{}` has\n{help}",
                letter.name.text
            );
            let span = located_at(&name);
            let alias = Ident::new(&alias.to_string(), span);
            quote_spanned!(span=> require(is_unit::<#alias, _>(&#alias::#name), #message);)
        });
        let message = format!(
            "the enum of an alphabet must be `Copy`, but `{path}` is not\n\
             help: add `#[derive(Clone, Copy)]` to it"
        );
        let span = located_at(&(self.tokens)(self.path));
        let is_copy = quote_spanned!(span=> require(IsCopy::<#alias>::IS_COPY, #message););
        quote!(<#alias as Checked<{ #(#letters)* #is_copy 0 }>>::Enum)
    }

    /// An item that is an error unless the letters are all the variants of `checked`.
    ///
    /// No `match` can show that of another crate's `#[non_exhaustive]` enum, but its size can: if
    /// the enum still takes one byte with a variant added for each value that the letters leave
    /// free, then it has no others. The `match` is then on a type without values, and so passes.
    pub fn must_be_listed(&self, checked: &Ident) -> TokenStream {
        let free = 256_usize.saturating_sub(self.item.letters.len());
        let filled = (0..free / 16).fold(quote!(#checked), |rest, _| quote!(Plus16<#rest>));
        let filled = (0..free % 16).fold(filled, |rest, _| quote!(Option<#rest>));
        let letters = self.item.letters.iter().map(|l| (self.tokens)(&l.name));
        let span = located_at(&(self.tokens)(self.path));
        let scrutinee = quote_spanned!(span=> (letter, unproven));
        quote! {
            const _: fn(#checked, Unless<{ size_of::<#filled>() == 1 }>) =
                |letter, unproven| match #scrutinee { (#(#checked::#letters)|*, _) => {} };
        }
    }
}
