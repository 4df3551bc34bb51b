//! The loop in which a buffer's last symbol stands in for a register.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Printer;
use super::names::number;
use super::parts::Reading;
use crate::model::{StateId, Target};
use crate::plan::{Lending, Loan, Op, Place, Side, Step, Strategy};

/// The value of `lender` for a buffer. It is 0 while the register has its own value.
fn lender(lending: &Lending, place: Place) -> Option<Literal> {
    lending
        .lenders
        .binary_search(&place)
        .ok()
        .map(|index| number(index + 1))
}

impl Printer<'_> {
    pub(super) fn lend(&self) -> Option<TokenStream> {
        let Strategy::Inline { lending, .. } = &self.plan.strategy else {
            return None;
        };
        let printer = Printer {
            lending: Some(lending.as_ref()?),
            ..*self
        };
        let (letter, body) = (&self.aliases.input, printer.group(&self.plan.states));
        Some(quote! {
            #[inline(always)]
            fn advance_last<D: Clone + Eq, O: Origins>(
                machine: &mut WordConfiguration<Self, D, O>,
                input: &mut impl Iterator<Item = (#letter, D)>,
            ) -> Stop<#letter> {
                let mut lender = Lender::default();
                #body
            }
        })
    }

    /// An `Option` of a reference to the register's value.
    pub(super) fn lent_value(&self, lending: &Lending) -> TokenStream {
        let cases = lending.lenders.iter().map(|&place| {
            let (lender, buffer) = (lender(lending, place), self.buffer(place, Side::Back));
            quote!(#lender => #buffer.as_slice().last().map(|last| O::parts(last).1),)
        });
        let register = self.register(lending.register);
        quote!(identity(match lender.get() { #(#cases)* _ => #register.as_ref() }))
    }

    pub(super) fn lending_step(
        &self,
        lending: &Lending,
        state: StateId,
        step: &Step,
        jump: &dyn Fn(Target) -> TokenStream,
    ) -> TokenStream {
        let (mut step, register) = (step.clone(), self.register(lending.register));
        let loan = match &lending.loans[&(state, step.arm)] {
            Loan::From(place) => {
                for op in &mut step.body.entry.effect {
                    if let Op::Store(stores) = op {
                        stores.retain(|store| store.0 != lending.register);
                    }
                }
                let lender = lender(lending, *place);
                quote!(lender.set(#lender);)
            }
            Loan::Renewed(place) => {
                let lender = lender(lending, *place);
                quote!(if lender.get() != 0 { lender.set(#lender); })
            }
            Loan::Own => quote!(lender.set(0);),
            Loan::Kept(changed) => {
                let cases = changed.iter().filter_map(|&(place, heir)| {
                    let (old, buffer) = (lender(lending, place)?, self.buffer(place, Side::Back));
                    Some(match heir.and_then(|heir| lender(lending, heir)) {
                        Some(new) => quote!(#old => lender.set(#new),),
                        None => quote!(#old => {
                            #register = #buffer.as_slice().last().map(|last| O::parts(last).1).cloned();
                            lender.set(0);
                        }),
                    })
                });
                let cases: TokenStream = cases.collect();
                if cases.is_empty() {
                    cases
                } else {
                    quote!(match lender.get() { #cases _ => {} })
                }
            }
        };
        let step = self.step(&step.body, &step.letters, &Reading::default(), jump);
        quote!(#loan #step)
    }
}
