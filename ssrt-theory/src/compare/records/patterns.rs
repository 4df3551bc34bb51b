//! The searches of an alphabet of records: texts in which they succeed, and what they find.

use fastrand::Rng;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_syntax::hir::{Class, Hir, HirKind};
use ssrt_dsl::model::{FieldId, Needle, Search};

/// The text that a group is to have, if it is to take part.
pub type Wanted<'a> = &'a dyn Fn(FieldId) -> Option<String>;

pub struct Pattern<'m> {
    pub search: &'m Search,
    tree: Hir,
    /// `None` if it cannot be built, and then no witness is confirmed.
    engine: Option<PikeVM>,
    /// The index and the field of each named group.
    captures: &'m [(usize, FieldId)],
}

impl<'m> Pattern<'m> {
    pub fn new(search: &'m Search) -> Self {
        let (expression, captures) = match &search.needle {
            Needle::Text(text) => (regex_syntax::escape(text), &[][..]),
            Needle::Regex {
                expression,
                captures,
            } => (expression.clone(), &captures[..]),
        };
        Self {
            search,
            tree: regex_syntax::parse(&expression).unwrap_or_else(|_| Hir::fail()),
            engine: PikeVM::new(&expression).ok(),
            captures,
        }
    }

    /// The fields whose groups take part in every match.
    pub fn surely_captured(&self) -> impl Iterator<Item = FieldId> {
        let sure = self
            .captures
            .iter()
            .filter(|capture| is_sure(&self.tree, capture.0));
        sure.map(|capture| capture.1)
    }

    /// A text that the group of a field could match, with `odd` characters where it may have them.
    pub fn capture_example(&self, field: FieldId, odd: &str, rng: &mut Rng) -> Option<String> {
        let index = self.captures.iter().find(|capture| capture.1 == field)?.0;
        let mut sampler = Sampler {
            captures: &[],
            wanted: &|_| None,
            odd,
            repeats: 3,
            rng,
        };
        Some(sampler.text(group(&self.tree, index)?))
    }

    /// A text in which the search may well succeed, and capture what is `wanted`.
    pub fn subject_example(&self, wanted: Wanted, rng: &mut Rng) -> String {
        let mut sampler = Sampler {
            captures: self.captures,
            wanted,
            odd: "",
            repeats: 1,
            rng,
        };
        sampler.text(&self.tree)
    }

    /// The inner result is `None` if the search fails, and else has the groups that took part.
    pub fn run(&self, subject: &str) -> Option<Option<Vec<(FieldId, String)>>> {
        let engine = self.engine.as_ref()?;
        let mut found = engine.create_captures();
        engine.captures(&mut engine.create_cache(), subject, &mut found);
        let text = |&(group, field): &(usize, FieldId)| {
            Some((
                field,
                subject.get(found.get_group(group)?.range())?.to_owned(),
            ))
        };
        Some(
            found
                .is_match()
                .then(|| self.captures.iter().filter_map(text).collect()),
        )
    }
}

fn is_sure(hir: &Hir, group: usize) -> bool {
    match hir.kind() {
        HirKind::Capture(capture) => {
            capture.index as usize == group || is_sure(&capture.sub, group)
        }
        HirKind::Repetition(repetition) => repetition.min > 0 && is_sure(&repetition.sub, group),
        HirKind::Concat(parts) => parts.iter().any(|part| is_sure(part, group)),
        _ => false,
    }
}

fn group(hir: &Hir, index: usize) -> Option<&Hir> {
    match hir.kind() {
        HirKind::Capture(capture) if capture.index as usize == index => Some(&capture.sub),
        kind => kind.subs().iter().find_map(|sub| group(sub, index)),
    }
}

struct Sampler<'a> {
    captures: &'a [(usize, FieldId)],
    wanted: Wanted<'a>,
    odd: &'a str,
    /// How often it takes a repetition that leaves it the choice.
    repeats: u32,
    rng: &'a mut Rng,
}

impl Sampler<'_> {
    fn text(&mut self, hir: &Hir) -> String {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => String::new(),
            HirKind::Literal(bytes) => String::from_utf8_lossy(&bytes.0).into_owned(),
            HirKind::Class(class) => self.member(class).into_iter().collect(),
            HirKind::Concat(parts) => parts.iter().map(|part| self.text(part)).collect(),
            HirKind::Capture(capture) => {
                let named = self
                    .captures
                    .iter()
                    .find(|named| named.0 == capture.index as usize);
                let wanted = named.and_then(|named| (self.wanted)(named.1));
                wanted.unwrap_or_else(|| self.text(&capture.sub))
            }
            HirKind::Repetition(repetition) => {
                let times = match self.worth(&repetition.sub) {
                    ..0 => 0,
                    0 if self.repeats == 1 => self.rng.u32(..=1),
                    _ => self.repeats,
                };
                let times = times.clamp(repetition.min, repetition.max.unwrap_or(u32::MAX));
                (0..times).map(|_| self.text(&repetition.sub)).collect()
            }
            HirKind::Alternation(branches) => {
                let ranked = branches
                    .iter()
                    .map(|branch| ((self.worth(branch), self.rng.u32(..)), branch));
                let best = ranked.max_by_key(|entry| entry.0);
                best.map_or_else(String::new, |entry| self.text(entry.1))
            }
        }
    }

    /// The groups in it that are wanted, less those that are not.
    fn worth(&self, hir: &Hir) -> i32 {
        let inside = self
            .captures
            .iter()
            .filter(|named| group(hir, named.0).is_some());
        inside
            .map(|named| {
                if (self.wanted)(named.1).is_some() {
                    1
                } else {
                    -1
                }
            })
            .sum()
    }

    fn member(&mut self, class: &Class) -> Option<char> {
        let ranges = match class {
            Class::Unicode(class) => Vec::from_iter(class.iter().map(|r| r.start()..=r.end())),
            Class::Bytes(class) => class
                .iter()
                .map(|r| r.start().into()..=r.end().into())
                .collect(),
        };
        let inside = |c: &char| ranges.iter().any(|range| range.contains(c));
        let tiers = [
            self.odd.chars().collect(),
            Vec::from_iter('a'..='z'),
            ('1'..='9').collect(),
            vec![' '],
            ('!'..='~').collect(),
        ];
        let mut tiers = tiers
            .into_iter()
            .map(|tier| Vec::from_iter(tier.into_iter().filter(inside)));
        match tiers.find(|tier| !tier.is_empty()) {
            Some(tier) => Some(tier[self.rng.u32(..tier.len() as u32) as usize]),
            None => ranges.first().map(|range| *range.start()),
        }
    }
}
