//! Byte machines beside hand-written Rust and Ragel.

use std::hint::black_box;

use anyhow::{Context, Result};

use crate::ByteMachine;
use crate::bytes::{ByteJob, Contest, Ragel, Recipe, Sample};
use crate::options::Options;
use crate::race::{Effort, fastest, race, timed};
use crate::report::{Ratios, Table, Target, milliseconds};

const LENGTH: usize = 4_000_000;
const SECONDS: f64 = 4.0;

const NOTE: &str = "Milliseconds for 4 MB. A ratio is the other's time over ssrt's: \
    above 1, ssrt is faster.";
const HEADINGS: &[&str] = &[
    "Machine        ",
    "Input                             ",
    "   ssrt",
    "Best peer  ",
    "   Peer",
    "    Ratio",
    "  Ragel",
    " Ratio",
    " memcpy",
    " Portable",
    " To plain",
];

struct Times {
    ssrt: f64,
    memcpy: f64,
    portable: f64,
    /// The first peer, which takes a byte at a time.
    plain: f64,
    peer: (&'static str, f64),
    ragel: Option<f64>,
}

pub fn run(machines: &[ByteMachine], samples: &[Sample], options: &Options) -> Result<()> {
    let mut plan = Vec::new();
    for machine in machines.iter().filter(|m| options.wants_machine(m.name)) {
        let inputs = inputs(&ByteJob::named(machine.name)?, samples, options);
        plan.extend((!inputs.is_empty()).then_some((machine, inputs)));
    }
    if plan.is_empty() {
        return Ok(());
    }
    let effort = options.effort(SECONDS, plan.iter().map(|entry| entry.1.len()).sum());
    let ragel = Ragel::find()?;
    let table = Table::new("Bytes", NOTE, HEADINGS);
    let mut to_rust = Ratios::new(Target::AtLeast(0.85));
    let mut to_ragel = Ratios::new(Target::Unset);
    let mut to_plain = Ratios::new(Target::AtLeast(1.0));
    for (machine, inputs) in plan {
        let contest = Contest::new(machine, ragel.as_ref())?;
        for (recipe, sample) in inputs {
            let (label, input) = (recipe.label(sample), recipe.cook(sample, LENGTH));
            contest.check(&input).with_context(|| label.clone())?;
            let times = measure(&contest, &input, effort);
            let row = format!("{} on {label}", machine.name);
            let ragel_ratio = times
                .ragel
                .map(|time| to_ragel.add(&row, time / times.ssrt));
            table.row(&[
                machine.name,
                &label,
                &milliseconds(times.ssrt),
                times.peer.0,
                &milliseconds(times.peer.1),
                &to_rust.add(&row, times.peer.1 / times.ssrt),
                &times.ragel.map(milliseconds).unwrap_or_default(),
                &ragel_ratio.unwrap_or_default(),
                &milliseconds(times.memcpy),
                &milliseconds(times.portable),
                &to_plain.add(&row, times.plain / times.portable),
            ]);
        }
    }
    println!();
    to_rust.report("Beside hand-written Rust", Target::AtLeast(1.6));
    to_ragel.report("Beside Ragel", Target::AtLeast(3.0));
    to_plain.report(
        "Without vector extensions, beside a plain loop",
        Target::Unset,
    );
    if ragel.is_none() {
        println!("- Ragel is skipped: it needs `ragel` and `cc` on the path.");
    }
    Ok(())
}

fn inputs<'s>(
    job: &ByteJob,
    samples: &'s [Sample],
    options: &Options,
) -> Vec<(Recipe, &'s Sample)> {
    let with_samples = |&recipe| samples.iter().map(move |sample| (recipe, sample));
    let all = job.recipes.iter().flat_map(with_samples);
    all.filter(|(recipe, sample)| options.wants_input(&recipe.label(sample)))
        .collect()
}

fn measure(contest: &Contest, input: &[u8], effort: Effort) -> Times {
    let peers = &contest.job.peers;
    let count = 3 + peers.len() + usize::from(contest.ragel.is_some());
    let times = race(count, effort, |contender| {
        // The last contender may have pushed the input out of the cache.
        black_box(input.iter().step_by(64).max());
        let work = || match contender {
            0 => (contest.machine.run)(input),
            1 => Some(input.to_vec()),
            2 => (contest.machine.run_portably)(input),
            _ => match peers.get(contender - 3) {
                Some((_, peer)) => Some(peer(input)),
                None => contest.ragel.as_ref().map(|ragel| ragel.run(input)),
            },
        };
        timed(work).0
    });
    Times {
        ssrt: times[0],
        memcpy: times[1],
        portable: times[2],
        plain: times[3],
        peer: fastest(peers.iter().map(|peer| peer.0), &times[3..]),
        ragel: times.get(3 + peers.len()).copied(),
    }
}
