//! Generated code against the interpreter, and the promises that the interfaces make.

mod bytes;
mod checkpoints;
mod conformance;
mod coverage;
mod memory;
mod oracle;
mod patterns;
mod promises;
mod words;
