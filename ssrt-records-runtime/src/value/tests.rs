use super::number::NotNumber;
use super::{Kind, Number, Parser, Placement};

fn number(text: &str) -> Number {
    Parser::Number(b'.').read(text.as_bytes()).unwrap()
}

fn placed_parser(format: &str, placement: Placement) -> Parser {
    let format = (!format.is_empty()).then(|| format.to_owned());
    Parser::of(&Kind::Time(format, placement)).unwrap()
}

fn time_parser(format: &str) -> Parser {
    placed_parser(format, Placement::Fixed)
}

/// The steps from each time to the next in `unit` seconds, with `?` after one that is a guess.
fn steps(placement: Placement, format: &str, unit: i64, texts: &str) -> String {
    let mut parser = placed_parser(format, placement);
    let times = texts.split(", ").map(|text| {
        let time = parser.read(text.as_bytes()).unwrap().to_seconds().unwrap();
        (time.0, parser.times().unwrap().accept().map_or("", |_| "?"))
    });
    let times: Vec<_> = times.collect();
    let steps = times.windows(2);
    let steps = steps.map(|pair| format!("{}{}", (pair[1].0 - pair[0].0) / unit, pair[1].1));
    steps.collect::<Vec<_>>().join(" ")
}

#[test]
fn numbers_are_exact_and_written_plainly() {
    for (text, plain) in [
        ("007", "7"),
        ("-0.0", "0"),
        ("+1.50", "1.5"),
        ("-.25", "-0.25"),
        ("5.", "5"),
        ("1E3", "1000"),
        ("0e999999999999999999999", "0"),
        ("18446744073709551615", "18446744073709551615"),
        ("-9223372036854775808", "-9223372036854775808"),
        (
            "5.551115123125783e-17",
            "0.00000000000000005551115123125783",
        ),
        ("9e35", "900000000000000000000000000000000000"),
    ] {
        assert_eq!(number(text).to_string(), plain);
    }
    for text in ["", ".", "-", "1e", "e1", "1,5", "1.2.3", " 1", "NaN", "--1"] {
        assert_eq!(Number::parse(text.as_bytes(), b'.'), Err(NotNumber::Syntax));
        assert_eq!(Parser::Number(b'.').read(text.as_bytes()), None);
    }
    for text in ["1e36", "1e-37", "1e99999999999999999999999"] {
        let parsed = Number::parse(text.as_bytes(), b'.');
        assert_eq!(parsed, Err(NotNumber::PastLimit));
    }
    assert_eq!(Number::parse(b"1,5", b','), Ok(number("1.5")));
}

#[test]
fn arithmetic_and_order_agree_with_integers() {
    let mut random = fastrand::Rng::with_seed(1);
    let thousandths = |count: i64| number(&format!("{count}e-3"));
    for _ in 0..2000 {
        let (a, b) = (random.i64(-3000..3000), random.i64(-3000..3000));
        assert_eq!(thousandths(a) - thousandths(b), thousandths(a - b));
        assert_eq!(thousandths(a) + thousandths(b), thousandths(a + b));
        assert_eq!(thousandths(a).cmp(&thousandths(b)), a.cmp(&b));
        assert_eq!(number(&thousandths(a).to_string()), thousandths(a));
    }
}

#[test]
fn times_are_read_in_each_form() {
    let noon = "1709208000";
    for (format, text, seconds) in [
        ("", "2024-02-29T12:00:00Z", noon),
        ("", "2024-02-29 13:00:00,25+01:00", "1709208000.25"),
        ("", "2024-02-29", "1709164800"),
        ("", "9999-12-31T23:59:59", "253402300799"),
        ("%d/%b/%Y:%T %z", "29/Feb/2024:13:30:00 +0130", noon),
        ("%FT%T%z", "2024-02-29T13:00:00+01:00", noon),
        ("%FT%T%z", "2024-02-29T12:00:00Z", noon),
        (
            "%a, %d %b %Y %T %Z",
            "Thu, 29 February 2024 12:00:00 GMT",
            noon,
        ),
        ("%c", "Thu Feb 29 12:00:00 2024", noon),
        ("%y%m%d %I%p", "240229 12PM", noon),
        ("%Y-%j %H%%", "2024-060 12%", noon),
        ("%s.%f", "1709208000.5", "1709208000.5"),
        ("%s.%f", "-1.25", "-1.25"),
        ("%b %e %T", "Dec  1 00:00:00", "975628800"),
        ("%C%y-%m-%d", "1950-03-01", "-626054400"),
        ("%-Y-%m-%d", "1-01-01", "-62135596800"),
        ("", "2024-02-29T12:00:00.25000000009Z", "1709208000.25"),
        ("%s.%f", "1709208000.2500000000", "1709208000.25"),
        ("%F %T%.f%z", "2024-02-29 13:00:00.000000000999+01", noon),
        ("%D %r", "02/29/24 12:00:00\u{202f}PM", noon),
        ("%F\u{a0}%R", "2024-02-29 12:00", noon),
        ("", "2024-02-29\u{a0}12:00:00", noon),
        ("%F %T %z %Z", "2024-02-29 13:00:00 +0100 CET", noon),
        ("%F %T %z %Z", "2024-02-29 09:00:00 -0300 -03", noon),
        ("%F %T%z[%Z]", "2024-02-29 15:00:00+03[Etc/GMT-3]", noon),
        (
            "%F %R%z %Z",
            "2024-02-29 07:00-05 America/Port-au-Prince",
            noon,
        ),
        (
            "%F %T %Z%z (%Z)",
            "2024-02-29 13:00:00 GMT+0100 (Central European Time)",
            noon,
        ),
        ("%Y%m%d-%T:%L", "20240229-12:0:0:95", "1709208000.095"),
        ("%s%.f", "1.7092080001234e+09", "1709208000.1234"),
        ("%s", "1.709208E9", noon),
        ("", "2016-12-31T23:59:60.5Z", "1483228800"),
        ("%F %T%.f", "2016-12-31 23:59:60.5", "1483228800"),
    ] {
        let time = time_parser(format).read(text.as_bytes());
        assert_eq!(time, Some(number(seconds)), "{format} {text}");
    }
    for (format, text) in [
        ("", "20240229"),
        ("", "2023-02-29"),
        ("", "2024-02-29T12:00:00[Europe/Paris]"),
        ("%T %Z", "12:00:00 CET"),
        ("%b %e", "Feb 30"),
        ("%T", "12:00:00 late"),
    ] {
        assert_eq!(time_parser(format).read(text.as_bytes()), None, "{text}");
    }
}

#[test]
fn a_refusal_names_its_cause_and_the_mend() {
    let time = time_parser;
    for (parser, text, why, help) in [
        (
            time("%d/%m/%Y"),
            "02/03/24",
            "a year of four digits at `24`",
            "`%y`",
        ),
        (
            time("%T %Z"),
            "12:00:00 CET",
            "`UTC`, `GMT` or `Z` at `CET`",
            "`%z`",
        ),
        (time("%s"), "1722587215768", "past the year", "milliseconds"),
        (
            time("%s%.f"),
            "1722587215768000000",
            "past the year",
            "nanoseconds",
        ),
        (time(""), "1722587215768000", "not a time", "microseconds"),
        (time("%s"), "1722587215.5", "the end at `.5`", "%s%.f"),
        (
            time("%Y%m%d%H%M"),
            "202413011200",
            "a month from 1 to 12",
            "",
        ),
        (time("%F"), "\u{202e}abc", "at `\\u{202e}abc`", ""),
        (
            time("%F"),
            &format!("2024-03-01{}", "x".repeat(999)),
            "xx...`",
            "",
        ),
        (
            time(""),
            &format!("2024-03-01{}", "x".repeat(999)),
            "...",
            "",
        ),
        (
            Parser::Number(b'.'),
            "1,200",
            "may be a thousands",
            "only if `,`",
        ),
        (
            Parser::Number(b','),
            "-1.200",
            "may be a thousands",
            "only if `.`",
        ),
        (Parser::Number(b'.'), "1,250.50", "separator `,`", "grouped"),
        (
            Parser::Number(b'.'),
            "12,34,567",
            "separator `,`",
            "grouped",
        ),
        (Parser::Number(b','), "1 250,5", "separator ` `", "grouped"),
        (Parser::Number(b'.'), "0,125", "`number(',')`", ""),
    ] {
        let refusal = parser.why_not(text.as_bytes());
        let given = refusal.help.as_deref().unwrap_or_default();
        assert!(
            refusal.why.contains(why) && refusal.why.len() < 300,
            "{refusal:?}"
        );
        assert!(
            given.contains(help) && given.is_empty() == help.is_empty(),
            "{refusal:?}"
        );
    }
}

#[test]
fn a_clock_crosses_new_year_but_follows_no_stray_time() {
    for (texts, days) in [
        ("Dec 31, Jan 1, Dec 30, Jan 2", "1 -2 3"),
        ("Feb 28, Mar 1, Feb 28", "1 -1"),
        ("Feb 28, Feb 29, Mar 1", "1 1"),
        ("Mar 1, Sep 1, Feb 1", "184 153?"),
        ("Mar 1, Feb 29, Mar 1", "-1 1"),
        ("Dec 31, Feb 29, Mar 1", "60 1"),
        ("Mar 10, Jan 1, Mar 11", "-68? 69"),
        ("Jan 10, Nov 20, Dec 1", "314? 11"),
        ("Mar 9, Mar 10, Dec 31, Mar 11", "1 -69? 70"),
        ("Aug 9, Aug 10, Jan 1, Aug 11", "1 -221? 222"),
        ("Dec 9, Dec 10, Jan 1, Dec 11", "1 -343? 344"),
        ("Aug 9, Aug 10, Dec 31, Aug 11, Aug 12", "1 143 -142? 1"),
        ("Aug 9, Aug 10, Feb 1, Feb 2, Feb 3", "1 -190? 366? 1"),
    ] {
        assert_eq!(
            steps(Placement::Rising, "%b %e", 86_400, texts),
            days,
            "{texts}"
        );
    }
}

#[test]
fn a_host_that_starts_without_a_clock_is_believed_once_it_has_one() {
    let texts = "Jan 1 00:00, Jan 1 00:01, Nov 1 00:01, Nov 1 00:02";
    let minutes = steps(Placement::Rising, "%b %e %R", 60, texts);
    assert_eq!(minutes, "1 437760? 1");
}

#[test]
fn a_clock_crosses_midnight_but_follows_no_stray_time() {
    for (texts, minutes) in [
        ("23:30, 00:10, 23:10, 00:20", "40 -60 70"),
        ("09:00, 17:00, 09:00, 12:00, 09:00", "480 960? 180 1260?"),
        ("10:00, 10:01, 08:02, 08:03, 10:04", "1 -119? 1? 121"),
        ("10:00, 10:01, 02:02, 10:03", "1 961? -959?"),
        ("10:00, 10:01, 12:02, 10:03, 10:30", "1 121 -119? 27"),
        ("00:30, 00:31, 22:32, 00:33", "1 -119? 121"),
        ("17:59, 18:00, 08:00, 08:01, 08:02", "1 840? 1 1"),
        ("01:00, 20:00, 21:00", "1140? 60"),
    ] {
        assert_eq!(
            steps(Placement::Rising, "%R", 60, texts),
            minutes,
            "{texts}"
        );
    }
}

#[test]
fn another_field_is_not_taken_to_rise() {
    for (texts, hours) in [
        ("23:00, 01:00, 23:00", "2 -2?"),
        ("09:00, 15:00, 09:00", "6 -6?"),
        ("08:00, 21:00, 08:00", "13 -13?"),
    ] {
        assert_eq!(steps(Placement::Following, "%R", 3600, texts), hours);
    }
}

#[test]
fn what_was_read_before_changes_no_full_time() {
    let mut random = fastrand::Rng::with_seed(2);
    for (format, sample) in [
        ("", "2024-02-29T12:34:56.789+01:00"),
        ("", "2024-02-29 12:34:56"),
        ("%d/%b/%Y:%T %z", "10/Oct/2000:13:55:36 -0700"),
        ("%F %T,%f", "2024-02-29 12:34:56,789"),
        ("%T%.f %F", "12:34:56.7 2024-02-29"),
        ("%T:%Y.%f", "12:34:56:2024.5"),
        ("%s %T", "1709164500 23:55:00"),
        ("%F %T:%L", "2024-02-29 12:34:56:78"),
    ] {
        let mut parser = time_parser(format);
        for _ in 0..3000 {
            let mut text = sample.as_bytes().to_vec();
            let at = random.usize(..text.len());
            match random.u8(..8) {
                0 => drop(text.remove(at)),
                1 => text.insert(at, random.u8(b'0'..=b':')),
                _ => text[at] = random.u8(b','..=b':'),
            }
            let afresh = time_parser(format).read(&text);
            assert_eq!(parser.read(&text), afresh, "{}", text.escape_ascii());
        }
    }
}
