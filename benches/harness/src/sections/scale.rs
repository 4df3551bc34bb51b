//! Ten times the input: time and heap.

use std::slice;

use anyhow::{Result, ensure};

use crate::bytes::{Contest, Sample};
use crate::options::Options;
use crate::race::{Effort, race, timed};
use crate::report::{Ratios, Table, Target, kibibytes, milliseconds};
use crate::system::peak_heap;
use crate::words::{Trial, WordJob};
use crate::{ByteMachine, Machines, WordMachine};

const BYTES: usize = 10_000_000;
const SYMBOLS: usize = 1_000_000;

/// Smaller heaps count as this, since a longer input has a longer longest line or run.
const SMALL_HEAP: usize = 16 * 1024;

const NOTE: &str = "1 MB against 10 MB, and 100,000 symbols against a million. To set cache \
    effects aside, the short time is the mean of ten inputs run one after another, with all ten \
    outputs kept: both sides pass through the same amount of memory. The heap is the peak of a \
    machine that is fed and drained in pieces. For a streaming job, growth is the long input's \
    heap over the short one's; for the others, overhead is the heap over a `Vec` of the symbols \
    held.";
const HEADINGS: &[&str] = &[
    "Machine            ",
    "Input   ",
    " Short ms",
    "  Long ms",
    "    Ratio",
    " Short KiB",
    " Long KiB",
    "   Growth",
    " Overhead",
];

struct Row {
    input: &'static str,
    /// For all ten short inputs, and for the long one.
    times: Vec<f64>,
    heap: Option<Heap>,
}

struct Heap {
    short: usize,
    long: usize,
    /// The size of a `Vec` of the symbols held, unless the job streams.
    held: Option<usize>,
}

impl Heap {
    fn of<T>(
        most_held: impl Fn(T) -> usize,
        short: impl Iterator<Item = T>,
        long: T,
        streams: bool,
    ) -> Self {
        let peak = |input| peak_heap(|| most_held(input));
        let short = short.map(|input| peak(input).0).max().unwrap_or(0);
        let (long, held) = peak(long);
        let held = (!streams).then_some(held);
        Self { short, long, held }
    }
}

pub fn run(machines: &Machines, samples: &[Sample], options: &Options) -> Result<()> {
    let effort = options.effort(8.0, 2 * machines.bytes.len() + machines.words.len());
    let bytes = machines
        .bytes
        .iter()
        .filter(|m| options.wants_machine(m.name));
    let words = machines
        .words
        .iter()
        .filter(|m| options.wants_machine(m.name));
    let bytes = bytes.map(|machine| (machine.name, byte_rows(machine, &samples[0], effort)));
    let words = words.map(|machine| (machine.name, word_rows(machine, effort)));

    let table = Table::new("Ten times the input", NOTE, HEADINGS);
    let [mut ratios, mut growths, mut overheads] =
        [12.0, 1.1, 3.0].map(Target::AtMost).map(Ratios::new);
    for (name, rows) in bytes.chain(words) {
        for Row { input, times, heap } in rows? {
            let (short, long) = (times[0] / 10.0, times[1]);
            let [short_ms, long_ms] = [short, long].map(milliseconds);
            let ratio = ratios.add(&format!("{name}, {input}"), long / short);
            let mut memory = <[String; 4]>::default();
            if let Some(Heap { short, long, held }) = heap {
                (memory[0], memory[1]) = (kibibytes(short), kibibytes(long));
                let over = |base: usize| long.max(SMALL_HEAP) as f64 / base.max(SMALL_HEAP) as f64;
                match held {
                    None => memory[2] = growths.add(name, over(short)),
                    Some(held) => memory[3] = overheads.add(name, over(held)),
                }
            }
            let [a, b, c, d] = &memory;
            table.row(&[name, input, &short_ms, &long_ms, &ratio, a, b, c, d]);
        }
    }
    println!();
    ratios.report("Time", Target::Unset);
    growths.report("Growth of a streaming heap", Target::Unset);
    overheads.report("Overhead of held symbols", Target::Unset);
    Ok(())
}

/// The job's densest input, and the same as a single line, so that a variable grows with it.
fn byte_rows(machine: &ByteMachine, sample: &Sample, effort: Effort) -> Result<Vec<Row>> {
    let contest = Contest::new(machine, None)?;
    let recipe = contest.job.recipes.last().expect("every job has an input");
    let lines = recipe.cook(sample, BYTES);
    let join = |&byte| {
        if matches!(byte, b'\r' | b'\n') {
            b' '
        } else {
            byte
        }
    };
    let one_line = Vec::from_iter(lines.iter().map(join));

    let tenths = lines.chunks(BYTES / 10);
    let heap = Heap::of(machine.most_held, tenths, &lines, contest.job.streams);
    let row = |label, input: &[u8], heap| {
        contest.check(input)?;
        let times = race(2, effort, |side| {
            let pieces = input.chunks([BYTES / 10, BYTES][side]);
            timed(|| Vec::from_iter(pieces.map(machine.run))).0
        });
        Ok(Row {
            input: label,
            times,
            heap,
        })
    };
    [
        row("lines", &lines, Some(heap)),
        row("one line", &one_line, None),
    ]
    .into_iter()
    .collect()
}

fn word_rows(machine: &WordMachine, effort: Effort) -> Result<Vec<Row>> {
    let job = WordJob::named(machine.name)?;
    let short = Vec::from_iter((1..=10).map(|seed| job.word(SYMBOLS / 10, seed)));
    let long = job.word(SYMBOLS, 0);
    ensure!(
        job.check(machine, 0, &long)?,
        "{} rejects its input",
        machine.name
    );
    let sides = [&short[..], slice::from_ref(&long)];
    let times = race(2, effort, |side| {
        Trial::seconds(machine.run[0], sides[side])
    });
    let heap = Some(Heap::of(
        machine.most_held,
        short.iter(),
        &long,
        job.streams,
    ));
    Ok(vec![Row {
        input: "u64",
        times,
        heap,
    }])
}
