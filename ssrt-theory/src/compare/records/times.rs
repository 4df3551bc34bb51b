//! Writes a time so that a field's format is sure to read it as that time.

use ssrt_dsl::model::placement::{Placement, placements};
use ssrt_dsl::model::time_format::Dating;
use ssrt_dsl::model::{Decimal, FieldKind, calendar};

use super::input::{Input, Part};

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

/// Where each transducer lays the times that lack a year or a date.
pub struct Placements {
    /// By part: whether its earlier times count, for either transducer.
    is_running: Vec<bool>,
    /// How far from [`START`] all times must stay, so that none is moved to be near another.
    reach: Option<i128>,
    /// Whether the two can read one text as different times.
    pub differ: bool,
}

impl Placements {
    pub fn new(input: &Input<'_>) -> Self {
        let parts = input.sorts.len();
        let (mut is_running, mut reaches) = (vec![false; parts], Vec::new());
        let [first, second] = [0, 1].map(|side| {
            let (model, part) = (input.models[side], |field| input.part(side, Some(field)));
            let mut by_part = vec![None; parts];
            for (field, &placement) in placements(model).entries() {
                by_part[part(field)] = match placement {
                    Placement::Fixed => None,
                    Placement::Rising | Placement::Following => {
                        is_running[part(field)] = true;
                        Some((part(field), None))
                    }
                    Placement::Near(other, lean) => {
                        reaches.push(match model.extensions.fields[field].kind.dating() {
                            Some(Dating::NoDate) => 12 * HOUR,
                            _ => 29 * 24 * HOUR,
                        });
                        Some((part(other), Some(lean)))
                    }
                };
            }
            by_part
        });
        Self {
            is_running,
            reach: reaches.into_iter().min(),
            differ: first != second,
        }
    }

    /// Whether a text that spells this time is read as it. `latest` is the field's greatest so far.
    pub fn keep(
        &self,
        part: Part,
        kind: &FieldKind,
        time: Decimal,
        latest: Option<Decimal>,
    ) -> bool {
        let is_within = |span| (START..START + span).contains(&time.0);
        let step = latest.map_or(0, |latest| time.0 - latest.0);
        let is_plain = match kind.dating() {
            Some(Dating::NoDate) if self.is_running[part] => {
                is_within(23 * HOUR) && (1 - HOUR..17 * HOUR).contains(&step)
            }
            Some(Dating::NoDate) => is_within(24 * HOUR),
            Some(Dating::NoYear) => is_within(29 * 24 * HOUR),
            _ => *kind == FieldKind::Time(None) || is_within(60 * 365 * 24 * HOUR),
        };
        is_plain && self.reach.is_none_or(is_within)
    }
}

/// For a time that [`Placements::keep`] has passed.
pub fn text(kind: &FieldKind, time: Decimal) -> Option<String> {
    let rfc = calendar::show(time);
    let FieldKind::Time(Some(format)) = kind else {
        return (calendar::parse(&rfc) == Some(time)).then_some(rfc);
    };
    if time.0 % unit(kind).0 != 0 {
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
                'f' | 'L' => "000",
                'z' => "+0000",
                'Z' => "UTC",
                '%' => "%",
                _ => return None,
            }),
        };
    }
    Some(text)
}
