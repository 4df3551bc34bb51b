//! The loop of a transducer that runs from a table.

use std::cell::Cell;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Printer;
use super::names::number;
use super::parts::Reading;
use crate::model::{LetterSet, Next, StateId, Target};
use crate::plan::{Body, DenseTable, Lagging, Side, StateTable, TableAction, reads_last_byte};

impl Printer<'_> {
    pub(super) fn table_loop(&self, table: &StateTable) -> TokenStream {
        let this = &self.aliases.this;
        let coded = table.coded.iter().map(|&id| {
            let (state, name) = (self.plan.state(id), self.state(id));
            match state.fits_a_table() {
                false => {
                    let code = self.state_loop(state);
                    // After the loop of a state that is never left, rustc would warn of dead code.
                    let onward = state
                        .targets()
                        .any(|target| target != state.id)
                        .then(|| quote!(continue;));
                    quote!(if let #name = *state { #code #onward })
                }
                true => {
                    let code = self.vector_code(state);
                    quote!(if let #name = *state { #code })
                }
            }
        });
        let actions = table
            .actions
            .iter()
            .enumerate()
            .skip(1)
            .map(|(index, action)| {
                let (index, code) = (number(index), self.action(action));
                quote!(#index => { #code })
            });
        let actions: TokenStream = actions.collect();
        let reads_curr = table.actions.iter().any(|action| match action {
            TableAction::Reject => false,
            TableAction::Test(guard) => guard.reads_curr(),
            TableAction::Take(ops) => ops
                .iter()
                .any(|op| reads_last_byte(op, &self.transducer.extensions)),
        });
        let curr = reads_curr.then(|| quote!(let curr = input.byte(at);));
        let leave = quote!(*state = <#this as Shape>::STATES[STATE_TABLE.state(row)].state;);
        let target = self.buffer(table.place, Side::Back);
        let choice =
            quote!(match special.action() { #actions _ => { #leave return Stop::Stuck(at); } });
        let tests = table
            .actions
            .iter()
            .any(|action| matches!(action, TableAction::Test(_)));
        let takes = table
            .actions
            .iter()
            .any(|action| matches!(action, TableAction::Take(..)));
        let choice = match tests {
            true => quote!(let mut special = special; loop { #choice break; }),
            false => choice,
        };
        let onward = takes
            .then(|| quote!(row = special.row(); if special.leaves() { #leave continue 'states; }));
        let search = table.lagging.as_ref().map(|Lagging { candidates, lead_in }| {
            let (candidates, lead_in) = (self.class(candidates), number(*lead_in));
            quote! {
                if input.get(at).is_some() {
                    (at, limit) = input.copy_lagging(at, row == 0, #candidates, #lead_in, #target);
                    continue;
                }
            }
        });
        let (limit, reach) = match search {
            Some(_) => (quote!(let mut limit = at;), quote!(input.up_to(limit))),
            None => (quote!(), quote!(input)),
        };
        let label = takes.then(|| quote!('states:));
        quote! {
            #label loop {
                #(#coded)*
                let mut row = STATE_TABLE.row(*state as usize);
                #limit
                loop {
                    let Some(special) = STATE_TABLE.walk(#reach, &mut at, &mut row, #target) else {
                        #search
                        #leave
                        return Stop::Done;
                    };
                    #curr #choice #onward
                }
            }
        }
    }

    /// Stands at the start of `advance`.
    pub(super) fn dense_walk(&self, table: &DenseTable) -> TokenStream {
        let [targets, texts] =
            [&table.targets, &table.texts].map(|bytes| Literal::byte_string(bytes));
        let (this, target) = (&self.aliases.this, self.buffer(table.place, Side::Back));
        let only_filters = table.only_filters;
        quote! {
            let dense = const { &DenseTable { targets: #targets, texts: #texts, only_filters: #only_filters } };
            let (walked, index) = dense.walk(input, at, *state as usize, #target);
            (at, *state) = (walked, <#this as Shape>::STATES[index].state);
        }
    }

    fn action(&self, action: &TableAction) -> TokenStream {
        match action {
            TableAction::Reject => unreachable!("it is the first, and the default case"),
            TableAction::Test(guard) => {
                let guard = self.guard(guard);
                quote!(special = STATE_TABLE.choose(special, #guard); continue;)
            }
            TableAction::Take(ops) => {
                // The entry has the real target.
                let body = Body::new(ops.clone(), Next::State(Target::of(StateId::INITIAL)));
                let reading = Reading {
                    table_texts: Some(Cell::new(0)),
                    ..Reading::default()
                };
                self.step(&body, &LetterSet::default(), &reading, &|_| quote!())
            }
        }
    }
}

pub(super) fn declare(table: &StateTable) -> TokenStream {
    let [classes, entries, short_texts, specials, text_ends, texts] = [
        &table.columns.of_byte[..],
        &table.entries,
        &table.short_texts,
        &table.specials,
        &table.text_ends,
        &table.texts,
    ]
    .map(Literal::byte_string);
    let columns = number(table.columns.end());
    quote! {
        static STATE_TABLE: StateTable = StateTable {
            classes: #classes,
            columns: #columns,
            entries: #entries,
            short_texts: #short_texts,
            specials: #specials,
            text_ends: #text_ends,
            texts: #texts,
        };
    }
}
