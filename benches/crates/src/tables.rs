//! Large automata, against a plain loop over a table.

use anyhow::{Result, ensure};
use ssrt_bench_harness::race::{race, timed};
use ssrt_bench_harness::report::{Ratios, Table, Target, milliseconds};

use crate::Run;
use crate::options::Options;
use crate::tangle::{self, LAST_BYTES, SIZES};

ssrt::include_ssrt!("tangles");

const MACHINES: [Run; 3] = [
    |input| Tangle24::run(input),
    |input| Tangle200::run(input),
    |input| Tangle2000::run(input),
];
const HEADINGS: &[&str] = &["  States", "  ssrt ms", "  loop ms", "   Ratio"];

/// Each text is stored whole, so that the loop has no branch on the data.
fn plain_loop(states: usize) -> impl Fn(&[u8]) -> Vec<u8> {
    let classes: [u8; 256] = std::array::from_fn(|byte| {
        LAST_BYTES.partition_point(|&last| usize::from(last) < byte) as u8
    });
    let entries = (0..states * LAST_BYTES.len()).map(|index| {
        let (next, text, copies) =
            tangle::step(states, index / LAST_BYTES.len(), index % LAST_BYTES.len());
        let mut padded = [0; 8];
        padded[..text.len()].copy_from_slice(text.as_bytes());
        (
            (next * LAST_BYTES.len()) as u32,
            padded,
            text.len() as u8,
            copies,
        )
    });
    let entries: Vec<_> = entries.collect();
    move |input| {
        let (mut output, mut row) = (Vec::with_capacity(2 * input.len()), 0);
        for &byte in input {
            let (next, text, len, copies) = entries[row + usize::from(classes[usize::from(byte)])];
            let end = output.len() + usize::from(len);
            output.extend_from_slice(&text);
            output[end] = byte;
            output.truncate(end + usize::from(copies));
            row = next as usize;
        }
        output
    }
}

pub fn run(options: &Options) -> Result<()> {
    let note = "How many times as fast as a plain loop over a table, on English text.";
    let (table, mut ratios) = (
        Table::new("Large automata", note, HEADINGS),
        Ratios::new(Target::AtLeast(1.0)),
    );
    for (states, machine) in SIZES
        .into_iter()
        .zip(MACHINES)
        .filter(|_| options.wants("tables", ""))
    {
        let (input, peer, row) = (
            options.input("race/mars.english.utf8.txt")?,
            plain_loop(states),
            states.to_string(),
        );
        ensure!(
            machine(&input)? == peer(&input),
            "the outputs for {states} states differ"
        );
        let times = race(2, options.effort, |contender| match contender {
            0 => timed(|| machine(&input)).0,
            _ => timed(|| peer(&input)).0,
        });
        table.row(&[
            &row,
            &milliseconds(times[0]),
            &milliseconds(times[1]),
            &ratios.add(&row, times[1] / times[0]),
        ]);
    }
    Ok(())
}
