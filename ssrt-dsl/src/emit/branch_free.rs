//! The loop in which every cheap arm is the same straight-line code.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Printer;
use super::names::number;
use crate::model::{Id, LetterId, LetterSet, RegisterId, Value};
use crate::plan::{BranchFree, Choice, Condition, Effect, Factors, Place, Side};

impl Printer<'_> {
    pub(super) fn branch_free(&self) -> Option<TokenStream> {
        let plan = self.plan.branch_free.as_ref()?;
        let body = self.branch_free_step(plan);
        let used = plan.registers();
        let count = self.transducer.registers.len() + usize::from(self.plan.last.is_some());
        let values = (0..count)
            .map(RegisterId::new)
            .map(|id| used.contains(id).then(|| value(id)));
        let values: Vec<_> = values.collect();
        let registers = values.iter().any(Option::is_some).then(|| {
            let values = values
                .iter()
                .map(|name| name.as_ref().map_or(quote!(_), |name| quote!(Some(#name))));
            quote!(let [#(#values),*] = registers else { return input.next(); };)
        });
        let entry = (plan.states.len() < self.plan.states.len()).then(|| {
            let states = plan.states.iter().map(|&state| self.state(state));
            quote!(if !::core::matches!(*state, #(#states)|*) {
                return input.next();
            })
        });

        let rounds = self.rounds(plan);

        // One lint or another minds both `?` and `return None`.
        let step = quote! {
            let Some((letter, curr)) = input.next() else { break 'rounds None; };
            #body
        };
        let round = vec![step; plan.round()];
        let code = quote! {
                    #entry #registers #rounds
         'rounds: {
                for _ in 0..rounds { #(#round)* }
                input.next()
            }
        };
        let (parts, alphabet) = (self.bind_parts(), &self.aliases.input);
        let (value, generics) = self.value_parameter();
        let values = if plan.only_moves() {
            quote!(AllValues)
        } else {
            quote!(PlainValues)
        };
        Some(quote! {
            const BRANCH_FREE: BranchFreeOn = BranchFreeOn::#values;

            #[inline(always)]
            fn advance_branch_free<#generics O: Origins>(
                machine: &mut WordConfiguration<Self, #value, O>,
                input: &mut impl Iterator<Item = (#alphabet, #value)>,
            ) -> Option<(#alphabet, #value)> { #parts #code }
        })
    }

    /// Declares how many rounds there is room for.
    fn rounds(&self, plan: &BranchFree) -> TokenStream {
        let (mut reserves, mut limits) = (TokenStream::new(), TokenStream::new());
        for ((place, side), count) in plan.room() {
            let [reserve, room] = match side {
                Side::Front => [quote!(reserve_front), quote!(room_front)],
                Side::Back => [quote!(reserve_back), quote!(room_back)],
            };
            let buffer = self.buffer(place, side);
            let (share, count) = (
                (count > 1).then(|| number(count)).into_iter(),
                number(count),
            );
            if !plan.only_grows() {
                reserves.extend(quote!(#buffer.#reserve(initial_room(#count, *position));));
            }
            limits.extend(quote!(#buffer.#room() #(.div_euclid(#share))*,));
        }

        quote!(#reserves let rounds = least([#limits]);)
    }

    fn branch_free_step(&self, plan: &BranchFree) -> TokenStream {
        let each = plan.effects.iter();
        let effects = match plan.sorts {
            true => self.sort(plan),
            false => each
                .map(|(when, effect)| self.effect(plan, *when, effect))
                .collect(),
        };
        let target = self.select(plan, &plan.target, |&state| self.state(state));
        let ordinary = plan
            .ordinary
            .iter()
            .map(|&ordinary| self.condition(plan, ordinary));
        let stores = self.stores(plan);
        let mut body = quote! {
            #(if #ordinary { break 'rounds Some((letter, curr)); })*
            *position += 1;
            #effects #stores
            *state = #target;
        };
        for register in plan.compared().iter() {
            let (name, test) = (
                equal(register),
                self.equals(&value(register).into_token_stream()),
            );
            body = quote!(let #name = #test; #body);
        }
        body
    }

    fn case(&self, plan: &BranchFree, factors: Factors) -> TokenStream {
        let (letters, outcomes) = (
            self.transducer.sides.letter_count(),
            1 << plan.tested.iter().count(),
        );
        let mut terms = Vec::new();
        terms.extend(
            factors
                .state
                .then(|| (quote!(Self::index(*state)), letters * outcomes)),
        );
        terms.extend(
            factors
                .letter
                .then(|| (quote!(Self::letter_index(letter)), outcomes)),
        );
        for (index, register) in plan.tested.iter().enumerate() {
            let name = equal(register);
            terms.extend(
                factors
                    .registers
                    .contains(register)
                    .then(|| (quote!(usize::from(#name)), 1 << index)),
            );
        }
        let terms = terms.into_iter().map(|(term, weight)| {
            let weight = (weight > 1).then(|| number(weight)).into_iter();
            quote!(#term #(* #weight)*)
        });
        quote!(#(#terms)+*)
    }

    fn condition(&self, plan: &BranchFree, condition: Condition) -> TokenStream {
        match condition {
            Condition::Always => quote!(true),
            Condition::AnyEqual(registers) => {
                let names = registers.iter().map(equal);
                quote!(#(#names)|*)
            }
            Condition::NoneEqual(registers) => {
                let names = registers.iter().map(equal);
                quote!(#(!#names)&*)
            }
            Condition::Cases(cases, factors) => {
                let [a, b, c, d] = [48, 32, 16, 0].map(|shift| (cases >> shift) as u16);
                let digits = format!("{a:04x}_{b:04x}_{c:04x}_{d:04x}");
                let digits = format!("0x{}", digits.trim_start_matches("0000_"));
                let cases: Literal = digits.parse().expect("a hexadecimal literal");
                let case = self.case(plan, factors);
                quote!(among(#cases, #case))
            }
        }
    }

    fn select<T>(
        &self,
        plan: &BranchFree,
        choice: &Choice<T>,
        print: impl Fn(&T) -> TokenStream,
    ) -> TokenStream {
        choice[1..]
            .iter()
            .fold(print(&choice[0].1), |otherwise, (when, value)| {
                let (when, value) = (self.condition(plan, *when), print(value));
                quote!(select(#when, #value, #otherwise))
            })
    }

    fn effect(&self, plan: &BranchFree, when: Condition, effect: &Effect) -> TokenStream {
        let when = self.condition(plan, when);
        match *effect {
            Effect::Clear(variable) if Some(variable) == self.plan.mark => {
                quote!(output.truncate_if(#when, *mark);)
            }
            Effect::Clear(variable) => {
                let buffer = self.buffer(Place::Variable(variable), Side::Back);
                quote!(#buffer.clear_if(#when);)
            }
            Effect::Commit => quote!(*mark = select(#when, output.len(), *mark);),
            Effect::Swap(a, b) => {
                let [a, b] = [a, b].map(|variable| self.variable(variable));
                quote!(swap(#a, #b);)
            }
            Effect::Push(place, side, value, ref letters) => {
                let (buffer, symbol) = (
                    self.buffer(place, side),
                    self.chosen_symbol(plan, value, letters),
                );
                match side {
                    Side::Front => quote!(#buffer.push_front_if(#when, #symbol);),
                    Side::Back => quote!(#buffer.push_back_if(#when, #symbol);),
                }
            }
        }
    }

    /// All the effects as one, as they only choose the place of a symbol.
    fn sort(&self, plan: &BranchFree) -> TokenStream {
        let (mut chosen, mut targets, mut symbol) = (quote!(usize::MAX), Vec::new(), quote!());
        for (index, (when, effect)) in plan.effects.iter().enumerate() {
            let Effect::Push(place, side, value, letters) = effect else {
                unreachable!("a loop that sorts only appends");
            };
            let (when, index) = (self.condition(plan, *when), number(index));
            chosen = quote!(select(#when, #index, #chosen));
            targets.push(self.buffer(*place, *side));
            symbol = self.chosen_symbol(plan, *value, letters);
        }
        quote!(Buffer::push_back_to_one([#(&mut *#targets),*], #chosen, #symbol);)
    }

    fn chosen_symbol(
        &self,
        plan: &BranchFree,
        value: Value,
        letters: &Choice<Option<LetterId>>,
    ) -> TokenStream {
        let letter = self.select(plan, letters, |letter| match letter {
            Some(letter) => self.output_letter(*letter),
            None => self.namesake(&LetterSet::all(self.transducer.sides.letter_count())),
        });
        let value = if plan.only_moves() {
            quote!(curr)
        } else {
            copy_of(value)
        };
        quote!(O::symbol(#letter, #value, *position))
    }

    fn stores(&self, plan: &BranchFree) -> TokenStream {
        let registers = plan.stores.iter().map(|(register, _)| value(*register));
        let values = plan
            .stores
            .iter()
            .map(|(_, choice)| self.select(plan, choice, |value| copy_of(*value)));
        match plan.stores.len() {
            0 | 1 => quote!(#(*#registers = #values;)*),
            _ => quote!((#(*#registers),*) = (#(#values),*);),
        }
    }
}

fn copy_of(source: Value) -> TokenStream {
    match source {
        Value::Curr => quote!(Clone::clone(&curr)),
        Value::Register(register) => {
            let name = value(register);
            quote!(Clone::clone(&*#name))
        }
        Value::Computed(_) => unreachable!("only bytes are computed"),
    }
}

fn value(register: RegisterId) -> Ident {
    format_ident!("value_{}", register.0)
}

fn equal(register: RegisterId) -> Ident {
    format_ident!("equal_{}", register.0)
}
