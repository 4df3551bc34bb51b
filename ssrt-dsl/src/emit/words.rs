//! The traits of a transducer over alphabets.

use proc_macro2::TokenStream;
use quote::quote;

use super::Printer;
use super::names::Aliases;
use super::value_type::Values;
use crate::model::Item;

impl Printer<'_> {
    /// `advance` is the function of that name, and `groups` those that it calls.
    pub(super) fn word_traits(&self, advance: &TokenStream, groups: &TokenStream) -> TokenStream {
        let Aliases {
            this,
            input,
            output,
            values,
            ..
        } = self.aliases;
        let (letters, end, branch_free) = (self.letters(), self.end(), self.branch_free());
        let end_block = self.end_block();
        let lend = values.is_none().then(|| self.lend());
        let calls_namesake =
            self.renames_letters() && self.transducer.items().any(|item| item == Item::Curr);
        let namesake = calls_namesake.then(|| self.namesake_function());
        let steps = match values {
            Some(Values {
                lifetimes, name, ..
            }) => {
                quote!(impl<#lifetimes> Steps<#name> for #this { #advance #branch_free #end_block })
            }
            None => quote! {
                impl Transducer for #this {
                    type Input = #input;
                    type Output = #output;
                    #advance #branch_free #lend #end_block
                }
            },
        };
        quote! {
            impl Unkeyed for #this {
                type In = #input;
                type Out = #output;
                #letters #end
            }
            #steps #groups #namesake
        }
    }

    /// The type of the values, and what a function of the trait declares for it.
    pub(super) fn value_parameter(&self) -> (TokenStream, TokenStream) {
        match &self.aliases.values {
            Some(values) => (values.name.clone(), quote!()),
            None => (quote!(D), quote!(D: Clone + Eq,)),
        }
    }
}
