//! Each job with its input, its compiled transducer and its peers.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::{by_hand, inputs};

pub struct Job {
    /// That of its source, and of its script.
    pub name: &'static str,
    pub format: Format,
    pub line: inputs::Line,
    pub pipe: fn(&mut dyn Read, &mut Vec<u8>) -> io::Result<u64>,
    pub by_hand: by_hand::Program,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Lines,
    Csv,
    Json,
}

macro_rules! jobs {
    ($($name:literal $format:ident $line:ident $transducer:ident $by_hand:ident,)*) => {
        pub const JOBS: &[Job] = &[$({
            mod compiled {
                ssrt::include_ssrt!($name);

                pub fn pipe(input: &mut dyn std::io::Read, output: &mut Vec<u8>) -> std::io::Result<u64> {
                    $transducer::pipe(input, output)
                }
            }
            Job {
                name: $name,
                format: Format::$format,
                line: inputs::$line,
                pipe: compiled::pipe,
                by_hand: by_hand::$by_hand,
            }
        }),*];
    };
}

jobs! {
    "ban" Lines sshd Ban ban,
    "context-lines" Lines application Context context_lines,
    "throttle-per-hour" Lines issues Throttle throttle,
    "address-by-session" Lines agents Blame address_by_session,
    "java-trace-join" Lines application Join join_traces,
    "last-of-each-group" Lines batches Last last_of_each_group,
    "cap-multiline" Lines dumps Cap cap_multiline,
    "paragraph-events" Lines paragraphs Join join_paragraphs,
    "fill-down" Csv sites FillDown fill_down,
    "two-countries" Csv purchases Travel two_countries,
    "unpaid-in-ten-minutes" Csv orders Unpaid unpaid,
    "dedupe-with-expiry" Json messages Dedupe dedupe,
    "no-failure-between" Json events Clean no_failure_between,
    "start-fields-to-end" Json tasks Enrich start_fields_to_end,
    "canonical-line" Json requests Merge canonical_line,
}

pub fn source(name: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = if name == "ban" {
        "machines"
    } else {
        "tests/conformance/records/jobs"
    };
    root.join(folder).join(name).with_extension("ssrt")
}

impl Job {
    /// The command that does the job on standard input: mawk's, or jq's.
    pub fn script(&self) -> Vec<std::ffi::OsString> {
        let (words, extension) = match self.format {
            Format::Lines | Format::Csv => (&["mawk", "-f"][..], "awk"),
            Format::Json => (&["jq", "-nc", "-f"][..], "jq"),
        };
        let script = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("scripts")
            .join(self.name);
        let words = words.iter().map(Into::into);
        words
            .chain([script.with_extension(extension).into()])
            .collect()
    }
}
