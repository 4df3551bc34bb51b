//! Compiled transducers behind one interface, so that the tests' logic is compiled once.
//!
//! Generated code must also pass the lints below.

#![forbid(unsafe_code)]
#![warn(clippy::pedantic)]

mod bytes;
mod words;

pub use bytes::{ByteCode, ByteRun, Path};
pub use words::{Plain, Tracked, WordCode, WordRun};

use bytes::bytes;
use ssrt_dsl::model::TransducerItem;
use words::words;

/// A transducer's model and its generated code.
pub struct Compiled {
    /// Its file's name, without the extension.
    pub name: &'static str,
    /// Its text.
    pub source: &'static str,
    /// Its model.
    pub item: TransducerItem,
    /// Its generated code.
    pub code: Code,
}

/// The generated code of either kind of transducer.
pub enum Code {
    /// Over alphabets.
    Words(Box<dyn WordCode>),
    /// Over bytes.
    Bytes(Box<dyn ByteCode>),
}

impl Compiled {
    /// Whether a step may take more than one byte.
    #[must_use]
    pub fn has_patterns(&self) -> bool {
        !self.item.transducer.extensions.patterns.is_empty()
    }

    fn new(name: &'static str, source: &'static str, code: Code) -> Self {
        let program = ssrt_dsl::compile::analyze(source).program;
        let item = program.main_transducer().expect("it was compiled").clone();
        Self {
            name,
            source,
            item,
            code,
        }
    }
}

fn reload<M: serde::Serialize + serde::de::DeserializeOwned>(machine: &mut M) {
    let saved = postcard::to_allocvec(machine).expect("a machine can be saved");
    *machine = postcard::from_bytes(&saved).expect("its own checkpoint is consistent");
}

include!(concat!(env!("OUT_DIR"), "/machines.rs"));
