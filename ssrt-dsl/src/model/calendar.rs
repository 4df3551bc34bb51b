//! Time literals, in RFC 3339. A library for them would be built by every user of the macro.

use super::Decimal;

const DAY: i128 = 86_400;

/// The seconds since 1970 of a text that a `time` field would take.
pub fn parse(text: &str) -> Option<Decimal> {
    let (date, rest) = text.split_at_checked(10)?;
    let [year, month, day] = numbers(date, "0000-00-00")?;
    if !(1..=12).contains(&month) || !(1..=month_length(year, month)).contains(&day) {
        return None;
    }
    let months = (1..month).map(|earlier| month_length(year, earlier));
    let midnight = (new_year(year) + months.sum::<i128>() + day - 1) * DAY;
    if rest.is_empty() {
        return Some(Decimal(midnight * Decimal::ONE.0));
    }
    let (clock, rest) = rest.strip_prefix(['T', 't', ' '])?.split_at_checked(8)?;
    let [hour, minute, second] = numbers(clock, "00:00:00")?;
    let (fraction, zone) = rest.split_at(rest.find(['Z', 'z', '+', '-']).unwrap_or(rest.len()));
    let fraction = match fraction.strip_prefix(['.', ',']) {
        Some(digits) if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            Decimal::parse(&format!("0.{digits:.9}"))?
        }
        _ => fraction.is_empty().then(Decimal::default)?,
    };
    // All of a leap second is the start of the next minute.
    let fraction = if second == 60 { 0 } else { fraction.0 };
    let seconds = midnight + hour * 3600 + minute * 60 + second - offset(zone)?;
    (hour < 24 && minute < 60 && second <= 60)
        .then_some(Decimal(seconds * Decimal::ONE.0 + fraction))
}

/// In UTC.
pub fn show(time: Decimal) -> String {
    let seconds = time.0.div_euclid(Decimal::ONE.0);
    let fraction = Decimal(time.0.rem_euclid(Decimal::ONE.0)).to_string();
    let (days, clock) = (seconds.div_euclid(DAY), seconds.rem_euclid(DAY));
    // 400 years have 146,097 days, so this is at most a year or two late.
    let mut year = 1971 + (days * 400).div_euclid(146_097);
    while new_year(year) > days {
        year -= 1;
    }
    let (mut month, mut day) = (1, days - new_year(year) + 1);
    while day > month_length(year, month) {
        day -= month_length(year, month);
        month += 1;
    }
    let (hour, minute, second) = (clock / 3600, clock / 60 % 60, clock % 60);
    let fraction = &fraction[1..];
    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}Z")
}

fn offset(zone: &str) -> Option<i128> {
    if matches!(zone, "" | "Z" | "z") {
        return Some(0);
    }
    let [hours, minutes] = numbers(zone.strip_prefix(['+', '-'])?, "00:00")?;
    let sign = if zone.starts_with('-') { -1 } else { 1 };
    (hours < 24 && minutes < 60).then_some(sign * (hours * 3600 + minutes * 60))
}

/// The numbers in a text that is `shape`, with any digit for each `0`.
fn numbers<const N: usize>(text: &str, shape: &str) -> Option<[i128; N]> {
    let zeroed = text.replace(|c: char| c.is_ascii_digit(), "0");
    let parts = text.split(['-', ':']).filter_map(|part| part.parse().ok());
    (zeroed == shape).then(|| parts.collect::<Vec<_>>().try_into().ok())?
}

/// The days from 1970 to the start of a year.
fn new_year(year: i128) -> i128 {
    let leap_days = |last: i128| last.div_euclid(4) - last.div_euclid(100) + last.div_euclid(400);
    (year - 1970) * 365 + leap_days(year - 1) - leap_days(1969)
}

fn month_length(year: i128, month: i128) -> i128 {
    match month {
        2 => 28 + new_year(year + 1) - new_year(year) - 365,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_and_shows_instants() {
        for (text, seconds, shown) in [
            ("1970-01-01", "0", "1970-01-01T00:00:00Z"),
            (
                "2000-02-29 12:00:00,5",
                "951825600.5",
                "2000-02-29T12:00:00.5Z",
            ),
            (
                "2024-01-01T00:30:00+01:00",
                "1704065400",
                "2023-12-31T23:30:00Z",
            ),
            (
                "1969-12-31T23:59:59.25Z",
                "-0.75",
                "1969-12-31T23:59:59.25Z",
            ),
            (
                "2016-12-31T23:59:60.5Z",
                "1483228800",
                "2017-01-01T00:00:00Z",
            ),
            (
                "1970-01-01T00:00:00.2500000009",
                "0.25",
                "1970-01-01T00:00:00.25Z",
            ),
        ] {
            let time = parse(text).unwrap();
            assert_eq!(
                (time.to_string(), show(time)),
                (seconds.into(), shown.into())
            );
        }
        for text in [
            "",
            "2023-02-29",
            "2024-1-01",
            "2024-01-01T24:00:00",
            "2024-01-01T00:00:00+1",
        ] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
