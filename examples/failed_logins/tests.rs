//! The example on its sample, and on logs as other tools save them.

use std::path::Path;
use std::{env, fs, process, thread};

use super::run;

const SAMPLE: &str = include_str!("../data/sshd.log");

fn report(log: impl AsRef<[u8]>, by_key: bool) -> Result<Vec<u8>, String> {
    let name = format!("sshd-{}-{:?}.log", process::id(), thread::current().id());
    let (path, mut out) = (env::temp_dir().join(name), Vec::new());
    fs::write(&path, log).unwrap();
    let result = run(&path, by_key, &mut out);
    fs::remove_file(path).unwrap();
    result.map(|()| out).map_err(|error| error.to_string())
}

/// The report that has these lines of `log`; the negative ones are verdicts.
fn lines(log: &str, numbers: &[isize]) -> Result<Vec<u8>, String> {
    let row = |&number: &isize| {
        let letter = if number < 0 { "Verdict" } else { "Context" };
        let line = log.lines().nth(number.unsigned_abs() - 1).unwrap();
        format!("{}\t{letter}\t{line}\n", number.abs()).into_bytes()
    };
    Ok(numbers.iter().flat_map(row).collect())
}

#[test]
fn one_machine_follows_runs_of_lines() {
    assert_eq!(
        report(SAMPLE, false),
        lines(SAMPLE, &[-4, 3, 5, -9, -10, 11])
    );
}

#[test]
fn one_machine_a_key_follows_interleaved_lines() {
    let expected = lines(SAMPLE, &[-4, 3, 5, -9, 7, -10, 8, 11, 12]);
    assert_eq!(report(SAMPLE, true), expected);
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let log: String = SAMPLE.split_inclusive('\n').skip(2).take(3).collect();
    let marked = format!("\u{feff}{log}");
    let variants: [Vec<u8>; 7] = [
        log.replace('\n', "\r\n").into(),
        log.trim_end().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&log, u16::to_le_bytes),
        utf16(&log, u16::to_be_bytes),
        marked.into(),
    ];
    for variant in variants {
        assert_eq!(report(variant, false), lines(&log, &[-2, 1, 3]));
    }
}

#[test]
fn bytes_that_are_not_utf8_pass_unchanged() {
    let output = report(b"[1] \xff\xe9\0\n[1] Failed password \x80\n", false).unwrap();
    assert_eq!(
        output,
        b"2\tVerdict\t[1] Failed password \x80\n1\tContext\t[1] \xff\xe9\0\n"
    );
}

#[test]
fn the_key_is_the_first_number_in_brackets_however_large() {
    let log = "[99999999999999999999999999999999999999998] another\n\
        [preauth] [] [1x] [099999999999999999999999999999999999999999] [2]\n\
        [99999999999999999999999999999999999999999] Failed password\n\
        [0] another\n\
        no number\n\
        Failed password [7\n";
    for by_key in [false, true] {
        assert_eq!(report(log, by_key), lines(log, &[-3, 2, -6, 5]));
    }
}

#[test]
fn blank_lines_are_counted_but_interrupt_nothing() {
    let log = "\n[1] before\n\n \n[1] Failed password\n\n[1] after\n";
    assert_eq!(report(log, false), lines(log, &[-5, 2, 7]));
    assert_eq!(report("", false), lines("", &[]));
}

#[test]
fn what_cannot_be_read_is_named() {
    for path in ["no/such.log", env!("CARGO_MANIFEST_DIR")] {
        let error = run(Path::new(path), false, &mut Vec::new()).unwrap_err();
        assert!(
            error
                .to_string()
                .starts_with(&format!("cannot read {path}: ")),
            "{error}"
        );
    }
    let error = report(b"\x1f\x8b\x08\0", false).unwrap_err();
    assert!(
        error.ends_with("it is compressed; unpack it first"),
        "{error}"
    );
    let error = report(SAMPLE.replace('\n', "\r"), false).unwrap_err();
    assert!(error.contains("end in CR alone"), "{error}");
    let error = report(vec![b'x'; 17 << 20], false).unwrap_err();
    assert!(error.ends_with("line 1 is longer than 16 MiB"), "{error}");
}
