//! Jobs that move, turn or drop whole lines.

use std::ops::Range;

use memchr::memmem::Finder;

use super::spans::{Memchr, Plain, Search, WIDE, append, for_each_hit, output};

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

pub fn reverse_lines_listed(input: &[u8]) -> Vec<u8> {
    let mut out = vec![0; input.len()];
    let mut start = 0;
    for_each_hit(
        input,
        |byte| byte == b'\n',
        |newline| {
            let (line, room) = (&input[start..=newline], &mut out[..input.len() - start]);
            // What a wide move writes before the line, later lines write over.
            match (
                input[..=newline].last_chunk::<WIDE>(),
                room.last_chunk_mut(),
            ) {
                (Some(wide), Some(place)) if line.len() <= WIDE => *place = *wide,
                _ => room[input.len() - newline - 1..].copy_from_slice(line),
            }
            start = newline + 1;
        },
    );
    out[..input.len() - start].copy_from_slice(&input[start..]);
    out
}

/// Turns whole blocks, reaching back before the line, and cuts the excess off.
#[inline(always)]
fn append_mirrored(out: &mut Vec<u8>, input: &[u8], line: Range<usize>) {
    let (mut unread, length) = (line.end, out.len() + line.len());
    while let Some(block) = input[..unread].last_chunk() {
        out.extend_from_slice(&u128::from_le_bytes(*block).to_be_bytes());
        unread -= 16;
        if unread <= line.start {
            return out.truncate(length);
        }
    }
    out.extend(input[line.start..unread].iter().rev());
}

pub fn mirror_lines<S: Search>(input: &[u8]) -> Vec<u8> {
    let mut out = output(input.len());
    while out.len() < input.len() {
        let start = out.len();
        let end = S::next([b'\r', b'\n'], input, start);
        append_mirrored(&mut out, input, start..end);
        match input[end..] {
            [b'\r', b'\n', ..] => out.extend_from_slice(b"\r\n"),
            [byte, ..] => out.push(byte),
            [] => {}
        }
    }
    out
}

pub fn mirror_lines_listed(input: &[u8]) -> Vec<u8> {
    let mut out = output(input.len());
    let mut start = 0;
    for_each_hit(
        input,
        |byte| matches!(byte, b'\r' | b'\n'),
        |end| {
            append_mirrored(&mut out, input, start..end);
            out.push(input[end]);
            start = end + 1;
        },
    );
    append_mirrored(&mut out, input, start..input.len());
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
