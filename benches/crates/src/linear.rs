//! Inputs on which backtracking is quadratic, at two sizes.

use anyhow::Result;
use ssrt::ByteTransducer;
use ssrt_bench_harness::race::{race, timed};
use ssrt_bench_harness::report::{Ratios, Table, Target, milliseconds};

use crate::Run;
use crate::options::Options;

ssrt::include_ssrt!("linear");

const SMALL: usize = 2_000_000;
/// The size of the pieces that a machine is fed in.
const PIECE: usize = 64;

const HEADINGS: &[&str] = &[
    "Patterns                       ",
    "Input    ",
    "Fed       ",
    "   2 MB ms",
    "  20 MB ms",
    "  Ratio",
];

fn ways<T: ByteTransducer>() -> [(&'static str, Run); 2] {
    let in_pieces = |input: &[u8]| {
        let mut machine = T::start();
        input
            .chunks(PIECE)
            .try_for_each(|piece| machine.feed(piece))?;
        machine.finish()
    };
    [("whole", |input| T::run(input)), ("in pieces", in_pieces)]
}

pub fn run(options: &Options) -> Result<()> {
    let cases = [
        ("`[a-z]+@`", "a", ways::<Name>()),
        ("`a(a*b)?`", "a", ways::<Optional>()),
        ("`(ab)*c`, `(ba)*d`", "ab", ways::<Interleaved>()),
        (r"`/\*.*?\*/`", "/* ", ways::<Comment>()),
        ("`[a-z]+` whose guard fails", "a", ways::<Counted>()),
    ];
    let note = "How many times as long ten times the input takes.";
    let (table, mut ratios) = (
        Table::new("Linear time", note, HEADINGS),
        Ratios::new(Target::AtMost(12.0)),
    );
    for (patterns, unit, ways) in cases
        .into_iter()
        .filter(|case| options.wants("linear", case.0))
    {
        // The first word uses up the counter.
        let inputs =
            [SMALL, 10 * SMALL].map(|size| format!("first {}", unit.repeat(size / unit.len())));
        for (way, run) in ways {
            run(inputs[0].as_bytes())?;
            let times = race(2, options.effort, |size| {
                timed(|| run(inputs[size].as_bytes())).0
            });
            let [small, large] = [times[0], times[1]].map(milliseconds);
            let ratio = ratios.add(patterns, times[1] / times[0]);
            table.row(&[patterns, &format!("`{unit}`…"), way, &small, &large, &ratio]);
        }
    }
    println!();
    ratios.report("Ten times the input", Target::Unset);
    Ok(())
}
