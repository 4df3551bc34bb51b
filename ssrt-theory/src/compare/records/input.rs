//! What two transducers on one alphabet read: its letters, and the parts of its values.

use ssrt_dsl::model::{
    Comparand, Comparison, Condition, Field, FieldId, FieldKind, FieldName, Id, IdVec, LetterId,
    Relation, Scalar, Schema, Search, Sides, Test, Transducer,
};

use super::patterns::Pattern;
use crate::error::{Error, Result};
use crate::exact::product::place;
use crate::{Ssrt, Transduction};

/// A whole value, or one of the fields that either transducer names.
pub type Part = usize;

pub const WHOLE: Part = 0;

/// What a part holds. For a Rust value, only the literals beside it can tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Unknown,
    Text,
    Bool,
    Integer,
    Number,
    Time,
}

pub struct Input<'m> {
    pub models: [&'m Transducer; 2],
    pub schema: Option<&'m Schema>,
    /// The first transducer's, and then those that only the second has.
    pub letters: Vec<&'m str>,
    pub output_letters: Vec<&'m str>,
    /// The field of each part after the whole.
    fields: Vec<&'m Field>,
    parts: [IdVec<FieldId, Part>; 2],
    pub sorts: Vec<Sort>,
    /// Whether each part can be absent or, in a Rust value, a NaN that matters.
    pub may_lack: Vec<bool>,
    pub key: Vec<Part>,
    pub clock: Option<Part>,
    /// One for each search of the alphabet.
    pub patterns: Vec<Pattern<'m>>,
}

const OTHER_ALPHABET: Error = Error::Unknown(
    "an alphabet of records must be declared alike in both: its format, fields and letters",
);

const INTEGERS: [&str; 12] = [
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
];

impl<'m> Input<'m> {
    pub fn new(machines: [&'m Ssrt; 2]) -> Result<Self> {
        let models = machines.map(Ssrt::model);
        let mut fields: Vec<&Field> = Vec::new();
        let parts = models.map(|model| {
            let part = |field: &'m Field| {
                let known = fields.iter().position(|other| other.name == field.name);
                1 + known.unwrap_or_else(|| place(&mut fields, field))
            };
            model.extensions.fields.iter().map(part).collect()
        });
        let letters = |side: fn(&Ssrt) -> &crate::Alphabet| {
            let mut names = Vec::new();
            for alphabet in machines.map(side) {
                for name in alphabet
                    .letters()
                    .filter_map(|letter| alphabet.name(letter))
                {
                    place(&mut names, name);
                }
            }
            names
        };
        let mut input = Self {
            models,
            schema: schema_of(models[0]),
            letters: letters(Ssrt::input),
            output_letters: letters(Ssrt::output),
            sorts: Vec::new(),
            may_lack: Vec::new(),
            fields,
            parts,
            key: Vec::new(),
            clock: None,
            patterns: Vec::new(),
        };
        input.check_alphabet(machines)?;
        let searches = input.extracts().iter().chain(input.condition_searches());
        input.patterns = searches.map(Pattern::new).collect();
        let [first, second] = [0, 1].map(|side| input.key_and_clock(side));
        if first != second {
            return Err(Error::Unknown(
                "they do not have the same `key` and `clock`",
            ));
        }
        (input.key, input.clock) = first;
        input.find_sorts(machines[0]);
        Ok(input)
    }

    pub fn part(&self, side: usize, field: Option<FieldId>) -> Part {
        field.map_or(WHOLE, |field| self.parts[side][field])
    }

    pub fn field(&self, part: Part) -> Option<&'m Field> {
        self.fields.get(part.checked_sub(1)?).copied()
    }

    /// A transducer's own number for a letter, if it has it.
    pub fn own_letter(&self, side: usize, letter: usize) -> Option<LetterId> {
        match &self.models[side].sides {
            Sides::Alphabets { input, .. } | Sides::Records { input, .. } => {
                input.letter(self.letters[letter])
            }
            Sides::Bytes => None,
        }
    }

    /// The place among [`Self::output_letters`] of one that a transducer writes.
    pub fn output_letter(&self, side: usize, letter: LetterId) -> usize {
        let Sides::Alphabets { output, .. } = &self.models[side].sides else {
            unreachable!("bytes have no letters")
        };
        let mut names = self.output_letters.iter();
        let place = names.position(|&name| name == output.letters[letter]);
        place.expect("the letters of both are listed")
    }

    /// The searches in a letter's condition.
    pub fn searches_of(&self, letter: usize) -> Vec<&'m Search> {
        let condition = self
            .schema
            .map(|schema| &schema.conditions[LetterId::new(letter)]);
        let Some(Condition::Guard(guard)) = condition else {
            return Vec::new();
        };
        let searches = guard.tests().filter_map(|test| match test {
            Test::Search(search) => Some(search),
            _ => None,
        });
        searches.collect()
    }

    /// The searches in all conditions.
    pub fn condition_searches(&self) -> impl Iterator<Item = &'m Search> {
        (0..self.letters.len()).flat_map(|letter| self.searches_of(letter))
    }

    pub fn pattern(&self, search: &Search) -> &Pattern<'m> {
        let found = self
            .patterns
            .iter()
            .find(|pattern| pattern.search == search);
        found.expect("the search is one of the alphabet's")
    }

    pub fn extracts(&self) -> &'m [Search] {
        self.schema.map_or(&[], |schema| &schema.extracts)
    }

    fn key_and_clock(&self, side: usize) -> (Vec<Part>, Option<Part>) {
        let extensions = &self.models[side].extensions;
        let part = |name: &FieldName| self.parts[side][name.field];
        let mut key = Vec::from_iter(extensions.key.iter().map(part));
        key.sort_unstable();
        (key, extensions.clock.as_ref().map(part))
    }

    /// Records of text must be cut into the same letters and fields for both.
    fn check_alphabet(&self, machines: [&Ssrt; 2]) -> Result<()> {
        if self.schema.is_some() && machines[0].input() != machines[1].input() {
            return Err(OTHER_ALPHABET);
        }
        let conditions = self
            .schema
            .iter()
            .flat_map(|schema| schema.conditions.iter());
        let tests = conditions.flat_map(|condition| match condition {
            Condition::Guard(guard) => guard.tests().collect(),
            Condition::Header | Condition::Malformed => Vec::new(),
        });
        let searches = self.extracts().iter().chain(self.condition_searches());
        let mut named = (tests
            .flat_map(Test::accesses)
            .filter_map(|access| access.field))
        .chain(searches.flat_map(|search| search.captured().chain(search.subject)));
        let is_read_alike = |model: &Transducer| {
            self.fields.iter().all(|field| {
                let mut own = model.extensions.fields.iter();
                match own.find(|own| own.name == field.name) {
                    Some(own) if own.kind.is_parsed() || field.kind.is_parsed() => own == *field,
                    Some(own) => own.source == field.source,
                    None => !field.kind.is_parsed(),
                }
            })
        };
        let is_same = self.schema == schema_of(self.models[1])
            && named.all(|field| self.parts[1].get(field.index()) == Some(&self.parts[0][field]))
            && self.models.into_iter().all(is_read_alike);
        is_same.then_some(()).ok_or(OTHER_ALPHABET)
    }

    fn find_sorts(&mut self, machine: &Ssrt) {
        let parts = WHOLE..=self.fields.len();
        if self.schema.is_some() {
            let sort = |part| match self.field(part).map(|field| &field.kind) {
                Some(FieldKind::Number(_)) => Sort::Number,
                Some(FieldKind::Time(_)) => Sort::Time,
                _ => Sort::Text,
            };
            self.sorts = parts.clone().map(sort).collect();
            self.may_lack = parts.map(|part| part != WHOLE).collect();
            return;
        }
        let mut sorts = vec![Sort::Unknown; parts.count()];
        if value_type(machine).is_some_and(|name| INTEGERS.contains(&name)) {
            sorts[WHOLE] = Sort::Integer;
        }
        let (mut is_ordered, mut links) = (vec![false; sorts.len()], Vec::new());
        for (side, comparison) in self.comparisons() {
            let left = self.part(side, comparison.left.field);
            let mut others = Vec::from_iter(&comparison.minus);
            match &comparison.right {
                Comparand::Access(right) => others.push(right),
                Comparand::Literal(literal) => sorts[left] = sort_of(&literal.value),
            }
            // To a test of equality, a NaN is only one more value, unless it is compared with itself.
            is_ordered[left] |= comparison.relation != Relation::Equal
                || comparison.minus.is_some()
                || others.contains(&&comparison.left);
            links.extend(
                others
                    .iter()
                    .map(|other| [left, self.part(side, other.field)]),
            );
        }
        for [a, b] in links.repeat(sorts.len()) {
            let known = [sorts[a], sorts[b]]
                .into_iter()
                .find(|&sort| sort != Sort::Unknown);
            [sorts[a], sorts[b]] = [known.unwrap_or(Sort::Unknown); 2];
            [is_ordered[a], is_ordered[b]] = [is_ordered[a] || is_ordered[b]; 2];
        }
        let may_be_nan = |part: Part| {
            let may_be_float = matches!(sorts[part], Sort::Unknown | Sort::Number);
            is_ordered[part] && may_be_float && !self.key.contains(&part)
        };
        self.may_lack = (0..sorts.len()).map(may_be_nan).collect();
        self.sorts = sorts;
    }

    fn comparisons(&self) -> Vec<(usize, &'m Comparison)> {
        let mut all = Vec::new();
        for (side, model) in self.models.into_iter().enumerate() {
            for test in model.guards().flat_map(|guard| guard.tests()) {
                if let Test::Compare(comparison) = test {
                    all.push((side, comparison));
                }
            }
        }
        all
    }
}

fn schema_of(model: &Transducer) -> Option<&Schema> {
    match &model.sides {
        Sides::Records { schema, .. } => Some(schema),
        Sides::Alphabets { .. } | Sides::Bytes => None,
    }
}

fn value_type(machine: &Ssrt) -> Option<&str> {
    let Sides::Alphabets { input, .. } = &machine.model.sides else {
        return None;
    };
    let item = (machine.alphabet_items.iter()).find(|item| item.alphabet.name == input.name)?;
    Some(item.value_type.as_ref()?.text.trim())
}

/// Rust compares a literal only with a value of its own type.
fn sort_of(literal: &Scalar) -> Sort {
    match literal {
        Scalar::Text(_) => Sort::Text,
        Scalar::Bool(_) => Sort::Bool,
        Scalar::Number {
            has_point: true, ..
        } => Sort::Number,
        Scalar::Number { .. } => Sort::Integer,
        Scalar::Duration(_) | Scalar::Time(_) => Sort::Time,
    }
}
