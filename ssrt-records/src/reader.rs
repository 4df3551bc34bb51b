//! The stages from bytes to records, joined.

use crate::event::{Event, Flow, Sink, Stop};
use crate::options::Options;
use crate::parser::{Parser, Parsing};
use crate::problem::{Error, Warning};
use crate::text::Text;

/// A long chunk is read in blocks, so that each stage finds its bytes in the cache.
const BLOCK: usize = 64 << 10;

/// Turns chunks of bytes into [`Event`]s.
///
/// After an error, its own or a sink's, a reader is of no more use.
pub struct Reader {
    options: Options,
    text: Text,
    parser: Parser,
    warned: Vec<Warning>,
}

impl Reader {
    /// A reader at the start of an input.
    pub fn new(options: Options) -> Self {
        Self {
            text: Text::new(&options),
            parser: Parser::new(&options),
            warned: Vec::new(),
            options,
        }
    }

    /// Gives `sink` all that the input is known to hold once `chunk` is added to it.
    pub fn feed<E: From<Error>>(
        &mut self,
        chunk: &[u8],
        sink: impl FnMut(&Event<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.drive(Some(chunk), sink)
    }

    /// Ends the input, and gives `sink` the rest.
    ///
    /// What is fed after this is another input, with an encoding, a header and line numbers of
    /// its own. Its header is an event only if it differs from the last.
    pub fn finish<E: From<Error>>(
        &mut self,
        sink: impl FnMut(&Event<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.drive(None, sink)?;
        self.text = Text::new(&self.options);
        self.parser.restart(&self.options);
        self.warned.clear();
        Ok(())
    }

    fn drive<E: From<Error>>(
        &mut self,
        chunk: Option<&[u8]>,
        mut sink: impl FnMut(&Event<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut outcome = Ok(());
        let mut sink = |event: Event<'_>| {
            if let Event::Warning(_, warning) = &event {
                if self.warned.contains(warning) {
                    return Ok(());
                }
                self.warned.push(warning.clone());
            }
            sink(&event).map_err(|error| {
                outcome = Err(error);
                Stop::Sink
            })
        };
        match read(&mut self.text, &mut self.parser, chunk, &mut sink) {
            Ok(()) | Err(Stop::Sink) => outcome,
            Err(Stop::Error(error)) => Err(E::from(*error)),
        }
    }
}

/// No chunk is the end of the input.
fn read(text: &mut Text, parser: &mut Parser, chunk: Option<&[u8]>, sink: &mut Sink<'_>) -> Flow {
    let mut lines = Parsing(parser, sink);
    match chunk {
        Some(chunk) => chunk
            .chunks(BLOCK)
            .try_for_each(|block| text.feed(block, false, &mut lines)),
        None => {
            text.feed(&[], true, &mut lines)?;
            parser.finish(sink)
        }
    }
}
