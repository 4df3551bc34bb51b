//! Looking for a string or a regular expression in a record or a field.
//!
//! The regex crate finds groups a byte at a time. The expressions that people write for logs are
//! mostly literals between runs of one class, so a backtracker that takes a whole run at once is
//! several times as fast. It has fuel in proportion to the text, and where that runs out the regex
//! crate decides, so time stays linear.

mod backtrack;
mod class;
mod clue;
mod program;
mod steps;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::OnceLock;

use memchr::memmem::Finder;
use regex_automata::Input;
use regex_automata::meta::Regex;
use regex_automata::util::primitives::NonMaxUsize;
use regex_syntax::hir::Hir;

use backtrack::{Frame, OutOfFuel};
pub use clue::Lookout;
use clue::{Clue, Sighting};
use program::{Program, Start};

pub struct Needle {
    strategy: Strategy,
    /// That of a program with a literal is this literal.
    clue: Option<Clue>,
    /// Whether a clue is all that a match needs.
    clue_decides: bool,
}

enum Strategy {
    Text(Box<Finder<'static>>),
    Expression(Box<Expression>),
}

struct Expression {
    tree: Hir,
    program: Option<Program>,
    /// How many bounds of groups a search must give.
    bounds: usize,
    /// Built when it is first needed, which for most expressions is never.
    regex: OnceLock<Regex>,
}

/// The room that searches work in. It holds the groups of the last match.
#[derive(Default)]
pub struct Matcher {
    bounds: Vec<Option<NonMaxUsize>>,
    stack: Vec<Frame>,
}

impl Needle {
    pub fn text(text: &str) -> Self {
        Self {
            strategy: Strategy::Text(Box::new(Finder::new(text).into_owned())),
            clue: Some(Clue::literal(text.as_bytes())),
            clue_decides: true,
        }
    }

    /// Of the groups, only those of these indices are asked for.
    pub fn expression(expression: &str, groups: &[usize]) -> Self {
        let tree = regex_syntax::parse(expression).expect("the source's expressions are checked");
        // Without groups or a fixed start, the regex crate's automaton is the quicker.
        let is_worthwhile = |program: &Program| !groups.is_empty() || program.has_fixed_start();
        let program = Program::new(&tree, groups).filter(is_worthwhile);
        let choice = groups.is_empty().then(|| Clue::choice(&tree)).flatten();
        let clue_decides = choice.is_some();
        let clue = choice.or_else(|| match program.as_ref().map(|program| &program.start) {
            Some(Start::Anchored) => None,
            Some(Start::Prefix(literal) | Start::Anywhere(Some(literal))) => {
                Some(Clue::literal(literal.needle()))
            }
            Some(Start::Anywhere(None)) | None => Clue::prefixes(&tree),
        });
        let strategy = Strategy::Expression(Box::new(Expression {
            program,
            tree,
            bounds: groups.iter().max().map_or(0, |last| 2 * last + 2),
            regex: OnceLock::new(),
        }));
        Self {
            strategy,
            clue,
            clue_decides,
        }
    }
}

impl Matcher {
    /// `text` is UTF-8. If it `is_one_line`, it is known to have no line feed.
    #[inline(always)]
    pub fn finds(&mut self, needle: &Needle, text: &[u8], is_one_line: bool) -> bool {
        match &needle.strategy {
            Strategy::Text(finder) => finder.find(text).is_some(),
            Strategy::Expression(expression) => {
                let program = expression.program.as_ref();
                program.is_none_or(|program| program.may_match(text))
                    && self.finds_match(expression, text, is_one_line, None)
            }
        }
    }

    /// The same for a `part` of one line of a batch. The `lookout` is the needle's own.
    #[inline(always)]
    pub fn finds_in_batch(
        &mut self,
        needle: &Needle,
        lookout: &mut Lookout,
        batch: &[u8],
        part: Range<usize>,
    ) -> bool {
        let sighting = match &needle.clue {
            Some(clue) => lookout.look(clue, batch, part.clone()),
            None => Sighting::Unclear,
        };
        match (sighting, &needle.strategy) {
            (Sighting::Nothing, _) => false,
            (Sighting::At(at), Strategy::Expression(expression)) if !needle.clue_decides => {
                self.finds_match(expression, &batch[part], true, Some(at))
            }
            (Sighting::At(_), _) => true,
            (Sighting::Unclear, _) => self.finds(needle, &batch[part], true),
        }
    }

    #[inline(never)]
    fn finds_match(
        &mut self,
        expression: &Expression,
        text: &[u8],
        is_one_line: bool,
        clue: Option<usize>,
    ) -> bool {
        if self.bounds.len() < expression.bounds {
            self.bounds.resize(expression.bounds, None);
        }
        let bounds = &mut self.bounds[..expression.bounds];
        let found = match &expression.program {
            Some(program) => {
                backtrack::search(program, text, is_one_line, clue, bounds, &mut self.stack)
            }
            // Its clue is the start of a match.
            None => return expression.search_by_automata(text, clue.unwrap_or(0), bounds),
        };
        found.unwrap_or_else(|OutOfFuel| expression.search_by_automata(text, 0, bounds))
    }

    /// Where a group of the last match is, if it took part.
    #[inline]
    pub fn group(&self, index: usize) -> Option<Range<usize>> {
        Some(self.bounds[2 * index]?.get()..self.bounds[2 * index + 1]?.get())
    }
}

impl Expression {
    #[inline(never)]
    fn search_by_automata(
        &self,
        text: &[u8],
        from: usize,
        bounds: &mut [Option<NonMaxUsize>],
    ) -> bool {
        let regex = self.regex.get_or_init(|| {
            let unlimited = Regex::config().nfa_size_limit(None);
            let built = Regex::builder()
                .configure(unlimited)
                .build_from_hir(&self.tree);
            built.expect("the source's expressions are within its limits")
        });
        let input = Input::new(text).range(from..);
        if bounds.is_empty() {
            return regex.is_match(input);
        }
        bounds.fill(None);
        regex.search_slots(&input, bounds).is_some()
    }
}
