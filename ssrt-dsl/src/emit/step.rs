//! What one arm does.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Printer;
use super::names::{Aliases, Shelf};
use super::parts::{Reading, change_count};
use crate::model::{
    Block, Guard, Id, IdVec, Item, JunctionId, LetterId, LetterSet, Next, RegisterId, Sides,
    Target, Value, VariableId,
};
use crate::plan::{Body, Op, Part, Place, Side, Stores, reads_last_byte};

/// Counts down a block's uses of each value, so that the last one can move it.
struct Uses<'a> {
    /// Those that the step may have read.
    letters: &'a LetterSet,
    stores: &'a [(RegisterId, Value)],
    left: BTreeMap<Value, usize>,
}

impl<'a> Uses<'a> {
    fn new(ops: &'a [Op], letters: &'a LetterSet, keeps_curr: bool) -> Self {
        let mut left = BTreeMap::new();
        for value in values(ops).chain(keeps_curr.then_some(Value::Curr)) {
            *left.entry(value).or_default() += 1;
        }
        let stores = ops.iter().find_map(|op| match op {
            Op::Store(stores) => Some(&stores[..]),
            _ => None,
        });
        Self {
            letters,
            stores: stores.unwrap_or_default(),
            left,
        }
    }

    /// Counts one use, and tells whether nothing needs the value afterwards.
    fn is_last(&mut self, value: Value) -> bool {
        let left = self.left.entry(value).or_insert(1);
        *left -= 1;
        let overwritten = |&(register, _): &(_, _)| value == Value::Register(register);
        *left == 0 && (value == Value::Curr || self.stores.iter().any(overwritten))
    }
}

/// The values that operations write or store.
fn values(ops: &[Op]) -> impl Iterator<Item = Value> {
    ops.iter().flat_map(|op| match op {
        Op::Put(_, _, Part::Symbol(item)) => Vec::from_iter(item.value()),
        Op::Store(stores) => stores.iter().map(|store| store.1).collect(),
        _ => Vec::new(),
    })
}

/// For each junction, whether `curr` may be read from there on.
fn reads_curr(body: &Body) -> IdVec<JunctionId, bool> {
    let mut reads = body.junctions.map(|_| false);
    for (id, junction) in body.junctions.entries().rev() {
        reads[id] = junction.blocks().any(|(guard, block)| {
            guard.is_some_and(Guard::reads_curr)
                || values(&block.effect).any(|value| value == Value::Curr)
                || matches!(block.next, Next::Junction(next) if reads[next])
        });
    }
    reads
}

impl Printer<'_> {
    /// A step that reads one of the `letters`, or a match. `jump` prints how it goes to a target.
    pub(super) fn step(
        &self,
        body: &Body,
        letters: &LetterSet,
        reading: &Reading,
        jump: &dyn Fn(Target) -> TokenStream,
    ) -> TokenStream {
        let (before, after) = match self.is_bytes() {
            true if reading.captures.is_some() => (quote!(), quote!(at = end;)),
            true => (quote!(), quote!(at += 1;)),
            false => (quote!(*position += 1;), quote!()),
        };
        let body = self.body(body, letters, reading, &|target| {
            let jump = jump(target);
            quote!(#after #jump)
        });
        quote!(#before #body)
    }

    /// As [`Self::step`], without moving on in the input.
    pub(super) fn body(
        &self,
        body: &Body,
        letters: &LetterSet,
        reading: &Reading,
        jump: &dyn Fn(Target) -> TokenStream,
    ) -> TokenStream {
        let reads_curr = reads_curr(body);
        super::body::body(
            body,
            &|guard| self.guard(guard),
            &|Block { effect, next }| {
                let keeps_curr = matches!(*next, Next::Junction(id) if reads_curr[id]);
                let mut uses = Uses::new(effect, letters, keeps_curr);
                let ops = effect.iter().map(|op| self.op_with(op, reading, &mut uses));
                ops.chain(next.target().map(jump)).collect()
            },
        )
    }

    /// Whether the code of a body needs `curr`. To fetch that byte may cost a test of its index.
    pub(super) fn reads_last_byte(&self, body: &Body) -> bool {
        let reads = |op| reads_last_byte(op, &self.transducer.extensions);
        body.guards().any(Guard::reads_curr) || body.effects().flatten().any(reads)
    }

    fn store_all(&self, stores: &Stores, uses: &mut Uses, reading: &Reading) -> TokenStream {
        let registers = stores.iter().map(|store| self.register(store.0));
        let values =
            stores.iter().map(
                |&(_, value)| match (value, self.read(value, uses, reading)) {
                    (Value::Curr | Value::Computed(_), value) => quote!(Some(#value)),
                    (Value::Register(_), register) => register,
                },
            );
        if stores.len() > 1 && stores.iter().any(|store| store.1 != Value::Curr) {
            quote!((#(#registers),*) = (#(#values),*);)
        } else {
            quote!(#(#registers = #values;)*)
        }
    }

    /// The value `curr`, or a register's `Option`.
    fn read(&self, value: Value, uses: &mut Uses, reading: &Reading) -> TokenStream {
        let source = match value {
            Value::Curr => quote!(curr),
            Value::Register(register) => self.register(register),
            Value::Computed(id) => self.computed(&self.transducer.extensions.computed[id], reading),
        };
        match (value, uses.is_last(value)) {
            _ if self.is_bytes() => source,
            // A method call would clone what a reference points to.
            (_, false) => quote!(Clone::clone(&#source)),
            (Value::Curr | Value::Computed(_), true) => source,
            (Value::Register(_), true) => quote!(#source.take()),
        }
    }

    /// An operation by itself, which moves no value that another needs.
    pub(super) fn op(&self, op: &Op) -> TokenStream {
        let letters = LetterSet::default();
        self.op_with(op, &Reading::default(), &mut Uses::new(&[], &letters, true))
    }

    fn op_with(&self, op: &Op, reading: &Reading, uses: &mut Uses) -> TokenStream {
        match *op {
            Op::Clear(variable) if Some(variable) == self.plan.mark => {
                let output = self.receiver(quote!(output));
                quote!(#output.truncate(*mark);)
            }
            Op::Clear(variable) => {
                let variable = self.whole(variable);
                quote!(#variable.clear();)
            }
            Op::Commit => quote!(*mark = output.len();),
            Op::Swap(a, b) => {
                let (a, b) = (self.variable(a), self.variable(b));
                quote!(swap(#a, #b);)
            }
            Op::Put(place, side, Part::Symbol(item)) => self
                .grow_span(place, side, &quote!(at, at + 1))
                .unwrap_or_else(|| {
                    let push = if side == Side::Front {
                        quote!(push_front)
                    } else {
                        quote!(push_back)
                    };
                    let (buffer, symbol) = (
                        self.receiver(self.buffer(place, side)),
                        self.symbol(item, uses, reading),
                    );
                    quote!(#buffer.#push(#symbol);)
                }),
            Op::Put(place, side, Part::Content(variable)) => {
                self.move_content(variable, place, side)
            }
            Op::Put(place, side, ref part) => self.put_text(place, side, part, reading),
            Op::Store(ref stores) => self.store_all(stores, uses, reading),
            Op::Count(counter, change) => change_count(counter, change),
        }
    }

    /// What an operation is called on: a buffer or a span.
    pub(super) fn receiver(&self, store: TokenStream) -> TokenStream {
        if self.plan.strategy.is_outlined() {
            quote!(Outlined(#store))
        } else {
            store
        }
    }

    /// As [`Self::receiver`], for any variable. A rope's operations are never forced inline.
    fn whole(&self, variable: VariableId) -> TokenStream {
        let name = self.variable(variable);
        match self.shelf(variable) {
            Some(Shelf::Ropes) => quote!(#name),
            _ => self.receiver(quote!(#name)),
        }
    }

    /// Adds a range of the input to `place`, if that is a span.
    pub(super) fn grow_span(
        &self,
        place: Place,
        side: Side,
        range: &TokenStream,
    ) -> Option<TokenStream> {
        let (span, grow) = (
            self.buffer(place, side),
            if side == Side::Front {
                quote!(grow_backward)
            } else {
                quote!(grow)
            },
        );
        matches!(place, Place::Variable(v) if self.shelf(v) == Some(Shelf::Spans))
            .then(|| quote!(#span.#grow(#range);))
    }

    fn move_content(&self, variable: VariableId, place: Place, side: Side) -> TokenStream {
        let (source, buffer, verb) = (self.whole(variable), self.buffer(place, side), verb(side));
        match (self.shelf(variable), place) {
            (Some(Shelf::Spans), _) => {
                let backward = if self.plan.variables[variable].prepended {
                    "_backward"
                } else {
                    ""
                };
                let add = format_ident!("{verb}{backward}_to");
                quote!(#source.#add(#buffer, input);)
            }
            (Some(Shelf::Ropes), Place::Variable(rope))
                if self.shelf(rope) == Some(Shelf::Ropes) =>
            {
                let join = if side == Side::Front {
                    quote!(join_front)
                } else {
                    quote!(join_back)
                };
                let rope = self.variable(rope);
                quote!(#rope.#join(#source);)
            }
            _ => {
                let add = format_ident!("{verb}_to");
                quote!(#source.#add(#buffer);)
            }
        }
    }

    fn symbol(&self, item: Item, uses: &mut Uses, reading: &Reading) -> TokenStream {
        let value = item.value().unwrap_or(Value::Curr);
        let value = match (value, self.read(value, uses, reading)) {
            (Value::Curr | Value::Computed(_), byte) => byte,
            (Value::Register(_), register) => quote!(proven(#register)),
        };
        if self.is_bytes() {
            let origin = reading.origin();
            return quote!(C::new(#value, #origin));
        }
        let letter = match item {
            Item::Symbol(letter, _) => self.output_letter(letter),
            _ => self.namesake(uses.letters),
        };
        quote!(O::symbol(#letter, #value, *position))
    }

    /// Whether the output has an alphabet of its own.
    pub(super) fn renames_letters(&self) -> bool {
        !matches!(&self.transducer.sides, Sides::Alphabets { input, output } if input == output)
    }

    /// The output letter named like `letter`, which is one of `letters`.
    pub(super) fn namesake(&self, letters: &LetterSet) -> TokenStream {
        let sides = &self.transducer.sides;
        if !self.renames_letters() {
            return quote!(letter);
        }
        match letters.iter().next().filter(|_| letters.len() == 1) {
            Some(only) => self.output_letter(sides.namesake(only).unwrap_or(LetterId(0))),
            None => quote!(namesake(letter)),
        }
    }

    /// The function behind [`Self::namesake`]. What it gives for a letter without one is never kept.
    pub(super) fn namesake_function(&self) -> TokenStream {
        let (sides, Aliases { input, output, .. }) = (&self.transducer.sides, self.aliases);
        let arms = (0..sides.letter_count()).map(LetterId::new).map(|letter| {
            let (from, to) = (
                self.input_letter(letter),
                self.output_letter(sides.namesake(letter).unwrap_or(LetterId(0))),
            );
            quote!(#from => #to,)
        });
        let rest = self
            .aliases
            .input_exists()
            .then(|| quote!(_ => no_letter(),));
        quote! {
            #[inline]
            fn namesake(letter: #input) -> #output { match letter { #(#arms)* #rest } }
        }
    }
}

fn verb(side: Side) -> &'static str {
    match side {
        Side::Front => "prepend",
        Side::Back => "append",
    }
}
