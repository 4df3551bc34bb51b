//! Prints a program and its plans as Rust. It decides nothing about speed.

mod advance;
mod attempt;
mod branch_free;
mod direct;
mod hygiene;
mod items;
mod kernel;
mod layout;
mod model;
mod names;
mod parts;
mod shape;
mod state_table;
mod statics;
mod step;
mod sweep;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::model::{Fragment, Program, Sides, Transducer, TransducerItem};
use crate::plan::Plan;
use items::Items;
use names::Aliases;
use statics::Statics;

/// The Rust items of a program. `tokens` gives the user's own tokens for a piece of the source.
pub fn emit(program: &Program, tokens: &dyn Fn(&Fragment) -> TokenStream) -> TokenStream {
    let items = Items::new(program, tokens);
    let alphabets = program
        .alphabets
        .iter()
        .map(|alphabet| items.alphabet(alphabet));
    let transducers = program.transducers.iter().map(|item| {
        let statics = Statics::default();
        let mut code = Printer::print(item, &items.aliases, &statics, false);
        for (name, callee) in (0..).map_while(|index| statics.callee_at(index)) {
            let aliases = Aliases {
                this: name.clone(),
                ..items.aliases.clone()
            };
            let implementation = Printer::print(&callee, &aliases, &statics, true);
            code.extend(quote!(declare_callee!(#name); const _: () = { #implementation };));
        }
        code.extend(statics.tables());
        items.transducer(item, &code)
    });
    alphabets.chain(transducers).collect()
}

/// Prints the code of one transducer, for a scope that has the runtime's prelude.
struct Printer<'a> {
    item: &'a TransducerItem,
    transducer: &'a Transducer,
    plan: &'a Plan,
    aliases: &'a Aliases,
    statics: &'a Statics,
    /// Whether this is a copy for calls, which always has its whole input in one chunk.
    is_callee: bool,
}

impl Printer<'_> {
    fn print(
        item: &TransducerItem,
        aliases: &Aliases,
        statics: &Statics,
        is_callee: bool,
    ) -> TokenStream {
        let printer = Printer {
            item,
            transducer: &item.transducer,
            plan: &Plan::of(&item.transducer, &item.facts),
            aliases,
            statics,
            is_callee,
        };
        printer.implementation()
    }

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
            let begin = Literal::byte_string(&self.transducer.extensions.begin);
            let looks_ahead = self
                .plan
                .states
                .iter()
                .any(|state| state.patterns.is_some());
            return quote! {
                #shape
                impl ByteTransducer for #this {
                    const BEGIN: &[u8] = #begin;
                    const LOOKS_AHEAD: bool = #looks_ahead;
                    #advance #end }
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
