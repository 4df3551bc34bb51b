//! What generated `ssrt` code runs on. Use it through the `ssrt` crate.

#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "async")]
mod asynchronous;
#[allow(unsafe_code)]
mod auto_traits;
mod bytes;
#[cfg(feature = "serde")]
mod checkpoint;
mod hygiene;
#[cfg(feature = "keyed")]
#[allow(
    missing_docs,
    reason = "the table is public to the other ssrt crates alone"
)]
mod key_table;
#[cfg(feature = "keyed")]
mod keyed_runner;
mod keyed_value;
#[cfg(feature = "keyed")]
mod limit;
mod on_stack;
mod origins;
#[cfg(any(feature = "keyed", feature = "serde"))]
mod position;
mod rejected;
#[cfg(feature = "keyed")]
mod scheduled;
#[cfg(feature = "keyed")]
#[doc(hidden)]
mod scheduler;
#[cfg(any(feature = "keyed", feature = "serde"))]
mod slot_access;
#[cfg(feature = "keyed")]
mod time;
mod words;

// Public to generated code alone.
#[doc(hidden)]
mod chunk;
#[doc(hidden)]
mod configuration;
#[doc(hidden)]
mod kernels;
#[doc(hidden)]
mod outlined;
#[doc(hidden)]
mod patterns;
#[doc(hidden)]
mod scan;
#[doc(hidden)]
mod shape;
#[doc(hidden)]
mod store;

pub use bytes::{ByteMachine, ByteTransducer};
pub use keyed_value::Keyed;
pub use origins::{NoOrigins, Origins, WithOrigins};
pub use rejected::Rejected;
pub use words::{Alphabets, Machine, Reads, Stream, Transducer};

/// What the optional features add. `ssrt` re-exports all of it.
pub mod optional {
    #[cfg(feature = "async")]
    pub use crate::asynchronous::{AsyncByteStream, AsyncStream};
    #[cfg(feature = "keyed")]
    pub use crate::key_table::DefaultKeyHasher;
    #[cfg(feature = "keyed")]
    pub use crate::keyed_runner::{Finished, KeyedRunner, Refused};
    #[cfg(feature = "keyed")]
    pub use crate::{limit::Limit, time::Clock};
}

/// For generated code and the other ssrt crates only; it changes between releases.
#[doc(hidden)]
pub mod __private {
    pub use crate::bytes::{feed_portably, run_portably};
    #[cfg(feature = "keyed")]
    pub use crate::key_table::{Absent, KeyId, KeyTable};
    pub use crate::patterns::{Attempt, HeldInput};
    #[cfg(feature = "formulas")]
    pub use crate::scan::{Formula, Term, Test, Translation};
    #[cfg(feature = "keyed")]
    pub use crate::scheduler::Scheduler;
    pub use crate::store::{Buffer, Rope};
    pub use crate::words::{Steps, Unkeyed, run_words, stream_words};
    pub use crate::{__generated as generated, __reserve_locals as reserve_locals};

    /// Every name that generated code uses, so that none of the user's can shadow one.
    pub mod prelude {
        pub use alloc::boxed::Box;
        pub use alloc::vec::Vec;
        pub use core::clone::Clone;
        pub use core::cmp::Eq;
        pub use core::convert::{AsRef, From, identity};
        pub use core::default::Default;
        pub use core::hash::{Hash, Hasher};
        pub use core::hint::select_unpredictable as select;
        pub use core::iter::{IntoIterator, Iterator};
        pub use core::mem::{size_of, swap};
        pub use core::ops::{BitAnd, BitOr, BitXor};
        pub use core::option::Option::{self, None, Some};
        pub use core::primitive::{bool, str, u8, u64, usize};
        pub use core::result::Result::{self, Err, Ok};
        pub use core::time::Duration;
        #[cfg(feature = "std")]
        pub use std::io;

        #[cfg(feature = "keyed")]
        pub use crate::__schedule as schedule;
        pub use crate::bytes::{
            DenseTable, Digits, StateTable, Written, call_at_end, call_on_text,
        };
        pub use crate::chunk::{ByteCell, Chunk};
        pub use crate::configuration::{Configuration, byte_at, is_between, proven};
        pub use crate::kernels::Zone;
        pub use crate::outlined::Outlined;
        pub use crate::patterns::{Accept, Effect, Found, HERE, Scanner, Table};
        pub use crate::scan::{
            After, Ahead, And, Bitmap, Blocks, Buckets, Byte, Detected, Field, Gated, Hashed, Held,
            Never, Nibbles, Not, Or, Repeated, Replace, Rewrites, Shift, Simd, Unchanged, Window,
            Within,
        };
        #[cfg(feature = "keyed")]
        pub use crate::scheduled::{
            ByKey, KeyPart, Keys, NotDebug, Timed, Timing, is_same_key, name_key,
        };
        pub use crate::shape::{End, Exactly, Model, Piece, Shape, Slot, StateInfo, Stop, Usage};
        pub use crate::store::Buffer;
        #[cfg(feature = "keyed")]
        pub use crate::time::{ClockField, Moment, Scale, Wait};
        pub use crate::words::{
            BranchFreeOn, Checked, EqValue, Equality, EqualityOf, IsCopy, Lender, NoEquality,
            NotCopy, Operand, OwnOperators, Plus16, SharedOutput, Steps, Unkeyed, Unless,
            WordConfiguration, among, in_range, initial_room, is_unit, least, no_letter, require,
        };
        pub use crate::{__byte_functions as byte_functions, __word_functions as word_functions};
        pub use crate::{__declare_callee as declare_callee, __declare_states as declare_states};
        pub use crate::{__declare_each as declare_each, __if_keyed as if_keyed};
        pub use crate::{ByteTransducer, Origins, Transducer};
    }
}
