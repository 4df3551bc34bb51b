//! A whole expression to the model's tree over bytes.

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{self, Class, Hir, HirKind, translate::TranslatorBuilder};

use super::parts::{Dialect, Fault};
use super::{faults, unicode};
use crate::limits;
use crate::model::{CaptureId, LetterId, LetterSet, Look, Regex};

type Captures<'c> = &'c dyn Fn(&str) -> Option<CaptureId>;

/// `text` has its constants written out, and each part of it has passed [`super::outline`].
pub fn lower(text: &str, captures: Captures<'_>) -> Result<Regex, Fault> {
    let ast = ast::parse::Parser::new().parse(text);
    let ast = ast.map_err(|error| faults::of_syntax(text, &error))?;
    let regex = tree(&translate(text, &ast, Dialect::Bytes)?, captures);
    if regex.unrolled_size() > limits::PATTERN_SIZE {
        return Err(faults::too_large());
    }
    Ok(regex)
}

pub fn translate(text: &str, ast: &Ast, dialect: Dialect) -> Result<Hir, Fault> {
    let mut builder = TranslatorBuilder::new();
    if dialect == Dialect::Bytes {
        builder.unicode(false).utf8(false).multi_line(true);
    }
    let mut translator = builder.build();
    (translator.translate(text, ast)).map_err(|error| faults::of_meaning(text, &error))
}

fn tree(hir: &Hir, captures: Captures<'_>) -> Regex {
    let each = |parts: &[Hir]| parts.iter().map(|part| tree(part, captures)).collect();
    match hir.kind() {
        HirKind::Empty => Regex::Literal(Vec::new()),
        HirKind::Literal(bytes) => Regex::Literal(bytes.0.to_vec()),
        HirKind::Class(Class::Unicode(class)) => unicode::trie(class),
        HirKind::Class(Class::Bytes(class)) => {
            let ranges = class
                .iter()
                .map(|r| LetterId(r.start().into())..=LetterId(r.end().into()));
            Regex::Class(LetterSet::from_ranges(ranges))
        }
        HirKind::Look(test) => Regex::Look(look(*test)),
        HirKind::Concat(parts) => Regex::Concat(each(parts)),
        HirKind::Alternation(branches) => Regex::Alternation(each(branches)),
        HirKind::Repetition(repetition) => Regex::Repeat {
            inner: Box::new(tree(&repetition.sub, captures)),
            min: repetition.min,
            max: repetition.max,
            greedy: repetition.greedy,
        },
        HirKind::Capture(group) => match group.name.as_deref().and_then(captures) {
            Some(capture) => Regex::Capture(capture, Box::new(tree(&group.sub, captures))),
            None => tree(&group.sub, captures),
        },
    }
}

fn look(test: hir::Look) -> Look {
    match test {
        hir::Look::Start => Look::InputStart,
        hir::Look::End => Look::InputEnd,
        hir::Look::StartLF => Look::LineStart,
        hir::Look::EndLF => Look::LineEnd,
        hir::Look::StartCRLF => Look::CrlfLineStart,
        hir::Look::EndCRLF => Look::CrlfLineEnd,
        hir::Look::WordAscii => Look::WordBoundary,
        hir::Look::WordAsciiNegate => Look::NoWordBoundary,
        hir::Look::WordStartAscii => Look::WordStart,
        hir::Look::WordEndAscii => Look::WordEnd,
        hir::Look::WordStartHalfAscii => Look::NoWordBefore,
        hir::Look::WordEndHalfAscii => Look::NoWordAfter,
        _ => unreachable!("the outline refuses Unicode word boundaries"),
    }
}
