//! Prints a transducer over records of text: its steps as code, and all else as data for the
//! runtime that the command has too.

mod layout;
mod steps;
mod values;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::number;
use super::statics::Statics;
use crate::model::{Alphabet, Schema, TransducerItem};
use crate::plan::records::{RecordPlan, Wanted};
use steps::StepPrinter;

pub(super) fn implementation(
    item: &TransducerItem,
    (alphabet, schema): (&Alphabet, &Schema),
    this: &Ident,
    statics: &Statics,
) -> TokenStream {
    let (plan, extensions) = (
        &RecordPlan::of(item, schema, Wanted::Needed),
        &item.transducer.extensions,
    );
    let layout = layout::layout(item, alphabet, schema, plan);
    let functions = StepPrinter {
        extensions,
        plan,
        statics,
    }
    .functions();
    let sizes = [
        plan.slots.texts.len(),
        plan.slots.numbers.len(),
        extensions.counters.len(),
        plan.variables.len(),
    ];
    let sizes = sizes.map(number);
    quote! {
        impl RecordTransducer for #this {}

        impl Compiled for #this {
            type Store<C: ByteCell> = Arrays<C, #(#sizes),*>;

            fn layout() -> Arc<Layout> {
                static LAYOUT: LazyLock<Arc<Layout>> = LazyLock::new(|| Arc::new(#layout));
                Arc::clone(&LAYOUT)
            }

            #functions
        }
    }
}
