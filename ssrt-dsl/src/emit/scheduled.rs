//! What the runtime needs in order to run a transducer by its `key` and `clock`.

use proc_macro2::{Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::Printer;
use super::comparisons::duration;
use super::names::Aliases;
use super::parts::Reading;
use super::value_type::Values;
use crate::model::{FieldName, Id, LetterId, Scalar};
use crate::plan::StatePlan;

const NO_FEATURE: &str = "error[feature]: `key` and `clock` need the feature `keyed` of `ssrt`\n\
    help: add it in Cargo.toml: `cargo add ssrt --features keyed`";

impl Printer<'_> {
    /// Makes `outer` the transducer that runs this one by its keys and its clock.
    pub(super) fn scheduled(&self, values: &Values, outer: &Aliases) -> TokenStream {
        let (
            Values {
                lifetimes, name, ..
            },
            each,
        ) = (values, &self.aliases.this);
        let Aliases {
            this,
            documented: [input, output],
            ..
        } = outer;
        let extensions = &self.transducer.extensions;
        let timing = extensions.clock.as_ref();
        let timing = timing.map(|clock| self.timing(values, clock));
        let (runner, keys) = match extensions.key.is_empty() {
            true => (quote!(Timed), None),
            false => (quote!(ByKey), Some(self.keys(values))),
        };
        let first = extensions.key.iter().chain(&extensions.clock).next();
        let span = self.span_of(first.and_then(|field| field.written.0.first()));
        let error = quote_spanned!(span=> ::core::compile_error! { #NO_FEATURE });
        quote! {
            if_keyed! {{
                impl #this { word_functions!(#input, #output, [#lifetimes] #name); }
                schedule!(#this, #runner, #each, [#lifetimes] #name);
                impl<#lifetimes> Timing<#name> for #each { #timing }
                #keys
            } else { #error }}
        }
    }

    /// A reference to the field of the variable `local`.
    fn named(&self, local: &str, field: &FieldName) -> (TokenStream, Span) {
        let span = self.span_of(field.written.0.first());
        let field = self.field_of(local, span, &field.written.0);
        (quote_spanned!(span=> &#field), span)
    }

    fn keys(&self, Values { lifetimes, name }: &Values) -> TokenStream {
        let (mut hashes, mut tests, mut shown) = (Vec::new(), Vec::new(), Vec::new());
        for field in &self.transducer.extensions.key {
            let ((own, span), (other, _)) = (self.named("curr", field), self.named("other", field));
            hashes.push(quote_spanned!(span=> Hash::hash(#own, hasher);));
            tests.push(quote_spanned!(span=> is_same_key(#own, #other)));
            shown.push(quote!(KeyPart(#own).shown()));
        }
        let each = &self.aliases.this;
        let ignored = self.plan.ignored_at_start();
        let letters = (0..self.transducer.sides.letter_count()).map(LetterId::new);
        let ignored = letters.map(|letter| ignored.contains(letter));
        quote! {
            impl<#lifetimes> Keys<#name> for #each {
                const IGNORED_AT_START: &'static [bool] = &[#(#ignored),*];

                #[inline(always)]
                fn hash_key(curr: &#name, hasher: &mut impl Hasher) { #(#hashes)* }

                #[inline(always)]
                fn have_one_key(curr: &#name, other: &#name) -> bool { #(#tests)&&* }

                fn key_name(curr: &#name) -> Box<str> { name_key([#(#shown),*]) }
            }
        }
    }

    fn timing(&self, Values { name, .. }: &Values, clock: &FieldName) -> TokenStream {
        let (field, span) = self.named("curr", clock);
        let kind = quote_spanned!(span=> ClockField::of(|curr: &#name| #field));
        let scale = quote_spanned!(span=> ClockField::scale(|curr: &#name| #field));
        let moment = quote_spanned!(span=> ClockField::moment(#field));
        let clock = quote! {
            const SCALE: Option<Scale> = Some(#scale);

            #[inline(always)]
            fn time(curr: &#name) -> Option<Moment> { #moment }
        };
        let timed = self.plan.states.iter();
        let timed: Vec<_> = timed.filter(|state| self.wait(state).is_some()).collect();
        if timed.is_empty() {
            return clock;
        }
        let states: Vec<_> = timed.iter().map(|state| self.state(state.id)).collect();
        let waits = timed.iter().filter_map(|state| self.wait(state));
        let no_wait = (timed.len() < self.plan.states.len()).then(|| quote!(_ => None,));
        let expire = self.timeouts();
        let parts = self.bind_parts();
        let expire = quote!(#parts let output = shared.unwrap_or(output); #expire);
        quote! {
            #clock

            #[inline(always)]
            fn wait(state: State) -> Option<Wait> {
                let clock = #kind;
                match state { #(#states => Some(#waits),)* #no_wait }
            }

            fn expire<O: Origins>(
                machine: &mut WordConfiguration<Self, #name, O>,
                shared: SharedOutput<'_, Self, #name, O>,
                restarts: &mut bool,
            ) { #expire }
        }
    }

    fn wait(&self, state: &StatePlan) -> Option<TokenStream> {
        let literal = self.transducer.states[state.id].after()?;
        let span = self.span_of(literal.written.0.first());
        let number = |suffix| {
            let text = format!("{}_{suffix}", literal.value);
            let mut number: Literal = text.parse().expect("a positive number");
            number.set_span(span);
            quote!(#number)
        };
        let length = match literal.value {
            Scalar::Duration(seconds) => duration(seconds, span),
            Scalar::Number {
                has_point: true, ..
            } => number("f64"),
            _ => number("u64"),
        };
        Some(quote_spanned!(span=> clock.wait(#length)))
    }

    /// Takes the first of the present state's `after` arms that fits.
    fn timeouts(&self) -> TokenStream {
        let states = &self.plan.states;
        let steps = states
            .iter()
            .flat_map(|state| state.timeouts.iter().map(move |step| (state, step)));
        let arms = steps.map(|(state, step)| {
            let guard = step.guard.iter().map(|guard| self.guard(guard));
            let jump = |target| self.jump(state.id, target, false).unwrap_or_default();
            let body = self.body(&step.body, &step.letters, &Reading::default(), &jump);
            let name = self.state(state.id);
            quote!(#name #(if #guard)* => { #body })
        });
        let always_fits =
            |state: &StatePlan| state.timeouts.iter().any(|step| step.guard.is_none());
        let rest = (!states.iter().all(always_fits)).then(|| quote!(_ => {}));
        quote!(match *state { #(#arms)* #rest })
    }
}
