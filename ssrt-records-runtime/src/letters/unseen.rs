//! Finds the fields that a source names and no record has, which are likely misspelt, or are
//! captured by an expression that does not fit the file.

use ssrt_records::{Event, Field, Format, Options, Place, Reader, Record, member_names};

use super::chooser::Chooser;
use super::schema::{Check, Condition, Schema, Search};
use crate::notice::Notice;
use crate::report::Reason;
use crate::value::Kind;

/// After so many records without it, a stream is warned of its clock, its key, or another field.
/// The more records should have a field, the sooner its lack is a sign of a fault.
const PATIENCE: [u64; 3] = [10, 100, 1000];

pub struct Unseen {
    fields: Vec<Watched>,
    /// The first record of JSON.
    first: Option<String>,
    /// Whether any record has been well-formed.
    pub has_good_record: bool,
    /// Until then, the malformed ones.
    malformed: Malformed,
    /// Whether the input is sure to end, so that a warning can wait for that.
    pub will_end: bool,
}

struct Watched {
    field: usize,
    source: Watch,
    /// The captures of its search. If a record has one, the search fits and this group is optional.
    siblings: Vec<usize>,
    /// How many records could have had it.
    misses: u64,
    patience: u64,
    /// The records that had it, but could not be read because of it.
    malformed: Malformed,
}

#[derive(Default)]
struct Malformed {
    /// Why the first was, unless that has been told.
    first: Option<Reason>,
    count: u64,
}

impl Malformed {
    /// Returns whether a stream is now due to be warned.
    fn add(&mut self, why: impl FnOnce() -> Reason) -> bool {
        self.count += 1;
        if self.count == 1 {
            self.first = Some(why());
        }
        self.count == PATIENCE[1]
    }

    fn tell(&mut self, is_whole_input: bool, has_ended: bool) -> Option<Notice> {
        Some(Notice::AllMalformed {
            first: self.first.take()?,
            is_whole_input,
            so_far: (!has_ended).then_some(self.count),
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Watch {
    /// With its index among the reader's fields.
    Member(usize),
    /// A header has shown that it exists, so it is watched only for [`Unseen::has_seen`].
    TypedColumn,
    Capture,
    /// With the index of its late extract, which runs only for some letters.
    LateCapture(usize),
}

impl Unseen {
    pub fn new(schema: &Schema, key: &[usize], clock: Option<usize>) -> Self {
        let mut sources = vec![None; schema.fields.len()];
        let named = (0..sources.len()).filter(|&id| schema.fields[id].name_in_file().is_some());
        for (index, field) in named.enumerate() {
            sources[field] = match schema.format {
                Format::Json => Some(Watch::Member(index)),
                _ => (schema.fields[field].kind != Kind::Text).then_some(Watch::TypedColumn),
            };
        }
        let mut siblings = vec![Vec::new(); sources.len()];
        let mut watch = |search: &Search, source| {
            let fields = Vec::from_iter(search.captures.iter().map(|capture| capture.1));
            for &field in &fields {
                sources[field] = Some(source);
                if clock != Some(field) && !key.contains(&field) {
                    siblings[field].clone_from(&fields);
                }
            }
        };
        for (index, search) in schema.late_extracts.iter().enumerate() {
            watch(search, Watch::LateCapture(index));
        }
        for search in &schema.extracts {
            watch(search, Watch::Capture);
        }
        for letter in &schema.letters {
            if let Condition::Guard(guard) = &letter.condition {
                for check in guard.checks() {
                    if let Check::Search(search) = check {
                        watch(search, Watch::Capture);
                    }
                }
            }
        }
        let watched = |(field, source): (usize, Option<Watch>)| {
            let patience = match (clock == Some(field), key.contains(&field)) {
                (true, _) => PATIENCE[0],
                (_, true) => PATIENCE[1],
                _ => PATIENCE[2],
            };
            Some(Watched {
                field,
                source: source?,
                siblings: siblings[field].clone(),
                misses: 0,
                patience,
                malformed: Malformed::default(),
            })
        };
        Self {
            fields: sources
                .into_iter()
                .enumerate()
                .filter_map(watched)
                .collect(),
            first: None,
            has_good_record: false,
            malformed: Malformed::default(),
            will_end: false,
        }
    }

    #[inline(always)]
    pub fn is_watching(&self) -> bool {
        !(self.has_good_record && self.fields.is_empty())
    }

    /// Whether there has been a well-formed record, with this typed field if it is still watched.
    pub fn has_seen(&self, field: Option<usize>) -> bool {
        self.has_good_record && self.fields.iter().all(|it| Some(it.field) != field)
    }

    /// Notes a well-formed record, for which the `late` extracts have run.
    #[inline(never)]
    pub fn see(
        &mut self,
        schema: &Schema,
        (record, chooser): (&Record<'_>, &Chooser),
        late: &[usize],
    ) -> Vec<Notice> {
        if !self.has_good_record && schema.format == Format::Json {
            self.first = Some(record.line.text.to_owned());
        }
        (self.has_good_record, self.malformed.first) = (true, None);
        let mut is_due = false;
        self.fields.retain_mut(|watched| {
            let is_absent = match watched.source {
                Watch::Member(index) => record.field(index) == Field::Absent,
                Watch::LateCapture(extract) if !late.contains(&extract) => return true,
                _ => {
                    let mut fields = watched.siblings.iter().chain([&watched.field]);
                    fields.all(|&field| chooser.place(field) == Place::Nowhere)
                }
            };
            watched.misses += 1;
            is_due |= is_absent && watched.misses == watched.patience;
            is_absent
        });
        match is_due && !self.will_end {
            true => self.tell(schema, false),
            false => Vec::new(),
        }
    }

    /// Notes a record that the letter `if malformed` takes, with the field that is at fault.
    pub fn see_malformed(
        &mut self,
        field: Option<usize>,
        mut why: impl FnMut() -> Reason,
    ) -> Option<Notice> {
        let is_due = !self.has_good_record && self.malformed.add(&mut why);
        let watched = self.fields.iter_mut().find(|it| Some(it.field) == field);
        if let Some(Watched { malformed, .. }) = watched
            && malformed.add(why)
            && self.has_good_record
            && !self.will_end
        {
            return malformed.tell(false, false);
        }
        (is_due && !self.will_end).then(|| self.malformed.tell(true, false))?
    }

    pub fn finish(&mut self, schema: &Schema) -> Vec<Notice> {
        let mut notices = self.tell(schema, true);
        notices.extend(self.malformed.tell(true, true));
        notices
    }

    /// Warns of the fields that are due, and watches them no more.
    #[cold]
    fn tell(&mut self, schema: &Schema, has_ended: bool) -> Vec<Notice> {
        let is_due = |it: &mut Watched| it.misses >= if has_ended { 1 } else { it.patience };
        let (mut notices, mut captures, mut fewest) = (Vec::new(), Vec::new(), u64::MAX);
        let first = self.first.as_deref().unwrap_or_default();
        for mut watched in self.fields.extract_if(.., is_due) {
            let field = &schema.fields[watched.field];
            notices.extend(watched.malformed.tell(false, has_ended));
            if watched.source == Watch::TypedColumn || watched.malformed.count > 0 {
                continue;
            }
            let Some(name) = field.name_in_file() else {
                captures.push(field.name.clone());
                fewest = fewest.min(watched.misses);
                continue;
            };
            notices.push(Notice::NoSuchMember {
                name: name.to_owned(),
                so_far: (!has_ended).then_some(watched.misses),
                known: member_names(first),
                array: array_on_path(first, name),
            });
        }
        notices.extend((!captures.is_empty()).then_some(Notice::NoSuchCapture {
            names: captures,
            so_far: (!has_ended).then_some(fewest),
        }));
        notices
    }
}

/// The start of a field's name, if that is an array in this object.
fn array_on_path(object: &str, name: &str) -> Option<String> {
    let mut starts = name.match_indices('.').map(|(at, _)| &name[..at]);
    let is_array = |start: &&str| {
        let mut is_array = false;
        let mut reader = Reader::new(Options::new(Format::Json, [*start]));
        let outcome = reader.feed(format!("{object}\n").as_bytes(), |event| {
            if let Event::Record(record) = event {
                is_array = matches!(record.field(0), Field::Array(_));
            }
            Ok::<_, ssrt_records::Error>(())
        });
        outcome.is_ok() && is_array
    };
    starts.find(is_array).map(str::to_owned)
}
