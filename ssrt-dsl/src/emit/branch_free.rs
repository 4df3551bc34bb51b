//! The loop in which every cheap arm is the same straight-line code.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Printer;
use super::names::{mentioned, number};
use crate::model::{LetterSet, RegisterId, Value};
use crate::plan::{BranchFree, Choice, Condition, Effect, Side};

impl Printer<'_> {
    pub(super) fn read_many(&self) -> Option<TokenStream> {
        let plan = self.plan.branch_free.as_ref()?;
        let effects = plan
            .effects
            .iter()
            .map(|(when, effect)| self.effect(*when, effect));
        let target = choose(&plan.target, |&state| self.state(state));
        let stores = self.stores(plan);
        let step = quote!(*position += 1; #(#effects)* #stores *state = #target;);
        let ordinary = (plan.ordinary != 0).then(|| {
            let ordinary = condition(Condition::Cases(plan.ordinary));
            quote! {
                if #ordinary {
                    Self::read::<D, O>(machine, once((letter, curr)))?;
                    continue;
                }
            }
        });
        let parts = self.bind_parts(&step);
        let mut body = quote!(#ordinary #parts #step);
        if mentioned(&body).contains("case") {
            let case = self.case(plan);
            body = quote!(let case = #case; #body);
        }
        for register in plan.tested.iter() {
            let (name, register) = (equal(register), self.register(register));
            if mentioned(&body).contains(&name.to_string()) {
                body = quote!(let #name = machine.#register.as_ref() == Some(&curr); #body);
            }
        }
        let used = mentioned(&body);
        let [letter, curr] = ["letter", "curr"].map(|name| {
            if used.contains(name) {
                format_ident!("{name}")
            } else {
                format_ident!("_")
            }
        });
        let alphabet = &self.aliases.input;
        Some(quote! {
            #[inline(always)]
            fn read_many<D: Clone + Eq, O: Origins>(
                machine: &mut WordConfiguration<Self, D, O>,
                input: impl Iterator<Item = (#alphabet, D)>,
            ) -> Result<(), #alphabet> {
                if !is_plain::<D>() {
                    return Self::read::<D, O>(machine, input);
                }
                for (#letter, #curr) in input { #body }
                Ok(())
            }
        })
    }

    fn case(&self, plan: &BranchFree) -> TokenStream {
        let (letters, outcomes) = (
            self.transducer.sides.letter_count(),
            1 << plan.tested.iter().count(),
        );
        let mut terms = vec![
            (quote!(Self::index(machine.state)), letters * outcomes),
            (quote!(Self::letter_index(letter)), outcomes),
        ];
        for (index, name) in plan.tested.iter().map(equal).enumerate() {
            terms.push((quote!(usize::from(#name)), 1 << index));
        }
        let terms = terms.into_iter().map(|(term, weight)| {
            let weight = (weight > 1).then(|| number(weight)).into_iter();
            quote!(#term #(* #weight)*)
        });
        quote!(#(#terms)+*)
    }

    fn effect(&self, when: Condition, effect: &Effect) -> TokenStream {
        let when = condition(when);
        match effect {
            Effect::Clear(variable) if Some(*variable) == self.plan.mark => {
                quote!(output.truncate_if(#when, *mark);)
            }
            Effect::Clear(variable) => {
                let variable = self.variable(*variable);
                quote!(#variable.clear_if(#when);)
            }
            Effect::Commit => quote!(*mark = select(#when, output.len(), *mark);),
            Effect::Push(place, side, value, letters) => {
                let every_letter = LetterSet::all(self.transducer.sides.letter_count());
                let letter = choose(letters, |letter| match letter {
                    Some(letter) => self.output_letter(*letter),
                    None => self.namesake(&every_letter),
                });
                let buffer = self.buffer(*place, *side);
                let push = if *side == Side::Front {
                    quote!(push_front_if)
                } else {
                    quote!(push_back_if)
                };
                let put = |value| quote!(#buffer.#push(#when, O::symbol(#letter, #value.clone(), *position)););
                match *value {
                    Value::Curr => put(quote!(curr)),
                    Value::Register(register) => {
                        let (register, put) = (self.register(register), put(quote!(value)));
                        quote!(if let Some(value) = &#register { #put })
                    }
                }
            }
        }
    }

    fn stores(&self, plan: &BranchFree) -> TokenStream {
        let registers = plan
            .stores
            .iter()
            .map(|(register, _)| self.register(*register));
        let values = plan.stores.iter().map(|(_, choice)| {
            choose(choice, |value| match *value {
                Value::Curr => quote!(Some(curr.clone())),
                Value::Register(register) => {
                    let register = self.register(register);
                    quote!(#register.clone())
                }
            })
        });
        match plan.stores.len() {
            0 | 1 => quote!(#(#registers = #values;)*),
            _ => quote!((#(#registers),*) = (#(#values),*);),
        }
    }
}

fn equal(register: RegisterId) -> Ident {
    format_ident!("equal_{}", register.0)
}

fn condition(condition: Condition) -> TokenStream {
    match condition {
        Condition::Always => quote!(true),
        Condition::Equal(register) => quote::ToTokens::into_token_stream(equal(register)),
        Condition::Unequal(register) => {
            let equal = equal(register);
            quote!(!#equal)
        }
        Condition::Cases(cases) => {
            let [a, b, c, d] = [48, 32, 16, 0].map(|shift| (cases >> shift) as u16);
            let digits = format!("{a:04x}_{b:04x}_{c:04x}_{d:04x}");
            let cases: Literal = format!("0x{}", digits.trim_start_matches("0000_"))
                .parse()
                .expect("a hexadecimal literal");
            quote!(among(#cases, case))
        }
    }
}

fn choose<T>(choice: &Choice<T>, print: impl Fn(&T) -> TokenStream) -> TokenStream {
    let mut options = choice
        .iter()
        .map(|(when, value)| (condition(*when), print(value)));
    let (_, first) = options.next().unwrap_or_default();
    options.fold(
        first,
        |otherwise, (when, value)| quote!(select(#when, #value, #otherwise)),
    )
}
