//! Which of the members that fit a field gives its value.

use std::cmp::Ordering;
use std::mem::replace;
use std::ops::Range;

use super::paths::{EXACT, Fit, Spelling};

/// How many spellings of a field each list remembers, which bounds the time for each member.
const MOST_SPELLINGS: usize = 32;

/// A member that fits.
#[derive(Clone)]
pub struct Hit {
    pub fit: Fit,
    pub value: Range<usize>,
    pub has_escapes: bool,
}

/// The choice for one field.
#[derive(Clone, Default)]
pub struct Choice {
    /// The best member of the present record so far.
    pub best: Option<Hit>,
    /// Whether a member of another spelling is as good.
    pub is_ambiguous: bool,
    /// Whether the best member took the place of one with the same name.
    pub is_repeated: bool,
    /// The spellings that have given the field its value, and the last of them.
    taken: Vec<Spelling>,
    last: Option<Spelling>,
    /// Those that a record had beside a better one, as `_id` beside `id`. They name other members.
    others: Vec<Spelling>,
}

impl Choice {
    #[inline(always)]
    pub fn start_record(&mut self) {
        (self.best, self.is_ambiguous, self.is_repeated) = (None, false, false);
    }

    /// Whether the present record has the field, and the last one that had it spelled it otherwise.
    #[inline(always)]
    pub fn has_new_spelling(&self) -> bool {
        matches!(&self.best, Some(best) if Some(best.fit.spelling) != self.last)
    }

    /// Takes note of the present record's spelling, and says whether an earlier record may have had
    /// another member in its place.
    pub fn takes_doubtful(&mut self, spelling: Spelling) -> bool {
        self.last = Some(spelling);
        if !self.taken.contains(&spelling) && self.taken.len() < MOST_SPELLINGS {
            self.taken.push(spelling);
        }
        let mut taken = self.taken.iter();
        taken.any(|old| old.is_marked != spelling.is_marked || self.others.contains(old))
    }

    #[inline(always)]
    pub fn offer(&mut self, hit: Hit) {
        if hit.fit.spelling != EXACT && self.others.contains(&hit.fit.spelling) {
            return;
        }
        match self.best {
            None => self.best = Some(hit),
            Some(_) => self.contest(hit),
        }
    }

    #[cold]
    fn contest(&mut self, hit: Hit) {
        let Some(best) = &mut self.best else { return };
        let loser = match hit.fit.rank.cmp(&best.fit.rank) {
            Ordering::Equal if hit.fit == best.fit => {
                (*best, self.is_repeated) = (hit, true);
                return;
            }
            Ordering::Equal => {
                self.is_ambiguous = true;
                return;
            }
            Ordering::Greater => hit,
            Ordering::Less => {
                (self.is_ambiguous, self.is_repeated) = (false, false);
                replace(best, hit)
            }
        };
        let spelling = loser.fit.spelling;
        if ![EXACT, best.fit.spelling].contains(&spelling) && self.others.len() < MOST_SPELLINGS {
            self.others.push(spelling);
            // The spellings that were taken must be looked at again.
            self.last = None;
        }
    }

    /// Takes note of a member at `depth` that may hold the field. It replaces an earlier one of the
    /// same name, with whatever that held.
    #[inline(always)]
    pub fn enter(&mut self, fit: Fit, depth: usize) {
        if self
            .best
            .take_if(|best| best.fit.passes(fit, depth))
            .is_some()
        {
            (self.is_ambiguous, self.is_repeated) = (false, true);
        }
    }
}
