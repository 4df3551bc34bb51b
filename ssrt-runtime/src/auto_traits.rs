//! Lets code that is generic over transducers prove that a machine is `Send`, `Sync` or `Unpin`.
//!
//! Rust derives these for a known transducer, but cannot see through `Count::Array` of an unknown one.

use crate::configuration::Configuration;
use crate::shape::Shape;

// SAFETY: `Count` cannot be named outside this crate, and its one `Array` is a plain array. So a
// configuration holds only numbers, a state, which is `Send` and `Sync`, and values of `V` and `C`
// in arrays, options and stores that are `Send` whenever their content is.
unsafe impl<T: Shape, V: Send, C: Send> Send for Configuration<T, V, C> {}

// SAFETY: as for `Send`; those containers are also `Sync` whenever their content is.
unsafe impl<T: Shape, V: Sync, C: Sync> Sync for Configuration<T, V, C> {}

impl<T: Shape, V: Unpin, C: Unpin> Unpin for Configuration<T, V, C> {}
