//! Times of any type as one, since generated code cannot name the type of a field.

use core::time::Duration;

/// A time on some [`Scale`], in the order of the times.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(pub(crate) i128);

/// What a [`Moment`] stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    /// The integer itself.
    Integer,
    /// A `u128`, less 2 to the power of 127.
    Wide,
    /// The rank of an `f64` among them all. For `Single`, it is also an `f32`.
    Double,
    Single,
    /// Nanoseconds.
    Duration,
    /// Nanoseconds since 1970 began.
    SystemTime,
    /// Nanoseconds since some instant of this process.
    Instant,
}

/// How long a timer runs.
#[derive(Debug, Clone, Copy)]
pub enum Wait {
    Whole(u64),
    Fraction(f64),
    Duration(Duration),
}

impl Moment {
    #[inline(always)]
    pub(crate) fn of_wide(time: u128) -> Self {
        Self(time as i128 ^ i128::MIN)
    }

    #[inline(always)]
    pub(crate) fn to_wide(self) -> u128 {
        (self.0 ^ i128::MIN) as u128
    }

    /// `None` for a NaN. Both zeros are one moment.
    #[inline(always)]
    pub(crate) fn of_float(time: f64) -> Option<Self> {
        let rank = i128::from(time.abs().to_bits());
        (!time.is_nan()).then_some(Self(if time < 0.0 { -rank } else { rank }))
    }

    #[inline(always)]
    pub(crate) fn to_float(self) -> f64 {
        let size = f64::from_bits(self.0.unsigned_abs() as u64);
        if self.0 < 0 { -size } else { size }
    }

    #[inline(always)]
    pub(crate) fn of_duration(time: Duration) -> Self {
        Self(time.as_nanos() as i128)
    }
}

impl Scale {
    /// When a timer that starts at `from` is due; `None` if that is past every time.
    #[inline(always)]
    pub(crate) fn later(self, from: Moment, wait: Wait) -> Option<Moment> {
        let (whole, float) = match wait {
            Wait::Whole(units) => (i128::from(units), units as f64),
            Wait::Fraction(units) => (0, units),
            Wait::Duration(duration) => (Moment::of_duration(duration).0, 0.0),
        };
        match self {
            Self::Double => Moment::of_float(from.to_float() + float),
            Self::Single => Moment::of_float(f64::from(from.to_float() as f32 + float as f32)),
            _ => from.0.checked_add(whole).map(Moment),
        }
    }

    /// Whether a time on the `other` scale may move a clock on this one. A bare literal is an `i32`
    /// or an `f64` to Rust, so any integer does for an integer, and any float for a float.
    pub(crate) const fn takes(self, other: Self) -> bool {
        match (self, other) {
            (Self::Integer | Self::Wide, Self::Integer | Self::Wide)
            | (Self::Double | Self::Single, Self::Double | Self::Single) => true,
            _ => self as u8 == other as u8,
        }
    }

    /// The nearest moment on this scale to one on a scale that it takes.
    pub(crate) fn convert(self, moment: Moment, from: Self) -> Option<Moment> {
        Some(match (from, self) {
            (Self::Integer, Self::Wide) => Moment::of_wide(moment.0.try_into().ok()?),
            (Self::Wide, Self::Integer) => Moment(moment.to_wide().try_into().unwrap_or(i128::MAX)),
            (Self::Double, Self::Single) => Moment::of_float(f64::from(moment.to_float() as f32))?,
            _ => moment,
        })
    }
}
