//! Tests on Rust values and their fields. Each token lies on the user's, so rustc's errors do too.

use proc_macro2::{Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

use super::Printer;
use super::names::{ident, located_at, number, wide_number};
use crate::model::{
    Access, Comparand, Comparison, Decimal, Fragment, Holder, RegisterId, Relation, Scalar, Test,
};

impl Printer<'_> {
    pub(super) fn test(&self, test: &Test) -> TokenStream {
        let Test::Compare(comparison) = test else {
            unreachable!("only records of text have other tests");
        };
        let code = self.comparison(comparison);
        match test.registers().iter().next() {
            Some(register) => self.if_set(register, &code),
            None => code,
        }
    }

    /// `curr == register`, on the type that the alphabet is `for`.
    pub(super) fn equals_held(&self, register: RegisterId) -> TokenStream {
        self.if_set(register, &self.equals(&quote!(held)))
    }

    /// Whether `curr` equals what a reference points to.
    pub(super) fn equals(&self, reference: &TokenStream) -> TokenStream {
        let span = self.span_of(self.transducer.extensions.first_equality.0.first());
        quote_spanned!(span=> curr == *#reference)
    }

    fn if_set(&self, register: RegisterId, test: &TokenStream) -> TokenStream {
        let register = self.register(register);
        quote!(#register.as_ref().is_some_and(|held| #test))
    }

    fn comparison(&self, comparison: &Comparison) -> TokenStream {
        let span = self.span_of(comparison.written.0.first());
        let (left, relation) = (self.access(&comparison.left), comparison.relation);
        let literal = match &comparison.right {
            Comparand::Literal(literal) => literal,
            Comparand::Access(right) => return compare(&left, relation, &self.access(right), span),
        };
        let place = self.span_of(literal.written.0.first());
        let own = literal.written.0.first().map(self.tokens);
        let own = own
            .into_iter()
            .flatten()
            .last()
            .map_or(place, |digits| digits.span());
        let right = match integer_bits(&literal.value) {
            None => scalar(&literal.value, place),
            // Only at the user's own token does rustc suggest the point that a float needs.
            Some(7) => scalar(&literal.value, own),
            Some(bits) => {
                let (bits, value) = (number(bits), scalar(&literal.value, place));
                quote_spanned!(place=> in_range::<#bits, _>(#value))
            }
        };
        // A `Duration` is never negative, so `right` is only the size of such a literal.
        let is_negative = matches!(literal.value, Scalar::Duration(seconds) if seconds.0 < 0);
        let start = self.span_of(comparison.left.written.0.first());
        let minus = |left, right| quote_spanned!(start=> Operand(&#left).minus(&#right));
        match (
            comparison.minus.as_ref().map(|m| self.access(m)),
            &literal.value,
        ) {
            (Some(taken), _) if is_negative => {
                compare(&minus(taken, left), mirrored(relation), &right, span)
            }
            (Some(taken), _) => compare(&minus(left, taken), relation, &right, span),
            (None, Scalar::Text(_)) => {
                let left = quote_spanned!(start=> *Operand(&#left).beside_text());
                compare(&left, relation, &right, span)
            }
            (None, _) if is_negative => {
                let relation = match relation {
                    Relation::Greater | Relation::GreaterOrEqual => Relation::GreaterOrEqual,
                    _ => Relation::Less,
                };
                compare(
                    &left,
                    relation,
                    &quote_spanned!(place=> Duration::ZERO),
                    span,
                )
            }
            (None, _) => compare(&left, relation, &right, span),
        }
    }

    /// A register's value is `*held`.
    fn access(&self, access: &Access) -> TokenStream {
        let (holder, words) = access.written.0.split_at(access.written.0.len().min(1));
        let span = self.span_of(holder.first());
        match (access.holder, words) {
            (Holder::Curr, _) => self.field_of("curr", span, words),
            (Holder::Register(_), []) => quote_spanned!(span=> *held),
            (Holder::Register(_), _) => self.field_of("held", span, words),
        }
    }

    /// `local.first.second`, for the `words` of a field.
    pub(super) fn field_of(&self, local: &str, start: Span, words: &[Fragment]) -> TokenStream {
        let (mut code, mut span) = (Ident::new(local, start).to_token_stream(), start);
        for word in words {
            // An editor finds and renames the field only through the user's very span.
            let own = (self.tokens)(word).into_iter().next();
            span = own.map_or(span, |token| token.span());
            let text = word.text.trim_start_matches("r#");
            let mut member: TokenTree = match text.parse() {
                Ok(index) => Literal::u32_unsuffixed(index).into(),
                // No tuple has so many fields, and rustc will say so.
                Err(_) if text.starts_with(|c: char| c.is_ascii_digit()) => {
                    ident(&format!("_{text}")).into()
                }
                Err(_) => ident(text).into(),
            };
            member.set_span(span);
            code.extend(quote_spanned!(Span::call_site().located_at(span)=> .#member));
        }
        code
    }

    pub(super) fn span_of(&self, fragment: Option<&Fragment>) -> Span {
        located_at(&fragment.map(self.tokens).unwrap_or_default())
    }
}

/// For an integer, the fewest bits beside the sign that a primitive type which holds it has.
fn integer_bits(literal: &Scalar) -> Option<usize> {
    let Scalar::Number {
        value,
        has_point: false,
    } = literal
    else {
        return None;
    };
    let value = value.to_integer()?;
    let size = if value < 0 { !value } else { value };
    [7, 8, 15, 16, 31, 32, 63, 64, 127]
        .into_iter()
        .find(|bits| size >> bits == 0)
}

/// The relation that holds with both sides negated.
fn mirrored(relation: Relation) -> Relation {
    match relation {
        Relation::Equal => Relation::Equal,
        Relation::Less => Relation::Greater,
        Relation::LessOrEqual => Relation::GreaterOrEqual,
        Relation::Greater => Relation::Less,
        Relation::GreaterOrEqual => Relation::LessOrEqual,
    }
}

fn compare(left: &TokenStream, relation: Relation, right: &TokenStream, span: Span) -> TokenStream {
    let symbol = relation.symbol();
    let operator = symbol.char_indices().map(|(index, mark)| {
        let spacing = match index + 1 < symbol.len() {
            true => Spacing::Joint,
            false => Spacing::Alone,
        };
        let mut punct = Punct::new(mark, spacing);
        punct.set_span(span);
        punct
    });
    quote!(#left #(#operator)* #right)
}

/// A literal without a suffix, so that it takes the type of what it stands beside.
fn scalar(value: &Scalar, span: Span) -> TokenStream {
    let (mut literal, is_negative) = match *value {
        Scalar::Bool(value) => return Ident::new(&value.to_string(), span).into_token_stream(),
        Scalar::Duration(seconds) => return duration(seconds, span),
        Scalar::Time(_) => unreachable!("only records of text have times as literals"),
        Scalar::Text(ref text) => (Literal::string(&String::from_utf8_lossy(text)), false),
        Scalar::Number { value, has_point } => {
            let size = Scalar::Number {
                value: Decimal(value.0.abs()),
                has_point,
            };
            (size.to_string().parse().expect("a number"), value.0 < 0)
        }
    };
    literal.set_span(span);
    let sign = is_negative.then(|| quote_spanned!(span=> -));
    quote!(#sign #literal)
}

pub(super) fn duration(seconds: Decimal, span: Span) -> TokenStream {
    let size = seconds.to_duration();
    let [whole, nanos] = [size.as_secs(), size.subsec_nanos().into()].map(wide_number);
    quote_spanned!(span=> Duration::new(#whole, #nanos))
}
