//! Reads the fields of one record after another, and tries the letters' conditions.

use ssrt_records::{Format, Place, Record};
use ssrt_step::{FieldId, Formula, Id, Test};

use super::schema::{Check, Condition, Schema, Search};
use crate::guard::{Curr, Scope, Value};
use crate::search::{Lookout, Matcher};
use crate::value::{Guess, Kind, Lean, Number, Parser, Placement, TimeReader};

const ABSENT: Value = Value {
    place: Place::Nowhere,
    number: None,
};

/// This typed field has a text that is not of its type.
pub struct Unreadable(pub usize);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Captures {
    Stay,
    MayBeUndone,
}

/// The batch that holds a record, and where in it the record starts.
pub type InBatch<'a> = Option<(&'a [u8], usize)>;

pub struct Chooser {
    /// By field, as is `parsers`. An unreadable one has a place and no number.
    values: Vec<Value>,
    parsers: Vec<Option<Parser>>,
    /// The fields that the reader gives, in its order.
    named: Vec<usize>,
    captured: Vec<usize>,
    /// The times on which later ones depend.
    remembered: Vec<usize>,
    /// Each time that lies near another, with that one. It comes after any on which it depends.
    near: Vec<(usize, usize, Lean)>,
    /// The last record's doubtful choice of a day or a year, with its field.
    pub guess: Option<(usize, Guess)>,
    /// Whether any field of this record has been unreadable.
    has_flaw: bool,
    /// The fields that the present condition has captured, with their places before.
    replaced: Vec<(usize, Place)>,
    matcher: Matcher,
    /// One for each letter, then for each extract, then for each late one.
    lookouts: Vec<Lookout>,
    /// Only a row of a table can span several.
    records_are_lines: bool,
}

impl Chooser {
    pub fn new(schema: &Schema) -> Self {
        let fields = &schema.fields;
        let parsers: Vec<_> = fields.iter().map(|field| Parser::of(&field.kind)).collect();
        let (mut remembered, mut near) = (Vec::new(), Vec::new());
        for (index, field) in fields.iter().enumerate() {
            match field.kind {
                Kind::Time(_, Placement::Rising | Placement::Following) => remembered.push(index),
                Kind::Time(_, Placement::Near(anchor, lean)) => {
                    remembered.push(anchor);
                    near.push((index, anchor, lean));
                }
                _ => {}
            }
        }
        remembered.sort_unstable();
        remembered.dedup();
        near.sort_by_key(|entry| {
            matches!(fields[entry.1].kind, Kind::Time(_, Placement::Near(..)))
        });
        let (named, captured) =
            (0..fields.len()).partition(|&field| fields[field].name_in_file().is_some());
        let searches = schema.letters.len() + schema.extracts.len() + schema.late_extracts.len();
        Self {
            lookouts: vec![Lookout::default(); searches],
            values: vec![ABSENT; fields.len()],
            named,
            captured,
            remembered,
            near,
            guess: None,
            parsers,
            has_flaw: false,
            replaced: Vec::new(),
            matcher: Matcher::default(),
            records_are_lines: matches!(schema.format, Format::Lines | Format::Json),
        }
    }

    pub fn start_batch(&mut self) {
        self.lookouts.fill(Lookout::default());
    }

    /// The record's letter, if it gets one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn choose(
        &mut self,
        schema: &Schema,
        record: &Record<'_>,
        batch: InBatch<'_>,
    ) -> Result<Option<usize>, Unreadable> {
        self.has_flaw = false;
        for &field in &self.captured {
            self.values[field] = ABSENT;
        }
        for index in 0..self.named.len() {
            self.set(self.named[index], record.place(index), record);
        }
        self.place_times();
        for (index, extract) in schema.extracts.iter().enumerate() {
            self.search(
                extract,
                record,
                (batch, schema.letters.len() + index),
                Captures::Stay,
            );
        }
        self.check_readable(|_| true)?;
        for (index, letter) in schema.letters.iter().enumerate() {
            if let Condition::Guard(condition) = &letter.condition
                && self.holds(condition, record, (batch, index))?
            {
                self.accept();
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Finds the rest of the fields that the steps on a letter may read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn complete(
        &mut self,
        schema: &Schema,
        letter: usize,
        record: &Record<'_>,
        batch: InBatch<'_>,
    ) {
        for &extract in &schema.letters[letter].late_extracts {
            let lookout = schema.letters.len() + schema.extracts.len() + extract;
            self.search(
                &schema.late_extracts[extract],
                record,
                (batch, lookout),
                Captures::Stay,
            );
        }
    }

    /// For a header or a malformed record.
    pub fn clear(&mut self) {
        self.values.fill(ABSENT);
    }

    #[inline(always)]
    pub fn curr<'a>(&'a self, record: &'a Record<'a>) -> Curr<'a> {
        let values = &self.values;
        Curr { record, values }
    }

    #[inline(always)]
    pub fn number(&self, field: usize) -> Option<Number> {
        self.values[field].number
    }

    pub fn place(&self, field: usize) -> Place {
        self.values[field].place
    }

    pub fn parser(&mut self, field: usize) -> Option<&mut Parser> {
        self.parsers[field].as_mut()
    }

    #[inline(always)]
    fn holds(
        &mut self,
        condition: &Formula<Check>,
        record: &Record<'_>,
        ahead: (InBatch<'_>, usize),
    ) -> Result<bool, Unreadable> {
        let holds = match condition {
            Formula::All(parts) if parts.is_empty() => true,
            Formula::Check(Check::Search(only)) => self.search(only, record, ahead, Captures::Stay),
            Formula::Check(Check::Test(only)) => self.decide(only, record),
            _ => self.holds_by_parts(condition, record)?,
        };
        self.check_readable(|_| holds).map(|()| holds)
    }

    fn holds_by_parts(
        &mut self,
        condition: &Formula<Check>,
        record: &Record<'_>,
    ) -> Result<bool, Unreadable> {
        self.replaced.clear();
        let mut outcome = Ok(());
        let holds = condition.holds(&mut |check| {
            if self.has_flaw && outcome.is_ok() {
                outcome = self.check_readable(|field| match check {
                    Check::Test(test) => test.reads(FieldId::new(field)),
                    Check::Search(search) => search.subject == Some(field),
                });
            }
            match check {
                Check::Search(search) => {
                    self.search(search, record, (None, 0), Captures::MayBeUndone)
                }
                Check::Test(test) => self.decide(test, record),
            }
        });
        outcome?;
        while !holds && let Some((field, place)) = self.replaced.pop() {
            self.set(field, place, record);
            self.place_times();
        }
        Ok(holds)
    }

    #[inline(always)]
    fn decide(&self, test: &Test, record: &Record<'_>) -> bool {
        let curr = self.curr(record);
        let (curr, texts, numbers) = (Some(&curr), &[][..], &[][..]);
        Scope {
            curr,
            texts,
            numbers,
        }
        .decide(test)
    }

    #[inline(always)]
    fn search(
        &mut self,
        search: &Search,
        record: &Record<'_>,
        (batch, lookout): (InBatch<'_>, usize),
        captures: Captures,
    ) -> bool {
        let whole = Place::Line(0, record.line.text.len());
        let subject = search
            .subject
            .map_or(whole, |field| self.values[field].place);
        let (matcher, needle) = (&mut self.matcher, &search.needle);
        let is_found = if let (Some((batch, at)), Place::Line(start, end)) = (batch, subject) {
            matcher.finds_in_batch(
                needle,
                &mut self.lookouts[lookout],
                batch,
                at + start..at + end,
            )
        } else {
            let is_one_line = self.records_are_lines && matches!(subject, Place::Line(..));
            let text = record.bytes_at(subject);
            text.is_some_and(|text| matcher.finds(needle, text, is_one_line))
        };
        if !is_found {
            return false;
        }
        for &(group, field) in &search.captures {
            if let Some(range) = self.matcher.group(group) {
                if captures == Captures::MayBeUndone {
                    self.replaced.push((field, self.values[field].place));
                }
                self.set(field, subject.part(range), record);
            }
        }
        self.place_times();
        true
    }

    #[inline(always)]
    fn set(&mut self, field: usize, place: Place, record: &Record<'_>) {
        let value = &mut self.values[field];
        value.place = place;
        let Some(parser) = &mut self.parsers[field] else {
            return;
        };
        match record.bytes_at(place) {
            None | Some(b"" | b"-") => *value = ABSENT,
            Some(text) => {
                parser.read_into(text, &mut value.number);
                self.has_flaw |= value.number.is_none();
            }
        }
    }

    #[inline(always)]
    fn check_readable(&self, matters: impl Fn(usize) -> bool) -> Result<(), Unreadable> {
        if !self.has_flaw {
            return Ok(());
        }
        let is_unreadable = |&field: &usize| {
            let Value { place, number } = self.values[field];
            self.parsers[field].is_some() && place != Place::Nowhere && number.is_none()
        };
        let mut fields = (0..self.values.len()).filter(is_unreadable);
        fields
            .find(|&field| matters(field))
            .map(Unreadable)
            .map_or(Ok(()), Err)
    }

    #[inline(always)]
    fn accept(&mut self) {
        for &field in &self.remembered {
            if self.values[field].number.is_some()
                && let Some(reader) = self.parsers[field].as_mut().and_then(Parser::times)
                && let Some(guess) = reader.accept()
                && !self.guess.is_some_and(|other| other.1.is_return)
            {
                self.guess = Some((field, guess));
            }
        }
    }

    /// Called whenever fields have changed, as a time may be captured after one that lies near it.
    #[inline(always)]
    fn place_times(&mut self) {
        if !self.near.is_empty() {
            self.place_near();
        }
    }

    #[inline(never)]
    fn place_near(&mut self) {
        for index in 0..self.near.len() {
            let (field, other, lean) = self.near[index];
            if self.values[field].number.is_some() {
                let is_present = self.values[other].number.is_some();
                let anchor = self.times(other).and_then(|it| it.anchor(is_present));
                self.values[field].number = self.times(field).map(|it| it.place_near(anchor, lean));
            }
        }
    }

    fn times(&mut self, field: usize) -> Option<&mut TimeReader> {
        self.parsers[field].as_mut()?.times()
    }
}
