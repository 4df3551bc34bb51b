//! What transducers over records of text run on. Use it through the feature `records` of `ssrt`.
//!
//! Compiled code and the `ssrt` command both run on this crate, and bring only a transducer's own
//! guards and words. So they cannot differ on what a file means.
//!
//! Only what `ssrt` exports is stable. The rest is internal, and may change in any release.

#![allow(
    missing_docs,
    reason = "most items are public to the other ssrt crates alone"
)]

#[warn(missing_docs)]
mod clock;
mod compiled;
mod guard;
mod letters;
#[warn(missing_docs)]
mod machine;
mod memory;
mod notice;
mod report;
mod run;
mod search;
#[warn(missing_docs)]
mod transducer;
mod value;

pub use clock::ClockValue;
pub use machine::RecordMachine;
pub use report::{RecordError, RecordErrorKind};
pub use transducer::RecordTransducer;

/// For generated code and the command only; it changes between releases.
#[doc(hidden)]
pub mod __private {
    pub use ssrt_runtime::WithOrigins;

    pub use crate::guard::Scope;
    pub use crate::memory::Store;
    pub use crate::notice::Notice;
    pub use crate::report::{At, Failure, Reason, is_hidden};
    pub use crate::run::{Cause, Observed, Observer, Runner, Scratch, Steps};

    /// Every name that generated code uses.
    pub mod prelude {
        pub use std::string::String;
        pub use std::sync::{Arc, LazyLock};

        pub use ssrt_records::Format;
        pub use ssrt_runtime::__private::prelude::*;
        pub use ssrt_step::{
            Constant, Expression, FieldId, Formula, NumberOperand, Operator, Relation, Test,
            TextOperand,
        };

        pub use crate::__record_functions as record_functions;
        pub use crate::RecordTransducer;
        pub use crate::compiled::Compiled;
        pub use crate::guard::{Curr, compare_texts};
        pub use crate::letters::{Check, Condition, Field, Letter, Schema, Search, Source};
        pub use crate::memory::{Arrays, Memory, Text, move_to_back, move_to_front};
        pub use crate::run::{ByteSet, Layout, Sink, Slots, StateLayout, Taken};
        pub use crate::value::{Kind, Lean, Number, Placement};
    }
}
