//! A `strptime` format as a list of what to read. The compiler has checked its directives.

/// What a directive reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Year,
    Century,
    ShortYear,
    Month,
    Day,
    DayOfYear,
    Weekday,
    Hour,
    /// 0 before noon, and 1 from then on.
    Half,
    Minute,
    Second,
    Millisecond,
    Nanosecond,
    /// In seconds east of UTC.
    Offset,
    SinceEpoch,
}

pub const PARTS: usize = Part::SinceEpoch as usize + 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Byte(u8),
    /// Any white space, or none.
    Space,
    Digits(Digits),
    /// The name of a month, a weekday or a half of the day.
    Name(Part),
    /// With a point, it is optional.
    Fraction {
        has_point: bool,
    },
    Offset,
    ZoneName,
    SinceEpoch,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Digits {
    pub part: Part,
    /// The fewest and the most digits.
    pub count: (u8, u8),
    /// The least and the greatest value.
    pub range: (i16, i16),
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Self::Year | Self::ShortYear => "a year",
            Self::Century => "a century",
            Self::Month => "a month",
            Self::Day | Self::DayOfYear => "a day",
            Self::Weekday => "a day of the week",
            Self::Hour => "an hour",
            Self::Half => "`AM` or `PM`",
            Self::Minute => "a minute",
            Self::Second => "a second",
            Self::Millisecond => "milliseconds",
            Self::Nanosecond => "a fraction",
            Self::Offset => "an offset such as `+0100`",
            Self::SinceEpoch => "seconds since 1970",
        }
    }
}

pub fn pieces(format: &str) -> Vec<Piece> {
    let (mut pieces, mut rest) = (Vec::new(), format);
    while let Some(first) = rest.chars().next() {
        let literal;
        (literal, rest) = rest.split_at(first.len_utf8());
        if first.is_whitespace() {
            pieces.push(Piece::Space);
        } else if first != '%' {
            pieces.extend(literal.bytes().map(Piece::Byte));
        } else {
            let is_flag = |c: char| c.is_ascii_digit() || "-_^#.:".contains(c);
            let mut characters = rest.trim_start_matches(is_flag).chars();
            let flags = &rest[..rest.len() - characters.as_str().len()];
            add_directive(&mut pieces, flags, characters.next().unwrap_or('%'));
            rest = characters.as_str();
        }
    }
    pieces
}

fn add_directive(all: &mut Vec<Piece>, flags: &str, letter: char) {
    let width = flags.parse::<u8>().ok();
    let digits = |part, usual: u8, range| {
        // Two digits under `%Y` are a year that was cut short, unless a flag says otherwise.
        let fewest = match part {
            Part::Year if flags.is_empty() => usual,
            _ => 1,
        };
        let count = (fewest, width.unwrap_or(0).clamp(usual, 18));
        Piece::Digits(Digits { part, count, range })
    };
    all.push(match letter {
        'c' => return all.extend(pieces("%a %b %e %T %Y")),
        'D' | 'x' => return all.extend(pieces("%m/%d/%y")),
        'F' => return all.extend(pieces("%Y-%m-%d")),
        'R' => return all.extend(pieces("%H:%M")),
        'r' => return all.extend(pieces("%I:%M:%S %p")),
        'T' | 'X' => return all.extend(pieces("%H:%M:%S")),
        'Y' => digits(Part::Year, 4, (-9999, 9999)),
        'C' => digits(Part::Century, 2, (0, 99)),
        'y' => digits(Part::ShortYear, 2, (0, 99)),
        'm' => digits(Part::Month, 2, (1, 12)),
        'd' | 'e' => digits(Part::Day, 2, (1, 31)),
        'j' => digits(Part::DayOfYear, 3, (1, 366)),
        'u' => digits(Part::Weekday, 1, (1, 7)),
        'w' => digits(Part::Weekday, 1, (0, 6)),
        'H' | 'k' => digits(Part::Hour, 2, (0, 23)),
        'I' | 'l' => digits(Part::Hour, 2, (1, 12)),
        'M' => digits(Part::Minute, 2, (0, 59)),
        'S' => digits(Part::Second, 2, (0, 60)),
        'L' => digits(Part::Millisecond, 3, (0, 999)),
        'b' | 'B' | 'h' => Piece::Name(Part::Month),
        'a' | 'A' => Piece::Name(Part::Weekday),
        'p' | 'P' => Piece::Name(Part::Half),
        'f' => Piece::Fraction {
            has_point: flags.contains('.'),
        },
        'z' => Piece::Offset,
        'Z' => Piece::ZoneName,
        's' => Piece::SinceEpoch,
        'n' | 't' => Piece::Space,
        _ => Piece::Byte(b'%'),
    });
}
