//! The vector scan at the top of a state's loop.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Printer;
use super::names::{byte, number};
use super::statics::rewrites;
use crate::model::StateId;
use crate::plan::{
    Action, BackUp, Bucket, Class, Context, Memo, Op, Part, Patterns, Place, Reset, Side,
    StatePlan, Sweep, Translation,
};

impl Printer<'_> {
    pub(super) fn sweep(&self, plan: &StatePlan, sweep: &Sweep) -> TokenStream {
        let (state, back_up) = (plan.id, plan.patterns.as_ref().and_then(Patterns::back_up));
        let mut code = self.scan(state, sweep, back_up.map(|how| self.back_up(state, how)));
        if !sweep.stores.is_empty() {
            let registers = sweep.stores.iter().map(|&register| self.register(register));
            code =
                quote!(let start = at; #code if at != start { #(#registers = input.before(at);)* });
        }
        let code = quote!(let from = at; #code);
        match &sweep.context {
            Context::Nothing if back_up.is_some() => {
                let searched = self.memo(Memo::Searched, state);
                quote!(if at >= #searched { #code })
            }
            Context::Nothing => code,
            Context::Register(register) => {
                let register = self.register(*register);
                quote!(if #register == input.before(at) { #code })
            }
            Context::State(other, bytes) => {
                let (other, bytes) = (self.state(*other), self.pattern(bytes));
                // Beside a table, only a state that does not fit it has a loop of its own to leave.
                let leave = match self.plan.strategy.state_table().is_some() && plan.fits_a_table()
                {
                    true => quote!(continue),
                    false => quote!(break),
                };
                quote! {
                    if !::core::matches!(input.before(at), Some(#bytes)) {
                        #code
                        if let Some(#bytes) = input.before(at) {
                            *state = #other;
                            #leave;
                        }
                    }
                }
            }
        }
    }

    fn scan(&self, state: StateId, sweep: &Sweep, back: Option<TokenStream>) -> TokenStream {
        let exits = self.class(&sweep.exits);
        let name = self.memo(Memo::Window, state);
        let window = if sweep.keeps_window() {
            quote!(#name)
        } else {
            quote!(Window::default())
        };
        let arguments = quote!(at, &mut #window, #exits);
        match &sweep.action {
            Action::Run { places, reset } => self.run(places, reset.as_ref(), &arguments, back),
            Action::Deal(hands) => {
                let hands = hands.iter().map(|&(place, turn)| {
                    let (target, turn) = (self.buffer(place, Side::Back), number(turn as usize));
                    quote!(input.deal::<#turn, C>(from..at, #target);)
                });
                quote!(at = input.find(#arguments); at -= (at - from) & 1; #(#hands)*)
            }
            Action::Filter {
                place,
                dropped,
                translations,
            } => {
                let (target, dropped) = (self.buffer(*place, Side::Back), self.class(dropped));
                let map = self.translations(translations);
                quote!(at = input.filter(at, #exits, #dropped, #map, #target);)
            }
            Action::Rewrite {
                place,
                changed,
                texts,
            } => {
                let (target, changed) = (self.buffer(*place, Side::Back), self.class(changed));
                let table = rewrites(texts.iter().map(|(from, text)| (*from, &text[..])));
                let table = quote!(const { &#table });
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
        mut back: Option<TokenStream>,
    ) -> TokenStream {
        let (mut scan, mut afterwards) = (None, TokenStream::new());
        if let Some(reset) = reset {
            let ops = reset.ops.iter().map(|op| match *op {
                Op::Put(place, side, Part::Symbol(_)) => {
                    let target = self.buffer(place, side);
                    quote!(input.append(from..reset, #target);)
                }
                _ => self.op(op),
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
            let is_span = self.grow_span(place, side, &quote!()).is_some();
            if side != Side::Back || scan.is_some() || is_span {
                afterwards.extend(self.put_run(place, side, &quote!(from), &quote!(at)));
                continue;
            }
            let target = self.buffer(place, side);
            scan = Some(quote!(input.copy(#arguments, #target)));
            if let Some(back) = &mut back {
                back.extend(quote!(#target.drop_last(stop - at);));
            }
        }
        let scan = scan.unwrap_or_else(|| quote!(input.find(#arguments)));
        match back {
            Some(back) => quote!(let stop = #scan; #back #afterwards),
            None => quote!(at = #scan; #afterwards),
        }
    }

    /// Goes back from the candidate at `stop`, and notes that the sweep has come that far.
    fn back_up(&self, state: StateId, stretches: &[BackUp]) -> TokenStream {
        let steps = stretches.iter().map(|BackUp { until, at_most }| {
            let earliest = at_most.map(number).map_or(
                quote!(from),
                |most| quote!(from.max(at.saturating_sub(#most))),
            );
            let until = self.class(until);
            quote!(at = input.back_up(#earliest, at, #until);)
        });
        let searched = self.memo(Memo::Searched, state);
        quote!(#searched = stop + 1; at = stop; #(#steps)*)
    }

    /// Puts each byte of a range in a place, in turn.
    pub(super) fn put_run(
        &self,
        place: Place,
        side: Side,
        from: &TokenStream,
        to: &TokenStream,
    ) -> TokenStream {
        let target = self.buffer(place, side);
        self.grow_span(place, side, &quote!(#from, #to))
            .unwrap_or_else(|| match side {
                Side::Back => quote!(input.append(#from..#to, #target);),
                Side::Front => quote!(input.prepend_each(#from..#to, #target);),
            })
    }

    pub(super) fn translations(&self, translations: &[(Class, Translation)]) -> TokenStream {
        translations
            .iter()
            .fold(quote!(Unchanged), |rest, (class, how)| {
                let (kind, operand) = match *how {
                    Translation::Replace(image) => (quote!(Replace), byte(image)),
                    Translation::Shift(offset) => (quote!(Shift), Literal::u8_unsuffixed(offset)),
                };
                let class = self.class(class);
                quote!(#kind(#class, #operand, #rest))
            })
    }

    pub(super) fn class(&self, class: &Class) -> TokenStream {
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
            Class::Ahead(count, inner) => {
                let count = number(*count);
                nested(quote!(Ahead::<#count, _>), &[inner])
            }
            Class::Buckets(offsets) => {
                let offsets = offsets.iter().map(|Bucket { offset, low, high }| {
                    let (offset, [low, high]) = (
                        number(*offset),
                        [low, high].map(|t| Literal::byte_string(t)),
                    );
                    quote!((#offset, *#low, *#high))
                });
                quote!(Buckets([#(#offsets),*]))
            }
            Class::Hashed { mask, texts } => {
                let (mask, texts) = (
                    Literal::byte_string(mask),
                    Literal::byte_string(texts.as_flattened()),
                );
                quote!(Hashed::new(*#mask, const { &Hashed::table(#texts) }))
            }
            Class::Gated(gate, inner) => nested(quote!(Gated), &[gate, inner]),
            Class::Not(inner) => nested(quote!(Not), &[inner]),
            Class::Or(a, b) => nested(quote!(Or), &[a, b]),
            Class::And(a, b) => nested(quote!(And), &[a, b]),
        }
    }
}
