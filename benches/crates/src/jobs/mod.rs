//! Real byte jobs, each against the fastest crate for it.

mod chart;
mod peers;
mod simdjson;

use std::borrow::Cow;

use anyhow::{Result, ensure};
use ssrt_bench_harness::race::{race, timed};
use ssrt_bench_harness::report::{Ratios, Table, Target, milliseconds};

use crate::Run;
use crate::options::Options;

type Peer = Box<dyn Fn(&[u8]) -> Vec<u8>>;

struct Job {
    machine: &'static str,
    run: Run,
    file: &'static str,
    /// What is done to the file before the race.
    prepare: fn(&[u8]) -> Cow<[u8]>,
    peer_name: &'static str,
    peer: Option<Peer>,
}

macro_rules! machines {
    ($($name:ident),*) => {$(
        mod $name {
            ssrt::include_ssrt!(stringify!($name));
        }
    )*};
}

machines!(
    access_log_to_json,
    ansi_strip,
    base64_encode,
    crlf_to_lf,
    csv_to_tsv,
    fastq_to_fasta,
    hex_encode,
    html_escape,
    json_escape,
    json_minify,
    keywords_20,
    keywords_200,
    latin1_to_utf8,
    percent_decode,
    percent_encode,
    redact_ipv4,
    utf8_validate,
    base64_by_hand,
    hex_by_hand,
    keywords_by_hand,
    minify_by_hand,
    utf8_by_hand
);

macro_rules! job {
    ($module:ident::$name:ident, $file:expr, $peer_name:expr, $peer:expr) => {
        Job {
            machine: stringify!($module),
            run: |input| $module::$name::run(input),
            file: $file,
            prepare: |input| input.into(),
            peer_name: $peer_name,
            peer: Some(Box::new($peer)),
        }
    };
}

const ENGLISH: &str = "race/mars.english.utf8.txt";
const ACCESS: &str = "race/access.log";
const JPEG: &str = "race/dashboard.jpg.head";
const SSH: &str = "loghub/OpenSSH_2k.log";

fn jobs() -> Result<Vec<Job>> {
    let few = peers::keywords(include_str!("../../machines/keywords_20.ssrt"))?;
    let many = peers::keywords(include_str!("../../machines/keywords_200.ssrt"))?;
    Ok(vec![
        job!(
            access_log_to_json::AccessLogToJson,
            ACCESS,
            "regex",
            peers::access_log_to_json()?
        ),
        job!(
            percent_decode::PercentDecode,
            ACCESS,
            "urlencoding",
            peers::percent_decode
        ),
        Job {
            prepare: |input| peers::percent_encode(input).into(),
            ..job!(
                percent_decode::PercentDecode,
                ENGLISH,
                "urlencoding",
                peers::percent_decode
            )
        },
        job!(
            percent_encode::PercentEncode,
            ENGLISH,
            "urlencoding",
            peers::percent_encode
        ),
        job!(
            csv_to_tsv::CsvToTsv,
            "loghub/Android_2k.log_structured.csv",
            "csv",
            peers::csv_to_tsv
        ),
        job!(
            html_escape::HtmlEscape,
            "race/mars.german.html",
            "v_htmlescape",
            peers::html_escape
        ),
        job!(redact_ipv4::RedactIpv4, SSH, "regex", peers::redact_ipv4()?),
        job!(
            fastq_to_fasta::FastqToFasta,
            "race/reads.fq",
            "seq_io",
            peers::fastq_to_fasta
        ),
        job!(
            ansi_strip::AnsiStrip,
            "race/highlighted.ansi",
            "anstream",
            peers::ansi_strip
        ),
        job!(crlf_to_lf::CrlfToLf, SSH, "bstr", peers::crlf_to_lf),
        job!(
            latin1_to_utf8::Latin1ToUtf8,
            "race/mars.french.latin1.txt",
            "encoding_rs",
            peers::latin1_to_utf8
        ),
        job!(
            json_escape::JsonEscape,
            ENGLISH,
            "json-escape-simd",
            peers::json_escape
        ),
        job!(
            utf8_validate::Utf8Validate,
            ENGLISH,
            "simdutf8",
            peers::utf8_validate
        ),
        job!(
            utf8_validate::Utf8Validate,
            "race/mars.russian.utf8.txt",
            "simdutf8",
            peers::utf8_validate
        ),
        Job {
            peer: simdjson::minify(),
            ..job!(
                json_minify::JsonMinify,
                "race/twitter.json",
                "simdjson",
                <[u8]>::to_vec
            )
        },
        job!(keywords_200::Keywords200, ENGLISH, "aho-corasick", many),
        job!(keywords_20::Keywords20, ENGLISH, "aho-corasick", few),
        job!(hex_encode::HexEncode, JPEG, "faster-hex", peers::hex_encode),
        job!(
            base64_encode::Base64Encode,
            JPEG,
            "base64-simd",
            peers::base64_encode
        ),
    ])
}

/// The same job as an automaton without patterns.
fn by_hand(machine: &str) -> Option<Run> {
    Some(match machine {
        "base64_encode" => |input| base64_by_hand::ByHand::run(input),
        "hex_encode" => |input| hex_by_hand::ByHand::run(input),
        "json_minify" => |input| minify_by_hand::ByHand::run(input),
        "keywords_20" => |input| keywords_by_hand::ByHand::run(input),
        "utf8_validate" => |input| utf8_by_hand::ByHand::run(input),
        _ => return None,
    })
}

const HEADINGS: &[&str] = &[
    "Machine           ",
    "File                         ",
    "Crate           ",
    "  ssrt ms",
    " crate ms",
    "   Ratio",
    " By hand ms",
];

pub fn run(options: &Options) -> Result<()> {
    let note = "How many times as fast as the fastest crate for the job.";
    let (table, mut ratios) = (
        Table::new("Jobs", note, HEADINGS),
        Ratios::new(Target::AtLeast(0.4)),
    );
    let mut bars = Vec::new();
    for job in jobs()?
        .iter()
        .filter(|job| options.wants("jobs", job.machine))
    {
        let Some(peer) = &job.peer else {
            eprintln!(
                "{} is skipped: {} is not installed",
                job.machine, job.peer_name
            );
            continue;
        };
        let file = options.input(job.file)?;
        let input = (job.prepare)(&file);
        let runs: Vec<_> = [job.run].into_iter().chain(by_hand(job.machine)).collect();
        for run in &runs {
            ensure!(
                run(&input)? == peer(&input),
                "the outputs of {} differ",
                job.machine
            );
        }
        let times = race(
            1 + runs.len(),
            options.effort,
            |contender| match contender {
                0 => timed(|| peer(&input)).0,
                _ => timed(|| runs[contender - 1](&input)).0,
            },
        );
        let file = job.file.rsplit('/').next().unwrap_or(job.file);
        let by_hand = times.get(2).copied().map(milliseconds).unwrap_or_default();
        let [theirs, ours] = [times[0], times[1]].map(milliseconds);
        let ratio = ratios.add(job.machine, times[0] / times[1]);
        let short_name = file.strip_suffix(".utf8.txt").unwrap_or(file);
        bars.push((
            format!("{}, {short_name} ({})", job.machine, job.peer_name),
            times[0] / times[1],
        ));
        table.row(&[
            job.machine,
            file,
            job.peer_name,
            &ours,
            &theirs,
            &ratio,
            &by_hand,
        ]);
    }
    println!();
    ratios.report("Against crates", Target::AtLeast(1.75));
    if let Some(path) = &options.chart {
        let mut svg = String::new();
        chart::draw(bars, &mut svg)?;
        std::fs::write(path, svg)?;
    }
    Ok(())
}
