//! Words the error for content that a block leaves in two places.

use super::names::spelled;
use crate::diagnostic::{Diagnostic, Kind};
use crate::lower::{Copied, Moved};
use crate::model::Transducer;

pub fn describe_copy(copy: &Copied, transducer: &Transducer) -> Diagnostic {
    let name = |variable| spelled(&transducer.variables[variable]);
    let (used, held) = (name(copy.variable), name(copy.holds));
    let message = format!("the content of `{held}` is copied; it can only be moved");
    let mut diagnostic = Diagnostic::new(Kind::Copy, &copy.last, message);
    if copy.variable != copy.holds {
        let note = format!("a block reads top to bottom, so here `{used}` holds what `{held}` did");
        diagnostic = diagnostic.note(note);
    }
    match (&copy.other, copy.into.map(name)) {
        (Some(other), _) => diagnostic
            .label("used again here")
            .related(other, "first used here")
            .note(format!(
                "if `{held}` held `ab`, there would now be `ab` twice"
            ))
            .help(format!(
                "remove one `{used}`; to write something twice, collect it in two variables"
            )),
        (None, _) if copy.into == transducer.emitted => diagnostic
            .label(format!(
                "the output gets it here, and `{used}` keeps it too"
            ))
            .help(format!(
                "to move it, add `{used} = [];` after this statement"
            )),
        (None, into) => {
            let into = into.unwrap_or_default();
            let diagnostic = diagnostic
                .label(format!("`{into}` gets it here, and `{used}` keeps it too"))
                .note(format!(
                    "if `{held}` held `ab`, both `{into}` and `{used}` would hold it afterwards"
                ));
            diagnostic.help(if copy.into == Some(copy.holds) {
                format!("to swap, write `({used}, {held}) = ([{held}], [{used}]);`")
            } else {
                format!("to move it, add `{used} = [];` after this statement")
            })
        }
    }
}

pub fn describe_move(moved: &Moved, transducer: &Transducer) -> Diagnostic {
    let name = spelled(&transducer.variables[moved.variable]);
    let rule = "in an `end` block, or a block with an `if`, to use a variable is to move it";
    let diagnostic = match &moved.used {
        Some(used) => Diagnostic::new(Kind::Copy, used, format!("`{name}` is used after it has been moved"))
            .label("used again here")
            .related(&moved.at, "moved here")
            .help(format!(
                "put `{name} = [];` between the two; to write something twice, collect it in two variables"
            )),
        None => Diagnostic::new(Kind::Copy, &moved.at, format!("`{name}` is moved, and not assigned again on every path"))
            .label("moved here")
            .help(format!("add `{name} = [];` after this statement")),
    };
    diagnostic.note(rule)
}
