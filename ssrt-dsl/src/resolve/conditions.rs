//! Resolves what stands before an arm's `=>`.

use std::ops::RangeInclusive;

use super::Sides;
use super::names::{quoted, spelled};
use super::scope::Scope;
use crate::model::{Guard, LetterId, LetterSet, byte_literal};
use crate::syntax::tree;

impl<'s> Scope<'_, 's> {
    /// The letters that are known, and whether those are all.
    pub fn pattern(&mut self, pattern: &tree::Pattern<'s>) -> (LetterSet, bool) {
        let tree::Pattern::Letters(letters) = pattern else {
            return (LetterSet::all(self.transducer.sides.letter_count()), true);
        };
        let known = letters.iter().flatten();
        let ranges: Vec<_> = known.filter_map(|letter| self.range(letter)).collect();
        let complete = ranges.len() == letters.len();
        (LetterSet::from_ranges(ranges), complete)
    }

    fn range(&mut self, letter: &tree::Letter<'s>) -> Option<RangeInclusive<LetterId>> {
        match (letter, self.sides) {
            (tree::Letter::Named(name), Sides::Alphabets { input, .. }) => {
                let letter = self.letter("input letter", name, input)?;
                return Some(letter..=letter);
            }
            (&tree::Letter::Bytes { first, last, .. }, Sides::Bytes) if first <= last => {
                return Some(LetterId(first.into())..=LetterId(last.into()));
            }
            (tree::Letter::Bytes { first, last, span }, Sides::Bytes) => {
                let message = format!("the range `{}` is empty", self.text(span));
                let (low, high) = (byte_literal(*last), byte_literal(*first));
                let help = format!("put the smaller byte first: `{low}..={high}`");
                self.misuse(span, message, help);
            }
            (tree::Letter::Named(name), Sides::Bytes) if !name.faulty => {
                let text = spelled(name.text);
                let message = format!("this transducer reads bytes, and `{text}` is not one");
                let help = match name.text.as_bytes() {
                    _ if self.stores.get(name.text).is_some() => {
                        format!("to match a register's byte, write `_ if curr == {text}`")
                    }
                    &[only] => format!("write `{}`", byte_literal(only)),
                    _ => {
                        "write a byte such as `b'a'`, a range such as `b'0'..=b'9'`, or `_`".into()
                    }
                };
                self.misuse(&name.span, message, help);
            }
            (tree::Letter::Bytes { span, .. }, Sides::Alphabets { input, .. })
                if input.table.complete =>
            {
                let alphabet = quoted(&input.alphabet.name);
                let message = format!("this transducer reads letters of {alphabet}, not bytes");
                let listing = input.table.listing();
                let help = format!("write one of {listing}, or declare it as `bytes -> bytes`");
                self.misuse(span, message, help);
            }
            _ => {}
        }
        None
    }

    pub fn guard(&mut self, guard: &tree::Guard<'s>) -> Option<Guard> {
        let mut each = |parts: &[tree::Guard<'s>]| {
            // Every part is visited, so that every unknown name is reported.
            let parts: Vec<_> = parts.iter().map(|part| self.guard(part)).collect();
            parts.into_iter().collect::<Option<_>>()
        };
        Some(match guard {
            tree::Guard::Constant(value) => Guard::Constant(*value),
            tree::Guard::All(parts) => Guard::All(each(parts)?),
            tree::Guard::Any(parts) => Guard::Any(each(parts)?),
            tree::Guard::Not(inner) => Guard::Not(Box::new(self.guard(inner)?)),
            tree::Guard::Equal(name) => {
                let help = "a guard cannot look into a variable; keep the value in a register: \
                    `registers last;`, `last = curr;`, `if curr == last`";
                Guard::Equal(self.read_register(name, help)?)
            }
        })
    }
}
