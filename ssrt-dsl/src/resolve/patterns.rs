//! Resolves the alternatives before an arm's `=>`: letters, bytes, strings and regular expressions.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;

use super::constants::{Expanded, Meaning, describe};
use super::names::{is_upper_case, quoted, spelled};
use super::scope::{Scope, Store, Subject};
use super::sides::{Letters, Sides};
use crate::diagnostic::{Allowed, Diagnostic, Kind, Lint, Span, brief};
use crate::limits;
use crate::model::{
    Alternative, CaptureId, IdVec, LetterId, LetterSet, Pattern, PatternId, Regex, byte_literal,
};
use crate::regex;
use crate::syntax::StringPlaces;
use crate::syntax::tree::{self, Form, Literal};

/// What an arm takes, as far as that is known.
#[derive(Default)]
pub struct Taken {
    /// The alternatives that are letters, bytes or ranges.
    pub letters: LetterSet,
    /// All the alternatives, if one is a string or a regular expression.
    pub pattern: Option<PatternId>,
    /// Where each alternative of `pattern` stands.
    pub alternatives: Vec<Span>,
    pub is_complete: bool,
}

enum Choice {
    Bytes(u8, u8),
    String(Arc<[u8]>),
    Regex(Rc<Expanded>),
}

impl<'s> Scope<'_, 's> {
    /// Also makes it the subject that the guard and the block will speak of.
    pub fn pattern(&mut self, pattern: &tree::Pattern<'s>, allowed: Allowed) -> Taken {
        self.subject = Subject::one_of(LetterSet::all(self.transducer.sides.letter_count()));
        let tree::Pattern::Letters(written) = pattern else {
            let is_any = matches!(pattern, tree::Pattern::Any);
            return Taken {
                letters: self
                    .subject
                    .byte
                    .clone()
                    .filter(|_| is_any)
                    .unwrap_or_default(),
                is_complete: true,
                ..Taken::default()
            };
        };
        let Some(input) = self.sides.input() else {
            return self.byte_pattern(written, allowed);
        };
        let known = written.iter().flatten();
        let letters: Vec<_> = known
            .filter_map(|letter| self.input_letter(letter, input))
            .collect();
        Taken {
            is_complete: letters.len() == written.len(),
            letters: letters.into_iter().collect(),
            ..Taken::default()
        }
    }

    fn input_letter(&mut self, letter: &tree::Letter<'s>, input: &Letters<'s>) -> Option<LetterId> {
        match letter {
            tree::Letter::One(tree::Expression {
                form: Form::Named(name),
                ..
            }) => {
                return self.letter("input letter", name, input);
            }
            tree::Letter::Range(first, _) if matches!(first.form, Form::Named(_)) => {
                self.malformed(
                    &letter.span(),
                    "only bytes have ranges",
                    "list letters as `A | B | C`",
                );
            }
            _ if input.table.complete => {
                let alphabet = quoted(&input.alphabet.name);
                let message = format!("this transducer reads letters of {alphabet}, not bytes");
                let listing = input.table.listing();
                let needle = match letter {
                    tree::Letter::One(tree::Expression {
                        form: Form::Regex(_) | Form::Literal(Literal::String(..)),
                        span,
                    }) => self.text(span),
                    _ => "\"text\"".to_owned(),
                };
                let help = match self.sides {
                    Sides::Records { .. } => format!(
                        "add the letter `Hit if curr ~ {needle},` to the alphabet, and write the arm `Hit => ...`"
                    ),
                    _ => format!("write one of {listing}, or declare it as `bytes -> bytes`"),
                };
                self.misuse(&letter.span(), message, help);
            }
            _ => {}
        }
        None
    }

    fn byte_pattern(&mut self, written: &[Option<tree::Letter<'s>>], allowed: Allowed) -> Taken {
        let known = written.iter().flatten();
        let choices: Vec<_> = known
            .filter_map(|letter| Some((self.choice(letter)?, letter)))
            .collect();
        let ranges = choices.iter().filter_map(|choice| match choice.0 {
            Choice::Bytes(first, last) => Some(range(first, last)),
            _ => None,
        });
        let mut taken = Taken {
            letters: LetterSet::from_ranges(ranges),
            is_complete: choices.len() == written.len(),
            ..Taken::default()
        };
        self.subject = Subject::one_of(taken.letters.clone());
        if taken.is_complete
            && choices
                .iter()
                .any(|choice| !matches!(choice.0, Choice::Bytes(..)))
        {
            taken.pattern = self.text_pattern(&choices, allowed);
            taken.is_complete = taken.pattern.is_some();
            taken.alternatives = choices.into_iter().map(|choice| choice.1.span()).collect();
        }
        self.subject.is_faulty = !taken.is_complete;
        taken
    }

    fn choice(&mut self, letter: &tree::Letter<'s>) -> Option<Choice> {
        let span = letter.span();
        let (first, last) = match letter {
            tree::Letter::Range(first, last) => (self.end_of_range(first), self.end_of_range(last)),
            tree::Letter::One(only) => match self.alternative(only)? {
                Meaning::Regex(expression) => return Some(Choice::Regex(expression)),
                Meaning::Literal(Literal::String(bytes, _)) if bytes.is_empty() => {
                    let help =
                        "write at least one byte; for the end of the input, write `end => [...]`";
                    self.malformed(&span, "an arm cannot match the empty string", help);
                    return None;
                }
                Meaning::Literal(Literal::String(bytes, _)) => return Some(Choice::String(bytes)),
                Meaning::Literal(literal) => {
                    let byte = self.byte(&literal, &span);
                    (byte, byte)
                }
            },
        };
        let (first, last) = (first?, last?);
        if first > last {
            let message = format!("the range `{}` is empty", self.text(&span));
            let (low, high) = (byte_literal(last), byte_literal(first));
            self.misuse(
                &span,
                message,
                format!("put the smaller byte first: `{low}..={high}`"),
            );
            return None;
        }
        Some(Choice::Bytes(first, last))
    }

    fn end_of_range(&mut self, end: &tree::Expression<'s>) -> Option<u8> {
        match self.alternative(end)? {
            Meaning::Literal(literal) => self.byte(&literal, &end.span),
            Meaning::Regex(_) => {
                self.malformed(
                    &end.span,
                    "a range has a byte at each end",
                    "write `b'a'..=b'z'`",
                );
                None
            }
        }
    }

    fn alternative(&mut self, term: &tree::Expression<'s>) -> Option<Meaning> {
        let constants = &mut self.items.constants;
        let name = match &term.form {
            Form::Named(name) if constants.table.get(name.text).is_none() => name,
            _ => return constants.evaluate(term, self.report),
        };
        let text = spelled(name.text);
        let near = (self.report.errors() < limits::DIAGNOSTICS)
            .then(|| constants.table.nearest(name.text));
        let help = match (name.text.as_bytes(), near.flatten()) {
            _ if name.faulty || !self.stores.complete => return None,
            _ if self.stores.get(name.text).is_some() => match self.stores.get(name.text) {
                Some(Store::Counter(_)) => format!("test a counter in a guard: `_ if {text} == 5`"),
                Some(Store::Variable(_)) => "nothing is read back from a variable; keep one byte \
                    in a register, and write `_ if curr == register`"
                    .to_owned(),
                _ => format!("to match a register's byte, write `_ if curr == {text}`"),
            },
            (_, Some(near)) => format!("did you mean {}?", quoted(near)),
            (&[only], _) => format!("write `{}`", byte_literal(only)),
            _ if is_upper_case(name.text) => format!(
                "a source does not see Rust's constants, so declare its value here: \
                 `const {text} = \"...\";`; a text to match as it stands goes in double quotes"
            ),
            _ => format!(
                "for that text, write `\"{text}\"`; or declare `const {text} = regex(r\"...\");`"
            ),
        };
        let message =
            format!("this transducer reads bytes, and `{text}` is not a byte or a constant");
        self.misuse(&name.span, message, help);
        None
    }

    fn text_pattern(
        &mut self,
        choices: &[(Choice, &tree::Letter<'s>)],
        allowed: Allowed,
    ) -> Option<PatternId> {
        let (mut captures, mut ids) = (IdVec::default(), HashMap::new());
        let (mut alternatives, mut groups) = (Vec::new(), 0);
        for (choice, letter) in choices {
            let span = &letter.span();
            let (expression, regex) = match choice {
                &Choice::Bytes(first, last) => {
                    let bytes = LetterSet::from_ranges([range(first, last)]);
                    (regex::escaped_range(first, last), Regex::Class(bytes))
                }
                Choice::String(bytes) => {
                    self.items.constants.spend(bytes.len(), span, self.report)?;
                    (regex::escaped(bytes), Regex::Literal(bytes.to_vec()))
                }
                Choice::Regex(expression) => {
                    self.items
                        .constants
                        .spend(expression.size, span, self.report)?;
                    for (name, place) in &expression.names {
                        self.check_capture_name(name, place, span)?;
                        ids.entry(name.clone())
                            .or_insert_with(|| captures.push(name.clone()));
                    }
                    groups = groups.max(expression.groups);
                    (
                        expression.text.clone(),
                        self.lower(expression, span, &ids, allowed)?,
                    )
                }
            };
            alternatives.push(Alternative {
                written: self.written(letter),
                expression,
                regex: Arc::new(regex),
            });
        }
        let pattern = Pattern {
            alternatives,
            captures,
        };
        let byte = pattern.only_byte();
        let id = self
            .interned
            .patterns
            .id(pattern, &mut self.transducer.extensions.patterns);
        self.subject = Subject {
            byte,
            pattern: Some(id),
            captures: ids,
            groups,
            is_faulty: false,
        };
        Some(id)
    }

    /// Without the spaces and comments between its tokens, which the macro does not see.
    fn written(&self, letter: &tree::Letter<'s>) -> String {
        let text = |part: &tree::Expression<'_>| &self.source[part.span.clone()];
        match letter {
            tree::Letter::Range(first, last) => format!("{}..={}", text(first), text(last)),
            tree::Letter::One(only) => match &only.form {
                Form::Regex(argument) => format!("regex({})", text(argument)),
                _ => text(only).to_owned(),
            },
        }
    }

    fn lower(
        &mut self,
        expression: &Expanded,
        span: &Span,
        ids: &HashMap<String, CaptureId>,
        allowed: Allowed,
    ) -> Option<Regex> {
        let text = &expression.text;
        let lowered = regex::lower(text, &|name| ids.get(name).copied());
        let lowered = lowered
            .map_err(|fault| self.report.push(describe(fault, span)))
            .ok()?;
        if let Some((dead, winner)) = regex::dead_branch(text, &mut self.items.branch_steps) {
            let literal = expression.literal.as_ref();
            let place = literal.map(|literal| StringPlaces::new(self.source, literal).of(&dead));
            let (dead, winner) = (brief(&text[dead]), brief(&text[winner]));
            let message = format!("the branch `{dead}` never wins, since `{winner}` matches first");
            let mend = "in a regular expression the first branch wins, so put the longer one first";
            let place = place.as_ref().unwrap_or(span);
            let warning = Diagnostic::warning(Lint::UnreachablePattern, place, message, mend);
            self.report.postpone(warning, allowed);
        }
        Some(lowered)
    }

    /// `place` is that of the name, which may be in a constant that `alternative` uses.
    fn check_capture_name(&mut self, name: &str, place: &Span, alternative: &Span) -> Option<()> {
        let store = self.stores.span_of(name);
        let earlier = store.or_else(|| self.items.constants.table.span_of(name));
        if earlier.is_none() && name != "curr" {
            return Some(());
        }
        let is_inline = alternative.contains(&place.start);
        let message = format!("a capture cannot be called `{}`", brief(name));
        let diagnostic = Diagnostic::new(
            Kind::Name,
            if is_inline { place } else { alternative },
            message,
        );
        let mut diagnostic = match earlier {
            Some(earlier) => diagnostic.related(earlier, "the name is declared here").help(
                "rename one; a capture needs no declaration, and the block can write it as it is",
            ),
            None => diagnostic.help("rename it: `curr` is already the whole match"),
        };
        if !is_inline {
            diagnostic = diagnostic.related(place, "the capture is named here");
        }
        self.report.push(diagnostic);
        None
    }
}

fn range(first: u8, last: u8) -> RangeInclusive<LetterId> {
    LetterId(first.into())..=LetterId(last.into())
}
