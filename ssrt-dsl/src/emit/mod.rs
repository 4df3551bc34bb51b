//! Prints a program and its plans as Rust. It decides nothing about speed.

mod advance;
mod attempt;
mod attributes;
mod body;
mod branch_free;
mod comparisons;
mod direct;
mod end_block;
mod existing_enum;
mod expression;
#[cfg(feature = "build")]
mod file;
#[cfg(feature = "build")]
mod formatter;
mod hygiene;
mod items;
mod kernel;
mod layout;
mod lending;
mod lints;
mod model;
mod names;
mod parts;
mod records;
mod scheduled;
mod shape;
mod state_table;
mod statics;
mod step;
mod sweep;
mod value_type;
mod words;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::model::{Fragment, Program, Sides, Transducer, TransducerItem};
use crate::plan::{Lending, Plan};
#[cfg(feature = "build")]
pub use file::file;
use items::Items;
use lints::Form;
use names::Aliases;
use statics::Statics;

/// The Rust items of a program. `tokens` gives the user's own tokens for a piece of the source.
pub fn emit(program: &Program, tokens: &dyn Fn(&Fragment) -> TokenStream) -> TokenStream {
    let items = Items::new(program, tokens, Form::Macro);
    let alphabets = program
        .alphabets
        .iter()
        .map(|alphabet| items.alphabet(alphabet));
    let transducers = program
        .transducers
        .iter()
        .map(|item| transducer(item, &items));
    alphabets.chain(transducers).collect()
}

fn transducer(item: &TransducerItem, items: &Items) -> TokenStream {
    let statics = Statics::default();
    let mut code = match &item.transducer.sides {
        Sides::Records { input, schema } => {
            records::implementation(item, (input, schema), &items.aliases.this, &statics)
        }
        _ => Printer::print(item, items, &items.aliases_of(item), &statics, false),
    };
    // The names for records would otherwise hide some of those for bytes.
    let prelude = matches!(item.transducer.sides, Sides::Records { .. }).then(|| {
        let runtime = items.runtime(&item.declaration);
        quote!(use #runtime::__private::prelude::*;)
    });
    for (name, callee) in (0..).map_while(|index| statics.callee_at(index)) {
        let aliases = Aliases {
            this: name.clone(),
            ..items.aliases.clone()
        };
        let implementation = Printer::print(&callee, items, &aliases, &statics, true);
        code.extend(quote!(declare_callee!(#name); const _: () = { #prelude #implementation };));
    }
    code.extend(statics.tables());
    items.transducer(item, &code)
}

/// Prints the code of one transducer, for a scope that has the runtime's prelude.
struct Printer<'a> {
    item: &'a TransducerItem,
    transducer: &'a Transducer,
    plan: &'a Plan,
    aliases: &'a Aliases,
    tokens: &'a dyn Fn(&Fragment) -> TokenStream,
    statics: &'a Statics,
    /// Whether this is a copy for calls, which always has its whole input in one chunk.
    is_callee: bool,
    /// While the loop that lends is printed.
    lending: Option<&'a Lending>,
}

impl Printer<'_> {
    fn print(
        item: &TransducerItem,
        items: &Items,
        outer: &Aliases,
        statics: &Statics,
        is_callee: bool,
    ) -> TokenStream {
        let is_scheduled = item.transducer.is_scheduled();
        let mut aliases = outer.clone();
        if is_scheduled {
            aliases.this = items.each.clone();
        }
        let printer = Printer {
            item,
            transducer: &item.transducer,
            plan: &Plan::of(&item.transducer, &item.facts),
            aliases: &aliases,
            tokens: items.tokens,
            statics,
            is_callee,
            lending: None,
        };
        let mut code = printer.implementation();
        if let Some(values) = aliases.values.as_ref().filter(|_| is_scheduled) {
            code.extend(printer.scheduled(values, outer));
        }
        code
    }

    fn is_bytes(&self) -> bool {
        self.transducer.sides == Sides::Bytes
    }

    fn implementation(&self) -> TokenStream {
        let (shape, (advance, groups)) = (self.shape(), self.advance());
        if self.is_bytes() {
            let (this, end) = (&self.aliases.this, self.end());
            let end_block = self.end_block();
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
                    #advance #end #end_block }
                #groups
            };
        }
        let traits = self.word_traits(&advance, &groups);
        quote!(#shape #traits)
    }
}
