//! What one arm does.

use std::collections::BTreeMap;

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::Printer;
use super::names::Shelf;
use crate::model::{Item, LetterSet, Sides, Value};
use crate::plan::{Op, Part, Place, Side, Step};

/// Counts down a step's uses of each value, so that the last one can move it.
struct Uses<'a> {
    step: &'a Step,
    left: BTreeMap<Value, usize>,
}

impl<'a> Uses<'a> {
    fn new(step: &'a Step) -> Self {
        let written = step.ops.iter().filter_map(|op| match op {
            Op::Put(_, _, Part::Symbol(item)) => item.value(),
            _ => None,
        });
        let mut left = BTreeMap::new();
        for value in written.chain(step.stores.iter().map(|store| store.1)) {
            *left.entry(value).or_default() += 1;
        }
        Self { step, left }
    }

    /// Counts one use, and tells whether nothing needs the value afterwards.
    fn is_last(&mut self, value: Value) -> bool {
        let left = self.left.entry(value).or_insert(1);
        *left -= 1;
        let overwritten = |&(register, _): &(_, _)| value == Value::Register(register);
        *left == 0 && (value == Value::Curr || self.step.stores.iter().any(overwritten))
    }
}

impl Printer<'_> {
    pub(super) fn step(&self, step: &Step) -> TokenStream {
        let mut uses = Uses::new(step);
        let ops: TokenStream = step.ops.iter().map(|op| self.op(op, &mut uses)).collect();
        let registers: Vec<_> = step
            .stores
            .iter()
            .map(|store| self.register(store.0))
            .collect();
        let values =
            step.stores
                .iter()
                .map(|&(_, value)| match (value, self.read(value, &mut uses)) {
                    (Value::Curr, curr) => quote!(Some(#curr)),
                    (Value::Register(_), register) => register,
                });
        let stores = if registers.len() > 1 && step.stores.iter().any(|s| s.1 != Value::Curr) {
            quote!((#(#registers),*) = (#(#values),*);)
        } else {
            quote!(#(#registers = #values;)*)
        };
        match self.is_bytes() {
            true => quote!(#ops #stores at += 1;),
            false => quote!(*position += 1; #ops #stores),
        }
    }

    /// The value `curr`, or a register's `Option`.
    fn read(&self, value: Value, uses: &mut Uses) -> TokenStream {
        let source = match value {
            Value::Curr => quote!(curr),
            Value::Register(register) => self.register(register),
        };
        match (value, uses.is_last(value)) {
            _ if self.is_bytes() => source,
            (_, false) => quote!(#source.clone()),
            (Value::Curr, true) => source,
            (Value::Register(_), true) => quote!(#source.take()),
        }
    }

    fn op(&self, op: &Op, uses: &mut Uses) -> TokenStream {
        match *op {
            Op::Clear(variable) if Some(variable) == self.plan.mark => {
                quote!(output.truncate(*mark);)
            }
            Op::Clear(variable) => {
                let variable = self.variable(variable);
                quote!(#variable.clear();)
            }
            Op::Commit => quote!(*mark = output.len();),
            Op::Swap(a, b) => {
                let (a, b) = (self.variable(a), self.variable(b));
                quote!(swap(#a, #b);)
            }
            Op::Put(Place::Variable(span), ..) if self.shelf(span) == Some(Shelf::Spans) => {
                let span = self.variable(span);
                quote!(#span.grow(at, at + 1);)
            }
            Op::Put(place, side, ref part) => self.put(place, side, part, uses),
        }
    }

    fn put(&self, place: Place, side: Side, part: &Part, uses: &mut Uses) -> TokenStream {
        let buffer = self.buffer(place, side);
        let (end, verb) = match side {
            Side::Front => ("front", "prepend"),
            Side::Back => ("back", "append"),
        };
        match *part {
            Part::Symbol(item) => {
                let (push, symbol) = (format_ident!("push_{end}"), self.symbol(item, uses));
                quote!(#buffer.#push(#symbol);)
            }
            Part::Text(ref text) => {
                let (add, text) = (format_ident!("{verb}_text"), Literal::byte_string(text));
                quote!(#buffer.#add(#text, input.origin(at));)
            }
            Part::Content(variable) => {
                let (source, add) = (self.variable(variable), format_ident!("{verb}_to"));
                match (self.shelf(variable), place) {
                    (Some(Shelf::Spans), _) => quote!(#source.#add(#buffer, input);),
                    (Some(Shelf::Ropes), Place::Variable(rope))
                        if self.shelf(rope) == Some(Shelf::Ropes) =>
                    {
                        let (rope, join) = (self.variable(rope), format_ident!("join_{end}"));
                        quote!(#rope.#join(#source);)
                    }
                    _ => quote!(#source.#add(#buffer);),
                }
            }
        }
    }

    fn symbol(&self, item: Item, uses: &mut Uses) -> TokenStream {
        let value = item.value().unwrap_or(Value::Curr);
        let value = match (value, self.read(value, uses)) {
            (Value::Curr, curr) => curr,
            (Value::Register(_), register) => quote!(proven(#register)),
        };
        if self.is_bytes() {
            return quote!(C::new(#value, input.origin(at)));
        }
        let letter = match item {
            Item::Symbol(letter, _) => self.output_letter(letter),
            _ => self.namesake(&uses.step.letters),
        };
        quote!(O::symbol(#letter, #value, *position))
    }

    /// The output letter named like `letter`, which is one of `letters`.
    pub(super) fn namesake(&self, letters: &LetterSet) -> TokenStream {
        let sides = &self.transducer.sides;
        if matches!(sides, Sides::Alphabets { input, output } if input == output) {
            return quote!(letter);
        }
        let pairs = letters
            .iter()
            .filter_map(|letter| Some((letter, sides.namesake(letter)?)));
        let mut pairs: Vec<_> = pairs
            .map(|(a, b)| (self.input_letter(a), self.output_letter(b)))
            .collect();
        let (_, otherwise) = pairs.pop().expect("the `name` check passed");
        if pairs.is_empty() {
            return otherwise;
        }
        let (from, to): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        quote!(match letter { #(#from => #to,)* _ => #otherwise })
    }
}
