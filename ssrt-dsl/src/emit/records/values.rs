//! Literals that both the layout and the steps have.

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::names::{number, wide_number};
use crate::model::{FieldId, Id, Relation};
use crate::plan::records::Constant;

/// The runtime's `Number` of this value.
pub(super) fn constant(value: Constant) -> TokenStream {
    let (floor, attos) = literal_parts(value);
    quote!(Number::new(#floor, #attos))
}

/// The literals of its fields.
pub(super) fn literal_parts(Constant { floor, attos }: Constant) -> (TokenStream, TokenStream) {
    let size = u64::try_from(floor.unsigned_abs()).map_or_else(
        // Only the floor of the least literal is this large.
        |_| quote!(18_446_744_073_709_551_616),
        |size| quote::ToTokens::into_token_stream(wide_number(size)),
    );
    let (sign, attos) = ((floor < 0).then(|| quote!(-)), wide_number(attos));
    (quote!(#sign #size), quote!(#attos))
}

pub(super) fn field(field: FieldId) -> TokenStream {
    quote::ToTokens::into_token_stream(number(field.index()))
}

pub(super) fn relation(relation: Relation) -> TokenStream {
    match relation {
        Relation::Equal => quote!(Relation::Equal),
        Relation::Less => quote!(Relation::Less),
        Relation::LessOrEqual => quote!(Relation::LessOrEqual),
        Relation::Greater => quote!(Relation::Greater),
        Relation::GreaterOrEqual => quote!(Relation::GreaterOrEqual),
    }
}
