//! The tables that checkpoints and the keyed runner read.

use std::collections::BTreeMap;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Printer;
use super::names::{bits, number};
use crate::control_flow::ControlFlow;
use crate::fingerprint::fingerprint;
use crate::liveness::{liveness, needs_last};
use crate::model::{StateId, VariableId};

/// As the runtime's type of this name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Usage {
    set: u64,
    last: bool,
    held: Vec<u8>,
    settled: Vec<u8>,
    dead: Vec<u8>,
}

impl Printer<'_> {
    pub(super) fn model(&self) -> TokenStream {
        let (mut places, mut usages) = (BTreeMap::new(), Vec::new());
        let mut place_of = |usage: Usage| {
            *places.entry(usage).or_insert_with_key(|usage| {
                usages.push(usage.tokens());
                usages.len() - 1
            })
        };
        let (states, needs_last) = (
            self.plan.states.iter(),
            needs_last(&ControlFlow::of_reachable(
                self.transducer,
                &self.item.facts,
            )),
        );
        let usage_of: Vec<_> = states
            .map(|state| number(place_of(self.usage(state.id, needs_last[state.id]))))
            .collect();
        let fingerprint = fingerprint(self.transducer);
        let registers = self.transducer.registers.iter();
        let extensions = &self.transducer.extensions;
        let is_extended = self.transducer.first_extension().is_some();
        let counters = extensions.counters.iter();
        let variables = self.transducer.variables.iter();
        quote! {
            Model {
                fingerprint: #fingerprint,
                is_extended: #is_extended,
                registers: &[#(#registers),*],
                counters: &[#(#counters),*],
                variables: &[#(#variables),*],
                usages: &[#(#usages),*],
                usage_of: &[#(#usage_of),*],
            }
        }
    }

    pub(super) fn most_written(&self) -> usize {
        let arms = self.transducer.states.iter().flat_map(|state| &state.arms);
        let written = arms.map(|arm| {
            let items = arm
                .body
                .effects()
                .flat_map(|update| update.variables.values().flatten());
            items.filter(|item| item.variable().is_none()).count()
        });
        written.max().unwrap_or(0)
    }

    /// The registers, and the counters.
    pub(super) fn live_at_start(&self) -> [Literal; 2] {
        let live = &liveness(self.transducer)[StateId::INITIAL];
        [live.registers.0, live.counters].map(bits)
    }

    fn usage(&self, state: StateId, last: bool) -> Usage {
        let flow = &self.plan.flow[state];

        Usage {
            set: self.item.facts[state].set_registers.0,
            last,
            held: indices(flow.held().iter()),
            settled: indices(flow.settled.iter().copied()),
            dead: indices(flow.filled.difference(flow.live).iter()),
        }
    }
}

impl Usage {
    fn tokens(&self) -> TokenStream {
        let (set, last) = (bits(self.set), self.last);
        let [held, settled, dead] =
            [&self.held, &self.settled, &self.dead].map(|list| Literal::byte_string(list));
        quote!(Usage { set: #set, last: #last, held: #held, settled: #settled, dead: #dead })
    }
}

fn indices(variables: impl Iterator<Item = VariableId>) -> Vec<u8> {
    let index = |variable: VariableId| u8::try_from(variable.0).expect("at most 256 variables");
    variables.map(index).collect()
}
