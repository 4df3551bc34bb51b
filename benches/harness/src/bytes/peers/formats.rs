//! Jobs that know a little syntax: entities, quotes, comments, CSV.

use std::sync::LazyLock;

use memchr::{memchr2_iter, memchr3_iter};

use super::spans::{Search, append, below, equal, output};
use super::table::Table;

#[inline(always)]
fn push_entity(out: &mut Vec<u8>, byte: u8) {
    match byte {
        b'&' => out.extend_from_slice(b"&amp;"),
        b'<' => out.extend_from_slice(b"&lt;"),
        b'>' => out.extend_from_slice(b"&gt;"),
        b'"' => out.extend_from_slice(b"&quot;"),
        b'\'' => out.extend_from_slice(b"&#x27;"),
        _ => out.push(byte),
    }
}

/// For each byte, its replacement, with the length in the last place.
static ENTITIES: LazyLock<[[u8; 8]; 256]> = LazyLock::new(|| {
    std::array::from_fn(|byte| {
        let (mut text, mut entry) = (Vec::new(), [0; 8]);
        push_entity(&mut text, byte as u8);
        entry[..text.len()].copy_from_slice(&text);
        entry[7] = text.len() as u8;
        entry
    })
});

pub fn escape_html_table(input: &[u8]) -> Vec<u8> {
    let entities = &*ENTITIES;
    let mut out = output(input.len() * 2);
    let mut staged = [0; 2048 + 8];
    for block in input.chunks(256) {
        let mut length = 0;
        for &byte in block {
            let entry = &entities[usize::from(byte)];
            staged[length % 2048..][..8].copy_from_slice(entry);
            length += usize::from(entry[7]);
        }
        out.extend_from_slice(&staged[..length]);
    }
    out
}

/// memchr takes three bytes at most, so two searches are merged.
pub fn escape_html_memchr(input: &[u8]) -> Vec<u8> {
    let entities = &*ENTITIES;
    let mut out = output(input.len() * 2);
    let mut markup = memchr3_iter(b'&', b'<', b'>', input);
    let mut quotes = memchr2_iter(b'"', b'\'', input);
    let or_end = |hit: Option<usize>| hit.unwrap_or(input.len());
    let (mut next_markup, mut next_quote) = (or_end(markup.next()), or_end(quotes.next()));
    let mut copied = 0;
    loop {
        let hit = next_markup.min(next_quote);
        append(&mut out, input, copied..hit);
        let Some(&byte) = input.get(hit) else {
            return out;
        };
        let entry = &entities[usize::from(byte)];
        let end = out.len() + usize::from(entry[7]);
        out.extend_from_slice(entry);
        out.truncate(end);
        copied = hit + 1;
        if hit == next_markup {
            next_markup = or_end(markup.next());
        } else {
            next_quote = or_end(quotes.next());
        }
    }
}

pub fn mask_quoted<S: Search>(input: &[u8]) -> Vec<u8> {
    let mut out = output(input.len());
    let (mut copied, mut at) = (0, 0);
    while let Some(offset) = S::first([b'"', b'\'', b'`'], &input[at..]) {
        let open = at + offset;
        let close = S::next([input[open], b'\n'], input, open + 1);
        let Some(&byte) = input.get(close) else { break };
        if byte != b'\n' {
            append(&mut out, input, copied..open + 1);
            copied = close;
        }
        at = close + 1;
    }
    append(&mut out, input, copied..input.len());
    out
}

pub fn delete_comments<S: Search>(input: &[u8]) -> Vec<u8> {
    let mut out = output(input.len());
    let (mut copied, mut at) = (0, 0);
    while let Some(offset) = S::first([b'/', b'"'], &input[at..]) {
        let start = at + offset;
        let comment_end = match input[start..] {
            [b'/', b'/', ..] => S::next([b'\n'], input, start + 2),
            [b'/', b'*', ..] => block_end::<S>(input, start + 2),
            [b'"', ..] => {
                at = string_end::<S>(input, start + 1);
                continue;
            }
            _ => {
                at = start + 1;
                continue;
            }
        };
        append(&mut out, input, copied..start);
        (copied, at) = (comment_end, comment_end);
    }
    append(&mut out, input, copied..input.len());
    out
}

#[inline(always)]
fn block_end<S: Search>(input: &[u8], mut at: usize) -> usize {
    while let Some(offset) = S::first([b'*'], &input[at..]) {
        at += offset + 1;
        if input.get(at) == Some(&b'/') {
            return at + 1;
        }
    }
    input.len()
}

#[inline(always)]
fn string_end<S: Search>(input: &[u8], mut at: usize) -> usize {
    while let Some(offset) = S::first([b'"', b'\\', b'\n'], &input[at..]) {
        if input[at + offset] != b'\\' {
            return at + offset + 1;
        }
        at = (at + offset + 2).min(input.len());
    }
    input.len()
}

pub fn delete_comments_table(input: &[u8]) -> Vec<u8> {
    const CODE: u8 = 0;
    const SLASH: u8 = 1;
    const LINE: u8 = 2;
    const BLOCK: u8 = 3;
    const STAR: u8 = 4;
    const TEXT: u8 = 5;
    const ESCAPE: u8 = 6;
    static TABLE: LazyLock<Table> = LazyLock::new(|| {
        Table::new(|state, byte, out| {
            let next = match (state, byte) {
                (CODE, b'/') => return SLASH,
                (SLASH, b'/') => return LINE,
                (SLASH, b'*') => return BLOCK,
                (STAR, b'/') => return CODE,
                (BLOCK | STAR, b'*') => return STAR,
                (BLOCK | STAR, _) => return BLOCK,
                (LINE, b'\n') | (TEXT, b'"' | b'\n') => CODE,
                (LINE, _) => return LINE,
                (TEXT, b'\\') => ESCAPE,
                (TEXT | ESCAPE, _) | (_, b'"') => TEXT,
                _ => CODE,
            };
            out.extend((state == SLASH).then_some(b'/'));
            out.push(byte);
            next
        })
    });
    let (mut out, state) = TABLE.run(input, input.len());
    out.extend((state == SLASH).then_some(b'/'));
    out
}

const RECORD: u8 = 0;
const FIELD: u8 = 1;
const BARE: u8 = 2;
const QUOTED: u8 = 3;
const CLOSED: u8 = 4;

#[inline(always)]
fn csv_step(state: u8, byte: u8, out: &mut Vec<u8>) -> u8 {
    if state == RECORD {
        if matches!(byte, b'\r' | b'\n') {
            return RECORD;
        }
        out.extend_from_slice(b"[\"");
    }
    match (state, byte) {
        (QUOTED, b',') => out.push(byte),
        (_, b',') => {
            out.extend_from_slice(b"\",\"");
            return FIELD;
        }
        (QUOTED, b'\r') => out.extend_from_slice(b"\\r"),
        (QUOTED, b'\n') => out.extend_from_slice(b"\\n"),
        (_, b'\r' | b'\n') => {
            out.extend_from_slice(b"\"]\n");
            return RECORD;
        }
        (RECORD | FIELD, b'"') => return QUOTED,
        (QUOTED, b'"') => return CLOSED,
        (_, b'"' | b'\\') => out.extend_from_slice(&[b'\\', byte]),
        (_, b'\t') => out.extend_from_slice(b"\\t"),
        (_, ..b' ') => out.push(b'?'),
        _ => out.push(byte),
    }
    let quoted = state == QUOTED || (state == CLOSED && byte == b'"');
    if quoted { QUOTED } else { BARE }
}

fn csv_finish(mut out: Vec<u8>, state: u8) -> Vec<u8> {
    if state != RECORD {
        out.extend_from_slice(b"\"]\n");
    }
    out
}

pub fn csv_to_json_table(input: &[u8]) -> Vec<u8> {
    static TABLE: LazyLock<Table> = LazyLock::new(|| Table::new(csv_step));
    let (out, state) = TABLE.run(input, input.len() * 2);
    csv_finish(out, state)
}

/// Copies ordinary text a word at a time: the bytes to stop at are too many for memchr.
pub fn csv_to_json_words(input: &[u8]) -> Vec<u8> {
    let mut out = output(input.len() * 2);
    let (mut state, mut rest) = (RECORD, input);
    while let [byte, after @ ..] = rest {
        state = csv_step(state, *byte, &mut out);
        rest = after;
        if state == RECORD || state == CLOSED {
            continue;
        }
        let start = rest.len();
        while let Some(block) = rest.first_chunk() {
            let word = u64::from_le_bytes(*block);
            let syntax = equal(word, b',') | equal(word, b'"') | equal(word, b'\\');
            let stops = syntax | below(word, b' ');
            out.extend_from_slice(block);
            if stops != 0 {
                let ordinary = stops.trailing_zeros() as usize / 8;
                out.truncate(out.len() - 8 + ordinary);
                rest = &rest[ordinary..];
                break;
            }
            rest = &rest[8..];
        }
        if state == FIELD && rest.len() < start {
            state = BARE;
        }
    }
    csv_finish(out, state)
}
