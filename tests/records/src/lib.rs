//! Compiled transducers over records of text, in lists for the tests.

use ssrt::{Origins, RecordError, RecordMachine, RecordTransducer};

/// Reads an input in chunks of a size. It gives the output, or that before the error.
pub type Feed<O> = fn(&[u8], usize) -> (Vec<<O as Origins>::Byte>, Option<RecordError>);

/// A source, and its main transducer.
pub struct Compiled<O: Origins> {
    /// That of its file.
    pub name: &'static str,
    /// Its text.
    pub source: &'static str,
    /// Runs it.
    pub feed: Feed<O>,
}

fn feed<T: RecordTransducer, O: Origins>(
    input: &[u8],
    size: usize,
) -> (Vec<O::Byte>, Option<RecordError>) {
    let (mut machine, mut output) = (RecordMachine::<T, O>::default(), Vec::new());
    let fed = input.chunks(size).try_for_each(|chunk| {
        let fed = machine.feed(chunk);
        output.extend(machine.drain());
        fed
    });
    let rest = fed.and_then(|()| machine.finish());
    let error = rest.map(|rest| output.extend(rest)).err();
    (output, error)
}

include!(concat!(env!("OUT_DIR"), "/lists.rs"));
