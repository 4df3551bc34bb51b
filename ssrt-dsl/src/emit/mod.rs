//! Prints a program and its plans as Rust. It decides nothing about speed.

mod advance;
mod branch_free;
mod hygiene;
mod items;
mod model;
mod names;
mod shape;
mod step;
mod sweep;

use proc_macro2::TokenStream;
use quote::quote;

use crate::model::{Fragment, Program, Sides, Transducer, TransducerItem};
use crate::plan::Plan;
use items::Items;
use names::Aliases;

/// The Rust items of a program. `tokens` gives the user's own tokens for a piece of the source.
pub fn emit(program: &Program, tokens: &dyn Fn(&Fragment) -> TokenStream) -> TokenStream {
    let items = Items::new(program, tokens);
    let alphabets = program
        .alphabets
        .iter()
        .map(|alphabet| items.alphabet(alphabet));
    let transducers = program.transducers.iter().map(|item| {
        let plan = Plan::of(&item.transducer, &item.facts);
        let printer = Printer {
            item,
            transducer: &item.transducer,
            plan: &plan,
            aliases: &items.aliases,
        };
        items.transducer(item, &printer.implementation())
    });
    alphabets.chain(transducers).collect()
}

/// Prints the code of one transducer, for a scope that has the runtime's prelude.
struct Printer<'a> {
    item: &'a TransducerItem,
    transducer: &'a Transducer,
    plan: &'a Plan,
    aliases: &'a Aliases,
}

impl Printer<'_> {
    fn is_bytes(&self) -> bool {
        self.transducer.sides == Sides::Bytes
    }

    fn implementation(&self) -> TokenStream {
        let Aliases {
            this,
            input,
            output,
        } = self.aliases;
        let (shape, end, (advance, groups)) = (self.shape(), self.end(), self.advance());
        if self.is_bytes() {
            return quote! {
                #shape
                impl ByteTransducer for #this { #advance #end }
                #groups
            };
        }
        let (letters, glide) = (self.letters(), self.glide());
        let calls_namesake =
            names::mentioned(&quote!(#advance #glide #groups)).contains("namesake");
        let namesake = calls_namesake.then(|| self.namesake_function());
        quote! {
            #shape
            impl Transducer for #this {
                type Input = #input;
                type Output = #output;
                #letters #advance #glide #end
            }
            #groups #namesake
        }
    }
}
