//! The passes, in order. The macro, the build script and the command all start here.

use crate::diagnostic::{Diagnostic, Report};
use crate::limits::{self, Budget};
use crate::model::{Program, TransducerItem};
use crate::{check, resolve, syntax};

#[derive(Debug, Clone)]
pub struct Analysis {
    /// After an error, its transducers are stubs that reject everything. Their names and types
    /// are right, so code that uses them draws no further errors.
    pub program: Program,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
}

impl Analysis {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Parses, resolves, folds and checks a source.
pub fn analyze(source: &str) -> Analysis {
    let mut report = Report::default();
    let items = syntax::parse(source, &mut report);
    let (alphabets, drafts) = resolve::resolve(source, &items, &mut report);
    let mut steps = Budget::new(limits::GUARD_STEPS_A_SOURCE);
    let facts: Vec<_> = drafts
        .iter()
        .map(|draft| check::check(source, draft, &mut steps, &mut report))
        .collect();

    let drafts = drafts.into_iter();
    let transducers = if report.errors() == 0 {
        let item = |(draft, facts): (resolve::Draft, _)| {
            // Only now: a fault can make any part look unused.
            check::warn(source, &draft, &facts, &mut report);
            TransducerItem {
                declaration: draft.declaration,
                transducer: draft.transducer,
                facts,
            }
        };
        drafts.zip(facts).map(item).collect()
    } else {
        drafts.filter_map(resolve::Draft::into_stub).collect()
    };
    Analysis {
        program: Program {
            alphabets,
            transducers,
        },
        diagnostics: report.finish(),
    }
}

/// The generated Rust, formatted.
#[cfg(feature = "build")]
pub fn expand(program: &Program) -> String {
    let tokens = crate::emit::emit(program, &|fragment| {
        fragment.text.parse().expect("fragments are Rust tokens")
    });
    prettyplease::unparse(&syn::parse2(tokens).expect("generated code is Rust"))
}
