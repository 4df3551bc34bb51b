//! Each job by its crate. Where a crate wants a `str`, the input is taken to be one without a check.

use aho_corasick::{AhoCorasick, AhoCorasickKind, MatchKind};
use anyhow::Result;
use bstr::ByteSlice;
use regex::bytes::{NoExpand, Regex};
use seq_io::fastq::Record;

pub fn access_log_to_json() -> Result<impl Fn(&[u8]) -> Vec<u8>> {
    const BEFORE: [&str; 8] = [
        r#"{"host":""#,
        r#"","user":""#,
        r#"","time":""#,
        r#"","request":""#,
        r#"","status":"#,
        r#","size":""#,
        r#"","referer":""#,
        r#"","agent":""#,
    ];
    let line = Regex::new(
        r#"(?-u)^([^ ]+) [^ ]* ([^ ]*) \[([^\]]*)\] "([^"]*)" (\d*) ([^ ]*) "([^"]*)" "([^"]*)"$"#,
    )?;
    Ok(move |input: &[u8]| {
        let (mut output, mut captures) = (
            Vec::with_capacity(2 * input.len()),
            line.capture_locations(),
        );
        for text in input.lines() {
            line.captures_read(&mut captures, text)
                .expect("a line of the combined format");
            for (index, before) in BEFORE.iter().enumerate() {
                let (start, end) = captures.get(index + 1).expect("each group takes part");
                output.extend_from_slice(before.as_bytes());
                output.extend_from_slice(&text[start..end]);
            }
            output.extend_from_slice(b"\"}\n");
        }
        output
    })
}

pub fn percent_decode(input: &[u8]) -> Vec<u8> {
    urlencoding::decode_binary(input).into_owned()
}

pub fn percent_encode(input: &[u8]) -> Vec<u8> {
    urlencoding::encode_binary(input).into_owned().into_bytes()
}

pub fn csv_to_tsv(input: &[u8]) -> Vec<u8> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .from_reader(input);
    let output = Vec::with_capacity(input.len());
    let mut writer = csv::WriterBuilder::new()
        .delimiter(b'\t')
        .flexible(true)
        .from_writer(output);
    let mut record = csv::ByteRecord::new();
    while reader
        .read_byte_record(&mut record)
        .expect("a slice can be read")
    {
        writer
            .write_byte_record(&record)
            .expect("a vector can be written");
    }
    writer.into_inner().expect("a vector can be flushed")
}

pub fn html_escape(input: &[u8]) -> Vec<u8> {
    let mut output = Vec::with_capacity(input.len() * 3 / 2);
    v_htmlescape::b_escape(input, &mut output);
    output
}

pub fn redact_ipv4() -> Result<impl Fn(&[u8]) -> Vec<u8>> {
    let address = Regex::new(r"(?-u)\b\d{1,3}(?:\.\d{1,3}){3}\b")?;
    Ok(move |input: &[u8]| address.replace_all(input, NoExpand(b"[ip]")).into_owned())
}

pub fn fastq_to_fasta(input: &[u8]) -> Vec<u8> {
    let (mut reader, mut output) = (
        seq_io::fastq::Reader::new(input),
        Vec::with_capacity(input.len()),
    );
    while let Some(record) = reader.next() {
        let record = record.expect("a FASTQ record");
        seq_io::fasta::write_to(&mut output, record.head(), record.seq())
            .expect("a vector can be written");
    }
    output
}

pub fn ansi_strip(input: &[u8]) -> Vec<u8> {
    anstream::adapter::strip_bytes(input).into_vec()
}

pub fn crlf_to_lf(input: &[u8]) -> Vec<u8> {
    input.replace("\r\n", "\n")
}

pub fn latin1_to_utf8(input: &[u8]) -> Vec<u8> {
    encoding_rs::mem::decode_latin1(input)
        .into_owned()
        .into_bytes()
}

pub fn json_escape(input: &[u8]) -> Vec<u8> {
    // SAFETY: the job's file is UTF-8.
    json_escape_simd::escape(unsafe { str::from_utf8_unchecked(input) }).into_bytes()
}

pub fn utf8_validate(input: &[u8]) -> Vec<u8> {
    simdutf8::basic::from_utf8(input).expect("the job's file is UTF-8");
    Vec::new()
}

/// Takes the words from a machine's source, in which they are the strings of letters.
pub fn keywords(source: &str) -> Result<impl Fn(&[u8]) -> Vec<u8> + use<>> {
    let strings = source.split('"').skip(1).step_by(2);
    let mut words: Vec<_> = strings
        .filter(|text| text.chars().all(char::is_alphabetic))
        .collect();
    words.sort_by_key(|word| std::cmp::Reverse(word.len()));
    let marked: Vec<_> = words
        .iter()
        .map(|word| format!("<{}>", word.to_uppercase()))
        .collect();
    let mut builder = AhoCorasick::builder();
    let finder = builder
        .match_kind(MatchKind::LeftmostFirst)
        .kind(Some(AhoCorasickKind::DFA))
        .build(words)?;
    Ok(move |input: &[u8]| finder.replace_all_bytes(input, &marked))
}

pub fn hex_encode(input: &[u8]) -> Vec<u8> {
    faster_hex::hex_string(input).into_bytes()
}

pub fn base64_encode(input: &[u8]) -> Vec<u8> {
    base64_simd::STANDARD.encode_type(input)
}
