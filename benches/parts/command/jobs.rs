//! The machines, each with an input and a tool's command that gives the same output.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use regex::Regex;

pub struct Job {
    pub name: &'static str,
    /// The name of the input file.
    pub input: &'static str,
    pub source: String,
    pub tool: Vec<String>,
}

const SSH: &str = "OpenSSH_2k.log";
const TABLE: &str = "HDFS_2k.log_structured.csv";
pub const ENGLISH: &str = "mars.english.utf8.txt";
const HTML: &str = "mars.german.html";

const TR: &[(&str, &str, &[&str])] = &[
    ("uppercase", ENGLISH, &["a-z", "A-Z"]),
    ("keep_printable", ENGLISH, &["-cd", r" -~\t\n\r"]),
    ("squeeze", ENGLISH, &["-s", r"\000-\377"]),
    ("collapse_blanks", HTML, &["-s", r"\t ", "  "]),
];

/// Scripts for `sed -E`.
const SED: &[(&str, &str, &str)] = &[
    ("crlf_to_lf", SSH, r"s/\r$//"),
    ("keep_errors", "Apache_2k.log", "/error/!d"),
    ("mask_numbers", SSH, "s/[0-9]+/#/g"),
    (
        "redact_ipv4",
        SSH,
        r"s/\b[0-9]{1,3}(\.[0-9]{1,3}){3}\b/[ip]/g",
    ),
    ("swap_columns", TABLE, r"s/^([^,]*),([^,\r]*)/\2,\1/"),
    (
        "escape_html",
        HTML,
        r#"s/&/\&amp;/g; s/</\&lt;/g; s/>/\&gt;/g; s/"/\&quot;/g; s/'/\&#x27;/g"#,
    ),
    ("fastq_to_fasta", "reads.fq", "1~4s/^@/>/; 3~4d; 4~4d"),
    (
        "ansi_strip",
        "highlighted.ansi",
        r"s/\x1b\[[0-9;]*[a-zA-Z]//g",
    ),
    (
        "access_log_to_json",
        "access.log",
        concat!(
            r#"s/^([^ ]+) [^ ]* ([^ ]*) \[([^]]*)\] "([^"]*)" ([0-9]*) ([^ ]*) "([^"]*)" "([^"]*)"$/"#,
            r#"{"host":"\1","user":"\2","time":"\3","request":"\4","status":\5,"size":"\6","#,
            r#""referer":"\7","agent":"\8"}/"#,
        ),
    ),
];

/// `english` is the text from which the large machine takes its words.
pub fn all(english: &str) -> Vec<Job> {
    let sed = |script: &str| ["sed", "-E", script].map(str::to_owned).to_vec();
    let job = |name, input, tool| Job {
        name,
        input,
        source: source(name),
        tool,
    };
    let mut jobs = Vec::new();
    for &(name, input, arguments) in TR {
        let tool = ["tr"].iter().chain(arguments).map(|&word| word.to_owned());
        jobs.push(job(name, input, tool.collect()));
    }
    jobs.extend(
        SED.iter()
            .map(|&(name, input, script)| job(name, input, sed(script))),
    );
    let quoted = Regex::new(r#""([a-z]+)""#).unwrap();
    for name in ["keywords_20", "keywords_200"] {
        let source = source(name);
        let words: Vec<_> = quoted
            .captures_iter(&source)
            .map(|word| word[1].to_owned())
            .collect();
        jobs.push(job(
            name,
            ENGLISH,
            sed(&format!(r"s/{}/<\U&>/g", words.join("|"))),
        ));
    }
    let words = Regex::new(r"\b[a-z]{7,}\b").unwrap();
    let words: BTreeSet<_> = words
        .find_iter(english)
        .take(1000)
        .map(|word| word.as_str())
        .collect();
    jobs.push(Job {
        name: "trie",
        input: ENGLISH,
        source: trie(&words),
        tool: sed(&format!(
            r"s/\b({})\b/<\U&>/g",
            Vec::from_iter(words).join("|")
        )),
    });
    jobs
}

fn source(name: &str) -> String {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    if name == "swap_columns" {
        return include_str!("../../../tests/frozen/swap_columns_v1.ssrt").to_owned();
    }
    let folders = ["machines", "benches/machines", "benches/crates/machines"];
    let read =
        |folder| fs::read_to_string(workspace.join(folder).join(format!("{name}.ssrt"))).ok();
    folders
        .into_iter()
        .find_map(read)
        .expect("the machine is in the repository")
}

/// Replaces whole words by `<WORD>` without patterns, with one state for each of their prefixes.
fn trie(words: &BTreeSet<&str>) -> String {
    const IN_WORD: &str = "'a'..='z' | 'A'..='Z' | '0'..='9' | '_'";
    let prefixes = words
        .iter()
        .flat_map(|word| (0..=word.len()).map(|len| &word[..len]));
    let prefixes: BTreeSet<_> = prefixes.collect();
    let mut source = "transducer Trie: bytes -> bytes {\n".to_owned();
    for prefix in &prefixes {
        write!(source, "state At_{prefix} {{ ").unwrap();
        for letter in ('a'..='z').filter(|letter| prefixes.contains(&*format!("{prefix}{letter}")))
        {
            write!(source, "'{letter}' => At_{prefix}{letter}, ").unwrap();
        }
        let whole = match words.contains(prefix) {
            true => format!("<{}>", prefix.to_uppercase()),
            false => (*prefix).to_owned(),
        };
        writeln!(
            source,
            "{IN_WORD} else => Other {{ emit [{prefix:?}, curr]; }} \
             else => At_ {{ emit [{whole:?}, curr]; }} end => [{whole:?}] }}"
        )
        .unwrap();
    }
    source
        + &format!(
            "state Other {{ {IN_WORD} => {{ emit [curr]; }} else => At_ {{ emit [curr]; }} end => [] }} }}"
        )
}
