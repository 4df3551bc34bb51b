//! The part of a state's loop that tries its patterns at one position.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Printer;
use super::direct::Direct;
use super::names::number;
use super::parts::Reading;
use crate::model::LetterId;
use crate::plan::{Action, Memo, Patterns, StatePlan, Step};

/// With more ranges, a table tells the bytes at which a match may start.
const MOST_LEAD_RANGES: usize = 2;

impl Printer<'_> {
    /// Takes a pattern's step and goes on with the loop, or leaves `curr` to the one-byte steps.
    pub(super) fn attempt(&self, state: &StatePlan, patterns: &Patterns) -> TokenStream {
        let (matcher, table) = (&patterns.matcher, self.statics.matcher(&patterns.matcher));
        let guards = patterns.guards.iter().enumerate().map(|(index, guard)| {
            let (guard, shift) = (self.guard(guard), number(index + 1));
            quote!(| (u64::from(#guard) << #shift))
        });
        let (enabled, declare_enabled) = match patterns.guards.is_empty() {
            true => (quote!(1), quote!()),
            false => (quote!(enabled), quote!(let enabled = 1 #(#guards)*;)),
        };
        let direct = patterns
            .direct
            .then(|| Direct::new(self, state.id, matcher, &table).code());
        let direct =
            direct.map(|code| quote!(let decided = at >= scanner.horizon(input) && #code;));
        let undecided = direct.as_ref().map(|_| quote!(!decided &&));
        let [registers, bounds] = [matcher.registers, matcher.bounds()].map(number);
        let steps = patterns.steps.iter().enumerate().map(|(index, step)| {
            let (index, code) = (number(index), self.pattern_step(state, step));
            quote!(#index => { #code })
        });
        let failure = self.after_failure(state, patterns);
        let code = quote! {
            #declare_enabled
            let mut found = Found::<#registers, #bounds>::nothing(at);
            #direct
            if #undecided !found.look_up(scanner, &#table, input, at, #enabled) {
                return Stop::Done;
            }
            let end = found.end();
            match found.step() { #(#steps)* _ => { #failure } }
        };
        let clear = self.memo(Memo::Clear, state.id);
        let mut conditions = Vec::from_iter(
            (!patterns.direct)
                .then(|| self.may_lead(patterns))
                .flatten(),
        );
        conditions.extend(patterns.remembers_failures().then(|| quote!(at >= #clear)));
        match conditions[..] {
            [] => code,
            _ => quote!(if #(#conditions)&&* { #code }),
        }
    }

    fn may_lead(&self, patterns: &Patterns) -> Option<TokenStream> {
        let leads = patterns.matcher.leads();
        if leads.ranges().len() <= MOST_LEAD_RANGES {
            let pattern = self.pattern(&leads);
            return (leads.len() < 256).then(|| quote!(::core::matches!(curr, #pattern)));
        }
        let table: Vec<u8> = (0..256)
            .map(|byte| leads.contains(LetterId(byte)).into())
            .collect();
        let table = Literal::byte_string(&table);
        Some(quote!(byte_at(#table, curr) != 0))
    }

    fn pattern_step(&self, state: &StatePlan, step: &Step) -> TokenStream {
        let updates = self.transducer.states[state.id].arms[step.arm]
            .body
            .effects();
        let reading = Reading {
            captures: Some(self.transducer.extensions.captures_in(updates)),
            ..Reading::default()
        };
        let onward = |target| {
            self.jump(state.id, target, true)
                .unwrap_or_else(|| quote!(continue;))
        };
        let body = self.step(&step.body, &step.letters, &reading, &onward);
        let last = self
            .reads_last_byte(&step.body)
            .then(|| quote!(let curr = input.byte(end - 1);));

        quote!(#last #body)
    }

    /// Uses what a failed attempt has shown: that no match starts before `end`.
    fn after_failure(&self, state: &StatePlan, patterns: &Patterns) -> TokenStream {
        match state.sweep.as_ref().map(|sweep| &sweep.action) {
            Some(Action::Run { places, .. }) if patterns.passes_failures => {
                let puts = places
                    .iter()
                    .map(|&(place, side)| self.put_run(place, side, &quote!(at), &quote!(end)));
                quote!(if end > at + 1 { #(#puts)* at = end; continue; })
            }
            _ if patterns.remembers_failures() => {
                let clear = self.memo(Memo::Clear, state.id);
                quote!(#clear = end;)
            }
            _ => quote!(),
        }
    }
}
