//! Writes a time so that a field's format is sure to read it as that time.

use ssrt_dsl::model::{Decimal, FieldKind, calendar};

const HOUR: i128 = 3600 * Decimal::ONE.0;
/// The start of 2000, where a format without a year or a date begins.
const START: i128 = 946_684_800 * Decimal::ONE.0;
/// Near where every format can write times.
pub const USUAL: Decimal = Decimal(START);

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const DAYS: [&str; 7] = [
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
    "Monday",
    "Tuesday",
    "Wednesday",
];

fn has_any(format: &str, directives: &str) -> bool {
    directives
        .chars()
        .any(|directive| format.contains(&format!("%{directive}")))
}

/// The step between the values that a field can plainly have.
pub fn unit(kind: &FieldKind) -> Decimal {
    match kind {
        FieldKind::Time(Some(format)) if !has_any(format, "STs") => {
            Decimal(if has_any(format, "MR") {
                HOUR / 60
            } else {
                24 * HOUR
            })
        }
        _ => Decimal::ONE,
    }
}

/// `latest` is the field's greatest time so far.
pub fn text(kind: &FieldKind, time: Decimal, latest: Option<Decimal>) -> Option<String> {
    let rfc = calendar::show(time);
    let FieldKind::Time(Some(format)) = kind else {
        return (calendar::parse(&rfc) == Some(time)).then_some(rfc);
    };
    // A missing year or date is inferred, which is plain only in a short span.
    let lag = latest.map_or(0, |latest| latest.0 - time.0);
    let fits = match (has_any(format, "YyFs"), has_any(format, "de")) {
        (true, _) => (START..START + 60 * 365 * 24 * HOUR).contains(&time.0),
        (false, true) => (START..START + 29 * 24 * HOUR).contains(&time.0),
        (false, false) => (START..START + 23 * HOUR).contains(&time.0) && lag < HOUR,
    };
    if !fits || time.0 % unit(kind).0 != 0 {
        return None;
    }
    let month = MONTHS[rfc[5..7].parse::<usize>().ok()? - 1];
    let day = DAYS[(time.0 / (24 * HOUR) % 7) as usize];
    let (mut text, mut characters) = (String::new(), format.chars());
    while let Some(character) = characters.next() {
        if character != '%' {
            text.push(character);
            continue;
        }
        text += &match characters.next()? {
            'e' => format!("{:>2}", rfc[8..10].trim_start_matches('0')),
            's' => time.to_string(),
            directive => String::from(match directive {
                'Y' => &rfc[..4],
                'y' => &rfc[2..4],
                'm' => &rfc[5..7],
                'd' => &rfc[8..10],
                'F' => &rfc[..10],
                'H' => &rfc[11..13],
                'M' => &rfc[14..16],
                'S' => &rfc[17..19],
                'R' => &rfc[11..16],
                'T' => &rfc[11..19],
                'b' | 'h' => &month[..3],
                'B' => month,
                'a' => &day[..3],
                'A' => day,
                'f' => "000",
                'z' => "+0000",
                'Z' => "UTC",
                '%' => "%",
                _ => return None,
            }),
        };
    }
    Some(text)
}
