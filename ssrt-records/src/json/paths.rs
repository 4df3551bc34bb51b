//! Which members a field's name can mean.
//!
//! Each dot of `log.origin.file` may be a step into an object or part of a member's name, so
//! `{"log.origin": {"file": 1}}` has that field too. All the ways are followed at once.

use std::ops::Range;

use crate::names::{fold, strip_folded};

/// What is left of a field's name, from its start or from one of its dots.
struct Suffix {
    field: usize,
    /// Whether its dots may be steps.
    may_nest: bool,
    /// In [`Paths::text`].
    exact: Range<usize>,
    folded: Range<usize>,
}

/// A suffix to look for in the current object.
#[derive(Clone, Copy)]
pub struct Goal {
    suffix: usize,
    /// The first byte of the folded suffix.
    initial: u8,
    pub fit: Fit,
}

/// Orders the members that a name fits, with the best lowest. It has a byte for each of the outer
/// objects: the whole name as written is best, then the shortest step, then the whole name loosely.
pub type Rank = u64;

/// The names on the way to a member that fit only loosely.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Spelling {
    hash: u64,
    /// Whether one adds or lacks a `_` at an end, which often marks another member, as in `_id`.
    pub is_marked: bool,
}

/// The spelling of a member whose names are all as the field has them.
pub const EXACT: Spelling = Spelling {
    hash: 0,
    is_marked: false,
};

impl Spelling {
    /// Adds a member that fits the start of `wanted` loosely, or all of it if it `is_last`.
    fn then(self, member: &str, wanted: &str, is_last: bool) -> Self {
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        let marks = |name: &str| (name.starts_with('_'), is_last && name.ends_with('_'));
        Self {
            hash: member.bytes().fold(!self.hash, mix),
            is_marked: self.is_marked || marks(member) != marks(wanted),
        }
    }
}

/// How a member fits a field. Two members that fit alike have the same names.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Fit {
    pub rank: Rank,
    pub spelling: Spelling,
}

pub enum Match {
    /// The member is this field.
    Whole(usize, Fit),
    /// This field may be inside the member.
    Within(usize, Goal),
}

pub struct Paths {
    /// Each name, as written and folded.
    text: String,
    /// Those of one name stand together, from the longest.
    suffixes: Vec<Suffix>,
}

impl Paths {
    /// Also gives the goals in the outermost object.
    pub fn new(names: &[String], literal: &[usize]) -> (Self, Vec<Goal>) {
        let (mut text, mut suffixes, mut firsts) = (String::new(), Vec::new(), Vec::new());
        let mut store = |name: &str| -> Vec<_> {
            let offset = text.len();
            text.push_str(name);
            let starts = name.match_indices('.').map(|(dot, _)| dot + 1);
            let starts = [0].into_iter().chain(starts);
            starts.map(|start| offset + start..text.len()).collect()
        };
        for (field, name) in names.iter().enumerate() {
            firsts.push(suffixes.len());
            let pairs = store(name).into_iter().zip(store(&fold(name)));
            suffixes.extend(pairs.map(|(exact, folded)| Suffix {
                field,
                may_nest: !literal.contains(&field),
                exact,
                folded,
            }));
        }
        let paths = Self { text, suffixes };
        let goals = firsts
            .into_iter()
            .map(|first| paths.goal(first, Fit::default()))
            .collect();
        (paths, goals)
    }

    fn goal(&self, suffix: usize, fit: Fit) -> Goal {
        let folded = &self.text.as_bytes()[self.suffixes[suffix].folded.clone()];
        let initial = folded.first().copied().unwrap_or(0);
        Goal {
            suffix,
            initial,
            fit,
        }
    }

    /// How a member of an object at `depth` fits a goal.
    #[inline(always)]
    pub fn fit(&self, goal: Goal, member: &str, depth: usize) -> Option<Match> {
        match member.as_bytes() {
            [first, ..] if first.is_ascii_alphabetic() && first | 0x20 != goal.initial => {
                // A name that is written with `r#` is folded without it.
                member
                    .starts_with("r#")
                    .then(|| self.compare(goal, member, depth))?
            }
            _ => self.compare(goal, member, depth),
        }
    }

    fn compare(&self, goal: Goal, member: &str, depth: usize) -> Option<Match> {
        let suffix = &self.suffixes[goal.suffix];
        let at_dot = |rest: &&str| rest.is_empty() || suffix.may_nest && rest.starts_with('.');
        let wanted = &self.text[suffix.exact.clone()];
        let exact = wanted.strip_prefix(member);
        let (rest, loose) = match exact.filter(at_dot) {
            Some(rest) => (rest, false),
            None => {
                let folded = &self.text[suffix.folded.clone()];
                let rest = strip_folded(folded, member).filter(at_dot);
                (rest.filter(|rest| rest.len() < folded.len())?, true)
            }
        };
        let fit = |here: u8| Fit {
            rank: goal.fit.rank | (Rank::from(here) << 56).unbounded_shr(8 * depth as u32),
            spelling: match loose {
                true => goal.fit.spelling.then(member, wanted, rest.is_empty()),
                false => goal.fit.spelling,
            },
        };
        if rest.is_empty() {
            let here = if loose { u8::MAX } else { 0 };
            return Some(Match::Whole(suffix.field, fit(here)));
        }
        let steps = 1 + member.matches('.').count();
        let here = 2 * steps.min(100) as u8 + u8::from(loose);
        let inner = self.goal(goal.suffix + steps, fit(here));
        Some(Match::Within(suffix.field, inner))
    }
}

impl Fit {
    /// Whether this is a way through the member at `depth` that fits as `outer` does.
    pub fn passes(self, outer: Self, depth: usize) -> bool {
        let inner_levels = Rank::MAX.unbounded_shr(8 * (depth as u32 + 1));
        self.rank & !inner_levels == outer.rank && self.spelling == outer.spelling
    }
}
