//! The function that runs the `end` blocks that have an `if`. Any other `end` is a word, and so data.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::Printer;

use super::parts::Reading;
use crate::model::{LetterSet, StateId};
use crate::plan::{Body, End};

impl Printer<'_> {
    pub(super) fn end_block(&self) -> Option<TokenStream> {
        let mut by_body: BTreeMap<(&Body, bool), Vec<StateId>> = BTreeMap::new();
        for state in &self.plan.states {
            if let Some(End::Block(body)) = &state.end {
                by_body
                    .entry((body, self.transducer.end_reads_curr(state.id)))
                    .or_default()
                    .push(state.id);
            }
        }
        let count: usize = by_body.values().map(Vec::len).sum();
        let rest = (count < self.plan.states.len()).then(|| quote!(_ => {}));
        let arms = by_body.iter().map(|(&(body, reads_curr), states)| {
            let (curr, names) = (
                reads_curr.then(|| self.last_as_curr()),
                states.iter().map(|&it| self.state(it)),
            );
            let reading = Reading {
                is_end: true,
                ..Reading::default()
            };
            let code = self.body(body, &LetterSet::default(), &reading, &|_| quote!());
            quote!(#(#names)|* => { #curr #code })
        });
        let code = quote!(match *state { #(#arms)* #rest });
        let parts = self.bind_parts();
        let (value, generics) = self.value_parameter();
        (count > 0).then(|| match self.is_bytes() {
            true => quote! {
                fn end_block<C: ByteCell>(machine: &mut Configuration<Self, u8, C>, input: Chunk<'_, Detected>) {
                    #parts #code
                }
            },
            false => quote! {
                fn end_block<#generics O: Origins>(machine: &mut WordConfiguration<Self, #value, O>) {
                    #parts #code
                }
            },
        })
    }

    /// Names the last value read `curr`.
    fn last_as_curr(&self) -> Option<TokenStream> {
        let last = self.register(self.plan.last?);
        Some(match self.is_bytes() {
            true => quote!(let (at, curr) = (0_usize, proven(#last)); ),
            false => quote!(let curr = proven(#last.take()); ),
        })
    }
}
