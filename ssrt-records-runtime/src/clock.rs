//! What a caller may move the clock to.

use std::time::{Duration, SystemTime};

use crate::value::Number;

/// What [`RecordMachine::advance_clock`](crate::RecordMachine::advance_clock) takes.
///
/// A `&str` is read as the clock's field would be. An integer is a value of that field, which for
/// a time is in seconds since 1970, and a `SystemTime` counts as such seconds too.
pub trait ClockValue {
    #[doc(hidden)]
    fn moment(&self) -> Moment<'_>;
}

/// Nothing outside this crate can name it, which seals [`ClockValue`].
pub enum Moment<'a> {
    Text(&'a str),
    Number(Number),
}

impl ClockValue for &str {
    fn moment(&self) -> Moment<'_> {
        Moment::Text(self)
    }
}

impl ClockValue for SystemTime {
    fn moment(&self) -> Moment<'_> {
        let seconds = |span: Duration| {
            Number::new(
                span.as_secs().into(),
                u64::from(span.subsec_nanos()) * 1_000_000_000,
            )
        };
        Moment::Number(match self.duration_since(Self::UNIX_EPOCH) {
            Ok(since) => seconds(since),
            Err(before) => Number::ZERO - seconds(before.duration()),
        })
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl ClockValue for $integer {
            fn moment(&self) -> Moment<'_> {
                Moment::Number(Number::new((*self).into(), 0))
            }
        }
    )*};
}

integers!(i32, i64, u32, u64);
