//! Gives each record its fields and its letter.

mod chooser;
mod schema;
mod unseen;

pub(crate) use chooser::{Chooser, InBatch, Unreadable};
pub use schema::{Check, Condition, Field, Letter, Schema, Search, Source};
pub(crate) use unseen::Unseen;
