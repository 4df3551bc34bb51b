//! Jobs on comma-separated fields.

use std::sync::LazyLock;

use super::spans::{Search, append, output};
use super::table::Table;

/// Swaps the first field with the second, or with `THIRD` the third.
/// With `LEAP`, lines without a comma are passed over in one search.
pub fn swap<S: Search, const THIRD: bool, const LEAP: bool>(input: &[u8]) -> Vec<u8> {
    let mut out = output(input.len());
    let (mut copied, mut line) = (0, 0);
    while line < input.len() {
        let first = if LEAP {
            S::next([b','], input, line)
        } else {
            S::next([b',', b'\n'], input, line)
        };
        let mut last = first;
        if THIRD && input.get(first) == Some(&b',') {
            last = S::next([b',', b'\n'], input, first + 1);
        }
        if input.get(last) != Some(&b',') {
            line = last + 1;
            continue;
        }
        if LEAP {
            line = S::line_start(input, line..first);
        }
        let end = S::next([b',', b'\r', b'\n'], input, last + 1);
        append(&mut out, input, copied..line);
        append(&mut out, input, last + 1..end);
        if THIRD {
            append(&mut out, input, first..last + 1);
        } else {
            out.push(b',');
        }
        append(&mut out, input, line..first);
        copied = end;
        line = S::line_end(input, end);
    }
    append(&mut out, input, copied..input.len());
    out
}

pub fn cut_fields<S: Search>(input: &[u8]) -> Vec<u8> {
    let mut out = output(input.len());
    let mut line = 0;
    let field_end = |comma: usize| S::next([b',', b'\n'], input, comma + 1);
    let is_comma = |at: usize| input.get(at) == Some(&b',');
    while let Some(offset) = S::first([b','], &input[line..]) {
        let mut end = field_end(line + offset);
        append(&mut out, input, line + offset + 1..end);
        for _ in 0..2 {
            if is_comma(end) {
                end = field_end(end);
            }
        }
        if is_comma(end) {
            let comma = end;
            end = field_end(comma);
            append(&mut out, input, comma..end);
        }
        out.push(b'\n');
        line = S::line_end(input, end);
    }
    out
}

pub fn cut_fields_table(input: &[u8]) -> Vec<u8> {
    static TABLE: LazyLock<Table> = LazyLock::new(|| {
        Table::new(|commas, byte, out| {
            let (keep, next) = match byte {
                b'\n' => (commas > 0, 0),
                b',' => (commas == 3, (commas + 1).min(5)),
                _ => (commas == 1 || commas == 4, commas),
            };
            out.extend(keep.then_some(byte));
            next
        })
    });
    let (mut out, commas) = TABLE.run(input, input.len() + 1);
    out.extend((commas > 0).then_some(b'\n'));
    out
}
