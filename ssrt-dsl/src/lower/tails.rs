//! Copies what follows an `if` with a `goto` into each of its branches, where that is little.
//!
//! ```text
//! if a { r = curr; goto X; }  emit ["."];      if a { r = curr; goto X; emit ["."]; } else { emit ["."]; }
//! ```
//!
//! Each path then leads straight to its target, and the analyses see that only the first stores `r`
//! and reaches `X`. Where paths meet again, they must assume that any of them leads to any target.

use crate::model::{Assignment, Case, Statement};

/// How many statements and items may be copied for one arm, which keeps its size linear.
const MOST_COPIED: usize = 32;

/// `None` if that would copy too much.
pub fn duplicated(statements: &[Statement]) -> Option<Vec<Statement>> {
    within(statements, &mut { MOST_COPIED })
}

fn within(statements: &[Statement], left: &mut usize) -> Option<Vec<Statement>> {
    for (index, statement) in statements.iter().enumerate() {
        if let Statement::If(cases, otherwise) = statement
            && has_goto(statement)
        {
            let tail = &statements[index + 1..];
            *left = left.checked_sub(cases.len() * size(tail))?;
            let mut branch = |own: &[Statement]| within(&[own, tail].concat(), left);
            let cases = cases.iter().map(|case| {
                Some(Case {
                    guard: case.guard.clone(),
                    span: case.span.clone(),
                    statements: branch(&case.statements)?,
                })
            });
            let choice = Statement::If(cases.collect::<Option<_>>()?, branch(otherwise)?);
            return Some([&statements[..index], &[choice]].concat());
        }
    }
    Some(statements.to_vec())
}

fn has_goto(statement: &Statement) -> bool {
    matches!(statement, Statement::Goto(_)) || statement.inner().any(has_goto)
}

fn size<'s>(statements: impl IntoIterator<Item = &'s Statement>) -> usize {
    let each = statements.into_iter().map(|statement| match statement {
        Statement::Assign(assignments) => {
            let words = assignments.iter().filter_map(Assignment::word);
            1 + words.map(|(_, word)| word.items.len()).sum::<usize>()
        }
        Statement::If(..) => 1 + size(statement.inner()),
        Statement::Goto(_) => 1,
    });
    each.sum()
}
