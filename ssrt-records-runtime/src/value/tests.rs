use super::number::NotNumber;
use super::{Kind, Number, Parser};

fn number(text: &str) -> Number {
    Parser::Number(b'.').read(text.as_bytes()).unwrap()
}

fn time_parser(format: &str) -> Parser {
    Parser::of(&Kind::Time((!format.is_empty()).then(|| format.to_owned()))).unwrap()
}

/// The seconds from each time to the next.
fn gaps(format: &str, texts: &[&str]) -> Vec<String> {
    let mut parser = time_parser(format);
    let times = texts.iter().map(|text| {
        let time = parser.read(text.as_bytes()).unwrap();
        parser.accept();
        time
    });
    let times: Vec<_> = times.collect();
    let gaps = times.windows(2).map(|pair| (pair[1] - pair[0]).to_string());
    gaps.collect()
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
fn times_without_a_year_or_a_date_follow_the_latest() {
    let days = |texts: &[&str]| -> Vec<i64> {
        let gaps = gaps("%b %e", texts).into_iter();
        gaps.map(|gap| gap.parse::<i64>().unwrap() / 86_400)
            .collect()
    };
    assert_eq!(days(&["Dec 31", "Jan 1", "Dec 30", "Jan 2"]), [1, -2, 3]);
    assert_eq!(days(&["Jan 31", "Jan 1", "Dec 31"]), [-30, 364]);
    assert_eq!(days(&["Feb 28", "Mar 1", "Feb 28"]), [1, -1]);
    assert_eq!(days(&["Feb 28", "Feb 29", "Mar 1", "Jan 1"]), [1, 1, 306]);
    assert_eq!(days(&["Mar 1", "Feb 29", "Mar 1"]), [-1, 1]);
    assert_eq!(days(&["Dec 31", "Feb 29", "Mar 1"]), [60, 1]);
    let clock = ["23:30", "00:10", "23:10", "23:09"];
    assert_eq!(gaps("%H:%M", &clock), ["2400", "-3600", "86340"]);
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
