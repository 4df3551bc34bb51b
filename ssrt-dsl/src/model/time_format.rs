//! Which parts of a time a `strptime` format reads.

use super::FieldKind;

/// From the coarsest to the finest, as far as the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    Century,
    Weekday,
    /// It goes with an hour from 1 to 12.
    HalfOfDay,
    Fraction,
    Zone,
    SinceEpoch,
}

/// How much of the date a time has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dating {
    NoDate,
    NoYear,
    Full,
}

/// The letter of each directive, or `None` where the format ends inside one.
pub fn directives(format: &str) -> impl Iterator<Item = Option<char>> {
    let mut characters = format.chars();
    std::iter::from_fn(move || {
        characters.find(|&c| c == '%')?;
        Some(characters.find(|&c| !c.is_ascii_digit() && !"-_^#.:".contains(c)))
    })
}

/// What a directive reads, if there is such a directive.
pub fn parts(directive: char) -> Option<&'static [Part]> {
    use Part::{Day, Hour, Minute, Month, Second, Year};
    Some(match directive {
        'Y' | 'y' => &[Year],
        'C' => &[Part::Century],
        'm' | 'b' | 'B' | 'h' => &[Month],
        'd' | 'e' => &[Day],
        'j' => &[Month, Day],
        'a' | 'A' | 'u' | 'w' => &[Part::Weekday],
        'H' | 'k' | 'I' | 'l' => &[Hour],
        'p' | 'P' => &[Part::HalfOfDay],
        'M' => &[Minute],
        'S' => &[Second],
        'f' | 'L' => &[Part::Fraction],
        'z' | 'Z' => &[Part::Zone],
        's' => &[Part::SinceEpoch],
        'F' | 'D' | 'x' => &[Year, Month, Day],
        'R' => &[Hour, Minute],
        'T' | 'X' => &[Hour, Minute, Second],
        'r' => &[Hour, Minute, Second, Part::HalfOfDay],
        'c' => &[Part::Weekday, Month, Day, Hour, Minute, Second, Year],
        'n' | 't' | '%' => &[],
        _ => return None,
    })
}

/// All that a format reads, in order.
pub fn all_parts(format: &str) -> impl Iterator<Item = Part> {
    let known = directives(format).filter_map(|directive| parts(directive?));
    known.flatten().copied()
}

impl FieldKind {
    /// `None` unless it is a time.
    pub fn dating(&self) -> Option<Dating> {
        let Self::Time(format) = self else {
            return None;
        };
        let dating = |part| match part {
            Part::Year | Part::Century | Part::SinceEpoch => Dating::Full,
            Part::Month | Part::Day => Dating::NoYear,
            _ => Dating::NoDate,
        };
        (format.as_deref()).map_or(Some(Dating::Full), |it| all_parts(it).map(dating).max())
    }
}
