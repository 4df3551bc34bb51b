//! The state machine: a loop for each state, in a `match` on the state.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::ident;
use super::parts::{Reading, test_count};
use super::{Printer, state_table};
use crate::model::{Guard, StateId, Target};
use crate::plan::{Memo, StatePlan, Strategy};

/// Where a function stands: in the trait's implementation, or beside it for one group of states.
#[derive(Clone, Copy)]
enum Owner {
    Trait,
    Group,
}

impl Printer<'_> {
    /// The trait's `advance`, and the functions that it calls if the states are split.
    pub(super) fn advance(&self) -> (TokenStream, TokenStream) {
        let (strategy, states) = (&self.plan.strategy, &self.plan.states);
        let Strategy::Split { groups, .. } = strategy else {
            let function = self.function("advance", Owner::Trait, &self.group(states));
            let table = strategy.state_table().map(state_table::declare);
            return (quote!(#[inline(always)] #function), quote!(#table));
        };
        let (mut functions, mut calls) = (TokenStream::new(), TokenStream::new());
        for (index, range) in groups.iter().enumerate() {
            let (name, states) = (format!("advance_{index}"), &states[range.clone()]);
            let function = self.function(&name, Owner::Group, &self.group(states));
            functions.extend(quote!(#[inline(never)] #function));
            let (name, states) = (
                ident(&name),
                states.iter().map(|state| self.state(state.id)),
            );
            calls.extend(match self.is_bytes() {
                true => quote!(#(#states)|* => #name(machine, input, at, scanner),),
                false if self.aliases.values.is_some() => {
                    quote!(#(#states)|* => #name::<O>(machine, input, shared, restarts),)
                }
                false => quote!(#(#states)|* => #name::<D, O>(machine, input, shared),),
            });
        }
        let outline = (self.is_bytes() && self.plan.strategy.is_outlined())
            .then(|| quote!(let input = input.outlined();));
        let dispatch = quote!(#outline match machine.state { #calls });
        (self.function("advance", Owner::Trait, &dispatch), functions)
    }

    fn function(&self, name: &str, owner: Owner, body: &TokenStream) -> TokenStream {
        let (name, letter) = (ident(name), &self.aliases.input);
        let this = match owner {
            Owner::Trait => ident("Self"),
            Owner::Group => self.aliases.this.clone(),
        };
        if self.is_bytes() {
            let (generic, simd) = match owner {
                Owner::Group if self.plan.strategy.is_outlined() => (quote!(), quote!(Detected)),
                _ => (quote!(S: Simd,), quote!(S)),
            };

            quote! {
                fn #name<#generic C: ByteCell>(
                    machine: &mut Configuration<#this, u8, C>,
                    input: Chunk<'_, #simd>,
                    at: usize,
                    scanner: &mut Scanner,
                ) -> Stop<usize, usize> { #body }
            }
        } else {
            let (value, mut generics) = self.value_parameter();
            let values = self.aliases.values.as_ref();
            if let (Owner::Group, Some(values)) = (owner, values) {
                generics = values.lifetimes.clone();
            }
            let restarts = values.map(|_| quote!(restarts: &mut bool,));

            quote! {
                fn #name<#generics O: Origins>(
                    machine: &mut WordConfiguration<#this, #value, O>,
                    input: &mut impl Iterator<Item = (#letter, #value)>,
                    shared: SharedOutput<'_, #this, #value, O>,
                    #restarts
                ) -> Stop<#letter> { #body }
            }
        }
    }

    /// Runs until the input ends or the machine leaves `states`.
    pub(super) fn group(&self, states: &[StatePlan]) -> TokenStream {
        let names: Vec<_> = states.iter().map(|state| self.state(state.id)).collect();
        let bodies = states.iter().map(|state| self.state_loop(state));
        let resume = if self.is_bytes() {
            quote!(at)
        } else {
            quote!(())
        };
        let leave =
            (states.len() < self.plan.states.len()).then(|| quote!(return Stop::Left(#resume)));
        let leave = leave.iter();
        let code = if let Some(table) = self.plan.strategy.state_table() {
            self.table_loop(table)
        } else if self.plan.falls_through() {
            let all = quote!(#(#names)|*);
            quote!(loop {
                #(if let #names = *state { #bodies })*
                #(if !::core::matches!(*state, #all) { #leave; })*
            })
        } else {
            quote!(loop { match *state { #(#names => { #bodies })* #(_ => #leave,)* } })
        };
        let dense = match &self.plan.strategy {
            Strategy::Inline { dense, .. } => dense.as_ref().map(|table| self.dense_walk(table)),
            Strategy::Table { .. } | Strategy::Split { .. } => None,
        };
        let code = quote!(#dense #code);
        let parts = self.bind_parts();
        if !self.is_bytes() {
            // The loop that lends is for `run` alone, which shares no output.
            let output = self
                .lending
                .is_none()
                .then(|| quote!(let output = shared.unwrap_or(output);));
            return quote!(#parts #output #code);
        }
        let table = self.plan.strategy.state_table();
        let coded = states
            .iter()
            .filter(|state| table.is_none_or(|table| table.coded.binary_search(&state.id).is_ok()));
        let memos = coded.flat_map(|state| {
            state.memos().map(|memo| {
                let initial = match memo {
                    Memo::Window | Memo::RunWindow(_) => quote!(Window::default()),
                    Memo::Clear => quote!(0),
                    Memo::Counted | Memo::Searched => quote!(usize::from(scanner.resumes(input))),
                };
                let name = self.memo(memo, state.id);
                quote!(let mut #name = #initial;)
            })
        });
        let code = quote!(#parts let mut at = at; #(#memos)* #code);
        if let Strategy::Split { outlined: true, .. } = self.plan.strategy {
            return code;
        }
        quote!(input.simd.enter(machine, #[inline(always)] move |machine| { #code }))
    }

    /// What takes a state's loops by vector, before its arms take one step.
    pub(super) fn vector_code(&self, state: &StatePlan) -> TokenStream {
        let kernel = state
            .kernel
            .as_ref()
            .map(|kernel| self.kernel(state.id, kernel));
        let sweep = state.sweep.as_ref().map(|sweep| self.sweep(state, sweep));
        quote!(#kernel #sweep)
    }

    pub(super) fn state_loop(&self, state: &StatePlan) -> TokenStream {
        let repeats = state.sweep.is_some()
            || state.patterns.is_some()
            || state
                .steps
                .iter()
                .flat_map(|step| step.body.targets())
                .any(|it| it.state == state.id);
        let symbol = if self.is_bytes() {
            quote!(curr)
        } else {
            quote!(letter)
        };
        let stuck = if self.is_bytes() {
            quote!(at)
        } else {
            quote!(letter)
        };
        let ranges = state.steps.iter().flat_map(|step| step.letters.ranges());
        let ranges = ranges.filter(|range| range.start() != range.end());
        let ends = ranges.map(|range| *range.end()).collect();
        let arms = state.steps.iter().enumerate().map(|(index, step)| {
            let takes_rest = state.total && index + 1 == state.steps.len();
            let pattern = if takes_rest {
                quote!(_)
            } else {
                self.pattern_beside(&step.letters, &ends)
            };
            let guard = step.guard.iter().map(|guard| self.guard(guard));
            let jump = |target| self.jump(state.id, target, repeats).unwrap_or_default();
            let body = match self.lending {
                Some(lending) => self.lending_step(lending, state.id, step, &jump),
                None => self.step(&step.body, &step.letters, &Reading::default(), &jump),
            };
            quote!(#pattern #(if #guard)* => { #body })
        });
        let rejection = (!state.total).then(|| quote!(_ => return Stop::Stuck(#stuck),));
        let choice = quote!(match #symbol { #(#arms)* #rejection });
        let read = if self.is_bytes() {
            quote!(let Some(curr) = input.get(at))
        } else {
            quote!(let Some((letter, curr)) = input.next())
        };
        let sweep = self.vector_code(state);
        let attempt = state
            .patterns
            .as_ref()
            .map(|patterns| self.attempt(state, patterns));
        let body = quote!(#sweep #read else { return Stop::Done; }; #attempt #choice);
        if repeats {
            quote!(loop { #body })
        } else {
            body
        }
    }

    /// `None` if the step stays in its state, and leaves the timer alone.
    pub(super) fn jump(&self, from: StateId, to: Target, in_loop: bool) -> Option<TokenStream> {
        let (target, leave) = (self.state(to.state), in_loop.then(|| quote!(break;)));
        let restart = to.restarts_timer.then(|| quote!(*restarts = true;));
        match to.state == from {
            true => restart,
            false => Some(quote!(#restart *state = #target; #leave)),
        }
    }

    pub(super) fn guard(&self, guard: &Guard) -> TokenStream {
        let compare = |register, operator| {
            if let Some(lending) = self.lending.filter(|lending| lending.register == register) {
                let value = self.lent_value(lending);
                return quote!(#value #operator Some(&curr));
            }
            let register = self.register(register);
            match self.is_bytes() {
                true => quote!(#register #operator Some(curr)),
                false => quote!(#register.as_ref() #operator Some(&curr)),
            }
        };
        let operands = |parts: &[Guard]| {
            let operand = |part: &Guard| match (part, self.guard(part)) {
                (Guard::All(_) | Guard::Any(_), test) => quote!((#test)),
                (_, test) => test,
            };
            parts.iter().map(operand).collect::<Vec<_>>()
        };
        let is_typed = self.aliases.values.is_some();
        match guard {
            Guard::Constant(value) => quote!(#value),
            Guard::Count(test) => test_count(*test),
            Guard::Test(test) => self.test(test),
            Guard::Equal(register) if is_typed => self.equals_held(*register),
            Guard::Equal(register) => compare(*register, quote!(==)),
            Guard::Not(inner) => match **inner {
                Guard::Equal(register) if !is_typed => compare(register, quote!(!=)),
                _ => {
                    let inner = self.guard(inner);
                    quote!(!(#inner))
                }
            },
            Guard::All(parts) => balanced(&operands(parts), &quote!(&&)),
            Guard::Any(parts) => balanced(&operands(parts), &quote!(||)),
        }
    }
}

/// Joins operands so that a long chain stays shallow: Rust's parser recurses on each operator.
fn balanced(operands: &[TokenStream], operator: &TokenStream) -> TokenStream {
    const FLAT: usize = 16;
    let groups: Vec<_> = match operands.len() {
        0..=FLAT => operands.to_vec(),
        len => {
            let groups = operands
                .chunks(len.div_ceil(FLAT))
                .map(|group| balanced(group, operator));
            groups.map(|group| quote!((#group))).collect()
        }
    };
    let mut groups = groups.into_iter();
    let first = groups.next();
    quote!(#first #(#operator #groups)*)
}
