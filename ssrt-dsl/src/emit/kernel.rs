//! The kernel at the top of a state's loop.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Printer;
use super::names::number;
use crate::model::StateId;
use crate::plan::{Blocks, Class, Field, Kernel, Memo, Quotes, Sequences, Side};

impl Printer<'_> {
    pub(super) fn kernel(&self, state: StateId, kernel: &Kernel) -> TokenStream {
        match kernel {
            Kernel::Blocks(blocks) => self.blocks(blocks),
            Kernel::Quotes(quotes) => self.quotes(state, quotes),
            Kernel::Sequences(sequences) => self.sequences(sequences),
        }
    }

    fn blocks(&self, blocks: &Blocks) -> TokenStream {
        let fields = blocks.fields.iter().map(|field| {
            let Field { byte, shift, mask, is_looked_up, constant } = *field;
            let [byte, shift, mask, constant] = [byte, shift.into(), mask.into(), constant.into()].map(number);
            quote!(Field { byte: #byte, shift: #shift, mask: #mask, is_looked_up: #is_looked_up, constant: #constant })
        });
        let (reads, table) = (number(blocks.reads), Literal::byte_string(&blocks.table));
        let target = self.buffer(blocks.place, Side::Back);
        quote!(at = input.map_blocks(at, const { &Blocks::new(#reads, &[#(#fields),*], #table) }, #target);)
    }

    fn quotes(&self, state: StateId, kernel: &Quotes) -> TokenStream {
        let [quotes, escapes] = [&kernel.quotes, &kernel.escapes].map(|class| self.class(class));
        let [outside, inside, escaped] = kernel.zones.each_ref().map(|(exits, dropped)| {
            let (exits, dropped) = (self.class(exits), self.class(dropped));
            quote!(Zone { exits: #exits, dropped: #dropped })
        });
        let (target, counted) = (
            self.buffer(kernel.place, Side::Back),
            self.memo(Memo::Counted, state),
        );
        quote! {
            if at >= #counted {
                (at, #counted) = input.filter_quoted(at, (#quotes, #escapes), (#outside, #inside, #escaped), #target);
            }
        }
    }

    fn sequences(&self, kernel: &Sequences) -> TokenStream {
        let [irregular, continuing, expected, faults] = [
            &kernel.irregular,
            &Class::of(&kernel.continuing),
            &kernel.expected,
            &kernel.faults,
        ]
        .map(|c| self.class(c));
        let scan = quote!(input.pass_sequences(at, #irregular, #continuing, #expected, #faults));
        match kernel.place {
            Some(place) => {
                let put = self.put_run(place, Side::Back, &quote!(at), &quote!(stop));
                quote!(let stop = #scan; #put at = stop;)
            }
            None => quote!(at = #scan;),
        }
    }
}
