//! Transducers over alphabets.

#[doc(hidden)]
mod equality;
mod machine;
mod stream;
mod transducer;

pub use equality::{Equality, EqualityOf, NoEquality};
pub use machine::Machine;
pub use stream::Stream;
pub use transducer::{Transducer, WordConfiguration, among};
