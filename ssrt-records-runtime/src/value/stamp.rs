//! What the text of a time says, as jiff reads it.

use jiff::civil::{self, Date};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

pub const DAY: i64 = 86_400;

/// Directives that jiff leaves to a locale, as POSIX has them, and one that is short for others.
const EXPANSIONS: [(char, &str); 5] = [
    ('c', "%a %b %e %H:%M:%S %Y"),
    ('r', "%I:%M:%S %p"),
    ('x', "%m/%d/%y"),
    ('X', "%H:%M:%S"),
    ('T', "%H:%M:%S"),
];

/// Directives that take more in `strptime` than in jiff, each with all that it may mean.
const SPELLINGS: [(&str, &[&str]); 4] = [
    ("aA", &["%a", "%A"]),
    ("bhB", &["%b", "%B"]),
    ("z", &["%z", "%:::z", "Z"]),
    ("Z", &["UTC", "GMT", "Z"]),
];

/// Enough for one directive of each row of [`SPELLINGS`].
const MOST_VARIANTS: usize = 36;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    pub day: Day,
    /// From the start of that day in UTC.
    pub seconds: i64,
    pub nanoseconds: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Day {
    /// The seconds from 1970 to its start.
    Known(i64),
    /// It has no year. The number is from 0, in a year that has 29 February.
    OfYear(i64),
    Unknown,
}

pub enum Syntax {
    Rfc3339,
    Format {
        written: String,
        /// Formats for jiff, of which the first is the one that fitted last.
        variants: Vec<String>,
    },
}

impl Syntax {
    pub fn new(format: Option<&str>) -> Self {
        let Some(written) = format else {
            return Self::Rfc3339;
        };
        let expanded = pieces(written).map(|(piece, directive)| {
            let found = EXPANSIONS.iter().find(|entry| Some(entry.0) == directive);
            found.map_or(piece, |entry| entry.1)
        });
        let mut variants = vec![String::new()];
        for (piece, directive) in pieces(&expanded.collect::<String>()) {
            let is_among = |letters: &str| directive.is_some_and(|letter| letters.contains(letter));
            let found = SPELLINGS.iter().find(|entry| is_among(entry.0));
            let own = [piece];
            let spellings = found.map_or(&own[..], |entry| entry.1);
            let longer = spellings.iter().flat_map(|spelling| {
                let starts = variants.iter();
                starts.map(move |start| format!("{start}{spelling}"))
            });
            variants = longer.take(MOST_VARIANTS).collect();
        }
        let written = written.to_owned();
        Self::Format { written, variants }
    }

    pub fn has_year(&self) -> bool {
        let Self::Format { variants, .. } = self else {
            return true;
        };
        let mut directives = pieces(&variants[0]).filter_map(|(_, directive)| directive);
        directives.any(|directive| "CDFGgsYy".contains(directive))
    }

    pub fn read(&mut self, text: &[u8]) -> Option<Stamp> {
        let Self::Format { variants, .. } = self else {
            return read_rfc_3339(text).ok();
        };
        let mut attempts = variants.iter().map(|format| read_as(format, text).ok());
        let (index, stamp) = (0..).zip(&mut attempts).find(|found| found.1.is_some())?;
        variants.swap(0, index);
        stamp
    }

    pub fn why_not(&self, text: &[u8]) -> String {
        let (form, cause) = match self {
            Self::Rfc3339 => (
                "like 2024-12-31T23:59:59Z, and `time(\"FORMAT\")` reads others".to_owned(),
                read_rfc_3339(text).err().flatten(),
            ),
            Self::Format { written, variants } => (
                format!("in the format {written:?}"),
                read_as(&variants[0], text).err(),
            ),
        };
        let cause = cause.map(|cause| format!(" ({cause})")).unwrap_or_default();
        format!("is not a time {form}{cause}")
    }

    /// In a text that was just read: where its minutes start, if they are followed by its seconds,
    /// and whether a fraction may follow those.
    pub fn find_minutes(&self, text: &[u8]) -> Option<(usize, bool)> {
        let Self::Format { variants, .. } = self else {
            return (text.get(13) == Some(&b':')).then_some((14, true));
        };
        let (before, after) = variants[0].split_once("%M:%S")?;
        let mut later = pieces(after).filter_map(|(_, directive)| directive);
        if !before.ends_with(':') || later.any(|directive| "MRSs".contains(directive)) {
            return None;
        }
        let (_, at) = BrokenDownTime::parse_prefix(before, text).ok()?;
        let next = pieces(after.strip_prefix(['.', ',', ':']).unwrap_or(after)).next();
        Some((at, matches!(next, Some((_, Some('f' | 'N'))))))
    }
}

/// Each directive with its letter, and each character between them.
fn pieces(mut format: &str) -> impl Iterator<Item = (&str, Option<char>)> {
    std::iter::from_fn(move || {
        let mut characters = format.char_indices();
        let first = characters.next()?;
        let is_letter = |&(_, c): &(usize, char)| first.1 == '%' && !"_-^#.:0123456789".contains(c);
        let letter = characters.take(8).find(is_letter);
        let (at, last) = letter.unwrap_or(first);
        let piece;
        (piece, format) = format.split_at(at + last.len_utf8());
        Some((piece, letter.map(|letter| letter.1)))
    })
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
    Ok(Stamp {
        day: known(pieces.date()),
        seconds: seconds([time.hour(), time.minute(), time.second()], offset),
        nanoseconds: time.subsec_nanosecond().unsigned_abs(),
    })
}

fn read_as(format: &str, text: &[u8]) -> Result<Stamp, jiff::Error> {
    let parts = BrokenDownTime::parse(format, text)?;
    let nanoseconds = parts.subsec_nanosecond().unwrap_or(0).unsigned_abs();
    if let Some(timestamp) = parts.timestamp() {
        let whole = timestamp.as_second();
        let counts_back = nanoseconds != 0 && (whole < 0 || text.starts_with(b"-0"));
        let (seconds, nanoseconds) = match counts_back {
            true => (whole - 1, 1_000_000_000 - nanoseconds),
            false => (whole, nanoseconds),
        };
        return Ok(Stamp {
            day: Day::Known(0),
            seconds,
            nanoseconds,
        });
    }
    let clock = [parts.hour(), parts.minute(), parts.second()];
    Ok(Stamp {
        day: day(&parts)?,
        seconds: seconds(clock.map(|part| part.unwrap_or(0)), parts.offset()),
        nanoseconds,
    })
}

fn day(parts: &BrokenDownTime) -> Result<Day, jiff::Error> {
    let date_in = |year| match parts.day_of_year() {
        Some(day) => Date::new(year, 1, 1)?.with().day_of_year(day).build(),
        None => Date::new(year, parts.month().unwrap_or(1), parts.day().unwrap_or(1)),
    };
    let weeks = [
        parts.iso_week(),
        parts.sunday_based_week(),
        parts.monday_based_week(),
    ];
    let has_date = parts.month().or(parts.day()).is_some() || parts.day_of_year().is_some();
    Ok(match parts.year() {
        _ if !has_date && weeks.iter().any(Option::is_some) => known(parts.to_date()?),
        Some(year) => known(date_in(year)?),
        None if has_date => Day::OfYear(i64::from(date_in(2000)?.day_of_year()) - 1),
        None => Day::Unknown,
    })
}

fn known(date: Date) -> Day {
    Day::Known(date.duration_since(civil::date(1970, 1, 1)).as_secs())
}

fn seconds(clock: [i8; 3], offset: Option<Offset>) -> i64 {
    let [hour, minute, second] = clock.map(i64::from);
    hour * 3600 + minute * 60 + second - offset.map_or(0, |offset| offset.seconds().into())
}
