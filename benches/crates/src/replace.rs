//! One `regex` arm beside `else`, against `Regex::replace_all`.

use anyhow::{Result, ensure};
use regex::bytes::RegexBuilder;
use ssrt_bench_harness::race::{race, timed};
use ssrt_bench_harness::report::{Ratios, Table, Target, milliseconds};

use crate::options::Options;
use crate::replacements;

include!(concat!(env!("OUT_DIR"), "/replacers.rs"));

const HEADINGS: &[&str] = &[
    "Expression                                    ",
    "File                    ",
    "  Matches",
    "  ssrt ms",
    " regex ms",
    "   Ratio",
];

pub fn run(options: &Options) -> Result<()> {
    let note = "How many times as fast as `Regex::replace_all`, with its result made a `Vec`.";
    let (table, mut ratios) = (
        Table::new("Replacements", note, HEADINGS),
        Ratios::new(Target::AtLeast(0.75)),
    );
    for (&(file, expression, replacement), replacer) in
        replacements::REPLACEMENTS.iter().zip(REPLACERS)
    {
        if !options.wants("replace", expression) {
            continue;
        }
        let input = options.input(file)?;
        let regex = RegexBuilder::new(expression)
            .unicode(false)
            .multi_line(true)
            .build()?;
        let peer = || {
            regex
                .replace_all(&input, replacement.as_bytes())
                .into_owned()
        };
        ensure!(
            replacer(&input)? == peer(),
            "the outputs for {expression} differ"
        );
        let times = race(2, options.effort, |contender| match contender {
            0 => timed(|| replacer(&input)).0,
            _ => timed(peer).0,
        });
        table.row(&[
            &format!("`{expression}`"),
            file.rsplit('/').next().unwrap_or(file),
            &regex.find_iter(&input).count().to_string(),
            &milliseconds(times[0]),
            &milliseconds(times[1]),
            &ratios.add(expression, times[1] / times[0]),
        ]);
    }
    println!();
    ratios.report("Against regex", Target::AtLeast(2.0));
    Ok(())
}
