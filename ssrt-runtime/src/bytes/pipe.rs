//! From a reader to a writer.

use alloc::vec;
use std::io::{self, ErrorKind, Read, Write};

use super::ByteTransducer;
use crate::Rejected;

/// Small enough that a chunk and its output stay in the second-level cache.
const CHUNK: usize = 128 * 1024;

pub(super) fn pipe<T: ByteTransducer>(
    reader: &mut dyn Read,
    writer: &mut dyn Write,
) -> io::Result<u64> {
    let mut machine = T::start();
    let mut chunk = vec![0; CHUNK];
    let mut written = 0;
    let mut ended = false;
    while !ended {
        let fed = match reader.read(&mut chunk) {
            Ok(0) => {
                ended = true;
                machine.decide_held()
            }
            Ok(len) => machine.feed(&chunk[..len]),
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            Err(error) => return Err(error),
        };
        let configuration = &mut machine.configuration;
        let settled = configuration.settled();
        if settled != 0 {
            writer.write_all(&configuration.output.as_slice()[..settled])?;
            writer.flush()?;
            configuration.output.forget_front(settled);
            configuration.mark = 0;
            written += settled as u64;
        }
        fed.map_err(invalid_data)?;
    }
    let rest = machine.into_rope().map_err(invalid_data)?;
    // A rope's chunks may be short, and each write may be a system call.
    let mut writer = io::BufWriter::with_capacity(CHUNK.min(rest.len()), writer);
    rest.chunks()
        .try_for_each(|chunk| writer.write_all(chunk))?;
    writer.flush()?;
    Ok(written + rest.len() as u64)
}

fn invalid_data(rejected: Rejected) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, rejected)
}
