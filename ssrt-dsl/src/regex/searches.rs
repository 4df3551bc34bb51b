//! A whole expression of an alphabet, which the regex crate itself will run.

use regex_syntax::ast;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::faults;
use super::lower::translate;
use super::outline::Survey;
use super::parts::{Dialect, Fault};
use crate::limits;

/// The index and the name of each named group. `text` has its constants written out.
pub fn named_groups(text: &str) -> Result<Vec<(usize, String)>, Fault> {
    let ast = ast::parse::Parser::new().parse(text);
    let ast = ast.map_err(|error| faults::of_syntax(text, &error))?;
    if unrolled_size(&translate(text, &ast, Dialect::Text)?) > limits::PATTERN_SIZE {
        return Err(faults::too_large());
    }
    let survey = Survey::of(&ast, Dialect::Text);
    let names = survey.names.into_iter().map(|(name, _)| name);
    Ok(survey.name_indices.into_iter().zip(names).collect())
}

fn unrolled_size(hir: &Hir) -> usize {
    let own = match hir.kind() {
        HirKind::Literal(bytes) => bytes.0.len(),
        HirKind::Class(Class::Unicode(class)) => class.ranges().len(),
        _ => 1,
    };
    let copies = match hir.kind() {
        HirKind::Repetition(repeat) => repeat.max.unwrap_or(repeat.min).max(1) as usize,
        _ => 1,
    };
    let parts = hir.kind().subs().iter().map(unrolled_size);
    parts
        .fold(own, usize::saturating_add)
        .saturating_mul(copies)
}
