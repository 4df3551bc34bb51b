//! Jobs that move, turn or drop whole lines.

use memchr::memmem::Finder;

use super::spans::{Memchr, Plain, Search, append, output};

pub fn reverse_lines<S: Search>(input: &[u8]) -> Vec<u8> {
    let mut out = output(input.len());
    let mut end = input.len();
    while end > 0 {
        let start = S::line_start(input, 0..end - 1);
        append(&mut out, input, start..end);
        end = start;
    }
    out
}

pub fn mirror_lines<S: Search>(input: &[u8]) -> Vec<u8> {
    let mut out = output(input.len());
    let mut start = 0;
    while start < input.len() {
        let end = S::next([b'\r', b'\n'], input, start);
        // Whole blocks are turned, reaching back into the line before; the excess is cut off.
        let mut unread = end;
        while let Some(block) = input[..unread].last_chunk() {
            out.extend_from_slice(&u128::from_le_bytes(*block).to_be_bytes());
            unread -= 16;
            if unread <= start {
                break;
            }
        }
        if unread > start {
            out.extend(input[start..unread].iter().rev());
        }
        out.truncate(end);
        start = end + 1;
        match input[end..] {
            [b'\r', b'\n', ..] => {
                out.extend_from_slice(b"\r\n");
                start += 1;
            }
            [byte, ..] => out.push(byte),
            [] => {}
        }
    }
    out
}

pub fn keep_errors_plain(input: &[u8]) -> Vec<u8> {
    keep_lines::<Plain>(input, |text| text.windows(5).position(|w| w == b"error"))
}

pub fn keep_errors_memmem(input: &[u8]) -> Vec<u8> {
    let finder = Finder::new("error");
    keep_lines::<Memchr>(input, |text| finder.find(text))
}

/// Searches the whole text, as grep does, and looks for line ends only around a match.
fn keep_lines<S: Search>(input: &[u8], find: impl Fn(&[u8]) -> Option<usize>) -> Vec<u8> {
    let mut out = output(input.len());
    let mut end = 0;
    while let Some(offset) = find(&input[end..]) {
        let start = S::line_start(input, end..end + offset);
        end = S::line_end(input, end + offset);
        append(&mut out, input, start..end);
    }
    out
}

pub fn title_first<S: Search>(input: &[u8]) -> Vec<u8> {
    let mut out = output(input.len());
    let mut held = Vec::new();
    let (mut copied, mut at) = (0, 0);
    while at < input.len() {
        let opens = input[at] == b'@';
        at = S::line_end(input, at);
        if !opens {
            continue;
        }
        append(&mut out, input, copied..at);
        copied = at;
        while at < input.len() {
            let (start, line) = (at, &input[at..]);
            let indent = line
                .iter()
                .take_while(|b| matches!(b, b' ' | b'\t'))
                .count();
            at = S::line_end(input, start + indent);
            match line[indent..] {
                [b'}', ..] => break,
                [b't', b'i', b't', b'l', b'e', b' ' | b'=', ..] => {
                    append(&mut out, input, start..at);
                    held.push(copied..start);
                    copied = at;
                }
                _ => {}
            }
        }
        for fields in held.drain(..) {
            append(&mut out, input, fields);
        }
    }
    append(&mut out, input, copied..input.len());
    out
}
