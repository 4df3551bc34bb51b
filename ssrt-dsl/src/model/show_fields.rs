//! Fields, their tests and their literals as source text.
//!
//! Fingerprints hold this text, so it must not change.

use std::fmt;

use super::show::{source_name, string_literal};
use super::{
    Access, Comparand, Decimal, Expression, Holder, Needle, Reading, Relation, Scalar, Search,
    Test, Transducer, calendar,
};

impl Transducer {
    pub fn show_access(&self, access: &Access) -> String {
        let holder = match access.holder {
            Holder::Curr => "curr".to_owned(),
            Holder::Register(register) => source_name(&self.registers[register]),
        };
        match access.field {
            Some(field) => format!("{holder}.{}", self.extensions.fields[field].name),
            None => holder,
        }
    }

    pub fn show_test(&self, test: &Test, negated: bool) -> String {
        let text = match test {
            Test::Has(access) => {
                let not = if negated { "!" } else { "" };
                return format!("{not}has({})", self.show_access(access));
            }
            Test::Search(search) => self.show_search(search),
            Test::Compare(comparison) => {
                let mut left = self.show_access(&comparison.left);
                if let Some(minus) = &comparison.minus {
                    left = format!("{left} - {}", self.show_access(minus));
                }
                let right = match &comparison.right {
                    Comparand::Access(access) => self.show_access(access),
                    Comparand::Literal(literal) => literal.value.to_string(),
                };
                if negated && comparison.relation == Relation::Equal {
                    return format!("{left} != {right}");
                }
                format!("{left} {} {right}", comparison.relation.symbol())
            }
        };
        if negated { format!("!({text})") } else { text }
    }

    pub fn show_search(&self, search: &Search) -> String {
        let subject = self.show_access(&Access::new(Holder::Curr, search.subject));
        match &search.needle {
            Needle::Text(text) => format!("{subject} ~ {}", string_literal(text.as_bytes())),
            Needle::Regex { expression, .. } => {
                let mut hashes = String::new();
                while expression.contains(&format!("\"{hashes}")) {
                    hashes.push('#');
                }
                format!("{subject} ~ regex(r{hashes}\"{expression}\"{hashes})")
            }
        }
    }

    /// In parentheses if its operator binds less than `precedence`, which is 0 for a whole expression.
    pub(super) fn show_expression<V, O>(
        &self,
        expression: &Expression<V, O>,
        precedence: u8,
        literal: &dyn Fn(&V, u8) -> String,
        operand: &dyn Fn(&O) -> String,
    ) -> String {
        let show = |inner, precedence| self.show_expression(inner, precedence, literal, operand);
        match expression {
            Expression::Literal(value) => literal(value, precedence),
            Expression::Operand(own) => operand(own),
            Expression::Index(string, index) => {
                let name = self.extensions.string_names.get(string).cloned();
                let string = name.unwrap_or_else(|| string_literal(string));
                format!("{string}[{}]", show(index, 0))
            }
            Expression::Binary(left, operator, right) => {
                let own = operator.precedence() + 1;
                let text = format!(
                    "{} {} {}",
                    show(left, own),
                    operator.symbol(),
                    show(right, own + 1)
                );
                if own < precedence {
                    format!("({text})")
                } else {
                    text
                }
            }
        }
    }

    pub fn show_reading(&self, reading: &Reading) -> String {
        match reading {
            Reading::Text(access) => self.show_access(access),
            Reading::Number(amount) => {
                self.show_expression(amount, 0, &|value, _| value.to_string(), &|access| {
                    self.show_access(access)
                })
            }
        }
    }
}

impl Scalar {
    /// The units of a duration, longest first, each in milliseconds.
    pub const UNITS: [(&str, u64); 5] = [
        ("d", 86_400_000),
        ("h", 3_600_000),
        ("m", 60_000),
        ("s", 1000),
        ("ms", 1),
    ];
}

/// As a literal.
impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(&string_literal(text)),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Number { value, has_point } if *has_point && value.to_integer().is_some() => {
                write!(f, "{value}.0")
            }
            Self::Number { value, .. } => write!(f, "{value}"),
            Self::Time(seconds) => write!(f, "\"{}\"", calendar::show(*seconds)),
            Self::Duration(seconds) => {
                let whole = Self::UNITS.iter().find_map(|&(unit, milliseconds)| {
                    let size = Decimal::from(milliseconds).0 / 1000;
                    (seconds.0 != 0 && seconds.0 % size == 0).then_some((seconds.0 / size, unit))
                });
                match whole {
                    Some((count, unit)) => write!(f, "{count}{unit}"),
                    None => write!(f, "{seconds}s"),
                }
            }
        }
    }
}
