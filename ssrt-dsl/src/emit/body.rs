//! Prints the graph of a body as nested Rust, for every kind of transducer.

use proc_macro2::TokenStream;
use quote::quote;
use ssrt_step::{Block, Body, JunctionId, Next};

/// `block` prints what a block does and, if it ends the body, what follows from that. Such a block
/// comes last on its path, so it may give the code its value.
pub(super) fn body<G, E>(
    body: &Body<G, E>,
    guard: &dyn Fn(&G) -> TokenStream,
    block: &dyn Fn(&Block<E>) -> TokenStream,
) -> TokenStream {
    Nesting { body, guard, block }.path(&body.entry, None)
}

struct Nesting<'a, G, E> {
    body: &'a Body<G, E>,
    guard: &'a dyn Fn(&G) -> TokenStream,
    block: &'a dyn Fn(&Block<E>) -> TokenStream,
}

impl<'a, G, E> Nesting<'a, G, E> {
    /// The code from a block up to the join of the `if` around it.
    fn path(&self, mut block: &'a Block<E>, until: Option<JunctionId>) -> TokenStream {
        let mut code = TokenStream::new();
        loop {
            code.extend((self.block)(block));
            let junction = match block.next {
                Next::Junction(id) if Some(id) != until => &self.body.junctions[id],
                Next::Junction(_) | Next::State(_) | Next::End => return code,
            };
            // A long chain of `else if` would overflow the stack of Rust's parser.
            let arms = junction.blocks().map(|(guard, block)| {
                let (guard, code) = (
                    guard.map(self.guard).into_iter(),
                    self.path(block, junction.join.or(until)),
                );
                quote!(() #(if #guard)* => { #code })
            });
            code.extend(quote!(match () { #(#arms)* }));
            let Some(join) = junction.join else {
                return code;
            };
            block = &self.body.junctions[join].otherwise;
        }
    }
}
