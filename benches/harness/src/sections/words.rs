//! Data-word machines beside hand-written Rust, and with origins beside without.

use std::slice;

use anyhow::{Result, ensure};

use crate::WordMachine;
use crate::options::Options;
use crate::race::{fastest, race};
use crate::report::{Ratios, Table, Target, milliseconds};
use crate::words::{Trial, VALUE_TYPES, WordJob};

const LENGTH: usize = 400_000;
const SECONDS: f64 = 1.5;

const NOTE: &str = "Milliseconds for 400,000 symbols. The ratio is the peer's time over ssrt's: \
    above 1, ssrt is faster. The cost of origins is the time with them over the time without.";
const HEADINGS: &[&str] = &[
    "Machine            ",
    "Values",
    "   ssrt",
    "Best peer  ",
    "   Peer",
    "    Ratio",
    " Origins",
    "     Cost",
    " collect",
];

pub fn run(machines: &[WordMachine], options: &Options) -> Result<()> {
    let machines = Vec::from_iter(machines.iter().filter(|m| options.wants_machine(m.name)));
    let types = (0..VALUE_TYPES.len()).filter(|&values| options.wants_input(VALUE_TYPES[values]));
    let types = Vec::from_iter(types);
    if machines.is_empty() || types.is_empty() {
        return Ok(());
    }
    let effort = options.effort(SECONDS, machines.len() * types.len());
    let table = Table::new("Data words", NOTE, HEADINGS);
    let mut ratios = [Target::AtLeast(0.75), Target::Unset, Target::Unset].map(Ratios::new);
    let mut costs = Ratios::new(Target::AtMost(2.0));
    for machine in machines {
        let (name, job) = (machine.name, WordJob::named(machine.name)?);
        let word = job.word(LENGTH, 1);
        for &values in &types {
            ensure!(
                job.check(machine, values, &word)?,
                "{name} rejects its input"
            );
            let peers = &job.peers[values];
            let mut contenders = vec![machine.run[values]];
            contenders.extend(peers.iter().map(|peer| peer.1));
            if VALUE_TYPES[values] == "u64" {
                contenders.extend([machine.run_with_origins, job.collect]);
            }
            let lap = |index: usize| Trial::seconds(contenders[index], slice::from_ref(&word));
            let times = race(contenders.len(), effort, lap);

            let ssrt = times[0];
            let [origins, collect] = [1, 2].map(|after| times.get(peers.len() + after).copied());
            let (peer, peer_time) = fastest(peers.iter().map(|peer| peer.0), &times[1..]);
            table.row(&[
                name,
                VALUE_TYPES[values],
                &milliseconds(ssrt),
                peer,
                &milliseconds(peer_time),
                &ratios[values].add(name, peer_time / ssrt),
                &origins.map(milliseconds).unwrap_or_default(),
                &origins.map_or(String::new(), |time| costs.add(name, time / ssrt)),
                &collect.map(milliseconds).unwrap_or_default(),
            ]);
        }
    }
    println!();
    let means = [Target::AtLeast(1.0), Target::Unset, Target::AtLeast(0.9)];
    for ((ratios, mean), values) in ratios.iter().zip(means).zip(VALUE_TYPES) {
        ratios.report(&format!("Beside hand-written Rust on `{values}`"), mean);
    }
    costs.report("Cost of origins", Target::Unset);
    Ok(())
}
