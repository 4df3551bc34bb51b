//! Where a byte machine stands in its input files, in lines and columns.

use std::collections::VecDeque;

use memchr::{memchr, memchr_iter, memrchr};

use crate::message::Place;

/// How many bytes a message shows on each side of the one at fault.
const CONTEXT: usize = 60;

/// Follows the bytes that steps take, which may lag behind those that are read.
#[derive(Default)]
pub struct Cursor {
    file: String,
    /// The files that have been opened and not reached, each with the number of bytes before it.
    later_files: VecDeque<(u64, String)>,
    passed: u64,
    lines_passed: u64,
    columns_passed: u64,
    /// The last bytes of the current line.
    tail: Vec<u8>,
    /// The last byte taken. It is not passed yet, as a message may be about it.
    last: Option<u8>,
}

impl Cursor {
    pub fn add_file(&mut self, name: &str, bytes_before: u64) {
        self.later_files.push_back((bytes_before, name.to_owned()));
    }

    pub fn take(&mut self, bytes: &[u8]) {
        if let Some((&last, others)) = bytes.split_last() {
            let earlier = self.last.replace(last);
            self.pass(earlier.as_slice());
            self.pass(others);
        }
    }

    /// The place of the first byte that was not taken, with which `rest` starts.
    pub fn place_of_next(&mut self, rest: &[u8]) -> Place {
        let last = self.last.take();
        self.pass(last.as_slice());
        self.place(rest)
    }

    /// The place of the last byte that was taken, which `rest` follows.
    pub fn place_of_last(&mut self, rest: &[u8]) -> Place {
        self.place(&[self.last.as_slice(), rest].concat())
    }

    fn pass(&mut self, mut bytes: &[u8]) {
        while let Some(&(start, _)) = self.later_files.front()
            && let Some((earlier, later)) = (usize::try_from(start - self.passed).ok())
                .and_then(|len| bytes.split_at_checked(len))
        {
            self.passed += earlier.len() as u64;
            (self.lines_passed, self.columns_passed) = (0, 0);
            self.tail.clear();
            self.file = self.later_files.pop_front().unwrap_or_default().1;
            bytes = later;
        }
        self.passed += bytes.len() as u64;
        if let Some(last) = memrchr(b'\n', bytes) {
            self.lines_passed += memchr_iter(b'\n', bytes).count() as u64;
            self.columns_passed = 0;
            self.tail.clear();
            bytes = &bytes[last + 1..];
        }
        self.columns_passed += bytes.len() as u64;
        self.tail
            .extend(&bytes[bytes.len().saturating_sub(CONTEXT)..]);
        self.tail.drain(..self.tail.len().saturating_sub(CONTEXT));
    }

    fn place(&self, rest: &[u8]) -> Place {
        let rest = &rest[..rest.len().min(CONTEXT)];
        let after = &rest[..memchr(b'\n', rest).unwrap_or(rest.len())];
        let cut = self.columns_passed > self.tail.len() as u64;
        let before = format!("{}{}", if cut { "..." } else { "" }, visible(&self.tail));
        Place {
            file: self.file.clone(),
            line: self.lines_passed + 1,
            column: Some(self.columns_passed + 1),
            caret: Some(before.len()),
            excerpt: before + &visible(after),
        }
    }
}

/// As the machine sees them: a byte that is not printable ASCII is escaped.
fn visible(bytes: &[u8]) -> String {
    let show = |&byte: &u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    bytes.iter().map(show).collect()
}
