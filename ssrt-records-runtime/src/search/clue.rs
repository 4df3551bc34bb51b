//! Searching many lines at once for what every match must hold.
//!
//! A vector search takes longer to start than to pass a line. So it runs on to the next clue,
//! and the lines before that need only a comparison.

use std::ops::Range;

use memchr::memmem::Finder;
use regex_automata::MatchKind;
use regex_automata::util::prefilter::Prefilter;
use regex_syntax::hir::Hir;
use regex_syntax::hir::literal::Extractor;

/// Every match holds one.
pub enum Clue {
    Literal(Box<Finder<'static>>),
    /// One of a few literals.
    Prefixes(Prefilter),
}

impl Clue {
    pub fn literal(bytes: &[u8]) -> Self {
        Self::Literal(Box::new(Finder::new(bytes).into_owned()))
    }

    /// For an expression that is just a choice of a few literals. Each such clue is a match.
    pub fn choice(tree: &Hir) -> Option<Self> {
        let all = Extractor::new().extract(tree);
        let is_choice = all.is_exact() && tree.properties().look_set().is_empty();
        let literals = all.literals().filter(|_| is_choice)?;
        Self::if_fast(Prefilter::new(MatchKind::LeftmostFirst, literals)?)
    }

    pub fn prefixes(tree: &Hir) -> Option<Self> {
        Self::if_fast(Prefilter::from_hir_prefix(MatchKind::LeftmostFirst, tree)?)
    }

    fn if_fast(prefixes: Prefilter) -> Option<Self> {
        prefixes.is_fast().then_some(Self::Prefixes(prefixes))
    }

    #[inline(never)]
    fn find(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        match self {
            Self::Literal(finder) => {
                let start = from + finder.find(&text[from..])?;
                Some(start..start + finder.needle().len())
            }
            Self::Prefixes(all) => Some(all.find(text, (from..text.len()).into())?.range()),
        }
    }
}

/// What one search knows of the lines of one batch.
#[derive(Clone, Default)]
pub struct Lookout {
    /// The first clue from where it last looked, if it has.
    next: Option<Range<usize>>,
}

pub enum Sighting {
    Nothing,
    /// The first clue starts at this index of the part, and lies within it.
    At(usize),
    /// The first clue reaches past the part.
    Unclear,
}

impl Lookout {
    /// Looks for a clue in a `part` of the text. No part may start before an earlier one.
    #[inline(always)]
    pub fn look(&mut self, clue: &Clue, text: &[u8], part: Range<usize>) -> Sighting {
        const NOWHERE: Range<usize> = usize::MAX..usize::MAX;
        let next = match &self.next {
            Some(next) if next.start >= part.start => next,
            _ => &*self
                .next
                .insert(clue.find(text, part.start).unwrap_or(NOWHERE)),
        };
        if next.start > part.end {
            Sighting::Nothing
        } else if next.end <= part.end {
            Sighting::At(next.start - part.start)
        } else {
            Sighting::Unclear
        }
    }
}
