//! Transducers over alphabets.

mod machine;
mod stream;
mod transducer;

pub use machine::Machine;
pub use stream::Stream;
pub use transducer::{Transducer, WordConfiguration, among};
