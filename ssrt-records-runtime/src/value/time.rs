//! Reading the times of one field.

use ssrt_records::same;

use super::calendar::Calendar;
use super::number::Number;
use super::same_hour::SameHour;
use super::stamp::{Stamp, Syntax};

pub struct TimeReader {
    syntax: Syntax,
    same_hour: Option<SameHour>,
    /// The last text, and its value. Accepting a value does not change that of its own text.
    text: Vec<u8>,
    value: Option<Number>,
    /// The last that jiff read.
    last: Option<Stamp>,
    calendar: Calendar,
    /// What the calendar becomes if the last value is accepted.
    next_calendar: Calendar,
}

impl TimeReader {
    pub fn new(format: Option<&str>) -> Self {
        Self {
            syntax: Syntax::new(format),
            same_hour: None,
            text: Vec::new(),
            value: None,
            last: None,
            calendar: Calendar::default(),
            next_calendar: Calendar::default(),
        }
    }

    #[inline(never)]
    pub fn read_into(&mut self, text: &[u8], value: &mut Option<Number>) {
        if same(text, &self.text) {
            *value = self.value;
        } else {
            let new = self.read(text);
            (self.value, *value) = (new, new);
            text.clone_into(&mut self.text);
        }
    }

    #[inline(always)]
    fn read(&mut self, text: &[u8]) -> Option<Number> {
        let stamp = match self.same_hour.as_ref().and_then(|hour| hour.read(text)) {
            Some(stamp) => stamp,
            None => self.read_in_full(text)?,
        };
        let instant;
        (instant, self.next_calendar) = self.calendar.place(stamp);
        Some(Number::of_seconds(instant.0, instant.1))
    }

    #[inline(never)]
    fn read_in_full(&mut self, text: &[u8]) -> Option<Stamp> {
        let stamp = self.syntax.read(text)?;
        // Where times jump about, learning from each would only cost time.
        let hour = |stamp: Stamp| (stamp.day, stamp.seconds / 3600);
        if self.last.map(hour) == Some(hour(stamp))
            && let Some((at, may_have_fraction)) = self.syntax.find_minutes(text)
        {
            self.same_hour = SameHour::new(text, stamp, at, may_have_fraction);
        }
        self.last = Some(stamp);
        self.last
    }

    pub fn is_relative(&self) -> bool {
        !self.syntax.has_year()
    }

    #[inline]
    pub fn accept(&mut self) {
        self.calendar = self.next_calendar;
    }

    pub fn why_not(&self, text: &[u8]) -> String {
        self.syntax.why_not(text)
    }
}
