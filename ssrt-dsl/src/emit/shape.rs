//! The tables that describe a transducer to the runtime.

use std::collections::BTreeMap;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Printer;
use super::names::{Shelf, number, wide_number};
use super::parts::Reading;
use crate::model::{Id, Item, Sides, StateId, Value, VariableId};
use crate::plan::{End, Part, StatePlan, Storage};

impl Printer<'_> {
    pub(super) fn shape(&self) -> TokenStream {
        let (this, plan) = (&self.aliases.this, self.plan);
        let (name, streams) = (&self.transducer.name, plan.streams());
        let states = plan.states.iter().map(|state| self.state_variant(state.id));
        let bounded = plan.is_bounded();
        let infos = plan.states.iter().map(|state| self.state_info(state));
        let registers = number(self.transducer.registers.len() + usize::from(plan.last.is_some()));
        let counters = number(self.transducer.extensions.counters.len());
        let [buffers, ropes, spans] = [Shelf::Buffers, Shelf::Ropes, Shelf::Spans]
            .map(|shelf| number(self.shelved(shelf).count()));
        let slots = plan.variables.ids().map(|variable| self.slot(variable));
        let growing = plan.variables.entries().filter(|(_, variable)| {
            variable.grows && matches!(variable.storage, Storage::Buffer | Storage::Stack)
        });
        let growing = growing.map(|(variable, _)| self.slot(variable));
        let [live_at_start, counters_live] = self.live_at_start();
        let (most_written, model) = (number(self.most_written()), self.model());
        quote! {
            declare_states!(#(#states),*);

            impl Shape for #this {
                type State = State;
                type Registers = Exactly<#registers>;
                type Counters = Exactly<#counters>;
                type Buffers = Exactly<#buffers>;
                type Ropes = Exactly<#ropes>;
                type Spans = Exactly<#spans>;
                const NAME: &str = #name;
                const STATES: &[StateInfo<State>] = &[#(#infos),*];
                const VARIABLES: &[Slot] = &[#(#slots),*];
                const GROWING: &[Slot] = &[#(#growing),*];
                const STREAMS: bool = #streams;
                const MOST_WRITTEN: usize = #most_written;
                const LIVE_AT_START: u64 = #live_at_start;
                const COUNTERS_LIVE_AT_START: u64 = #counters_live;
                const MODEL: Model = #model;
                const BOUNDED: bool = #bounded;

                #[inline]
                fn index(state: State) -> usize { state as usize }
            }
        }
    }

    fn state_info(&self, plan: &StatePlan) -> TokenStream {
        let id = plan.id;
        let (state, name) = (self.state(id), &self.transducer.states[id].name);
        let expected = self
            .transducer
            .show_expected(id, &self.item.facts[id].arm_fits);
        let marked = self
            .plan
            .mark
            .is_some_and(|mark| self.plan.flow[id].held().contains(mark));
        let has_patterns = self.transducer.states[id].has_patterns();
        quote! {
            StateInfo { state: #state, name: #name, expected: #expected, has_patterns: #has_patterns, marked: #marked }
        }
    }

    fn slot(&self, variable: VariableId) -> TokenStream {
        let index =
            |shelf, variable| number(self.shelved(shelf).take_while(|&v| v != variable).count());
        let (kind, index) = match self.plan.variables[variable].storage {
            Storage::Nowhere => return quote!(Slot::Nowhere),
            Storage::Mark => return quote!(Slot::Mark),
            Storage::Buffer => (quote!(Buffer), index(Shelf::Buffers, variable)),
            Storage::Mirror(original) => (quote!(Mirror), index(Shelf::Buffers, original)),
            Storage::Rope | Storage::Stack => (quote!(Rope), index(Shelf::Ropes, variable)),
            Storage::Span => (quote!(Span), index(Shelf::Spans, variable)),
        };
        quote!(Slot::#kind(#index))
    }

    pub(super) fn letters(&self) -> TokenStream {
        let Sides::Alphabets { input, output } = &self.transducer.sides else {
            return quote!();
        };
        let (alias, names) = (&self.aliases.input, input.letters.iter());
        let letters = input.letters.ids().map(|letter| self.input_letter(letter));
        let (inputs, output_alias) = (letters.clone(), &self.aliases.output);
        let outputs = output.letters.entries().map(|(letter, name)| {
            let letter = self.output_letter(letter);
            quote!((#letter, #name))
        });
        let indices = (0..input.letters.len()).map(number);
        let rest = self
            .aliases
            .input_exists()
            .then(|| quote!(_ => no_letter(),));
        quote! {
            const LETTERS: &[&str] = &[#(#names),*];
            const INPUTS: &[#alias] = &[#(#inputs),*];
            const OUTPUTS: &[(#output_alias, &str)] = &[#(#outputs),*];
            const OUTPUT_EQUALITY: Equality<#output_alias> = EqualityOf::<#output_alias>::EQUALITY;

            #[inline]
            fn letter_index(letter: #alias) -> usize {
                match letter { #(#letters => #indices,)* #rest }
            }
        }
    }

    pub(super) fn end(&self) -> TokenStream {
        let mut by_word: BTreeMap<_, Vec<StateId>> = BTreeMap::new();
        for state in &self.plan.states {
            by_word
                .entry(state.end.as_ref())
                .or_default()
                .push(state.id);
        }
        let arms = by_word.iter().map(|(word, states)| {
            let states = states.iter().map(|&state| self.state(state));
            let word = match word {
                None => quote!(None),
                Some(End::Block(_)) => quote!(Some(const { &[Piece::Block] })),
                Some(End::Word(word)) => {
                    let pieces = word.iter().map(|part| self.piece(part));
                    quote!(Some(const { &[#(#pieces),*] }))
                }
            };
            quote!(#(#states)|* => #word,)
        });
        let output = &self.aliases.output;
        let written = if self.is_bytes() {
            quote!(Written)
        } else {
            quote!((#output, usize))
        };
        quote! {
            fn end(state: State) -> End<#written> {
                match state { #(#arms)* }
            }
        }
    }

    /// `text` may read the registers, and `curr` if it says so.
    fn computed_piece(&self, text: &TokenStream, reads_curr: bool) -> TokenStream {
        let last = self.plan.last.filter(|_| reads_curr);
        let last = last.map(|last| self.register(last)).into_iter();
        quote!(Piece::Write(Written::Computed(|registers| { #(let curr = proven(#last);)* #text })))
    }

    fn piece(&self, part: &Part) -> TokenStream {
        let item = match part {
            Part::Content(variable) => {
                let slot = self.slot(*variable);
                return quote!(Piece::Content(#slot));
            }
            Part::Text(text) => {
                let text = Literal::byte_string(text);
                return quote!(Piece::Write(Written::Text(#text)));
            }
            &Part::Count(counter, plus) => {
                let (counter, plus) = (number(counter.index()), wide_number(plus));
                return quote!(Piece::Write(Written::Count(#counter, #plus)));
            }
            Part::Symbol(item @ Item::Computed(id)) => {
                let byte = self.computed(
                    &self.transducer.extensions.computed[*id],
                    &Reading::default(),
                );
                return self.computed_piece(
                    &quote!(Vec::from([#byte])),
                    self.transducer.extensions.reads_curr(*item),
                );
            }
            Part::Mapped(_, map) => {
                let text = self.text_of(map, &quote!(curr));
                return self.computed_piece(&quote!(Vec::from(#text)), true);
            }
            Part::Call(_, callees) => {
                let text = callees.iter().fold(quote!([curr]), |text, &callee| {
                    let callee = self.callee(callee);
                    quote!(call_at_end::<#callee>(&#text))
                });
                return self.computed_piece(&text, true);
            }
            Part::Input(_) => unreachable!("an `end` word has one byte of the input"),
            Part::Symbol(item) => *item,
        };
        let register = number(match item.value() {
            Some(Value::Register(register)) => register.index(),
            _ => self.transducer.registers.len(),
        });
        match item {
            Item::Symbol(letter, _) => {
                let letter = self.output_letter(letter);
                quote!(Piece::Write((#letter, #register)))
            }
            _ => quote!(Piece::Write(Written::Register(#register))),
        }
    }
}
