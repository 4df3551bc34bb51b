//! Gives a year, or a whole date, to a time that lacks one, by laying it beside another time.

use super::stamp::{DAY, Day, Stamp};

/// In seconds since 1970.
const START_OF_2000: i64 = 946_684_800;

/// The number of 29 February in a year that has it, from 0.
const LEAP_DAY: i64 = 59;

/// Where a field's times get what their format lacks. The compiler's `model::placement` decides.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    /// They lie in 2000, or on its first day.
    Fixed,
    /// They are the clock's.
    Rising,
    /// Each lies near the one before it.
    Following,
    /// Each lies near the time of that field.
    Near(usize, Lean),
}

/// On which side of another time one is expected.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lean {
    Earlier,
    Neither,
    Later,
}

/// A stamp that has been given a day.
#[derive(Debug, Clone, Copy)]
pub struct Placed {
    pub stamp: Stamp,
    /// The start of that day, in seconds since 1970.
    pub midnight: i64,
    /// It matters only if the stamp has a day of the year.
    year: Year,
}

#[derive(Debug, Clone, Copy)]
struct Year {
    start: i64,
    /// Whether it is known to have a 29 February.
    is_leap: bool,
}

impl Year {
    #[inline(always)]
    fn starting(start: i64) -> Self {
        let is_leap = false;
        Self { start, is_leap }
    }

    /// The real year, `later` years after the one that has this time.
    fn around(seconds: i64, later: i16) -> Option<Self> {
        let time = jiff::Timestamp::from_second(seconds).ok()?;
        let number = jiff::tz::Offset::UTC.to_datetime(time).year() + later;
        let first = jiff::civil::Date::new(number, 1, 1).ok()?;
        Some(Self {
            start: Day::start_of(first),
            is_leap: first.in_leap_year(),
        })
    }

    fn start_of(self, day: i64) -> i64 {
        self.start + (day - i64::from(day > LEAP_DAY && !self.is_leap)) * DAY
    }

    /// This year once a time has named `day`. A 29 February that comes late leaves March where it is.
    fn naming(self, day: i64, latest: i64) -> Self {
        if day != LEAP_DAY || self.is_leap {
            return self;
        }
        let is_late = latest >= self.start_of(LEAP_DAY + 1);
        Self {
            start: self.start - i64::from(is_late) * DAY,
            is_leap: true,
        }
    }
}

impl Placed {
    /// The stamp as it is written, with what it lacks taken from the start of 2000.
    #[inline(always)]
    pub fn alone(stamp: Stamp) -> Self {
        let (midnight, year) = match stamp.day {
            Day::Known(start) => (start, Year::starting(0)),
            Day::Unknown => (START_OF_2000, Year::starting(0)),
            Day::OfYear(day) => {
                // The day is that of 2000, but other times see its 29 February only if one names it.
                let year = Year {
                    start: START_OF_2000 + i64::from(day > LEAP_DAY) * DAY,
                    is_leap: day == LEAP_DAY,
                };
                (START_OF_2000 + day * DAY, year)
            }
        };
        Self {
            stamp,
            midnight,
            year,
        }
    }

    /// Since 1970, without the fraction.
    #[inline(always)]
    pub fn seconds(&self) -> i64 {
        self.midnight + self.stamp.seconds
    }

    /// For a stamp of the same day.
    #[inline(always)]
    pub fn with(&self, stamp: Stamp) -> Self {
        Self { stamp, ..*self }
    }

    /// The stamp in the same day or year as this time, or `turn` of them later, from -1 to 1.
    pub fn beside(&self, stamp: Stamp, turn: i16) -> Self {
        let mut year = self.year;
        let midnight = match stamp.day {
            Day::Known(start) => start,
            Day::Unknown => self.midnight + i64::from(turn) * DAY,
            Day::OfYear(day) => {
                year = match (self.stamp.day, turn) {
                    (Day::Known(start), _) => Year::around(start, turn).unwrap_or(year),
                    (_, 0) => year,
                    (_, ..0) => Year::starting(year.start - 365 * DAY),
                    _ => Year::starting(year.start_of(366)),
                };
                year = year.naming(day, self.seconds());
                year.start_of(day)
            }
        };
        Self {
            stamp,
            midnight,
            year,
        }
    }

    /// The first time that the stamp can mean, of those at most `lag` seconds before this one.
    pub fn onwards(&self, stamp: Stamp, lag: i64) -> Self {
        let mut earlier = (-1..1).map(|turn| self.beside(stamp, turn));
        let found = earlier.find(|time| time.seconds() >= self.seconds() - lag);
        found.unwrap_or_else(|| self.beside(stamp, 1))
    }

    /// The nearest time that the stamp can mean. On the side to which it leans, it stays in this
    /// time's day or year a while longer, so that 08:00 to 21:00 is 13 hours.
    pub fn near(&self, stamp: Stamp, lean: Lean) -> Self {
        let (written, period) = (self.beside(stamp, 0), stamp.day.period());
        let distance = written.seconds() - self.seconds();
        let (least, most) = match lean {
            Lean::Earlier => (-period * 3 / 4, period / 2 - 1),
            Lean::Neither => (-period / 2, period / 2),
            Lean::Later => (1 - period / 2, period * 3 / 4),
        };
        match (distance < least, distance > most) {
            (false, false) => written,
            (is_early, _) => self.beside(stamp, if is_early { 1 } else { -1 }),
        }
    }

    /// Takes in a 29 February that an earlier time of its year has named.
    pub fn learn_from(&mut self, earlier: &Self) {
        if (earlier.year.start - self.year.start).abs() <= DAY {
            self.year = earlier.year;
        }
    }
}
