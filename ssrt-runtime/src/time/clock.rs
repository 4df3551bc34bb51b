//! The types that a `clock` field may have.

use core::marker::PhantomData;
use core::time::Duration;

use super::moment::{Moment, Scale, Wait};

/// A type that a `clock` field may have: a primitive integer or float, a `Duration`, an `Instant`
/// or a `SystemTime`, or an `Option` of one. A NaN or `None` leaves the clock where it is.
///
/// No other crate can implement it. Needs the feature `keyed`.
#[diagnostic::on_unimplemented(
    message = "a clock cannot be of type `{Self}`",
    label = "not a number or a time",
    note = "a clock is a primitive integer or float, a `Duration`, an `Instant` or a `SystemTime`"
)]
pub trait Clock {
    #[doc(hidden)]
    const SCALE: Scale;

    /// Decides which literals may follow `after`.
    #[doc(hidden)]
    type Counts;

    #[doc(hidden)]
    fn moment(&self) -> Option<Moment>;
}

pub enum Integers {}
pub enum Floats {}
pub enum Times {}

macro_rules! clocks {
    ($($type:ty),* => $scale:ident, $counts:ident, |$time:ident| $moment:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl Clock for $type {
            const SCALE: Scale = Scale::$scale;
            type Counts = $counts;

            #[inline(always)]
            fn moment(&self) -> Option<Moment> {
                let $time = *self;
                $moment
            }
        }
    )*};
}

clocks!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize => Integer, Integers, |time| {
    Some(Moment(time as i128))
});
clocks!(i128 => Integer, Integers, |time| Some(Moment(time)));
clocks!(u128 => Wide, Integers, |time| Some(Moment::of_wide(time)));
clocks!(f32 => Single, Floats, |time| Moment::of_float(time.into()));
clocks!(f64 => Double, Floats, |time| Moment::of_float(time));
clocks!(Duration => Duration, Times, |time| Some(Moment::of_duration(time)));
#[cfg(feature = "std")]
clocks!(std::time::SystemTime => SystemTime, Times, |time| {
    Some(match time.duration_since(std::time::UNIX_EPOCH) {
        Ok(since) => Moment::of_duration(since),
        Err(before) => Moment(-Moment::of_duration(before.duration()).0),
    })
});
#[cfg(feature = "std")]
clocks!(std::time::Instant => Instant, Times, |time| {
    static BASE: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    let base = *BASE.get_or_init(|| time);
    Some(match time.checked_duration_since(base) {
        Some(since) => Moment::of_duration(since),
        None => Moment(-Moment::of_duration(base.duration_since(time)).0),
    })
});

#[diagnostic::do_not_recommend]
impl<C: Clock> Clock for Option<C> {
    const SCALE: Scale = C::SCALE;
    type Counts = C::Counts;

    #[inline(always)]
    fn moment(&self) -> Option<Moment> {
        self.as_ref()?.moment()
    }
}

/// The type of a literal that may follow `after` on a clock that counts `C`.
#[diagnostic::on_unimplemented(
    message = "this duration does not suit the type of the clock",
    label = "the clock cannot count this",
    note = "write `60` for an integer clock, `60` or `0.5` for a float, and `60s` for a time"
)]
pub trait Suits<C> {
    fn wait(self) -> Wait;
}

macro_rules! suits {
    ($($type:ty: $counts:ty => $wait:ident,)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Suits<$counts> for $type {
            #[inline(always)]
            fn wait(self) -> Wait {
                Wait::$wait(self)
            }
        }
    )*};
}

suits! {
    u64: Integers => Whole,
    u64: Floats => Whole,
    f64: Floats => Fraction,
    Duration: Times => Duration,
}

/// Stands for the type of the field that `clock` names, which generated code cannot write down.
#[doc(hidden)]
pub struct ClockField<C>(PhantomData<fn() -> C>);

impl<C> ClockField<C> {
    #[inline(always)]
    pub const fn of<D>(_: fn(&D) -> &C) -> Self
    where
        C: Clock,
    {
        Self(PhantomData)
    }

    pub const fn scale<D>(_: fn(&D) -> &C) -> Scale
    where
        C: Clock,
    {
        C::SCALE
    }
}

impl<C: Clock> ClockField<C> {
    #[inline(always)]
    pub fn wait(&self, literal: impl Suits<C::Counts>) -> Wait {
        literal.wait()
    }

    #[inline(always)]
    pub fn moment(time: &C) -> Option<Moment> {
        time.moment()
    }
}
