//! The clocks of `for` alphabets.

mod clock;
#[doc(hidden)]
mod moment;

pub use clock::{Clock, ClockField};
pub use moment::{Moment, Scale, Wait};
