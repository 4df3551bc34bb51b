//! Which of the members that fit a field gives its value.

use std::cmp::Ordering;
use std::mem::replace;
use std::ops::Range;

use super::paths::{EXACT, Fit, Spelling};

/// How many other members are remembered for a field, which bounds the time for each member.
const MOST_OTHERS: usize = 32;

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
    /// The spelling in the last record that had the field.
    pub spelling: Option<Spelling>,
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
        matches!(&self.best, Some(best) if Some(best.fit.spelling) != self.spelling)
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
        if ![EXACT, best.fit.spelling].contains(&spelling) && self.others.len() < MOST_OTHERS {
            self.others.push(spelling);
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
