//! Gives a year, or a whole date, to a time that lacks one.

use super::stamp::{DAY, Day, Stamp};

/// In seconds since 1970.
const START_OF_2000: i64 = 946_684_800;

/// The number of 29 February in a year that has it, from 0.
const LEAP_DAY: i64 = 59;

/// How far behind the latest a time may be, without a year and without a date.
const YEARLESS_LAG: i64 = 30 * DAY;
const DATELESS_LAG: i64 = 3600;

/// Seconds since 1970, and nanoseconds.
pub type Instant = (i64, u32);

/// What the earlier times of a field tell of the next.
#[derive(Debug, Clone, Copy, Default)]
pub struct Calendar(Option<(Instant, Year)>);

/// The year of the latest time.
#[derive(Debug, Clone, Copy)]
struct Year {
    start: i64,
    /// Whether a time has named its 29 February.
    is_leap: bool,
}

impl Year {
    fn starting(start: i64) -> Self {
        let is_leap = false;
        Self { start, is_leap }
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

impl Calendar {
    /// The instant of a stamp, and the calendar after it.
    #[inline]
    pub fn place(self, stamp: Stamp) -> (Instant, Self) {
        let on = |day_start: i64| (day_start + stamp.seconds, stamp.nanoseconds);
        let (instant, year) = match (stamp.day, self.0) {
            (Day::Known(start), _) => return (on(start), self),
            (Day::Unknown, None) => (on(START_OF_2000), Year::starting(START_OF_2000)),
            (Day::Unknown, Some((latest, year))) => {
                let earliest = (latest.0 - DATELESS_LAG, latest.1);
                let start = (earliest.0 - stamp.seconds).div_euclid(DAY) * DAY;
                (on(start + i64::from(on(start) < earliest) * DAY), year)
            }
            (Day::OfYear(day), None) => {
                // The first time is exactly that of 2000, which is a leap year.
                let start = START_OF_2000 + i64::from(day > LEAP_DAY) * DAY;
                let year = Year::starting(start).naming(day, start);
                (on(year.start_of(day)), year)
            }
            (Day::OfYear(day), Some((latest, present))) => {
                let earliest = (latest.0 - YEARLESS_LAG, latest.1);
                let fit = |year: Year| {
                    let year = year.naming(day, latest.0);
                    (on(year.start_of(day)), year)
                };
                let (before, within) =
                    (fit(Year::starting(present.start - 365 * DAY)), fit(present));
                if before.0 >= earliest {
                    (before.0, present)
                } else if within.0 >= earliest {
                    within
                } else {
                    fit(Year::starting(present.start_of(366)))
                }
            }
        };
        let latest = self.0.map_or(instant, |(latest, _)| latest.max(instant));
        (instant, Self(Some((latest, year))))
    }
}
