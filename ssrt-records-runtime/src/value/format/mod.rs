//! Reads a time in a `strptime` format.
//!
//! jiff's reader hides a leap second and a year's number of digits, and refuses long fractions,
//! no-break spaces and the names of zones. So it is left only the arithmetic of dates.

mod directives;
mod fault;

use jiff::Timestamp;
use jiff::civil::Date;

use super::number::{Number, leading_digits};
use super::stamp::{DAY, Day, FRACTION_DIGITS, Minutes, Stamp};
use directives::{Digits, PARTS, Part, Piece};
pub use fault::Fault;
use fault::Wanted;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const WEEKDAYS: [&str; 7] = [
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
];

pub struct Format {
    pub written: String,
    pieces: Vec<Piece>,
    /// Whether the text tells its offset from UTC, so that a zone's name adds nothing.
    has_offset: bool,
    /// Which piece is the minutes of `%M:%S`, and whether a fraction follows.
    minutes: Option<(usize, bool)>,
}

/// What has been read of a text, and the rest of it.
struct Cursor<'t> {
    rest: &'t [u8],
    parts: [Option<i64>; PARTS],
    /// Whether the seconds since 1970 have a minus, which their fraction shares.
    is_negative: bool,
}

impl Format {
    pub fn new(written: &str) -> Self {
        let pieces = directives::pieces(written);
        Self {
            written: written.to_owned(),
            has_offset: pieces.contains(&Piece::Offset) || pieces.contains(&Piece::SinceEpoch),
            minutes: find_minutes(&pieces),
            pieces,
        }
    }

    pub fn read(&self, text: &[u8]) -> Result<(Stamp, Minutes), Fault> {
        self.read_pieces(text).or_else(|fault| {
            // Go and Python write a float's seconds with an exponent.
            let has_exponent = text.iter().any(|byte| byte.eq_ignore_ascii_case(&b'e'));
            let is_count = matches!(
                self.pieces[..],
                [Piece::SinceEpoch]
                    | [Piece::SinceEpoch, Piece::Fraction { .. }]
                    | [Piece::SinceEpoch, Piece::Byte(b'.'), Piece::Fraction { .. }]
            );
            let count = (has_exponent && is_count).then(|| Number::parse(text, b'.').ok());
            let count = count.flatten().ok_or(fault)?;
            let (seconds, nanoseconds) = count.to_seconds().ok_or(Fault::PastLimit)?;
            Ok((since_epoch(seconds, nanoseconds)?, None))
        })
    }

    fn read_pieces(&self, text: &[u8]) -> Result<(Stamp, Minutes), Fault> {
        let mut cursor = Cursor {
            rest: text,
            parts: [None; PARTS],
            is_negative: false,
        };
        let mut minutes = None;
        for (index, &piece) in self.pieces.iter().enumerate() {
            if let Some((_, has_fraction)) = self.minutes.filter(|found| found.0 == index) {
                minutes = Some((text.len() - cursor.rest.len(), has_fraction));
            }
            let outcome = match piece {
                Piece::Byte(byte) => cursor.take(byte).then_some(()).ok_or(Wanted::Byte(byte)),
                Piece::Space => {
                    cursor.skip_spaces();
                    Ok(())
                }
                Piece::Digits(digits) => cursor.digits(digits),
                Piece::Name(part) => cursor.name(part),
                Piece::Fraction { has_point } => cursor.fraction(has_point),
                Piece::Offset => cursor.offset(),
                Piece::ZoneName if self.has_offset => cursor.zone_name(self.pieces.get(index + 1)),
                Piece::ZoneName => cursor.utc(),
                Piece::SinceEpoch => cursor.since_epoch(),
            };
            outcome.map_err(|wanted| Fault::Expected(wanted, cursor.rest.len()))?;
        }
        match cursor.rest.len() {
            0 => Ok((cursor.stamp()?, minutes)),
            left => Err(Fault::Expected(Wanted::End, left)),
        }
    }
}

/// Only if nothing else in the format can overrule the minutes, the seconds or the fraction.
fn find_minutes(pieces: &[Piece]) -> Option<(usize, bool)> {
    let part = |piece: &Piece| match piece {
        Piece::Digits(digits) => Some(digits.part),
        Piece::Fraction { .. } => Some(Part::Nanosecond),
        Piece::SinceEpoch => Some(Part::SinceEpoch),
        _ => None,
    };
    let is_fine = |piece: &Piece| {
        use Part::{Millisecond, Minute, Nanosecond, Second, SinceEpoch};
        matches!(
            part(piece),
            Some(Minute | Second | Millisecond | Nanosecond | SinceEpoch)
        )
    };
    let at = pieces.iter().position(is_fine)?;
    let [
        Piece::Byte(b':'),
        minute,
        Piece::Byte(b':'),
        second,
        rest @ ..,
    ] = &pieces[at.checked_sub(1)?..]
    else {
        return None;
    };
    let (has_fraction, rest) = match rest {
        [Piece::Fraction { has_point: true }, rest @ ..]
        | [
            Piece::Byte(b'.' | b',' | b':'),
            Piece::Fraction { has_point: false },
            rest @ ..,
        ] => (true, rest),
        _ => (false, rest),
    };
    let is_plain = [part(minute), part(second)] == [Some(Part::Minute), Some(Part::Second)];
    (is_plain && !rest.iter().any(is_fine)).then_some((at, has_fraction))
}

impl Cursor<'_> {
    fn get(&self, part: Part) -> Option<i64> {
        self.parts[part as usize]
    }

    /// Notes a part, which the next `length` bytes spell.
    fn found(&mut self, part: Part, value: i64, length: usize) {
        (self.parts[part as usize], self.rest) = (Some(value), &self.rest[length..]);
    }

    fn take(&mut self, byte: u8) -> bool {
        let is_next = self.rest.first() == Some(&byte);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    /// Takes any sign, and tells whether it is a minus.
    fn sign(&mut self) -> bool {
        !self.take(b'+') && self.take(b'-')
    }

    fn run(&self, is_in: impl Fn(&u8) -> bool) -> usize {
        self.rest.iter().take_while(|byte| is_in(byte)).count()
    }

    fn skip_spaces(&mut self) {
        self.rest = self.rest.trim_ascii_start();
        if self.rest.first().is_some_and(|byte| !byte.is_ascii())
            && let Ok(rest) = str::from_utf8(self.rest)
        {
            self.rest = rest.trim_start().as_bytes();
        }
    }

    fn digits(&mut self, digits: Digits) -> Result<(), Wanted> {
        let Digits { part, count, range } = digits;
        let is_negative = part == Part::Year && self.sign();
        self.skip_spaces();
        let (size, length) = leading_digits(&self.rest[..self.rest.len().min(count.1.into())]);
        let value = size.cast_signed() * if is_negative { -1 } else { 1 };
        match length {
            0 => Err(Wanted::Part(part)),
            _ if length < count.0.into() => Err(Wanted::LongYear),
            _ if value < range.0.into() || value > range.1.into() => Err(Wanted::InRange(digits)),
            _ => {
                self.found(part, value, length);
                Ok(())
            }
        }
    }

    /// A name may be whole, or its first three letters.
    fn name(&mut self, part: Part) -> Result<(), Wanted> {
        let (names, first) = match part {
            Part::Month => (&MONTHS[..], 1),
            Part::Weekday => (&WEEKDAYS[..], 1),
            _ => (&["AM", "PM"][..], 0),
        };
        let starts = |name: &[u8]| {
            let start = self.rest.get(..name.len());
            start.is_some_and(|start| start.eq_ignore_ascii_case(name))
        };
        for (value, name) in (first..).zip(names) {
            let (name, short) = (name.as_bytes(), name.len().min(3));
            if starts(&name[..short]) {
                self.found(part, value, if starts(name) { name.len() } else { short });
                return Ok(());
            }
        }
        Err(Wanted::Part(part))
    }

    fn fraction(&mut self, has_point: bool) -> Result<(), Wanted> {
        if has_point && !self.take(b'.') {
            return Ok(());
        }
        let length @ 1.. = self.run(u8::is_ascii_digit) else {
            return Err(Wanted::Part(Part::Nanosecond));
        };
        let (value, count) = leading_digits(&self.rest[..length.min(FRACTION_DIGITS)]);
        let scale = 10_i64.pow((FRACTION_DIGITS - count) as u32);
        self.found(Part::Nanosecond, value.cast_signed() * scale, length);
        Ok(())
    }

    /// `Z`, or a sign and hours, and perhaps minutes and seconds, with or without colons.
    fn offset(&mut self) -> Result<(), Wanted> {
        let pair = |at: usize, limit: u64| {
            let (value, count) = leading_digits(self.rest.get(at..at + 2)?);
            (count == 2 && value < limit).then_some(value.cast_signed())
        };
        let (sign, hours) = match (self.rest.first(), pair(1, 26)) {
            (Some(b'Z'), _) => {
                self.found(Part::Offset, 0, 1);
                return Ok(());
            }
            (Some(b'+'), Some(hours)) => (1, hours),
            (Some(b'-'), Some(hours)) => (-1, hours),
            _ => return Err(Wanted::Part(Part::Offset)),
        };
        let (mut seconds, mut length) = (hours * 3600, 3);
        let has_colons = self.rest.get(length) == Some(&b':');
        for unit in [60, 1] {
            let is_parted = !has_colons || self.rest.get(length) == Some(&b':');
            let at = length + usize::from(has_colons);
            let Some(value) = pair(at, 60).filter(|_| is_parted) else {
                break;
            };
            (seconds, length) = (seconds + value * unit, at + 2);
        }
        self.found(Part::Offset, sign * seconds, length);
        Ok(())
    }

    /// Skips `CET`, `Europe/Paris` or Go's `+03`, or all up to a closing parenthesis. At the end
    /// of the text or of brackets, no offset can follow, so the name may also be like `Etc/GMT-3`.
    fn zone_name(&mut self, next: Option<&Piece>) -> Result<(), Wanted> {
        let is_last = matches!(next, None | Some(Piece::Byte(b']')));
        let length = match self.rest.first() {
            _ if next == Some(&Piece::Byte(b')')) => self.run(|&byte| byte != b')'),
            _ if is_last => {
                self.run(|byte| byte.is_ascii_alphanumeric() || b"/_+-:".contains(byte))
            }
            Some(b'+' | b'-') => self.run(|byte| byte.is_ascii_digit() || b"+-".contains(byte)),
            _ => self.run(|byte| byte.is_ascii_alphabetic() || b"/_".contains(byte)),
        };
        self.rest = &self.rest[length..];
        (length > 0).then_some(()).ok_or(Wanted::ZoneName)
    }

    fn utc(&mut self) -> Result<(), Wanted> {
        let mut names = [&b"UTC"[..], b"GMT", b"Z"].into_iter();
        let rest = names.find_map(|name| self.rest.strip_prefix(name));
        self.rest = rest.ok_or(Wanted::Utc)?;
        Ok(())
    }

    fn since_epoch(&mut self) -> Result<(), Wanted> {
        self.is_negative = self.sign();
        self.skip_spaces();
        let length @ 1.. = self.run(u8::is_ascii_digit) else {
            return Err(Wanted::Part(Part::SinceEpoch));
        };
        let grow = |size: i64, digit: &u8| (size * 10 + i64::from(digit - b'0')).min(1 << 56);
        let size = self.rest[..length].iter().fold(0, grow);
        self.found(Part::SinceEpoch, size, length);
        Ok(())
    }

    fn stamp(&self) -> Result<Stamp, Fault> {
        let or_0 = |part| self.get(part).unwrap_or(0);
        let fraction = self.get(Part::Nanosecond);
        let nanoseconds = fraction.unwrap_or(or_0(Part::Millisecond) * 1_000_000) as u32;
        if let Some(size) = self.get(Part::SinceEpoch) {
            return match (self.is_negative, nanoseconds) {
                (false, _) => since_epoch(size, nanoseconds),
                (true, 0) => since_epoch(-size, 0),
                (true, _) => since_epoch(-size - 1, 1_000_000_000 - nanoseconds),
            };
        }
        let hour = or_0(Part::Hour);
        let hour = (self.get(Part::Half)).map_or(hour, |half| hour % 12 + half * 12);
        let clock = [hour, or_0(Part::Minute), or_0(Part::Second)];
        let day = self.day().map_err(|_| Fault::NoSuchDate)?;
        Ok(Stamp::new(day, clock, nanoseconds, or_0(Part::Offset)))
    }

    fn day(&self) -> Result<Day, jiff::Error> {
        let year = match (self.get(Part::Century), self.get(Part::ShortYear)) {
            (Some(century), short) => Some(century * 100 + short.unwrap_or(0)),
            (None, Some(short)) => Some(short + if short < 69 { 2000 } else { 1900 }),
            (None, None) => None,
        };
        let [month, day, of_year] = [Part::Month, Part::Day, Part::DayOfYear].map(|p| self.get(p));
        let date_in = |year: i64| match of_year {
            Some(day) => (Date::new(year as i16, 1, 1)?.with().day_of_year(day as i16)).build(),
            None => Date::new(
                year as i16,
                month.unwrap_or(1) as i8,
                day.unwrap_or(1) as i8,
            ),
        };
        Ok(
            match (self.get(Part::Year).or(year), month.or(day).or(of_year)) {
                (Some(year), _) => Day::Known(Day::start_of(date_in(year)?)),
                (None, Some(_)) => Day::OfYear(i64::from(date_in(2000)?.day_of_year()) - 1),
                (None, None) => Day::Unknown,
            },
        )
    }
}

fn since_epoch(seconds: i64, nanoseconds: u32) -> Result<Stamp, Fault> {
    Timestamp::from_second(seconds).map_err(|_| Fault::PastLimit)?;
    let within = seconds.rem_euclid(DAY);
    Ok(Stamp {
        day: Day::Known(seconds - within),
        seconds: within,
        nanoseconds,
    })
}
