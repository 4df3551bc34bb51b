//! Checks one `regex(...)` by itself, and finds its constants and named groups.

use regex_syntax::ast::{self, Ast, ClassSetItem, Flag, GroupKind};

use super::faults::{self, offsets};
use super::lower::translate;
use super::parts::{Dialect, Fault, Outline};
use crate::diagnostic::Span;
use crate::limits;

pub fn outline(text: &str, dialect: Dialect) -> Result<Outline, Fault> {
    if text.len() > limits::PATTERN_SIZE {
        return Err(faults::too_large());
    }
    // What looks like a reference may stand in a class, in a comment or behind a backslash.
    // Only the parser can tell, so it is shown each as a plain group of the same length.
    let mut references = possible_references(text);
    let survey = Survey::of(&parse(text, &references, dialect)?.ast, dialect);
    references.retain(|(_, span)| survey.group_starts.binary_search(&span.start).is_ok());

    let parsed = parse(text, &references, dialect)?;
    let size = text.len()
        + survey
            .unicode_classes
            .saturating_mul(limits::UNICODE_CLASS_SIZE);
    if size > limits::PATTERN_SIZE {
        return Err(faults::too_large());
    }
    translate(text, &parsed.ast, dialect)?;
    if let Some(span) = survey
        .unicode_boundary
        .filter(|_| dialect == Dialect::Bytes)
    {
        return Err(faults::unicode_boundary(text, span));
    }
    let last_comment = parsed.comments.last().map(|comment| offsets(&comment.span));
    let last_comment = last_comment.filter(|span| span.end == text.len());
    Ok(Outline {
        references,
        names: survey.names,
        groups: survey.groups,
        size,
        end: last_comment.map_or(text.len(), |span| span.start),
    })
}

fn possible_references(text: &str) -> Vec<(String, Span)> {
    let found = text.match_indices("(?&").filter_map(|(start, opening)| {
        let rest = &text[start + opening.len()..];
        let length = rest.find(|next: char| !next.is_alphanumeric() && next != '_')?;
        let (name, end) = (&rest[..length], start + opening.len() + length + 1);
        (length > 0 && rest[length..].starts_with(')')).then(|| (name.to_owned(), start..end))
    });
    found.collect()
}

fn parse(
    text: &str,
    references: &[(String, Span)],
    dialect: Dialect,
) -> Result<ast::WithComments, Fault> {
    let mut plain = String::new();
    for (_, span) in references {
        plain += &text[plain.len()..span.start];
        plain += &format!("(?:{})", "_".repeat(span.len() - "(?:)".len()));
    }
    plain += &text[plain.len()..];
    let parsed = ast::parse::Parser::new().parse_with_comments(&plain);
    parsed.map_err(|error| match dialect {
        Dialect::Bytes => faults::of_syntax(text, &error),
        Dialect::Text => faults::of_search(text, &error),
    })
}

#[derive(Default)]
pub struct Survey {
    /// In order.
    group_starts: Vec<usize>,
    pub names: Vec<(String, Span)>,
    /// For each name, its group's index among all that capture.
    pub name_indices: Vec<usize>,
    groups: usize,
    unicode_boundary: Option<Span>,
    unicode_classes: usize,
    /// Whether the flag `u` is set here.
    is_unicode: bool,
    /// The same, outside each group that is open.
    outer: Vec<bool>,
}

impl Survey {
    pub fn of(ast: &Ast, dialect: Dialect) -> Self {
        let start = Self {
            is_unicode: dialect == Dialect::Text,
            ..Self::default()
        };
        let Ok(survey) = ast::visit(ast, start);
        survey
    }

    fn note_flags(&mut self, flags: &ast::Flags) {
        self.is_unicode = flags.flag_state(Flag::Unicode).unwrap_or(self.is_unicode);
    }
}

impl ast::Visitor for Survey {
    type Output = Self;
    type Err = std::convert::Infallible;

    fn finish(self) -> Result<Self, Self::Err> {
        Ok(self)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Self::Err> {
        use ast::AssertionKind::{EndLine, EndText, StartLine, StartText};
        match ast {
            Ast::Flags(set) => self.note_flags(&set.flags),
            Ast::ClassPerl(_) | Ast::ClassUnicode(_) | Ast::ClassBracketed(_) => {
                self.unicode_classes += usize::from(self.is_unicode)
            }
            Ast::Assertion(test)
                if self.is_unicode
                    && !matches!(test.kind, StartLine | EndLine | StartText | EndText) =>
            {
                self.unicode_boundary.get_or_insert(offsets(&test.span));
            }
            Ast::Group(group) => {
                self.outer.push(self.is_unicode);
                self.group_starts.push(group.span.start.offset);
                self.groups += usize::from(group.is_capturing());
                match &group.kind {
                    GroupKind::CaptureName { name, .. } => {
                        self.names.push((name.name.clone(), offsets(&name.span)));
                        self.name_indices.push(self.groups);
                    }
                    GroupKind::NonCapturing(flags) => self.note_flags(flags),
                    GroupKind::CaptureIndex(_) => {}
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_post(&mut self, ast: &Ast) -> Result<(), Self::Err> {
        if let Ast::Group(_) = ast {
            self.is_unicode = self.outer.pop().unwrap_or_default();
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Self::Err> {
        use ClassSetItem::{Bracketed, Perl, Unicode};
        let is_class = matches!(item, Perl(_) | Unicode(_) | Bracketed(_));
        self.unicode_classes += usize::from(is_class && self.is_unicode);
        Ok(())
    }
}
