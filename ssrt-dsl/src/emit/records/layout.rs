//! The expression that describes a transducer to the runtime.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::values::{constant, field, literal_parts, relation};
use crate::emit::expression::{ExpressionPrinter, operator};
use crate::emit::names::{byte, number};
use crate::model::placement::{Lean, Placement, placements};
use crate::model::{
    Alphabet, Field, FieldKind, FieldSource, Format, Needle, Schema, Search, StateId,
    TransducerItem,
};
use crate::plan::records::{
    Amount, Check, Constant, Formula, LetterPlan, NumberOperand, RecordPlan, Takes, Test,
    TextOperand,
};

pub(super) fn layout(
    item: &TransducerItem,
    alphabet: &Alphabet,
    schema: &Schema,
    plan: &RecordPlan,
) -> TokenStream {
    let (transducer, extensions) = (&item.transducer, &item.transducer.extensions);
    let format = match &schema.format {
        Format::Lines => quote!(Format::Lines),
        Format::Json => quote!(Format::Json),
        Format::Csv(None) => quote!(Format::Table),
        Format::Csv(Some(columns)) => {
            let columns = list(columns.iter().map(|name| string(name)));
            quote!(Format::Rows(#columns))
        }
    };
    let placements = placements(transducer);
    let fields = extensions.fields.entries();
    let fields = list(fields.map(|(id, field)| declaration(field, placements[id])));
    let [extracts, late_extracts] = [&plan.schema.extracts, &plan.schema.late_extracts]
        .map(|searches| list(searches.iter().map(search)));
    let letters = alphabet.letters.iter().zip(plan.schema.letters.iter());
    let letters = list(letters.map(|(name, plan)| letter(name, plan)));
    let key = list(extensions.key.iter().map(|name| field(name.field)));
    let clock = option(extensions.clock.as_ref().map(|name| field(name.field)));
    let [begin, finally] =
        [&extensions.begin[..], transducer.after_all_keys()].map(Literal::byte_string);
    let states = list(plan.states.entries().map(|(id, state)| {
        let name = string(&transducer.states[id].name);
        let expected = string(&transducer.show_expected(id, &item.facts[id].arm_fits));
        let after = option(state.after.map(constant));
        quote!(StateLayout { name: #name, expected: #expected, after: #after })
    }));
    let ends_silently = plan.ends_silently();
    let live_at_start = option(plan.forgets_keys().then(|| {
        let live = plan.states[StateId::INITIAL].live_indices();
        let [texts, numbers, counters] = live.map(|indices| list(indices.into_iter().map(number)));
        quote!(Slots { texts: #texts, numbers: #numbers, counters: #counters })
    }));
    quote! {
        Layout {
            schema: Schema {
                format: #format,
                fields: #fields,
                extracts: #extracts,
                late_extracts: #late_extracts,
                letters: #letters,
            },
            key: #key,
            clock: #clock,
            begin: #begin.to_vec(),
            finally: #finally.to_vec(),
            states: #states,
            ends_silently: #ends_silently,
            live_at_start: #live_at_start,
        }
    }
}

fn declaration(field: &Field, placed: Placement) -> TokenStream {
    let name = string(&field.name);
    let source = match &field.source {
        FieldSource::Named | FieldSource::Rust => quote!(Source::Named),
        FieldSource::Capture => quote!(Source::Capture),
        FieldSource::Renamed(name) => {
            let name = string(name);
            quote!(Source::Renamed(#name))
        }
    };
    let kind = match &field.kind {
        FieldKind::Undeclared | FieldKind::Text => quote!(Kind::Text),
        FieldKind::Number(mark) => {
            let mark = byte(*mark);
            quote!(Kind::Number(#mark))
        }
        FieldKind::Time(format) => {
            let format = option(format.as_deref().map(string));
            let placed = placement(placed);
            quote!(Kind::Time(#format, #placed))
        }
    };
    quote!(Field { name: #name, source: #source, kind: #kind })
}

fn placement(placement: Placement) -> TokenStream {
    match placement {
        Placement::Fixed => quote!(Placement::Fixed),
        Placement::Rising => quote!(Placement::Rising),
        Placement::Following => quote!(Placement::Following),
        Placement::Near(other, lean) => {
            let other = field(other);
            let lean = match lean {
                Lean::Earlier => quote!(Lean::Earlier),
                Lean::Neither => quote!(Lean::Neither),
                Lean::Later => quote!(Lean::Later),
            };
            quote!(Placement::Near(#other, #lean))
        }
    }
}

fn letter(name: &str, plan: &LetterPlan) -> TokenStream {
    let condition = match &plan.takes {
        Takes::Header => quote!(Condition::Header),
        Takes::Malformed => quote!(Condition::Malformed),
        Takes::If(formula) => {
            let guard = guard(formula);
            quote!(Condition::Guard(#guard))
        }
    };
    let (name, is_inert) = (string(name), plan.is_inert);
    let late = list(plan.late_extracts.iter().copied().map(number));
    quote!(Letter { name: #name, condition: #condition, late_extracts: #late, is_inert: #is_inert })
}

fn guard(formula: &Formula) -> TokenStream {
    let (constructor, argument) = match formula {
        Formula::Not(inner) => (quote!(Formula::opposite), guard(inner)),
        Formula::All(parts) => (quote!(Formula::All), list(parts.iter().map(guard))),
        Formula::Any(parts) => (quote!(Formula::Any), list(parts.iter().map(guard))),
        Formula::Check(only) => (quote!(Formula::Check), check(only)),
    };
    quote!(#constructor(#argument))
}

fn check(check: &Check) -> TokenStream {
    let (variant, argument) = match check {
        Check::Test(only) => (quote!(Test), test(only)),
        Check::Search(only) => (quote!(Search), search(only)),
        Check::Count(_) => unreachable!("{ON_CURR}"),
    };
    quote!(Check::#variant(#argument))
}

fn test(test: &Test) -> TokenStream {
    let (variant, arguments) = match test {
        Test::Texts(left, how, right) => {
            (quote!(Texts), vec![text(left), relation(*how), text(right)])
        }
        Test::Numbers(left, how, right) => (
            quote!(Numbers),
            vec![amount(left), relation(*how), amount(right)],
        ),
        Test::HasText(only) => (quote!(HasText), vec![text(only)]),
        Test::HasNumber(only) => (quote!(HasNumber), vec![numeric(only)]),
    };
    quote!(Test::#variant(#(#arguments),*))
}

const ON_CURR: &str = "a condition is on `curr` alone";

fn text(operand: &TextOperand) -> TokenStream {
    match operand {
        TextOperand::Record => quote!(TextOperand::Record),
        TextOperand::Field(id) => {
            let field = field(*id);
            quote!(TextOperand::Field(FieldId(#field)))
        }
        TextOperand::Literal(text) => {
            let text = Literal::byte_string(text);
            quote!(TextOperand::Literal(#text.to_vec()))
        }
        TextOperand::Slot(_) => unreachable!("{ON_CURR}"),
    }
}

fn numeric(operand: &NumberOperand) -> TokenStream {
    let (variant, argument) = match *operand {
        NumberOperand::Field(id) => {
            let field = field(id);
            (quote!(Field), quote!(FieldId(#field)))
        }

        NumberOperand::Slot(_) => unreachable!("{ON_CURR}"),
    };
    quote!(NumberOperand::#variant(#argument))
}

fn amount(amount: &Amount) -> TokenStream {
    let printer = ExpressionPrinter {
        literal: &|&value: &Constant| {
            let (floor, attos) = literal_parts(value);
            quote!(Expression::Literal(Constant { floor: #floor, attos: #attos }))
        },
        operand: &|operand| {
            let operand = numeric(operand);
            quote!(Expression::Operand(#operand))
        },
        binary: |left, how, right| {
            let how = operator(how);
            quote!(Expression::binary(#left, #how, #right))
        },
    };
    printer.print(amount)
}

fn search(search: &Search) -> TokenStream {
    let subject = option(search.subject.map(field));
    match &search.needle {
        Needle::Text(text) => quote!(Search::text(#subject, #text)),
        Needle::Regex {
            expression,
            captures,
        } => {
            let captures = captures.iter().map(|&(group, id)| {
                let (group, field) = (number(group), field(id));
                quote!((#group, #field))
            });
            quote!(Search::expression(#subject, #expression, &[#(#captures),*]))
        }
    }
}

fn string(text: &str) -> TokenStream {
    match text {
        "" => quote!(String::new()),
        _ => quote!(String::from(#text)),
    }
}

fn list(items: impl Iterator<Item = impl ToTokens>) -> TokenStream {
    quote!(Vec::from([#(#items),*]))
}

fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or(quote!(None), |value| quote!(Some(#value)))
}
