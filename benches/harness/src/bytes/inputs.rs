//! Sample files, and the inputs that are made from them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

/// Text that ends with a newline, so that it can be repeated.
pub struct Sample {
    pub name: String,
    pub text: Vec<u8>,
}

impl Sample {
    /// The files at `paths`, or generated ones where there are no paths.
    pub fn load(paths: &[PathBuf]) -> Result<Vec<Self>> {
        if paths.is_empty() {
            let log = Self::generate("generated.log", log_line);
            return Ok(vec![log, Self::generate("generated.csv", csv_line)]);
        }
        let mut samples = Vec::new();
        for path in paths {
            let files = files_at(path).with_context(|| format!("cannot list {}", path.display()));
            for file in files? {
                samples.push(Self::read(&file)?);
            }
        }
        Ok(samples)
    }

    fn read(path: &Path) -> Result<Self> {
        let mut text = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        ensure!(!text.is_empty(), "{} is empty", path.display());
        if !text.ends_with(b"\n") {
            text.push(b'\n');
        }
        let name = path.file_name().unwrap_or_default().display().to_string();
        Ok(Self { name, text })
    }

    fn generate(name: &str, line: fn(&mut Rng) -> String) -> Self {
        let mut random = Rng::with_seed(1);
        let text = (0..2000).flat_map(|_| line(&mut random).into_bytes());
        Self {
            name: name.to_owned(),
            text: text.collect(),
        }
    }

    fn repeated(&self, length: usize) -> Vec<u8> {
        let mut text = self.text.repeat(length.div_ceil(self.text.len()));
        text.truncate(length);
        text
    }
}

/// A folder's files, less hidden ones and those that only describe the data.
fn files_at(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let name = entry.file_name().display().to_string().to_lowercase();
        let aside = [".", "licen", "readme"].iter().any(|s| name.starts_with(s));
        if !aside && entry.path().is_file() {
            files.push(entry.path());
        }
    }
    ensure!(!files.is_empty(), "it holds no data files");
    files.sort();
    Ok(files)
}

fn message(random: &mut Rng) -> String {
    let (peer, number) = (random.u8(..), random.u32(..100_000));
    match random.u8(..12) {
        0 => format!("error: upstream <pool-{peer}> timed out after {number} ms"),
        1 => format!("user 'guest{peer}' may not read /srv/files/{number}"),
        2..=4 => format!("accepted a connection from 192.0.2.{peer} port {number}"),
        5..=7 => format!("served /api/v2/items/{number} to 198.51.100.{peer} from the cache"),
        8 | 9 => format!("worker {peer} is idle"),
        _ => format!("checkpoint {number} written; the next is due when the journal is full"),
    }
}

fn log_line(random: &mut Rng) -> String {
    let (minute, second, id) = (random.u8(..60), random.u8(..60), random.u16(..));
    format!(
        "Mar  3 09:{minute:02}:{second:02} gateway relay[{id}]: {}\n",
        message(random)
    )
}

fn csv_line(random: &mut Rng) -> String {
    let level = ["INFO", "INFO", "DEBUG", "WARNING"][random.usize(..4)];
    let (id, time, thread) = (random.u16(..), random.u32(..), random.u8(..));
    format!(
        "{id},{time},{thread},{level},relay.server,{},E{thread}\n",
        message(random)
    )
}

type Tokens = &'static [&'static [u8]];

/// How a job's input is made from a sample. What is added is random over the whole input,
/// so that no branch predictor can learn it.
#[derive(Clone, Copy)]
pub enum Recipe {
    /// The sample, repeated.
    AsIs,
    /// With one of these put in after 400 bytes on average.
    Sparse(Tokens),
    /// With one of these put in after 8 bytes on average.
    Dense(Tokens),
    /// BibTeX entries whose values are the starts of the sample's lines.
    Entries { short: bool },
}

impl Recipe {
    pub fn label(self, sample: &Sample) -> String {
        let density = match self {
            Self::AsIs => "as is",
            Self::Sparse(_) | Self::Entries { short: false } => "sparse",
            Self::Dense(_) | Self::Entries { short: true } => "dense",
        };
        format!("{}, {density}", sample.name)
    }

    /// The pieces of text that matter to the job.
    pub fn tokens(self) -> Tokens {
        match self {
            Self::AsIs => &[],
            Self::Sparse(tokens) | Self::Dense(tokens) => tokens,
            Self::Entries { .. } => &[b"@\n", b"title=", b"title", b"t", b" ", b"\t", b"}"],
        }
    }

    pub fn cook(self, sample: &Sample, length: usize) -> Vec<u8> {
        let mut random = Rng::with_seed(length as u64);
        let mut input = match self {
            Self::AsIs => sample.repeated(length),
            Self::Sparse(tokens) => sprinkle(&sample.repeated(length), tokens, 400, &mut random),
            Self::Dense(tokens) => sprinkle(&sample.repeated(length), tokens, 8, &mut random),
            Self::Entries { short } => entries(sample, short, length, &mut random),
        };
        input.truncate(length);
        input
    }
}

/// Gaps are geometric: how far the last token is says nothing about the next.
fn sprinkle(text: &[u8], tokens: Tokens, mean_gap: u32, random: &mut Rng) -> Vec<u8> {
    let scale = (1.0 - 1.0 / (mean_gap + 1) as f32).ln();
    let mut input = Vec::with_capacity(text.len() * 2);
    let mut rest = text;
    while input.len() < text.len() {
        let gap = ((1.0 - random.f32()).ln() / scale) as usize;
        let (piece, after) = rest.split_at(gap.min(rest.len()));
        input.extend_from_slice(piece);
        input.extend_from_slice(tokens[random.usize(..tokens.len())]);
        rest = after;
    }
    input
}

fn entries(sample: &Sample, short: bool, length: usize, random: &mut Rng) -> Vec<u8> {
    let mut fields = ["title", "author", "year", "type", "journal", "pages", "url"];
    let mut lines = sample.text.split(|&byte| byte == b'\n').cycle();
    let mut input = Vec::with_capacity(length);
    while input.len() < length {
        input.extend(format!("@article{{k{},\n", random.u16(..)).bytes());
        random.shuffle(&mut fields);
        let chosen = |&&field: &&&str| field == "title" || random.bool();
        for field in Vec::from_iter(fields.iter().filter(chosen)) {
            let line = lines.next().unwrap_or_default().trim_ascii();
            let width = random.usize(..if short { 10 } else { 200 });
            let value = &line[..width.min(line.len())];
            for piece in [b"  ", field.as_bytes(), b" = {", value, b"},\n"] {
                input.extend_from_slice(piece);
            }
        }
        input.extend_from_slice(b"}\n\n");
    }
    input
}
