//! Writes the records that are wanted as a file of text, and reads each line as the alphabet would.
//!
//! What is read, and not what was wanted, goes to the interpreter. Each function gives `None` where
//! it cannot write a record, or cannot be sure how that would be read.

use std::collections::HashMap;

use fastrand::Rng;
use ssrt_dsl::interpret::records::{Datum, Exact};
use ssrt_dsl::model::{
    Access, Comparand, Condition, Decimal, FieldKind, FieldSource, Format, Guard, Id, LetterId,
    Schema, Search, Test,
};

use super::input::{Input, Part, Sort, WHOLE};
use super::times::{self, Placements};
use super::values::Example;

/// A record, with the parts of an [`Input`].
pub struct Line {
    /// `None` for a header that no letter takes.
    pub letter: Option<usize>,
    pub text: String,
    pub parts: Vec<Option<Datum>>,
}

type Texts = Vec<Option<String>>;

/// Changes a text in which no search is to succeed.
type Spoiler = fn(String) -> Option<String>;

const SPOILERS: [Spoiler; 7] = [
    Some,
    |text| Some(format!(" {text}")),
    |text| Some(format!("#{text}.")),
    |text| Some(text.replace(|c: char| !c.is_ascii_digit(), "")),
    |text| {
        Some(
            text.to_uppercase()
                .replace(|c: char| c.is_ascii_digit(), ""),
        )
    },
    |_| Some(String::new()),
    |_| None,
];

pub struct File<'a, 'm> {
    input: &'a Input<'m>,
    schema: &'m Schema,
    /// The name and the part of each column or member. One with no part keeps records apart.
    columns: Vec<(&'m str, Option<Part>)>,
    /// The time that each text of a part was written for.
    times: HashMap<(Part, String), Decimal>,
    placements: Placements,
    attempt: u64,
    rng: Rng,
}

impl<'a, 'm> File<'a, 'm> {
    pub fn lines(
        input: &'a Input<'m>,
        schema: &'m Schema,
        examples: &[Example],
        attempt: u64,
    ) -> Option<Vec<Line>> {
        let mut file = Self {
            input,
            schema,
            columns: columns(input, schema)?,
            times: HashMap::new(),
            placements: Placements::new(input),
            attempt,
            rng: Rng::with_seed(attempt),
        };
        let mut lines = Vec::new();
        if schema.format == Format::Csv(None) {
            let names = Vec::from_iter(file.columns.iter().map(|column| cell(column.0)));
            lines.push(file.unread(&Condition::Header, names.join(",")));
        }
        let mut written: Vec<(&Example, Texts)> = Vec::new();
        for example in examples {
            match (
                &schema.conditions[LetterId::new(example.letter)],
                &schema.format,
            ) {
                (Condition::Header, _) => {}
                (Condition::Malformed, Format::Json) => {
                    lines.push(file.unread(&Condition::Malformed, format!("junk{}", lines.len())));
                }
                (Condition::Malformed, _) => return None,
                (Condition::Guard(_), _) => {
                    let twin = written
                        .iter()
                        .find(|other| other.0.parts[WHOLE] == example.parts[WHOLE]);
                    let texts = match twin {
                        Some(twin) => twin.1.clone(),
                        None => file.write_with_letter(example, lines.len())?,
                    };
                    lines.push(file.read(texts.clone())?);
                    written.push((example, texts));
                }
            }
        }
        Some(lines)
    }

    /// A line whose fields are all absent.
    fn unread(&self, condition: &Condition, text: String) -> Line {
        let mut parts = vec![None; self.input.sorts.len()];
        parts[WHOLE] = Some(Datum::of_text(&text));
        let letter = self
            .schema
            .conditions
            .iter()
            .position(|own| own == condition);
        Line {
            letter,
            text,
            parts,
        }
    }

    /// Tries to give the record its letter, for which some searches must fail.
    fn write_with_letter(&mut self, example: &Example, index: usize) -> Option<Texts> {
        let mut first = None;
        for spoil in SPOILERS {
            let Some(texts) = self.write(example, index, spoil) else {
                continue;
            };
            if self
                .read(texts.clone())
                .is_some_and(|line| line.letter == Some(example.letter))
            {
                return Some(texts);
            }
            first.get_or_insert(texts);
        }
        first
    }

    /// The texts of the whole and of the columns.
    fn write(&mut self, example: &Example, index: usize, spoil: Spoiler) -> Option<Texts> {
        let mut texts = Texts::new();
        for (part, value) in example.parts.iter().enumerate() {
            texts.push(match value {
                Some(value) => Some(self.spell(part, value, index)?),
                None => None,
            });
        }
        let mut is_made = vec![false; texts.len()];
        for search in self
            .input
            .extracts()
            .iter()
            .chain(example.found.iter().copied())
            .rev()
        {
            let wanted = |field| texts[self.input.part(0, Some(field))].clone();
            if !example.found.contains(&search) && search.captured().all(|f| wanted(f).is_none()) {
                continue;
            }
            let made = self
                .input
                .pattern(search)
                .subject_example(&wanted, &mut self.rng);
            let subject = self.input.part(0, search.subject);
            let earlier = texts[subject].take().filter(|_| is_made[subject]);
            texts[subject] =
                Some(earlier.map_or(made.clone(), |earlier| format!("{made} {earlier}")));
            is_made[subject] = true;
        }
        for pattern in &self.input.patterns {
            let subject = self.input.part(0, pattern.search.subject);
            let is_in_file = subject != WHOLE || self.schema.format == Format::Lines;
            if is_in_file && !std::mem::replace(&mut is_made[subject], true) {
                texts[subject] = texts[subject].take().and_then(spoil);
            }
        }
        let whole = texts[WHOLE].take()?;
        let mut cells = Vec::from_iter(self.columns.iter().map(|column| match column.1 {
            Some(part) => texts[part].clone(),
            None => Some(whole.clone()),
        }));
        let line = match &self.schema.format {
            Format::Lines => whole,
            Format::Json => self.object(&cells)?,
            Format::Csv(names) => {
                // Only the last cells can be missing, and not from a first row that must show the separator.
                let may_be_short = names.is_none() || index > 0;
                let length = cells
                    .iter()
                    .rposition(Option::is_some)
                    .filter(|_| may_be_short);
                let length = length.map_or(cells.len(), |last| last + 1);
                let row = cells[..length]
                    .iter_mut()
                    .map(|text| cell(text.get_or_insert_default()));
                Vec::from_iter(row).join(",")
            }
        };
        let mut texts = vec![None; texts.len()];
        for (column, text) in self.columns.iter().zip(cells) {
            texts[column.1.unwrap_or(WHOLE)] = text;
        }
        let is_blank =
            line.trim_matches([',', ' ']).is_empty() && self.schema.format != Format::Lines;
        texts[WHOLE] = Some(line.clone());
        (!is_blank && !line.contains(char::is_control)).then_some(texts)
    }

    fn spell(&mut self, part: Part, value: &Exact, index: usize) -> Option<String> {
        match (value, self.input.field(part).map(|field| &field.kind)) {
            (Exact::Text(text), _) => String::from_utf8(text.clone()).ok(),
            (Exact::Amount(number), Some(&FieldKind::Number(mark))) => {
                // Equal numbers need not be spelled alike.
                let is_padded =
                    self.attempt % 4 == 1 && index % 2 == 1 && number.to_integer().is_some();
                let text = format!("{number}{}", if is_padded { ".0" } else { "" });
                Some(text.replace('.', &char::from(mark).to_string()))
            }
            (&Exact::Amount(time), Some(kind)) => {
                let earlier = self.times.iter().filter(|entry| entry.0.0 == part);
                let latest = earlier.map(|entry| *entry.1).max();
                let is_kept = self.placements.keep(part, kind, time, latest);
                let text = is_kept.then(|| times::text(kind, time))??;
                self.times.insert((part, text.clone()), time);
                Some(text)
            }
            _ => None,
        }
    }

    fn object(&self, cells: &[Option<String>]) -> Option<String> {
        let mut members = Vec::new();
        for (&(name, part), text) in self.columns.iter().zip(cells) {
            let field = part.and_then(|part| self.input.field(part));
            let path = match field.map(|field| &field.source) {
                Some(FieldSource::Named) => name.split('.').collect(),
                _ => vec![name],
            };
            members.extend(text.as_deref().map(|text| (path, text)));
        }
        json_object(&members, 0)
    }

    fn read(&self, mut texts: Texts) -> Option<Line> {
        for search in self.input.extracts() {
            self.search(search, &mut texts)?;
        }
        for (letter, condition) in self.schema.conditions.iter().enumerate() {
            let Condition::Guard(guard) = condition else {
                continue;
            };
            let (mut texts, mut is_sure) = (texts.clone(), true);
            let holds = guard.holds_if(&mut |leaf| {
                let outcome = match leaf {
                    Guard::Test(test) => self.test(test, &mut texts),
                    _ => None,
                };
                is_sure &= outcome.is_some();
                outcome == Some(true)
            });
            if is_sure.then_some(holds)? {
                return Some(Line {
                    letter: Some(letter),
                    text: texts[WHOLE].clone()?,
                    parts: (0..texts.len())
                        .map(|part| self.datum(part, &texts))
                        .collect::<Option<_>>()?,
                });
            }
        }
        None
    }

    fn search(&self, search: &Search, texts: &mut Texts) -> Option<bool> {
        let Some(subject) = self.datum(self.input.part(0, search.subject), texts)? else {
            return Some(false);
        };
        let found = self.input.pattern(search).run(&subject.text)?;
        for (field, text) in found.iter().flatten() {
            texts[self.input.part(0, Some(*field))] = Some(text.clone());
        }
        Some(found.is_some())
    }

    fn test(&self, test: &Test, texts: &mut Texts) -> Option<bool> {
        if let Test::Search(search) = test {
            return self.search(search, texts);
        }
        let read = |access: &Access| self.datum(self.input.part(0, access.field), texts);
        let data: Vec<Option<Datum>> = test.accesses().iter().map(read).collect::<Option<_>>()?;
        let values: Option<Vec<Exact>> = data.into_iter().map(|datum| Some(datum?.exact)).collect();
        let (Test::Compare(comparison), Some(values)) = (test, &values) else {
            return Some(values.is_some());
        };
        let order = match (&values[..], &comparison.right) {
            ([left, right], Comparand::Access(_)) => left.cmp(right),
            ([left], Comparand::Literal(right)) => left.cmp(&Exact::from(&right.value)),
            ([Exact::Amount(left), Exact::Amount(minus)], Comparand::Literal(right)) => {
                Decimal(left.0 - minus.0).cmp(&right.value.decimal()?)
            }
            _ => return None,
        };
        Some(comparison.relation.holds(order))
    }

    /// The inner `None` is an absent part.
    fn datum(&self, part: Part, texts: &Texts) -> Option<Option<Datum>> {
        let amount = match (texts[part].as_deref(), self.input.sorts[part]) {
            (text, Sort::Text) => return Some(text.map(Datum::of_text)),
            (None | Some("" | "-"), _) => return Some(None),
            (Some(text), Sort::Time) => *self.times.get(&(part, text.to_owned()))?,
            (Some(text), _) => Decimal::parse(&text.replace(',', "."))?,
        };
        Some(
            texts[part]
                .as_ref()
                .map(|text| Datum::of_amount(text, amount)),
        )
    }
}

/// `None` if two parts might be one column, as names are matched loosely.
fn columns<'m>(input: &Input<'m>, schema: &'m Schema) -> Option<Vec<(&'m str, Option<Part>)>> {
    let named = (0..input.sorts.len()).filter_map(|part| {
        let field = input.field(part)?;
        match &field.source {
            FieldSource::Named => Some((&field.name[..], Some(part))),
            FieldSource::Renamed(name) => Some((&name[..], Some(part))),
            FieldSource::Capture | FieldSource::Rust => None,
        }
    });
    let named = Vec::from_iter(named);
    let fold = |name: &str| {
        name.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let part_of = |name: &str| named.iter().find(|column| fold(column.0) == fold(name))?.1;
    let mut columns = named.clone();
    match &schema.format {
        Format::Csv(Some(names)) => {
            columns = names
                .iter()
                .map(|name| (&name[..], part_of(name)))
                .collect()
        }
        Format::Csv(None) if named.len() < 2 => columns.insert(0, ("row_", None)),
        Format::Json if named.is_empty() => columns.push(("row_", None)),
        _ => {}
    }
    let is_placed = |own: &(&str, Option<Part>)| {
        part_of(own.0) == own.1 && columns.iter().any(|c| c.1 == own.1)
    };
    named.iter().all(is_placed).then_some(columns)
}

fn cell(text: &str) -> String {
    match text.contains([',', '"', ';', '|', '#']) || text.trim() != text {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text.to_owned(),
    }
}

/// The members have paths that agree up to `depth`.
fn json_object(members: &[(Vec<&str>, &str)], depth: usize) -> Option<String> {
    let string = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let mut written = Vec::new();
    for (index, (path, text)) in members.iter().enumerate() {
        let name = path.get(depth)?;
        let is_inside = |member: &&(Vec<&str>, &str)| member.0.get(depth) == Some(name);
        if members[..index].iter().any(|member| is_inside(&member)) {
            continue;
        }
        let value = match &Vec::from_iter(members.iter().filter(is_inside).cloned())[..] {
            [_] if path.len() == depth + 1 => string(text),
            inside => json_object(inside, depth + 1)?,
        };
        written.push(format!("{}:{value}", string(name)));
    }
    Some(format!("{{{}}}", written.join(",")))
}
