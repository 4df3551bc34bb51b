//! Names, literals and conditions as source text, for messages, diagrams and printed machines.

use super::{Arm, CounterTest, Guard, LetterId, LetterSet, Rank, Sides, StateId, Transducer};
use crate::diagnostic::brief;

/// Sorted, for binary search.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "bytes", "const",
    "continue", "curr", "do", "dyn", "else", "end", "enum", "extern", "false", "final",
    "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod",
    "move", "mut", "override", "priv", "pub", "ref", "return", "static", "struct",
    "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use", "virtual",
    "where", "while", "yield",
];

/// Whether a word is a name only with `r#`.
pub fn is_reserved(word: &str) -> bool {
    KEYWORDS.binary_search(&word).is_ok()
}

/// A name as a source must spell it: with `r#` if it is reserved.
pub fn source_name(name: &str) -> String {
    if is_reserved(name) {
        format!("r#{name}")
    } else {
        name.to_owned()
    }
}

pub fn byte_literal(byte: u8) -> String {
    match byte {
        b'"' => "b'\"'".to_owned(),
        b' '..=b'~' | b'\n' | b'\r' | b'\t' => format!("b'{}'", byte.escape_ascii()),
        _ => format!("{byte:#04x}"),
    }
}

pub fn string_literal(bytes: &[u8]) -> String {
    let prefix = if bytes.is_ascii() { "" } else { "b" };
    format!("{prefix}\"{}\"", bytes.escape_ascii())
}

impl Transducer {
    pub fn show_letter(&self, letter: LetterId) -> String {
        match &self.sides {
            Sides::Alphabets { input, .. } | Sides::Records { input, .. } => {
                source_name(&input.letters[letter])
            }
            Sides::Bytes => byte_literal(letter.0 as u8),
        }
    }

    pub fn show_letters(&self, letters: &LetterSet) -> String {
        let count = self.sides.letter_count();
        if letters.len() == count && count > 1 {
            return "_".to_owned();
        }
        let mut parts = Vec::new();
        for range in letters.ranges() {
            let (first, last) = range.into_inner();
            if self.sides == Sides::Bytes && last.0 - first.0 > 1 {
                let (first, last) = (self.show_letter(first), self.show_letter(last));
                parts.push(format!("{first}..={last}"));
            } else {
                parts.extend((first.0..=last.0).map(|letter| self.show_letter(LetterId(letter))));
            }
        }
        parts.join(" | ")
    }

    pub fn show_guard(&self, guard: &Guard) -> String {
        let join = |parts: &[Guard], operator| {
            let parts = parts.iter().map(|part| match part {
                Guard::All(_) | Guard::Any(_) => format!("({})", self.show_guard(part)),
                _ => self.show_guard(part),
            });
            parts.collect::<Vec<_>>().join(operator)
        };
        match guard {
            Guard::Constant(value) => value.to_string(),
            Guard::Equal(register) => {
                format!("curr == {}", source_name(&self.registers[*register]))
            }
            Guard::Count(test) => self.show_count(*test, ["==", "<=", ">="]),
            Guard::Test(test) => self.show_test(test, false),
            Guard::Not(inner) => match **inner {
                Guard::Test(ref test) => self.show_test(test, true),
                Guard::Equal(register) => {
                    format!("curr != {}", source_name(&self.registers[register]))
                }
                Guard::Count(test) => self.show_count(test, ["!=", ">", "<"]),
                _ => format!("!({})", self.show_guard(inner)),
            },
            Guard::All(parts) | Guard::Any(parts) if parts.is_empty() => {
                matches!(guard, Guard::All(_)).to_string()
            }
            Guard::All(parts) => join(parts, " && "),
            Guard::Any(parts) => join(parts, " || "),
        }
    }

    /// A source's tests have one value, an upper bound or a lower one; `signs` has a sign for each.
    fn show_count(&self, test: CounterTest, signs: [&str; 3]) -> String {
        let name = source_name(&self.extensions.counters[test.counter]);
        match test {
            CounterTest { min, max, .. } if min == max => format!("{name} {} {min}", signs[0]),
            CounterTest { min: 0, max, .. } => format!("{name} {} {max}", signs[1]),
            CounterTest { min, .. } => format!("{name} {} {min}", signs[2]),
        }
    }

    /// An arm's letters, or its pattern as it was written.
    pub fn show_alternatives(&self, arm: &Arm) -> String {
        if let Some(duration) = &arm.after {
            return format!("after {}", duration.value);
        }
        let Some(pattern) = arm.pattern else {
            return self.show_letters(&arm.letters);
        };
        let alternatives = self.extensions.patterns[pattern].alternatives.iter();
        let written: Vec<_> = alternatives.map(|one| one.written.as_str()).collect();
        written.join(" | ")
    }

    /// What stands before an arm's `=>`.
    pub fn show_condition(&self, arm: &Arm) -> String {
        let letters = || self.show_alternatives(arm);
        match arm.rank {
            Rank::BareElse => "else".to_owned(),
            Rank::LetteredElse => format!("{} else", letters()),
            Rank::Plain if arm.guard == Guard::TRUE => letters(),
            Rank::Plain => format!("{} if {}", letters(), self.show_guard(&arm.guard)),
        }
    }

    /// What would fit in a state, given which of its arms can: "`A`, `B if curr == r` or the end".
    pub fn show_expected(&self, state: StateId, arm_fits: &[bool]) -> String {
        const MOST_SHOWN: usize = 12;
        let state = &self.states[state];
        let arms = state
            .arms
            .iter()
            .zip(arm_fits)
            .filter(|(arm, fits)| **fits && arm.after.is_none());
        // A pattern may be a list of thousands of words.
        let quote = |arm: &Arm, text: String| match arm.pattern {
            Some(_) => format!("`{}`", brief(&text)),
            None => format!("`{text}`"),
        };
        let mut options = Vec::new();
        for (arm, _) in arms.clone().take(MOST_SHOWN) {
            options.push(match arm.rank {
                Rank::BareElse if self.sides == Sides::Bytes => "any byte".to_owned(),
                Rank::BareElse => "any letter".to_owned(),
                Rank::LetteredElse => quote(arm, self.show_alternatives(arm)),
                Rank::Plain => quote(arm, self.show_condition(arm)),
            });
        }
        let hidden = arms.count() - options.len();
        options.extend((hidden > 0).then(|| format!("{hidden} more")));
        options.extend(state.end.as_ref().map(|_| "the end".to_owned()));
        match options.split_last() {
            None => "nothing".to_owned(),
            Some((only, [])) => only.clone(),
            Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
        }
    }
}
