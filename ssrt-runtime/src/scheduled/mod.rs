//! Transducers with `key` or `clock`.
//!
//! Generated code declares a hidden transducer that is one machine, which is run by a [`ByKey`]
//! or, without a key, by a [`Timed`]. Users see either as a `Machine`.

#[doc(hidden)]
mod by_key;
#[doc(hidden)]
mod declared;
#[doc(hidden)]
mod key;
mod methods;
#[doc(hidden)]
mod timed;

pub use by_key::ByKey;
pub use declared::{Keys, Timing};
#[cfg(feature = "serde")]
pub(crate) use key::KeyOf;
pub use key::{KeyPart, NotDebug, is_same_key, name_key};
pub use timed::Timed;
