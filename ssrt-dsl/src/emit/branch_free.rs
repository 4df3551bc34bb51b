//! The loop in which every cheap arm is the same straight-line code.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Printer;
use super::names::number;
use crate::model::{Id, LetterId, LetterSet, RegisterId, Value};
use crate::plan::{BranchFree, Choice, Condition, Effect, Factors, Pieces, Place, Side};

impl Printer<'_> {
    pub(super) fn glide(&self) -> Option<TokenStream> {
        let plan = self.plan.branch_free.as_ref()?;
        let body = self.glide_step(plan);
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
        let gap = plan.gap.map(|variable| {
            let variable = self.variable(variable);
            quote!(let Some(mut gap) = Gap::open(output, #variable) else { return input.next(); };)
        });
        let entry = (plan.states.len() < self.plan.states.len()).then(|| {
            let states = plan.states.iter().map(|&state| self.state(state));
            quote!(if !::core::matches!(*state, #(#states)|*) {
                return input.next();
            })
        });
        let close = gap.as_ref().map(|_| quote!(gap.close();));
        let rounds = self.rounds(plan);
        let (before, after) = self.pieces(plan).or_else(|| self.exchange(plan)).unzip();
        let step = quote! {
            let Some((letter, curr)) = input.next() else { break 'glide None; };
            #body
        };
        let round = vec![step; plan.round()];
        let code = quote! {
            #entry #registers #gap #rounds #before
            let next = 'glide: {
                for _ in 0..rounds { #(#round)* }
                input.next()
            };
            #close #after
            next
        };
        let (parts, alphabet) = (self.bind_parts(), &self.aliases.input);
        let (value, generics) = self.value_parameter();
        let values = if plan.only_moves() {
            quote!(OnAllValues)
        } else {
            quote!(OnPlainValues)
        };
        Some(quote! {
            const GLIDES: Glides = Glides::#values;

            #[inline(always)]
            fn glide<#generics O: Origins>(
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
            let buffer = self.gliding_buffer(plan, place, side);
            let (share, count) = (
                (count > 1).then(|| number(count)).into_iter(),
                number(count),
            );
            if !plan.only_grows() {
                reserves.extend(quote!(#buffer.#reserve(room_to_glide(#count, *position));));
            }
            limits.extend(quote!(#buffer.#room() #(.div_euclid(#share))*,));
        }
        let cuts = plan.pieces.map(|_| quote!(Cuts::MOST));
        quote!(#reserves let rounds = least([#limits #cuts]);)
    }

    /// What stands before the loop and after it, if it cuts a variable into pieces.
    fn pieces(&self, plan: &BranchFree) -> Option<(TokenStream, TokenStream)> {
        let Pieces {
            variable,
            target: (place, side),
        } = plan.pieces?;
        let (variable, target) = (self.variable(variable), self.buffer(place, side));
        let each = match side {
            Side::Front => quote!(prepend_each),
            Side::Back => quote!(append_each),
        };
        let cuts = quote! {
            let mut ends = [0; Cuts::MOST];
            let mut cuts = Cuts::new(&mut ends, #variable);
        };
        Some((cuts, quote!(cuts.#each(#variable, #target);)))
    }

    /// The same, if it exchanges two variables.
    fn exchange(&self, plan: &BranchFree) -> Option<(TokenStream, TokenStream)> {
        let [a, b] = plan.exchanged()?.map(|variable| self.variable(variable));
        Some((
            quote!(let (mut #a, mut #b, mut exchanged) = (#a, #b, false);),
            quote!(if exchanged { swap(#a, #b); }),
        ))
    }

    fn glide_step(&self, plan: &BranchFree) -> TokenStream {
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
            #(if #ordinary { break 'glide Some((letter, curr)); })*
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

    fn gliding_buffer(&self, plan: &BranchFree, place: Place, side: Side) -> TokenStream {
        match plan.gap {
            Some(gap) if place == Place::Variable(gap) => quote!(gap),
            _ => self.buffer(place, side),
        }
    }

    fn effect(&self, plan: &BranchFree, when: Condition, effect: &Effect) -> TokenStream {
        let when = self.condition(plan, when);
        let buffer = |place, side| self.gliding_buffer(plan, place, side);
        let (target, method, value, letters) = match effect {
            Effect::Clear(variable) if Some(*variable) == self.plan.mark => {
                return quote!(output.truncate_if(#when, *mark););
            }
            Effect::Clear(variable) => {
                let buffer = buffer(Place::Variable(*variable), Side::Back);
                return quote!(#buffer.clear_if(#when););
            }
            Effect::Commit => return quote!(*mark = select(#when, output.len(), *mark);),
            &Effect::Swap(a, b) => {
                let [a, b] = [a, b].map(|variable| self.variable(variable));
                return match plan.exchanged() {
                    Some(_) => quote!((#a, #b) = exchange_if(#when, #a, #b); exchanged ^= #when;),
                    None => quote!(swap(#a, #b);),
                };
            }
            Effect::Cut => {
                let variable = plan.pieces.map(|pieces| self.variable(pieces.variable));
                return quote!(cuts.cut_if(#when, #variable););
            }
            Effect::Flush(value, letters) => (quote!(gap), quote!(flush_if), value, letters),
            Effect::Push(place, Side::Front, value, letters) => (
                buffer(*place, Side::Front),
                quote!(push_front_if),
                value,
                letters,
            ),
            Effect::Push(place, Side::Back, value, letters) => (
                buffer(*place, Side::Back),
                quote!(push_back_if),
                value,
                letters,
            ),
        };
        let symbol = self.gliding_symbol(plan, *value, letters);
        quote!(#target.#method(#when, #symbol);)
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
            symbol = self.gliding_symbol(plan, *value, letters);
        }
        quote!(Buffer::push_back_to_one([#(&mut *#targets),*], #chosen, #symbol);)
    }

    fn gliding_symbol(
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
