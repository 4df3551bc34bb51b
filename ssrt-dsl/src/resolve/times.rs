//! Finds the slips in time formats, and the comparisons that need a year which a format lacks.

use super::scope::Scope;
use crate::diagnostic::{Allowed, Diagnostic, Lint, Span};
use crate::model::time_format::{self, Dating, Part};
use crate::model::{Access, FieldId};

pub const FORMAT_HELP: &str = "write a format for `strptime`, as in `time(\"%Y-%m-%d %H:%M:%S\")`";
const LETTERS_HELP: &str =
    "`%m` is the month and `%M` the minute, `%d` the day, `%H` the hour and `%S` the second";

/// Each part from the year to the second, with its name.
const SCALE: [(Part, &str); 6] = [
    (Part::Year, "year"),
    (Part::Month, "month"),
    (Part::Day, "day"),
    (Part::Hour, "hour"),
    (Part::Minute, "minute"),
    (Part::Second, "second"),
];

/// A message and its help.
type Slip = (String, &'static str);

impl Scope<'_, '_> {
    pub fn check_time_format(&mut self, format: &str, span: &Span) -> Option<()> {
        match judge(format) {
            Ok(None) => {}
            Ok(Some((message, help))) => self.doubt(span, message, help),
            Err((message, help)) => {
                self.malformed(span, message, help);
                return None;
            }
        }
        Some(())
    }

    /// For a time that is compared with a literal, which always has a year.
    pub fn check_dated(&mut self, time: &Access, span: &Span) {
        let (lack, place) = match self.dating(time.field) {
            Some(Dating::NoDate) => ("date", "on 2000-01-01"),
            Some(Dating::NoYear) => ("year", "in 2000"),
            _ => return,
        };
        let message = format!(
            "`{}` has no {lack}, so its times start {place}, whatever this literal says",
            self.show_access(time)
        );
        let help = format!(
            "read the {lack} too, or search the field's text with `~` in a letter's condition"
        );
        self.doubt(span, message, &help);
    }

    /// Any other field gets what it lacks from the time that it is set against.
    pub fn check_clock_dated(&mut self, sides: [&Access; 2], span: &Span) {
        let clock = self.transducer.extensions.clock.as_ref();
        let clock = clock.map(|name| name.field);
        for [own, other] in [sides, [sides[1], sides[0]]] {
            if own.field == clock && self.dating(own.field) < self.dating(other.field) {
                let (own, other) = (self.show_access(own), self.show_access(other));
                let message = format!(
                    "the clock `{own}` has less of a date than `{other}`, so its times start in 2000"
                );
                self.doubt(span, message, "make the other field the clock");
            }
        }
    }

    pub fn warn_of_times(&mut self, allowed: Allowed) {
        for warning in self.fields.warnings.drain(..) {
            self.report.postpone(warning, allowed);
        }
    }

    fn dating(&self, field: Option<FieldId>) -> Option<Dating> {
        self.fields.fields[field?].kind.dating()
    }

    fn doubt(&mut self, span: &Span, message: String, help: &str) {
        let warning = Diagnostic::warning(Lint::AmbiguousTime, span, message, help);
        self.fields.warnings.push(warning);
    }
}

/// A format is refused only if it cannot be meant, and warned of if it may be.
fn judge(format: &str) -> Result<Option<Slip>, Slip> {
    let mut letters = Vec::new();
    for directive in time_format::directives(format) {
        let ends = || ("this time format ends inside a `%`".to_owned(), FORMAT_HELP);
        let letter = directive.ok_or_else(ends)?;
        if time_format::parts(letter).is_none() {
            let message = format!("a time format has no `%{}`", letter.escape_debug());
            return Err((message, FORMAT_HELP));
        }
        letters.push(letter);
    }
    let parts = Vec::from_iter(time_format::all_parts(format));
    let has = |part| parts.contains(&part);
    let slip = |text: &str, help| (format!("this time format {text}"), help);
    if parts.is_empty() {
        return Err(slip("has no `%` that reads a part of a time", FORMAT_HELP));
    }
    if has(Part::SinceEpoch) {
        let text = "has `%s`, the seconds since 1970, where the second should be";
        return match format.contains("%M:%s") {
            true => Err(slip(text, LETTERS_HELP)),
            false => Ok(None),
        };
    }
    let count = |part| parts.iter().filter(|&&other| other == part).count();
    let twice = SCALE.iter().find(|entry| count(entry.0) > 1);
    let mut inner = SCALE.iter().skip_while(|entry| !has(entry.0));
    let gap = inner.find(|entry| !has(entry.0));
    let gap = gap.filter(|gap| SCALE.iter().any(|entry| entry.0 > gap.0 && has(entry.0)));
    if let Some(&(part, name)) = twice {
        // What is read twice stands for a part that is missing, unless the format repeats itself.
        let is_meant = |other| match other {
            Part::Day => letters.iter().filter(|&&letter| letter == 'm').count() > 1,
            Part::Minute => has(Part::Hour) && !(part == Part::Hour && has(Part::HalfOfDay)),
            Part::Second => part == Part::Minute,
            _ => false,
        };
        let missing = gap.or(SCALE
            .iter()
            .find(|entry| !has(entry.0) && is_meant(entry.0)));
        let is_alone = SCALE.iter().filter(|entry| count(entry.0) > 1).count() == 1;
        let text = format!("reads the {name} twice");
        return match missing.filter(|_| is_alone) {
            Some((_, other)) => Err(slip(
                &format!("{text}, and the {other} never"),
                LETTERS_HELP,
            )),
            None => Ok(Some(slip(&text, LETTERS_HELP))),
        };
    }
    let has_12_hours = letters.contains(&'I') || letters.contains(&'l');
    Ok(if let Some((_, name)) = gap {
        let text = format!("skips the {name}, though it reads a greater part and a smaller one");
        Some(slip(&text, LETTERS_HELP))
    } else if format.contains("%H:%m") || format.contains("%I:%m") {
        Some(slip(
            "reads a month where the minute should be",
            LETTERS_HELP,
        ))
    } else if has_12_hours && !has(Part::HalfOfDay) {
        Some(slip(
            "reads an hour from 1 to 12, but not `AM` or `PM`",
            "add `%p`, or write `%H` for an hour from 0 to 23",
        ))
    } else if has(Part::Weekday) && !has(Part::Day) {
        Some(slip(
            "has a day of the week but no date, so Monday counts the same as Wednesday",
            "read the date too, if the records have one",
        ))
    } else if has(Part::Day) && !has(Part::Month) {
        Some(slip(
            "has a day but no month, so all its times lie in January",
            "read the month too, if the records have one",
        ))
    } else if format.contains(":%f") {
        Some(slip(
            "reads a fraction after a colon, where programs often write a count of milliseconds",
            "write `%L`, for which `95` is 0.095 seconds and not 0.95",
        ))
    } else {
        None
    })
}
