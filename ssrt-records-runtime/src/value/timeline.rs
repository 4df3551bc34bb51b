//! Follows one field's times over midnight or New Year, which their format does not show.
//!
//! `10:00:01, 08:00:02` may be a night without records, or a host whose clock is wrong. A record
//! cannot wait for the next, so the guess goes by the pace of the log, and later records mend it.

use super::calendar::{Lean, Placed};
use super::stamp::{DAY, Day, Stamp};

const HOUR: i64 = 3600;

/// A leap is in keeping with the log if it is at most so many times its recent steps.
const SURPRISE: i64 = 16;

/// A doubtful choice of a day or a year, of which the user is told.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Guess {
    /// From the time before, in seconds.
    pub step: i64,
    pub has_date: bool,
    /// Whether the time before was astray, though it was believed.
    pub is_return: bool,
}

/// The spans, in seconds, by which a time is judged.
struct Spans {
    /// A time that is at most this far behind is simply late.
    margin: i64,
    /// A leap into the next day or year is always believed up to this length.
    usual: i64,
    /// Stray times that go on for so long, with no other between, show that the log did leap.
    patience: i64,
}

impl Spans {
    fn of(day: Day) -> Self {
        let (margin, usual, patience) = match day {
            Day::Unknown => (HOUR, 12 * HOUR, 600),
            // A host that starts without a clock counts from 1 January.
            Day::OfYear(0) => (30 * DAY, 7 * DAY, HOUR),
            Day::OfYear(_) | Day::Known(_) => (30 * DAY, 90 * DAY, HOUR),
        };
        Self {
            margin,
            usual,
            patience,
        }
    }
}

/// What a time is to those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Move {
    /// It becomes the latest.
    On,
    /// It becomes the latest, and shows that the last one was astray.
    Back,
    Late,
    /// It is too far from the latest to be believed yet.
    Stray,
}

pub struct Timeline {
    pub latest: Placed,
    /// The latest before that, in case the last step was to a stray time.
    previous: Placed,
    /// The last two steps that were not 0, in seconds, the last one first.
    steps: [Option<i64>; 2],
    /// When the first was, of the stray times that have come since any other.
    astray_since: Option<i64>,
}

impl Timeline {
    pub fn new(first: Placed) -> Self {
        Self {
            latest: first,
            previous: first,
            steps: [None; 2],
            astray_since: None,
        }
    }

    /// The usual case: a time shortly after the latest, on the same day.
    #[inline(always)]
    pub fn shortly_after(&self, stamp: Stamp) -> Option<Placed> {
        let step = stamp.seconds - self.latest.stamp.seconds;
        (stamp.day == self.latest.stamp.day && (0..=HOUR).contains(&step))
            .then(|| self.latest.with(stamp))
    }

    /// For the clock, whose times are taken to rise.
    pub fn rising(&self, stamp: Stamp) -> (Placed, Move, Option<Guess>) {
        let (spans, period) = (Spans::of(stamp.day), stamp.day.period());
        let is_surprise = |leap, step: Option<i64>| step.is_some_and(|step| leap > SURPRISE * step);
        if self.steps[0].is_some_and(|last| is_surprise(last, self.steps[1]))
            && let Some(time) = self.resumed(stamp)
        {
            let guess = Guess {
                is_return: true,
                ..self.guess(&time)
            };
            return (time, Move::Back, Some(guess));
        }
        let ahead = self.latest.onwards(stamp, spans.margin);
        let leap = self.step_to(&ahead);
        if leap < 0 {
            return (ahead, Move::Late, None);
        }
        let is_long = leap > period * 3 / 4;
        let wraps = ahead.midnight != self.latest.beside(stamp, 0).midnight;
        if !is_long && (!wraps || leap <= spans.usual) {
            return (ahead, Move::On, None);
        }
        let is_night = stamp.day == Day::Unknown && !is_long;
        // This is how a host that started without a clock gets one.
        let leaves_new_year = self.latest.stamp.day == Day::OfYear(0);
        let is_doubted = match self.steps.into_iter().flatten().min() {
            _ if is_night || leaves_new_year => false,
            None => is_long && wraps,
            pace => is_surprise(leap, pace),
        };
        let behind = self.latest.onwards(stamp, period);
        let has_lasted = |since| behind.seconds() - since >= spans.patience;
        match is_doubted && !self.astray_since.is_some_and(has_lasted) {
            true => (behind, Move::Stray, Some(self.guess(&behind))),
            false => (ahead, Move::On, Some(self.guess(&ahead))),
        }
    }

    /// For another field, whose times may go either way.
    pub fn following(&self, stamp: Stamp) -> (Placed, Move, Option<Guess>) {
        let time = (self.resumed(stamp)).unwrap_or_else(|| self.latest.near(stamp, Lean::Later));
        let (step, spans) = (self.step_to(&time), Spans::of(stamp.day));
        let wraps = time.midnight != self.latest.beside(stamp, 0).midnight;
        let is_doubtful = step < -spans.margin || (wraps && step > stamp.day.period() / 4);
        (time, Move::On, is_doubtful.then(|| self.guess(&time)))
    }

    #[inline(always)]
    pub fn accept(&mut self, time: &Placed, how: Move) {
        if how == Move::Stray {
            let since = self.astray_since.get_or_insert(time.seconds());
            *since = time.seconds().min(*since);
            return;
        }
        self.astray_since = None;
        let step = self.step_to(time);
        match how {
            Move::On if step != 0 => {
                (self.previous, self.latest) = (self.latest, *time);
                self.steps = [Some(step), self.steps[0]];
            }
            Move::Back => (self.latest, self.steps) = (*time, [self.steps[1]; 2]),
            Move::Late => self.latest.learn_from(time),
            Move::On | Move::Stray => {}
        }
    }

    /// The stamp as a time that goes on from the one before the latest, if it is close to that.
    fn resumed(&self, stamp: Stamp) -> Option<Placed> {
        let margin = Spans::of(stamp.day).margin;
        let time = self.previous.near(stamp, Lean::Neither);
        let gap = (time.seconds() - self.previous.seconds()).abs();
        let step = self.step_to(&time).abs();
        // Within the margin it may be simply late, so it must be much closer.
        let is_close = (gap <= margin && step > margin) || (gap <= HOUR && step > DAY);
        is_close.then_some(time)
    }

    #[inline(always)]
    fn step_to(&self, time: &Placed) -> i64 {
        time.seconds() - self.latest.seconds()
    }

    fn guess(&self, time: &Placed) -> Guess {
        Guess {
            step: self.step_to(time),
            has_date: time.stamp.day != Day::Unknown,
            is_return: false,
        }
    }
}
