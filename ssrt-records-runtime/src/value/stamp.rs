//! What the text of a time says.

use jiff::civil::{self, Date};
use jiff::fmt::temporal::Pieces;

use super::Refusal;
use super::format::{Fault, Format};
use super::number::Number;
use crate::report::escaped;

pub const DAY: i64 = 86_400;

/// The digits of a fraction that count.
pub const FRACTION_DIGITS: usize = 9;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Stamp {
    pub day: Day,
    /// From the start of that day in UTC.
    pub seconds: i64,
    pub nanoseconds: u32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Day {
    /// The seconds from 1970 to its start.
    Known(i64),
    /// It has no year. The number is from 0, in a year that has 29 February.
    OfYear(i64),
    #[default]
    Unknown,
}

/// Where a text has its minutes, if its seconds follow them, and whether a fraction may follow those.
pub type Minutes = Option<(usize, bool)>;

impl Stamp {
    /// All of a leap second is the start of the next minute, so that time does not run backwards.
    pub fn new(day: Day, [hour, minute, second]: [i64; 3], nanoseconds: u32, offset: i64) -> Self {
        Self {
            day,
            seconds: hour * 3600 + minute * 60 + second - offset,
            nanoseconds: if second == 60 { 0 } else { nanoseconds },
        }
    }
}

impl Day {
    /// In seconds since 1970.
    pub fn start_of(date: Date) -> i64 {
        date.duration_since(civil::date(1970, 1, 1)).as_secs()
    }

    /// After how many seconds a text with such a day comes again.
    pub fn period(self) -> i64 {
        match self {
            Self::Unknown => DAY,
            Self::OfYear(_) | Self::Known(_) => 365 * DAY,
        }
    }
}

pub enum Syntax {
    Rfc3339,
    Format(Format),
}

impl Syntax {
    pub fn new(format: Option<&str>) -> Self {
        format.map_or(Self::Rfc3339, |format| Self::Format(Format::new(format)))
    }

    pub fn read(&self, text: &[u8]) -> Option<(Stamp, Minutes)> {
        match self {
            Self::Format(format) => format.read(text).ok(),
            Self::Rfc3339 => {
                let stamp = read_rfc_3339(text).or_else(|_| read_rfc_3339(&tidied(text)));
                let minutes = (text.get(13) == Some(&b':')).then_some((14, true));
                Some((stamp.ok()?, minutes))
            }
        }
    }

    pub fn why_not(&self, text: &[u8]) -> Refusal {
        let (form, cause, help) = match self {
            Self::Rfc3339 => (
                "like 2024-12-31T23:59:59Z, and `time(\"FORMAT\")` reads others".to_owned(),
                (read_rfc_3339(&tidied(text)).err().flatten())
                    .map(|cause| escaped(&cause.to_string(), 160)),
                help_with_count(text),
            ),
            Self::Format(format) => {
                let fault = format.read(text).err();
                let help = fault.and_then(|fault| fault.help());
                (
                    format!("in the format {:?}", format.written),
                    fault.map(|fault| fault.show(text)),
                    help.or_else(|| {
                        help_with_count(text).filter(|_| !fault.is_some_and(Fault::is_in_date))
                    }),
                )
            }
        };
        let cause = cause.map(|cause| format!(" ({cause})")).unwrap_or_default();
        let why = format!("is not a time {form}{cause}");
        Refusal { why, help }
    }
}

/// For a text that would be a time of our era, if it were a count since 1970.
fn help_with_count(text: &[u8]) -> Option<String> {
    let (whole, _) = Number::parse(text, b'.').ok()?.to_seconds()?;
    let (unit, minute) = match whole.checked_ilog10()? + 1 {
        9 | 10 => return Some("for seconds since 1970, write `time(\"%s%.f\")`".to_owned()),
        12 | 13 => ("milliseconds", 60_000_i64),
        15 | 16 => ("microseconds", 60_000_000),
        18 | 19 => ("nanoseconds", 60_000_000_000),
        _ => return None,
    };
    Some(format!(
        "this looks like {unit} since 1970; declare the field as `number`, \
         and write durations in {unit}: a minute is `after {minute}`"
    ))
}

fn read_rfc_3339(text: &[u8]) -> Result<Stamp, Option<jiff::Error>> {
    // Without this, jiff would take many a plain number for a date.
    if text.get(4) != Some(&b'-') {
        return Err(None);
    }
    let pieces = Pieces::parse(text)?;
    let (time, offset) = (
        pieces.time().unwrap_or_default(),
        pieces.to_numeric_offset(),
    );
    // Only a database could tell the offset of a zone that is just named.
    if offset.is_none() && pieces.time_zone_annotation().is_some() {
        return Err(None);
    }
    // jiff gives a leap second as the one before it.
    let is_leap = time.second() == 59 && text.get(16..19) == Some(b":60");
    let second = time.second() + i8::from(is_leap);
    Ok(Stamp::new(
        Day::Known(Day::start_of(pieces.date())),
        [time.hour(), time.minute(), second].map(i64::from),
        time.subsec_nanosecond().unsigned_abs(),
        offset.map_or(0, |offset| offset.seconds().into()),
    ))
}

/// The text as jiff takes it: with plain spaces, and no more of a fraction than counts.
#[cold]
fn tidied(text: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(text).replace(char::is_whitespace, " ");
    let mut text = text.into_bytes();
    if let Some(mark) = text.iter().position(|byte| b".,".contains(byte)) {
        let digits = text[mark + 1..].iter();
        let count = digits.take_while(|byte| byte.is_ascii_digit()).count();
        text.drain(mark + 1 + count.min(FRACTION_DIGITS)..mark + 1 + count);
    }
    text
}
