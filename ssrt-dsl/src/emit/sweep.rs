//! The vector scan at the top of a state's loop.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::Printer;
use super::names::{byte, mentioned, number};
use crate::model::StateId;
use crate::plan::{Action, Class, Context, Op, Part, Place, Reset, Side, Sweep, Translation};

impl Printer<'_> {
    pub(super) fn sweep(&self, state: StateId, sweep: &Sweep) -> TokenStream {
        let mut code = self.scan(state, sweep);
        if !sweep.stores.is_empty() {
            let registers = sweep.stores.iter().map(|&register| self.register(register));
            code =
                quote!(let start = at; #code if at != start { #(#registers = input.before(at);)* });
        }
        if mentioned(&code).contains("from") {
            code = quote!(let from = at; #code);
        }
        match &sweep.context {
            Context::Nothing => code,
            Context::Register(register) => {
                let register = self.register(*register);
                quote!(if #register == input.before(at) { #code })
            }
            Context::State(other, bytes) => {
                let (other, bytes) = (self.state(*other), self.pattern(bytes));
                quote! {
                    if !::core::matches!(input.before(at), Some(#bytes)) {
                        #code
                        if let Some(#bytes) = input.before(at) {
                            *state = #other;
                            break;
                        }
                    }
                }
            }
        }
    }

    fn scan(&self, state: StateId, sweep: &Sweep) -> TokenStream {
        let exits = self.class(&sweep.exits);
        let name = format_ident!("window_{}", state.0);
        let window = if sweep.keeps_window() {
            quote!(#name)
        } else {
            quote!(Window::default())
        };
        let arguments = quote!(at, &mut #window, #exits);
        match &sweep.action {
            Action::Run { places, reset } => self.run(places, reset.as_ref(), &arguments),
            Action::Deal(hands) => {
                let hands = hands.iter().map(|&(place, turn)| {
                    let (target, turn) = (self.buffer(place, Side::Back), number(turn as usize));
                    quote!(input.deal::<#turn, C>(from..at, #target);)
                });
                quote!(at = input.find(#arguments); at -= (at - from) % 2; #(#hands)*)
            }
            Action::Filter {
                place,
                dropped,
                translations,
            } => {
                let (target, dropped) = (self.buffer(*place, Side::Back), self.class(dropped));
                let map = translations
                    .iter()
                    .fold(quote!(Unchanged), |rest, (class, how)| {
                        let (kind, operand) = match *how {
                            Translation::Replace(image) => (quote!(Replace), byte(image)),
                            Translation::Shift(offset) => {
                                (quote!(Shift), Literal::u8_unsuffixed(offset))
                            }
                        };
                        let class = self.class(class);
                        quote!(#kind(#class, #operand, #rest))
                    });
                quote!(at = input.filter(at, #exits, #dropped, #map, #target);)
            }
            Action::Rewrite {
                place,
                changed,
                texts,
            } => {
                let (target, changed) = (self.buffer(*place, Side::Back), self.class(changed));
                let texts = texts.iter().map(|(from, text)| {
                    let (from, text) = (byte(*from), Literal::byte_string(text));
                    quote!((#from, #text))
                });
                let table = quote!(const { &Rewrites::of(&[#(#texts),*]) });
                quote!(at = input.rewrite(at, #exits, #changed, #table, #target);)
            }
        }
    }

    /// Copies to one place while scanning, and to the others afterwards.
    fn run(
        &self,
        places: &[(Place, Side)],
        reset: Option<&Reset>,
        arguments: &TokenStream,
    ) -> TokenStream {
        let (mut scan, mut afterwards) = (None, TokenStream::new());
        if let Some(reset) = reset {
            let ops = reset.ops.iter().map(|op| match *op {
                Op::Put(place, side, Part::Symbol(_)) => {
                    let target = self.buffer(place, side);
                    quote!(input.append(from..reset, #target);)
                }
                _ => self.op(op, |_| quote!()),
            });
            let bytes = self.class(&reset.bytes);
            scan = Some(quote!(input.find(#arguments)));
            afterwards = quote! {
                let from = match input.after_last(from, at, #bytes) {
                    Some(reset) => { #(#ops)* reset }
                    None => from,
                };
            };
        }
        for &(place, side) in places {
            if let Some(grow) = self.grow_span(place, side, &quote!(from, at)) {
                afterwards.extend(grow);
                continue;
            }
            let target = self.buffer(place, side);
            match side {
                Side::Back if scan.is_none() => {
                    scan = Some(quote!(input.copy(#arguments, #target)))
                }
                Side::Back => afterwards.extend(quote!(input.append(from..at, #target);)),
                Side::Front => afterwards.extend(quote!(input.prepend_each(from..at, #target);)),
            }
        }
        let scan = scan.unwrap_or_else(|| quote!(input.find(#arguments)));
        quote!(at = #scan; #afterwards)
    }

    fn class(&self, class: &Class) -> TokenStream {
        let table = |kind, bytes: &[u8]| {
            let bytes = Literal::byte_string(bytes);
            quote!(const { #kind::of(#bytes) })
        };
        let nested = |kind, parts: &[&Class]| {
            let parts = parts.iter().map(|part| self.class(part));
            quote!(#kind(#(#parts),*))
        };
        match class {
            Class::Never => quote!(Never),
            Class::Byte(value) => {
                let value = byte(*value);
                quote!(Byte(#value))
            }
            Class::Within(first, last) => {
                let (first, last) = (byte(*first), byte(*last));
                quote!(Within(#first, #last))
            }
            Class::Nibbles(bytes) => table(quote!(Nibbles), bytes),
            Class::Bitmap(bytes) => table(quote!(Bitmap), bytes),
            Class::Held(register) => {
                let register = self.register(*register);
                quote!(Held(#register))
            }
            Class::Repeated => quote!(Repeated),
            Class::After(inner) => nested(quote!(After), &[inner]),
            Class::Then(inner) => nested(quote!(Then), &[inner]),
            Class::Not(inner) => nested(quote!(Not), &[inner]),
            Class::Or(a, b) => nested(quote!(Or), &[a, b]),
            Class::And(a, b) => nested(quote!(And), &[a, b]),
        }
    }
}
