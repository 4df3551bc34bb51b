//! From bytes to numbered lines of UTF-8.
//!
//! Each stage takes a block of bytes and whether it is the last, and calls the next stage.

mod decode;
mod gzip;
mod lines;
mod repair;

use crate::event::{Flow, LineSink};
use crate::options::Options;

pub struct Text {
    unpacker: gzip::Unpacker,
    decoder: decode::Decoder,
    splitter: lines::Splitter,
}

impl Text {
    pub fn new(options: &Options) -> Self {
        Self {
            unpacker: gzip::Unpacker::default(),
            decoder: decode::Decoder::new(options.encoding),
            splitter: lines::Splitter::new(options),
        }
    }

    pub fn feed(&mut self, bytes: &[u8], last: bool, out: &mut impl LineSink) -> Flow {
        self.unpacker.feed(bytes, last, &mut |bytes, last| {
            self.decoder.feed(bytes, last, &mut |bytes, last, strays| {
                self.splitter.feed(bytes, last, strays, out)
            })
        })
    }
}
