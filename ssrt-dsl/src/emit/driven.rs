//! What the runtime needs in order to drive a transducer by its `key` and `clock`.

use proc_macro2::{Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::Printer;
use super::comparisons::duration;
use super::names::{Aliases, restarts_parameter};
use super::parts::Reading;
use super::value_type::Values;
use crate::model::{FieldName, Scalar};
use crate::plan::StatePlan;

const NO_FEATURE: &str = "error[feature]: `key` and `clock` need the feature `keyed` of `ssrt`\n\
    help: add it in Cargo.toml: `cargo add ssrt --features keyed`";

impl Printer<'_> {
    /// Makes `outer` the transducer that runs this one by its keys and its clock.
    pub(super) fn driver(&self, values: &Values, outer: &Aliases) -> TokenStream {
        let (
            Values {
                lifetimes, name, ..
            },
            each,
        ) = (values, &self.aliases.this);
        let Aliases {
            this,
            input,
            output,
            ..
        } = outer;
        let extensions = &self.transducer.extensions;
        let timing = extensions.clock.as_ref();
        let timing = timing.map(|clock| self.timing(values, clock));
        let (driver, keys) = match extensions.key.is_empty() {
            true => (quote!(Timed), None),
            false => (quote!(ByKey), Some(self.keys(values))),
        };
        let first = extensions.key.iter().chain(&extensions.clock).next();
        let span = self.span_of(first.and_then(|field| field.written.0.first()));
        let error = quote_spanned!(span=> ::core::compile_error! { #NO_FEATURE });
        quote! {
            if_keyed! {{
                impl #this { word_functions!(#input, #output, [#lifetimes] #name); }
                drive!(#this, #driver, #each, [#lifetimes] #name);
                impl<#lifetimes> Timing<#name> for #each { #timing }
                #keys
            } else { #error }}
        }
    }

    /// A reference to the field of `curr`.
    fn named(&self, field: &FieldName) -> (TokenStream, Span) {
        let span = self.span_of(field.written.0.first());
        let field = self.field_of("curr", span, &field.written.0);
        (quote_spanned!(span=> &#field), span)
    }

    fn keys(
        &self,
        Values {
            lifetimes, name, ..
        }: &Values,
    ) -> TokenStream {
        let fields = self.transducer.extensions.key.iter();
        let fields: Vec<_> = fields.map(|field| self.named(field)).collect();
        let parts = fields
            .iter()
            .map(|(field, span)| quote_spanned!(*span=> key_part(#field)));
        // In pairs, as a long tuple is not `Hash`.
        let key = parts.reduce(|before, part| quote!((#before, #part)));
        let shown = fields
            .iter()
            .map(|(field, _)| quote!(KeyPart(#field).shown()));
        let each = &self.aliases.this;
        quote! {
            impl<#lifetimes> Keys<#name> for #each {
                #[inline(always)]
                fn key(curr: &#name) -> impl Hash + Eq { #key }

                fn key_name(curr: &#name) -> Box<str> { name_key([#(#shown),*]) }
            }
        }
    }

    fn timing(&self, Values { name, .. }: &Values, clock: &FieldName) -> TokenStream {
        let (field, span) = self.named(clock);
        let kind = quote_spanned!(span=> ClockField::of(|curr: &#name| #field));
        let moment = quote_spanned!(span=> ClockField::moment(#field));
        let clock = quote! {
            const SCALE: Option<Scale> = Some(#kind.scale());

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
        let timeouts = timed.iter().map(|state| self.timeouts(state));
        let (no_wait, no_timeout) = match timed.len() < self.plan.states.len() {
            true => (quote!(_ => None,), quote!(_ => {})),
            false => Default::default(),
        };
        let expire = quote!(match *state { #(#states => { #timeouts })* #no_timeout });
        let restarts = restarts_parameter(&expire);
        let parts = self.bind_parts(&expire);
        quote! {
            #clock

            #[inline(always)]
            fn wait(state: State) -> Option<Wait> {
                let clock = #kind;
                match state { #(#states => Some(#waits),)* #no_wait }
            }

            fn expire<O: Origins>(
                machine: &mut WordConfiguration<Self, #name, O>,
                #restarts
            ) { #parts #expire }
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

    /// The state's `after` arms, of which the first that fits is taken.
    fn timeouts(&self, state: &StatePlan) -> TokenStream {
        let steps = state.timeouts.iter().rev();
        let chain = steps.fold(None, |otherwise: Option<TokenStream>, step| {
            let body = self.update(step, &Reading::default());
            let jump = self.jump(state, step, false);
            let otherwise = otherwise.iter();
            Some(match step.guard.as_ref().map(|guard| self.guard(guard)) {
                Some(guard) => quote!(if #guard { #body #jump } #(else { #otherwise })*),
                None => quote!(#body #jump),
            })
        });
        chain.unwrap_or_default()
    }
}
