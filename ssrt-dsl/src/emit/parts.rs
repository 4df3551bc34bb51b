//! What a byte transducer writes besides single bytes and constants: texts, calls and counts.

use std::cell::Cell;

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::Printer;
use super::expression::{ExpressionPrinter, on_bytes};
use super::names::{number, wide_number};
use crate::model::{CalleeId, CaptureId, Change, Computed, CounterId, CounterTest, Id, Operand};
use crate::plan::{ByteMap, Part, Place, Side, Source};

/// Where the code of a step finds what the step has read.
#[derive(Clone, Default)]
pub(super) struct Reading {
    /// For a pattern's step, the captures whose bounds are in `found`. Its match ends at `end`.
    pub captures: Option<Vec<CaptureId>>,
    /// For an action of a table, how many of the entry's constant texts it has written.
    pub table_texts: Option<Cell<usize>>,
    /// Whether it is an `end` block, which may follow no byte at all.
    pub is_end: bool,
}

impl Reading {
    pub fn origin(&self) -> TokenStream {
        match self.captures {
            Some(_) => quote!(input.origin(end - 1)),
            None if self.is_end => quote!(*position),
            None => quote!(input.origin(at)),
        }
    }

    fn bound(&self, capture: CaptureId, side: usize) -> TokenStream {
        let index = self
            .captures
            .iter()
            .flatten()
            .take_while(|&&c| c != capture);
        let index = number(2 * index.count() + side);
        quote!(found.bound(#index))
    }

    fn range(&self, source: Source) -> TokenStream {
        match source {
            Source::Curr => quote!(at..at + 1),
            Source::Match => quote!(at..end),
            Source::Capture(capture) => {
                let (start, end) = (self.bound(capture, 0), self.bound(capture, 1));
                quote!(#start..#end)
            }
        }
    }
}

impl Printer<'_> {
    pub(super) fn put_text(
        &self,
        place: Place,
        side: Side,
        part: &Part,
        reading: &Reading,
    ) -> TokenStream {
        let (target, origin) = (self.buffer(place, side), reading.origin());
        let constant = |text| {
            let target = self.receiver(target.clone());
            match side {
                Side::Front => quote!(#target.prepend_text(#text, #origin);),
                Side::Back => quote!(#target.append_text(#text, #origin);),
            }
        };
        match (part, side) {
            (Part::Text(_), _) if reading.table_texts.is_some() => {
                let index = reading
                    .table_texts
                    .iter()
                    .map(|count| number(count.replace(count.get() + 1)));
                constant(quote!(STATE_TABLE.text(special, #(#index)*)))
            }
            (Part::Text(text), _) => constant(Literal::byte_string(text).into_token_stream()),
            (&Part::Count(counter, plus), _) => {
                let count = count(counter, plus);
                constant(quote!(Digits::of(#count).text()))
            }
            (Part::Mapped(Source::Curr, map), _) if side == Side::Front || !map.is_short() => {
                constant(self.text_of(map, &quote!(curr)))
            }
            (Part::Mapped(Source::Curr, map), _) => {
                let table = self.statics.byte_map(map);
                quote!(#table.append(curr, #origin, #target);)
            }
            (Part::Input(source), _) => {
                let (target, range) = (self.receiver(target), reading.range(*source));
                match side {
                    Side::Front => quote!(#target.prepend_input(input, #range);),
                    Side::Back => quote!(#target.append_input(input, #range);),
                }
            }
            (_, Side::Back) => self.append_made(part, reading, &target),
            (_, Side::Front) => {
                let make = self.append_made(part, reading, &quote!(&mut text));
                quote!({ let mut text = Buffer::default(); #make text.prepend_to(#target); })
            }
        }
    }

    /// Appends what a table or a callee makes of a stretch of the input.
    fn append_made(&self, part: &Part, reading: &Reading, target: &TokenStream) -> TokenStream {
        match part {
            Part::Mapped(source, map) => {
                let (range, table) = (reading.range(*source), self.statics.byte_map(map));
                let (irregular, translations) = map.by_vector();
                let (irregular, map) = (self.class(&irregular), self.translations(&translations));
                quote!(input.map_range(#range, #irregular, #map, &#table, #target);)
            }
            Part::Call(source, callees) => {
                self.call(callees, &reading.range(*source), &reading.origin(), target)
            }
            _ => unreachable!("the other parts are copied"),
        }
    }

    fn call(
        &self,
        callees: &[CalleeId],
        range: &TokenStream,
        origin: &TokenStream,
        target: &TokenStream,
    ) -> TokenStream {
        let (&outer, inner) = callees.split_last().expect("a call has a callee");
        let outer = self.callee(outer);
        if inner.is_empty() {
            return quote!(input.call::<#outer, C>(#range, #origin, #target););
        }
        let inner = self.call(inner, range, origin, &quote!(&mut inner));
        quote! {
            input.call_on::<#outer, C>({ let mut inner = Buffer::default(); #inner inner }, #origin, #target);
        }
    }

    pub(super) fn callee(&self, callee: CalleeId) -> TokenStream {
        self.statics
            .callee(&self.transducer.extensions.callees[callee].item)
    }

    pub(super) fn text_of(&self, map: &ByteMap, byte: &TokenStream) -> TokenStream {
        let table = self.statics.byte_map(map);
        match map.is_short() {
            true => quote!(#table.get(#byte)),
            false => quote!(#table[usize::from(#byte)]),
        }
    }

    pub(super) fn computed(&self, computed: &Computed, reading: &Reading) -> TokenStream {
        let printer = ExpressionPrinter {
            literal: &|&byte| Literal::u8_unsuffixed(byte).into_token_stream(),
            operand: &|&operand| self.byte_operand(operand, reading),
            binary: on_bytes,
        };
        printer.print(computed)
    }

    fn byte_operand(&self, operand: Operand, reading: &Reading) -> TokenStream {
        match operand {
            Operand::Curr => quote!(curr),
            Operand::Register(register) => {
                let register = self.register(register);
                quote!(proven(#register))
            }
            Operand::Capture(capture) => {
                let start = reading.bound(capture, 0);
                quote!(input.byte(#start))
            }
        }
    }
}

/// A counter plus a number.
pub(super) fn count(counter: CounterId, plus: u64) -> TokenStream {
    let (index, amount) = (number(counter.index()), wide_number(plus));
    match plus {
        0 => quote!(counters[#index]),
        _ => quote!(counters[#index].saturating_add(#amount)),
    }
}

pub(super) fn change_count(counter: CounterId, change: Change) -> TokenStream {
    let value = match change {
        Change::Add(amount) => count(counter, amount),
        Change::Set(value) => wide_number(value).into_token_stream(),
    };
    let counter = count(counter, 0);
    quote!(#counter = #value;)
}

pub(super) fn test_count(CounterTest { counter, min, max }: CounterTest) -> TokenStream {
    let (counter, [min, max]) = (count(counter, 0), [min, max].map(wide_number));
    quote!(is_between(#counter, #min, #max))
}
