//! Encodings, line ends, padding and compression.

use ssrt_records::{Encoding, Error, Event, Format, Options, Reader};

use crate::{assert_reads, gzip, options, show, transcript, utf16};

fn log() -> Options {
    options(Format::Lines, &[])
}

#[test]
fn every_encoding_and_line_end_gives_the_same_lines() {
    for end in ["\n", "\r\n", "\r"] {
        for (mark, last) in [("", ""), ("", end), ("\u{feff}", end)] {
            let text = format!("{mark}{}{last}", ["ab", "", "é 🦀", "z"].join(end));
            let (little, big) = (
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
            );
            for bytes in [
                gzip(&little),
                little,
                big,
                gzip(text.as_bytes()),
                text.into_bytes(),
            ] {
                for format in [Format::Lines, Format::LiteralLines] {
                    let expected = ["1: ab", "2 blank", "3: é 🦀", "4: z"];
                    assert_reads(&options(format, &[]), &bytes, &expected);
                }
            }
        }
    }
    assert_reads(&log(), "\u{feff}", &[]);
}

#[test]
fn a_log_keeps_a_lone_carriage_return() {
    assert_reads(&log(), "10%\r90%\r\ndone", &["1: 10%\r90%", "2: done"]);
}

#[test]
fn lines_that_carriage_returns_are_said_to_end_do_not_wait() {
    let mut reader = Reader::new(Options {
        cr_ends_lines: true,
        ..log()
    });
    for (chunk, expected) in [
        ("one\r", "1: one"),
        ("two\r", "2: two"),
        ("\nthree\r", "3: three"),
    ] {
        let mut found = Vec::new();
        let sink = |event: &Event<'_>| {
            found.push(show(event, 0));
            Ok::<(), Error>(())
        };
        reader.feed(chunk.as_bytes(), sink).unwrap();
        assert_eq!(found, [expected]);
    }
}

#[test]
fn stray_bytes_after_a_byte_order_mark_are_read() {
    let named = |name| Options {
        encoding: Encoding::named(name),
        ..log()
    };
    let input = b"\xef\xbb\xbfcaf\xc3\xa9\ncaf\xe9\n";
    assert_reads(&log(), input, &["1: café", "2 NotUtf8", "2: café"]);
    assert_reads(&named("cp1252"), input, &["1: café", "2: café"]);
    assert_reads(
        &named("utf-8"),
        input,
        &["1: café", "2 Encoding(\"UTF-8\")"],
    );
    assert_reads(
        &named("cp1251"),
        b"\xef\xbb\xbf\xc5\xb8 \xe4\xee\xec",
        &["1: Её дом"],
    );
}

#[test]
fn padding_is_dropped_however_long() {
    let padding = "\0".repeat(100);
    let short = Options {
        max_record_bytes: 10,
        ..log()
    };
    assert_reads(
        &short,
        format!("{padding}a\n{padding}b\0\0\n{padding}"),
        &["1: a", "2: b"],
    );
    assert_reads(
        &log(),
        format!("cu{padding}b\n"),
        &["1 NulGap", "1: cu", "1: b"],
    );
    assert_reads(&log(), "abc\0d\n", &["1 Nul", "1: abc\0d"]);
    assert_reads(&options(Format::LiteralLines, &[]), "A \0\n", &["1: A \0"]);
    let table = options(Format::TableOrJson, &["k"]);
    assert_reads(
        &table,
        format!("{padding}k,v\n{padding}1,2\n"),
        &["1 header", "2: 1"],
    );
    assert_reads(&table, format!("{padding}{{\"k\":1}}{padding}"), &["1: 1"]);
}

#[test]
fn a_change_of_encoding_is_told() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        for text in ["café\r\nb\r\n", "\u{feff}café\nb\n"] {
            let input = [&b"a\r\n"[..], &utf16(text, unit)].concat();
            for format in [Format::Lines, Format::Rows(Vec::new())] {
                let expected = ["1: a", "2 Utf16Line", "2: café", "3: b"];
                assert_reads(&options(format, &[]), &input, &expected);
            }
        }
    }
    let input = [utf16("\u{feff}a\n", u16::to_le_bytes), b"more\r\n".into()].concat();
    assert_eq!(transcript(&log(), [&input[..]])[1], "2 Utf8Line");
}

#[test]
fn colours_are_told_once() {
    let expected = ["1 Colours", "1: \x1b[31ma", "2: \x1b[0m"];
    assert_reads(&log(), "\x1b[31ma\n\x1b[0m", &expected);
}

#[test]
fn gzip_may_have_several_members_but_must_be_whole() {
    let joined = [gzip(b"a\nb"), gzip(b""), gzip(b"c\n")].concat();
    assert_reads(&log(), &joined, &["1: a", "2: bc"]);
    let damaged = "0 error its gzip data is damaged or cut short";
    let whole = gzip(b"a\n");
    for length in 2..whole.len() {
        assert_eq!(
            transcript(&log(), [&whole[..length]]).last().unwrap(),
            damaged
        );
    }
    assert_reads(
        &log(),
        [&whole[..], b"not gzip at all"].concat(),
        &["1: a", damaged],
    );
    let long = gzip("line\n".repeat(50_000).as_bytes());
    assert_eq!(transcript(&log(), [&long[..]]).len(), 50_000);
}

#[test]
fn gzip_may_be_padded_with_zeros() {
    for length in [1, 2, 9, 10, 512] {
        let (first, zeros) = (gzip(b"a\n"), vec![0; length]);
        assert_reads(&log(), [&first[..], &zeros].concat(), &["1: a"]);
        let joined = [&first[..], &zeros, &gzip(b"b"), &zeros].concat();
        assert_reads(&log(), joined, &["1: a", "2: b"]);
        let damaged = ["1: a", "0 error its gzip data is damaged or cut short"];
        assert_reads(&log(), [&first[..], &zeros, b"x"].concat(), &damaged);
    }
}

#[test]
fn a_tar_archive_is_named() {
    let mut archive = vec![0; 1024];
    archive[..5].copy_from_slice(b"a.log");
    archive[148..156].copy_from_slice(b"001321\0 ");
    archive[512..515].copy_from_slice(b"up\n");
    for input in [gzip(&archive), archive] {
        assert_reads(&log(), input, &["0 error it is a tar archive"]);
    }
    let text = "mustard ".repeat(100);
    assert_reads(&log(), &text, &[&format!("1: {text}")]);
}

#[test]
fn other_files_are_named() {
    assert_reads(&log(), b"BZh91AY&SY\xdf", &["0 error it is compressed"]);
    assert_reads(&log(), b"\xff\xfe\0\0a\0\0\0", &["0 error it is UTF-32"]);
    assert_reads(&log(), "BZh9 is text", &["1: BZh9 is text"]);
}

#[test]
fn the_limit_on_a_line_is_exact() {
    let short = Options {
        max_record_bytes: 3,
        ..log()
    };
    let error = "2 error this record is longer than the limit of 3 bytes";
    assert_reads(&short, "abc\r\nabcd\n", &["1: abc", error]);
}

#[test]
fn batches_hold_the_lines_that_would_come_alone() {
    let lines_of = |batches: bool, input: &[u8], size: usize| {
        let options = Options {
            batches,
            ..options(Format::Lines, &[])
        };
        let (mut reader, mut lines, mut batched) = (Reader::new(options), Vec::new(), 0);
        let mut sink = |event: &Event<'_>| {
            match *event {
                Event::Record(record) => {
                    lines.push((record.line.number, record.line.text.to_owned()))
                }
                Event::Blank(line) => lines.push((line.number, line.text.to_owned())),
                Event::Batch(batch) => {
                    for (start, line) in batch.lines() {
                        assert!(batch.text[start..].starts_with(line.text));
                        lines.push((line.number, line.text.to_owned()));
                        batched += 1;
                    }
                }
                _ => {}
            }
            Ok::<(), Error>(())
        };
        for chunk in input.chunks(size) {
            reader.feed(chunk, &mut sink).unwrap();
        }
        reader.finish(&mut sink).unwrap();
        (lines, batched)
    };
    let input =
        b"one\r\n\n \n\xef\xbb\xbftwo\r\r\na\rb\nc\nd\ne\nf\ng\nh\ni\nj\nk\xe9\nlast".repeat(3);
    for size in [5, 16, 30] {
        let (lines, batched) = lines_of(true, &input, size);
        assert_eq!((lines, 0), lines_of(false, &input, size));
        assert!(batched > 0);
    }
}
