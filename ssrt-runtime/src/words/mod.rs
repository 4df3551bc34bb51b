//! Transducers over alphabets.

#[doc(hidden)]
mod branch_free;
#[doc(hidden)]
mod equality;
#[doc(hidden)]
mod existing_enum;
mod functions;
mod machine;
#[doc(hidden)]
mod operands;
mod reads;
#[doc(hidden)]
mod steps;
mod stream;
mod transducer;
mod unkeyed;

pub use branch_free::{BranchFreeOn, among, initial_room, least};
pub use equality::{EqValue, Equality, EqualityOf, NoEquality};
pub use existing_enum::{Checked, IsCopy, NotCopy, Plus16, Unless, is_unit, no_letter, require};
pub use functions::{run_words, stream_words};
pub use machine::Machine;
pub use operands::{Operand, OwnOperators, in_range};
#[cfg(any(feature = "keyed", feature = "async"))]
pub(crate) use reads::Running;
pub use reads::{Alphabets, Reads};
pub use steps::{Lender, SharedOutput, Steps, Unkeyed, WordConfiguration};
pub use stream::Stream;
pub use transducer::Transducer;
#[cfg(feature = "keyed")]
pub(crate) use {reads::InOneState, unkeyed::step};
