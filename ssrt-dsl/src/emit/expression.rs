//! Prints an expression, whatever it computes.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::names::ident;
use crate::model::{Expression, Operator};

/// How to print the parts of an expression over values `V` and operands `O`.
pub(super) struct ExpressionPrinter<'a, V, O> {
    pub literal: &'a dyn Fn(&V) -> TokenStream,
    pub operand: &'a dyn Fn(&O) -> TokenStream,
    pub binary: fn(TokenStream, Operator, TokenStream) -> TokenStream,
}

impl<V, O> ExpressionPrinter<'_, V, O> {
    pub fn print(&self, expression: &Expression<V, O>) -> TokenStream {
        match expression {
            Expression::Literal(value) => (self.literal)(value),
            Expression::Operand(operand) => (self.operand)(operand),
            Expression::Binary(left, operator, right) => {
                (self.binary)(self.print(left), *operator, self.print(right))
            }
            Expression::Index(string, index) => {
                let (string, index) = (Literal::byte_string(string), self.print(index));
                quote!(byte_at(#string, #index))
            }
        }
    }
}

/// Its path in generated code.
pub(super) fn operator(operator: Operator) -> TokenStream {
    let variant = ident(&format!("{operator:?}"));
    quote!(Operator::#variant)
}

/// An operation on two numbers that may be absent.
pub(super) fn on_numbers(left: TokenStream, how: Operator, right: TokenStream) -> TokenStream {
    let how = operator(how);
    quote!(#how.apply(#left, #right))
}

/// Functions stand for the operators, so that no lint minds `curr & 0` or a missing bracket.
pub(super) fn on_bytes(left: TokenStream, operator: Operator, right: TokenStream) -> TokenStream {
    let function = match operator {
        Operator::Multiply => quote!(u8::wrapping_mul),
        Operator::Add => quote!(u8::wrapping_add),
        Operator::Subtract => quote!(u8::wrapping_sub),
        Operator::ShiftLeft => quote!(u8::wrapping_shl),
        Operator::ShiftRight => quote!(u8::wrapping_shr),
        Operator::And => quote!(<u8 as BitAnd>::bitand),
        Operator::Xor => quote!(<u8 as BitXor>::bitxor),
        Operator::Or => quote!(<u8 as BitOr>::bitor),
    };
    quote!(#function(#left, #right))
}
