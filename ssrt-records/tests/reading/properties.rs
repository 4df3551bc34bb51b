//! Seeded random inputs, against other readers and against the same input in other chunks.

use fastrand::Rng;
use serde_json::Value;
use ssrt_records::{Encoding, Error, Event, Format, Options, Reader};

use crate::{gzip, options, transcript, utf16};

fn jumble(random: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..random.usize(..most))
        .map(|_| pieces[random.usize(..pieces.len())])
        .collect()
}

#[test]
fn chunks_change_nothing() {
    #[rustfmt::skip]
    let pieces = [
        "k,v\n", "k\tv\n", "v,k", "{\"k\":1}\n", "k", "A", "1", "é", ",", "\t", "\"", "\n", "\n", "\r",
        "\r\n", " ", "#", "\0", "\0\0\0\0\0\0\0\0", "\u{feff}", "\x1b[", "a\0b\0", "\x1f", "BZh",
    ];
    let formats = [
        Format::Lines,
        Format::LiteralLines,
        Format::Table,
        Format::Rows(vec!["k".into(), "v".into()]),
        Format::Json,
        Format::TableOrJson,
    ];
    let mut random = Rng::with_seed(1);
    for _ in 0..6000 {
        let text = jumble(&mut random, &pieces, 40);
        let mut bytes = match random.u8(..8) {
            0 => utf16(&text, u16::to_le_bytes),
            1 => utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            _ => text.into_bytes(),
        };
        if random.u8(..4) == 0 {
            bytes.insert(random.usize(..=bytes.len()), random.u8(0x80..));
        }
        if random.u8(..60) == 0 {
            bytes = gzip(&bytes);
        }
        let options = Options {
            encoding: Encoding::named(["", "", "", "utf-8", "shift_jis"][random.usize(..5)]),
            max_record_bytes: [12, 1000, 1000][random.usize(..3)],
            ..options(
                random.choice(&formats).unwrap().clone(),
                &["k"][..random.usize(..2)],
            )
        };
        let mut rest = &bytes[..];
        let chunks = std::iter::from_fn(|| {
            (!rest.is_empty()).then(|| {
                rest.split_off(..random.usize(..=rest.len().min(9)))
                    .unwrap()
            })
        });
        let (whole, cut) = (
            transcript(&options, [&bytes[..]]),
            transcript(&options, chunks),
        );
        assert_eq!(cut, whole, "{} {options:?}", bytes.escape_ascii());
    }
}

#[test]
fn reads_what_the_csv_crate_writes() {
    let pieces = ["a", "é", ",", ";", "\t", "\"", "\n", "\r", " ", "long text"];
    let mut random = Rng::with_seed(2);
    for round in 0..2000 {
        let separator = b",;\t"[round % 3];
        let style = [csv::QuoteStyle::Necessary, csv::QuoteStyle::Always][round % 2];
        let row = [(); 3].map(|()| jumble(&mut random, &pieces, 5));
        let mut builder = csv::WriterBuilder::new();
        let mut writer = builder
            .delimiter(separator)
            .quote_style(style)
            .from_writer(Vec::new());
        writer.write_record(["w", "x", "y", "z"]).unwrap();
        writer
            .write_record(["1", &row[0], &row[1], &row[2]])
            .unwrap();
        let text = writer.into_inner().unwrap();
        let found = transcript(&options(Format::Table, &["x", "y", "z"]), [&text[..]]);
        let cells = row.each_ref().map(|cell| {
            let is_quoted = round % 2 == 1 || cell.contains([separator.into(), '"', '\n', '\r']);
            if is_quoted { cell } else { cell.trim() }
        });
        let expected = format!("2: {}", cells.join("/"));
        // Tabs beside a line break in a cell can make two full rows, which is told.
        if found[1] != "2 QuoteAsText" || !row.concat().contains(['\n', '\r']) {
            assert_eq!(found.last(), Some(&expected), "{}", text.escape_ascii());
        }
    }
}

fn json_value(random: &mut Rng, depth: u8) -> String {
    let scalars = [
        "0",
        "-1.5e3",
        "20",
        "true",
        "null",
        "\"\"",
        r#""a long \"é\" \u00e9\\""#,
    ];
    if depth == 3 || random.bool() {
        return random.choice(scalars).unwrap().to_owned();
    }
    let (open, name, close) = random
        .choice([("[", "", "]"), ("{", "\"a\":", "}")])
        .unwrap();
    let items = (0..random.u8(..3)).map(|_| format!("{name}{}", json_value(random, depth + 1)));
    format!("{open}{}{close}", items.collect::<Vec<_>>().join(", "))
}

#[test]
fn agrees_with_serde_json() {
    let mut random = Rng::with_seed(3);
    let (mut sound, mut faulty) = (0, 0);
    for _ in 0..10_000 {
        let mut text = format!(
            "{{\"w\":{}, \"v\" : {}}}",
            json_value(&mut random, 0),
            json_value(&mut random, 0)
        );
        let at = random.usize(1..text.len());
        if text.is_char_boundary(at) && text.is_char_boundary(at + 1) {
            text.replace_range(
                at..at + random.usize(..2),
                random.choice(MUTATIONS).unwrap(),
            );
        }
        let found = transcript(&options(Format::Json, &["v"]), [text.as_bytes()]);
        let field = found[0].strip_prefix("1: ");
        let Ok(object) = serde_json::from_str::<Value>(&text) else {
            assert_eq!(field, None, "{text}");
            faulty += 1;
            continue;
        };
        sound += 1;
        match (object.get("v"), field.unwrap_or_else(|| panic!("{text}"))) {
            (None, field) => assert!(field == "(absent)" || !text.contains("\"v\""), "{text}"),
            (Some(Value::Null), field) => assert_eq!(field, "(null)"),
            (Some(Value::String(string)), field) => assert_eq!(field, string),
            (Some(value), field) => {
                assert_eq!(&serde_json::from_str::<Value>(field).unwrap(), value)
            }
        }
    }
    assert!(sound > 1000 && faulty > 1000);
}

const MUTATIONS: [&str; 14] = [
    "", "", ",", ":", "\"", "\\", "{", "}", "[", "]", ".", "-", "\t", " ",
];

#[test]
fn records_cost_no_allocation() {
    let cases = [
        (Format::Lines, "", "a line\r\n"),
        (
            Format::Table,
            "k,value\n",
            "kk,\"a \"\"b\"\"\nc\"\né,vale\n",
        ),
        (Format::Json, "", "{\"K\":\"\\n\",\"w\":[{}]}\n{}\n"),
    ];
    for (format, header, records) in cases {
        let mut reader = Reader::new(options(format, &["k"]));
        let mut feed = |text: &str| {
            for chunk in text.as_bytes().chunks(50) {
                reader
                    .feed(chunk, |_: &Event<'_>| Ok::<(), Error>(()))
                    .unwrap();
            }
        };
        let records = records.repeat(200);
        feed(header);
        feed(&records);
        assert_eq!(
            allocation_counter::measure(|| feed(&records)).count_total,
            0,
            "{header}"
        );
    }
}

/// A row that arrives in pieces takes the general path, and one among whole lines the quick one.
#[test]
fn plain_rows_are_read_like_any_other() {
    #[rustfmt::skip]
    const CELLS: &[&str] = &[
        "1", "2", "30", "x", "up", "id", "Name", "", " ", " 7 ", "é", "#1", "# a", "\"", "\"a,b\"", "\u{feff}",
    ];
    let mut random = Rng::with_seed(4);
    for _ in 0..1500 {
        let (separator, end) = (
            pick(&mut random, &[",", ";", "\t"]),
            pick(&mut random, &["\n", "\r\n"]),
        );
        let header = ["id", "name", "note"][..random.usize(1..=3)].to_vec();
        let mut input = pick(&mut random, &["", "", "Report, final\n"]).to_owned();
        input += &(header.join(separator) + end);
        let variety = random.usize(3..=CELLS.len());
        for _ in 0..random.usize(..20) {
            let width = [header.len(), random.usize(..5)][usize::from(random.u8(..6) == 0)];
            let cells = Vec::from_iter((0..width).map(|_| pick(&mut random, &CELLS[..variety])));
            input += &match random.u8(..30) {
                0 => "name|id\n".to_owned(),
                1 => "Report, final\n".to_owned(),
                _ => cells.join(separator) + end,
            };
        }
        let options = match random.u8(..4) {
            0 => options(Format::Rows(Vec::new()), &["1", "3"]),
            _ => options(Format::Table, &header[random.usize(..header.len())..]),
        };
        let bytes = input.as_bytes();
        let expected = transcript(&options, bytes.chunks(1));
        for size in [usize::MAX, 40] {
            assert_eq!(
                transcript(&options, bytes.chunks(size)),
                expected,
                "{input:?}"
            );
        }
    }
}

fn pick<'a>(random: &mut Rng, texts: &[&'a str]) -> &'a str {
    texts[random.usize(..texts.len())]
}
