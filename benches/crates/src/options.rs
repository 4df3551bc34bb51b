//! The command line, and the files that it names.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use lexopt::prelude::*;
use ssrt_bench_harness::race::Effort;

const USAGE: &str = "usage: ssrt-bench-crates DATA [--seconds A_ROW] [--chart FILE.svg] [WORD...]

DATA is the folder of input files. With words, only the rows that hold one of them are measured.";

/// A file is repeated to about this size.
const SIZE: usize = 4 << 20;

pub struct Options {
    data: PathBuf,
    words: Vec<String>,
    pub effort: Effort,
    /// Where to draw the ratios of the jobs.
    pub chart: Option<PathBuf>,
}

impl Options {
    pub fn from_env() -> Result<Self> {
        let (mut data, mut words, mut seconds) = (None, Vec::new(), 0.4);
        let mut chart = None;
        let mut parser = lexopt::Parser::from_env();
        while let Some(argument) = parser.next()? {
            match argument {
                Long("seconds") => seconds = parser.value()?.parse()?,
                Long("chart") => chart = Some(parser.value()?.into()),
                Value(path) if data.is_none() => data = Some(path.into()),
                Value(word) => words.push(word.string()?),
                _ => return Err(argument.unexpected()).context(USAGE),
            }
        }
        Ok(Self {
            data: data.context(USAGE)?,
            words,
            chart,
            effort: Effort::Seconds(seconds),
        })
    }

    pub fn wants(&self, section: &str, row: &str) -> bool {
        self.words.is_empty()
            || self
                .words
                .iter()
                .any(|word| word == section || row.contains(word))
    }

    /// A file of the data folder, repeated.
    pub fn input(&self, name: &str) -> Result<Vec<u8>> {
        let path = self.data.join(name);
        let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(bytes.repeat(SIZE.div_ceil(bytes.len().max(1))))
    }
}
