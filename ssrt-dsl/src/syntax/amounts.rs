//! Reads the numbers that only fields are compared with: fractions, signed ones and durations.

use super::tree::Literal;
use crate::model::{Decimal, Scalar};

/// The value of a token that is a fraction or has a unit, or how to mend it. `None` for any other.
pub fn decode(token: &str) -> Option<Result<Literal, String>> {
    let plain = token.replace('_', "");
    let length = plain.find(|c: char| !c.is_ascii_digit() && c != '.');
    let (digits, unit) = plain.split_at(length.unwrap_or(plain.len()));
    let has_point = digits.contains('.');
    let known = Scalar::UNITS.iter().find(|known| known.0 == unit);
    let limits = || {
        let places = Decimal::PLACES;
        format!("write a number below 2^64, with at most {places} digits after the point")
    };
    Some(match known {
        _ if digits.is_empty() => return None,
        Some(_) if has_point => {
            Err("a duration is whole; use a smaller unit, as in `1500ms` or `90m`".to_owned())
        }
        Some(&(_, milliseconds)) => {
            let total = digits
                .parse()
                .ok()
                .and_then(|n: u64| n.checked_mul(milliseconds));
            let seconds = total.map(|total| Decimal(Decimal::from(total).0 / 1000));
            let help = "write a duration below 2^64 milliseconds";
            seconds
                .map(Literal::Duration)
                .ok_or_else(|| help.to_owned())
        }
        None if unit.is_empty() && has_point => Decimal::parse(digits)
            .map(|value| Literal::Number { value, has_point })
            .ok_or_else(limits),
        None if unit.starts_with(['e', 'E']) || has_point => {
            Err("write its digits out, with no exponent or suffix".to_owned())
        }
        None if unit.starts_with(['d', 'h', 'm', 's', 'w', 'y', 'n', 'M', 'H']) => Err(
            "a duration has one unit, which is `ms`, `s`, `m`, `h` or `d`, as in `90m`".to_owned(),
        ),
        None => return None,
    })
}

/// A number or a duration behind a `+` or a `-`.
pub fn signed(is_negative: bool, size: &Literal) -> Option<Literal> {
    let signed = |size: Decimal| Decimal(if is_negative { -size.0 } else { size.0 });
    Some(match *size {
        Literal::Integer(whole) => Literal::Number {
            value: signed(whole.into()),
            has_point: false,
        },
        Literal::Number { value, has_point } => Literal::Number {
            value: signed(value),
            has_point,
        },
        Literal::Duration(seconds) => Literal::Duration(signed(seconds)),
        _ => return None,
    })
}
