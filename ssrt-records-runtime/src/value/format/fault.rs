//! Why a text does not fit a format, in the user's terms.

use super::directives::{Digits, Part};
use crate::report::quoted;

#[derive(Debug, Clone, Copy)]
pub enum Fault {
    /// With the number of bytes that were left.
    Expected(Wanted, usize),
    NoSuchDate,
    PastLimit,
}

#[derive(Debug, Clone, Copy)]
pub enum Wanted {
    Byte(u8),
    Part(Part),
    InRange(Digits),
    LongYear,
    ZoneName,
    Utc,
    End,
}

impl Fault {
    pub fn show(self, text: &[u8]) -> String {
        let (wanted, left) = match self {
            Self::Expected(wanted, left) => (wanted, left),
            Self::NoSuchDate => return "there is no such date".to_owned(),
            Self::PastLimit => return "as seconds, it is past the year 9999".to_owned(),
        };
        let wanted = match wanted {
            Wanted::Byte(byte) if byte.is_ascii() => quoted(&char::from(byte).to_string()),
            Wanted::Byte(_) => "the format's own text".to_owned(),
            Wanted::Part(part) => part.name().to_owned(),
            Wanted::InRange(Digits { part, range, .. }) => {
                format!("{} from {} to {}", part.name(), range.0, range.1)
            }
            Wanted::LongYear => "a year of four digits".to_owned(),
            Wanted::ZoneName => "the name of a zone".to_owned(),
            Wanted::Utc => "`UTC`, `GMT` or `Z`".to_owned(),
            Wanted::End => "the end".to_owned(),
        };
        match &text[text.len() - left..] {
            [] => format!("expected {wanted} at its end"),
            rest => format!(
                "expected {wanted} at {}",
                quoted(&String::from_utf8_lossy(rest))
            ),
        }
    }

    /// Whether the text has the format's shape, and only a part of it is out of range.
    pub fn is_in_date(self) -> bool {
        matches!(
            self,
            Self::NoSuchDate | Self::Expected(Wanted::InRange(_), _)
        )
    }

    pub fn help(self) -> Option<String> {
        let help = match self {
            Self::Expected(Wanted::LongYear, _) => "`%y` reads a year of two digits",
            Self::Expected(Wanted::Utc, _) => {
                "`%Z` takes only `UTC`, `GMT` and `Z`, unless `%z` reads an offset too; \
                 if all the times are in one zone, write its name in the format, in place of `%Z`"
            }
            _ => return None,
        };
        Some(help.to_owned())
    }
}
