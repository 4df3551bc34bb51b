//! Lowers resolved statements, and reports what only that shows.

use super::copies::{describe_copy, describe_move};
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Kind, Span};
use crate::limits::{self, Budget, Exhausted};
use crate::lower::{Fault, Lowering, Tables};
use crate::syntax::too_many_operations;

impl Scope<'_, '_> {
    /// Lowers the arm or `end` at `span`. `None` if it is at fault.
    pub fn lowered<T>(
        &mut self,
        span: &Span,
        size: &mut Budget,
        lower: impl FnOnce(&mut Lowering) -> Result<T, Fault>,
    ) -> Result<Option<T>, Exhausted> {
        let mut lowering = Lowering {
            tables: Tables {
                extensions: &mut self.transducer.extensions,
                interned: &mut self.interned,
            },
            emitted: self.transducer.emitted,
            size,
            copies: Vec::new(),
        };
        let lowered = lower(&mut lowering);
        for copy in lowering.copies {
            let describe = || describe_copy(&copy, &self.transducer);
            self.report.push_with(Kind::Copy, &copy.last, describe);
        }
        match lowered {
            Ok(lowered) => return Ok(Some(lowered)),
            Err(Fault::TooLarge) => return Err(Exhausted),
            Err(Fault::WordTooLong(span)) => self.report.push(word_too_long(&span)),
            Err(Fault::TooManyOperations(span)) => self.report.push(too_many_operations(&span)),
            Err(Fault::NoCounterLeft) => self.report.push(no_counter_left(span)),
            Err(Fault::Moved(all)) => {
                for moved in &all {
                    let describe = || describe_move(moved, &self.transducer);
                    let span = moved.used.as_ref().unwrap_or(&moved.at);
                    self.report.push_with(Kind::Copy, span, describe);
                }
            }
        }
        Ok(None)
    }
}

fn word_too_long(span: &Span) -> Diagnostic {
    let most = limits::grouped(limits::WORD_ITEMS);
    let message = format!("this word is past the word length limit of {most} items");
    Diagnostic::new(Kind::Limit, span, message)
        .note("a variable counts as the items that the block has put in it so far")
        .help("write less in one step; a string of any length is one item")
}

fn no_counter_left(span: &Span) -> Diagnostic {
    let most = limits::COUNTERS;
    let message = format!("this arm's `goto` is past the limit of {most} counters in a transducer");
    Diagnostic::new(Kind::Limit, span, message)
        .note("a `goto` in an `if` that other statements follow takes one counter")
        .help("declare one counter fewer, or move that `if` to the end of the block")
}
