//! Checks that a block with an `if`, or an `end` block, uses no variable that it has moved.
//!
//! Other blocks are judged by their result, which [`super::fold`] knows. Here there is a result for
//! each path, so the rule is Rust's: to use a variable is to move it, until it is assigned again.

use std::collections::BTreeMap;

use super::Fault;
use crate::diagnostic::Span;
use crate::model::{Assignment, Statement, VariableId};

/// What becomes of the variables when the block is over.
#[derive(PartialEq, Eq)]
pub enum Afterwards {
    Kept,
    Dropped,
}

/// A variable that some path has moved and not assigned since.
pub struct Moved {
    pub variable: VariableId,
    pub at: Span,
    /// Where it is then used, unless it is that the block is over.
    pub used: Option<Span>,
}

/// The variables that may have been moved, each with one such place.
type Gone<'s> = BTreeMap<VariableId, &'s Span>;

pub fn check(statements: &[Statement], afterwards: Afterwards) -> Result<(), Fault> {
    let (mut gone, mut faults) = (Gone::new(), Vec::new());
    follow(statements, &mut gone, &mut faults);
    if afterwards == Afterwards::Kept && faults.is_empty() {
        faults.extend(gone.into_iter().map(|(variable, at)| Moved {
            variable,
            at: at.clone(),
            used: None,
        }));
    }
    match faults.is_empty() {
        true => Ok(()),
        false => Err(Fault::Moved(faults)),
    }
}

fn follow<'s>(statements: &'s [Statement], gone: &mut Gone<'s>, faults: &mut Vec<Moved>) {
    for statement in statements {
        match statement {
            Statement::Assign(assignments) => {
                let words = || assignments.iter().filter_map(Assignment::word);
                for (variable, used) in words().flat_map(|(_, word)| word.variables()) {
                    faults.extend(gone.insert(variable, used).map(|at| Moved {
                        variable,
                        at: at.clone(),
                        used: Some(used.clone()),
                    }));
                }
                words().for_each(|(variable, _)| _ = gone.remove(&variable));
            }
            Statement::If(cases, otherwise) => {
                let before = std::mem::take(gone);
                for branch in cases.iter().map(|case| &case.statements).chain([otherwise]) {
                    let mut own = before.clone();
                    follow(branch, &mut own, faults);
                    gone.append(&mut own);
                }
            }
            Statement::Goto(_) => {}
        }
    }
}
