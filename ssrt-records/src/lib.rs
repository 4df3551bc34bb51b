//! Reads lines, tables and JSON Lines as people save them, from bytes that come in chunks.
//!
//! This crate is an internal dependency of `ssrt` and of the `ssrt` command. Its interface may
//! change in any release.
//!
//! ```
//! use ssrt_records::{Error, Event, Format, Options, Reader};
//!
//! let mut reader = Reader::new(Options::new(Format::Table, ["state"]));
//! let mut states = Vec::new();
//! let mut sink = |event: &Event<'_>| {
//!     if let Event::Record(record) = event {
//!         states.extend(record.field(0).text().map(String::from));
//!     }
//!     Ok::<(), Error>(())
//! };
//! reader.feed(b"Host;State\r\nweb;u", &mut sink)?;
//! reader.feed(b"p\r\ndb;down", &mut sink)?;
//! reader.finish(&mut sink)?;
//! assert_eq!(states, ["up", "down"]);
//! # Ok::<(), Error>(())
//! ```
//!
//! The events do not depend on where the chunks are cut, but for how lines are batched. A record of UTF-8 that lies on one line
//! within a chunk is lent from that chunk, and reading it allocates nothing.

mod event;
mod json;
mod names;
mod options;
mod parser;
mod positions;
mod problem;
mod reader;
mod scan;
mod table;
mod text;

pub use event::{Batch, Event, Field, Line, Place, Record};
pub use json::member_names;
pub use names::{Names, fold};
pub use options::{Encoding, Format, MAX_RECORD_BYTES, Options};
pub use problem::{Cause, Error, Fault, Warning};
pub use reader::Reader;
pub use scan::{find_byte, find_word_end, same};
