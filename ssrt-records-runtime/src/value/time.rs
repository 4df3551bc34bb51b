//! Reading the times of one field.

use ssrt_records::same;

use super::Refusal;
use super::calendar::{Lean, Placed, Placement};
use super::number::Number;
use super::same_hour::SameHour;
use super::stamp::{Day, Stamp, Syntax};
use super::timeline::{Guess, Move, Timeline};

pub struct TimeReader {
    syntax: Syntax,
    placement: Placement,
    same_hour: Option<SameHour>,
    /// The last text, and its value. Accepting a value does not change that of its own text.
    text: Vec<u8>,
    value: Option<Number>,
    /// The last that was read in full.
    last: Option<Stamp>,
    /// The last time that was read.
    time: Placed,
    /// What that time is to the timeline, until it is accepted.
    pending: Option<Move>,
    guess: Option<Guess>,
    /// Of the times that were accepted.
    timeline: Option<Timeline>,
}

impl TimeReader {
    pub fn new(format: Option<&str>, placement: Placement) -> Self {
        Self {
            syntax: Syntax::new(format),
            placement,
            same_hour: None,
            text: Vec::new(),
            value: None,
            last: None,
            time: Placed::alone(Stamp::default()),
            pending: None,
            guess: None,
            timeline: None,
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
        (self.pending, self.guess) = (Some(Move::On), None);
        match &self.timeline {
            Some(timeline) if self.is_relative() => match timeline.shortly_after(stamp) {
                Some(time) => self.time = time,
                None => self.place_far(stamp),
            },
            _ => self.time = Placed::alone(stamp),
        }
        Some(Number::of_seconds(self.time.seconds(), stamp.nanoseconds))
    }

    #[inline(never)]
    fn read_in_full(&mut self, text: &[u8]) -> Option<Stamp> {
        let (stamp, minutes) = self.syntax.read(text)?;
        // Where times jump about, learning from each would only cost time.
        let hour = |stamp: Stamp| (stamp.day, stamp.seconds / 3600);
        if self.last.map(hour) == Some(hour(stamp))
            && let Some((at, may_have_fraction)) = minutes
        {
            self.same_hour = SameHour::new(text, stamp, at, may_have_fraction);
        }
        self.last = Some(stamp);
        self.last
    }

    #[inline(never)]
    fn place_far(&mut self, stamp: Stamp) {
        let Some(timeline) = &self.timeline else {
            return;
        };
        let (time, how, guess) = match self.placement {
            Placement::Rising => timeline.rising(stamp),
            _ => timeline.following(stamp),
        };
        (self.time, self.pending, self.guess) = (time, Some(how), guess);
    }

    /// Whether a value depends on the field's earlier ones.
    #[inline(always)]
    pub fn is_relative(&self) -> bool {
        matches!(self.placement, Placement::Rising | Placement::Following)
    }

    /// The time to lay others near: this record's if it has one, or else the field's latest.
    pub fn anchor(&self, is_present: bool) -> Option<Placed> {
        if is_present {
            return Some(self.time);
        }
        let latest = self.timeline.as_ref()?.latest;
        let is_dated = matches!(latest.stamp.day, Day::Known(_));
        (is_dated || self.placement != Placement::Fixed).then_some(latest)
    }

    /// Moves the time that was just read, and gives its value.
    pub fn place_near(&mut self, anchor: Option<Placed>, lean: Lean) -> Number {
        let stamp = self.time.stamp;
        self.time = anchor.map_or(Placed::alone(stamp), |anchor| anchor.near(stamp, lean));
        self.pending = Some(Move::On);
        Number::of_seconds(self.time.seconds(), stamp.nanoseconds)
    }

    /// Makes the last time read count for the later ones.
    #[inline]
    pub fn accept(&mut self) -> Option<Guess> {
        let how = self.pending.take()?;
        match &mut self.timeline {
            Some(timeline) => timeline.accept(&self.time, how),
            None => self.timeline = Some(Timeline::new(self.time)),
        }
        self.guess
    }

    pub fn why_not(&self, text: &[u8]) -> Refusal {
        self.syntax.why_not(text)
    }
}
