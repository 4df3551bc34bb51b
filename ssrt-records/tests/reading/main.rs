//! The readers, through their one interface. Every example is also fed in small chunks.

mod json;
mod properties;
mod tables;
mod text;

use ssrt_records::{Error, Event, Field, Format, Options, Reader};

/// A line of text for each event, and for an error.
fn transcript<'a>(options: &Options, chunks: impl IntoIterator<Item = &'a [u8]>) -> Vec<String> {
    let mut lines = Vec::new();
    let mut sink = |event: &Event<'_>| {
        lines.push(show(event, options.fields.len()));
        Ok::<(), Error>(())
    };
    let mut reader = Reader::new(options.clone());
    let fed = chunks
        .into_iter()
        .try_for_each(|chunk| reader.feed(chunk, &mut sink));
    if let Err(Error { line, cause }) = fed.and_then(|()| reader.finish(&mut sink)) {
        lines.push(format!(
            "{} error {cause}",
            line.map_or(0, |(number, _)| number)
        ));
    }
    lines
}

/// A record is shown as its fields, or as its text if none is wanted.
fn show(event: &Event<'_>, fields: usize) -> String {
    match event {
        Event::Record(record) if fields == 0 => {
            format!("{}: {}", record.line.number, record.line.text)
        }
        Event::Record(record) => {
            let fields = (0..fields).map(|index| match record.field(index) {
                Field::Absent => "(absent)",
                Field::Omitted => "(omitted)",
                field => field.text().unwrap_or("(null)"),
            });
            format!(
                "{}: {}",
                record.line.number,
                fields.collect::<Vec<_>>().join("/")
            )
        }
        Event::Batch(_) => unreachable!("none is asked for"),
        Event::Blank(line) => format!("{} blank", line.number),
        Event::Header(line) => format!("{} header", line.number),
        Event::Malformed(line, fault) => format!("{} {fault:?}", line.number),
        Event::Warning(line, warning) => format!("{} {warning:?}", line.number),
    }
}

#[track_caller]
fn assert_reads(options: &Options, input: impl AsRef<[u8]>, expected: &[&str]) {
    let input = input.as_ref();
    for size in [usize::MAX, 1, 2, 3, 7] {
        let found = transcript(options, input.chunks(size));
        assert_eq!(found, expected, "{} by {size}", input.escape_ascii());
    }
}

fn options(format: Format, fields: &[&str]) -> Options {
    Options::new(format, fields.iter().copied())
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}
