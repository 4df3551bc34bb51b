//! Words the error for content that a block leaves in two places.

use super::names::spelled;
use crate::diagnostic::{Diagnostic, Kind};
use crate::fold::Copied;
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
