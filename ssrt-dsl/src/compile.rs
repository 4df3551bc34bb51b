//! The passes, in order. The macro, the build script and the command all start here.

use std::sync::{Arc, LazyLock};

#[cfg(feature = "build")]
pub use crate::code_size::check as check_code_size;
use crate::diagnostic::{Diagnostic, Report};
use crate::model::{Program, TransducerItem};
use crate::{built_in, check, link, resolve, syntax};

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

/// Parses, resolves, folds, checks and links a source.
pub fn analyze(source: &str) -> Analysis {
    let mut report = Report::default();
    let items = syntax::parse(source, &mut report);
    let (alphabets, drafts) = resolve::resolve(source, &items, &mut report);
    let mut steps = check::Steps::default();
    let facts: Vec<_> = drafts
        .iter()
        .map(|draft| check::check(source, draft, &mut steps, &mut report))
        .collect();
    let order = link::check(&drafts, &mut report);

    let drafts = drafts.into_iter();
    let transducers = if report.errors() == 0 {
        let item = |(draft, facts): (resolve::Draft, _)| {
            // Only now: a fault can make any part look unused.
            check::warn(source, &draft, &facts, &mut report);
            let item = TransducerItem {
                declaration: draft.declaration,
                transducer: draft.transducer,
                facts,
            };
            (item, draft.callees)
        };
        let mut items: Vec<_> = drafts.zip(facts).map(item).collect();
        link::link(&mut items, &order, built_in_transducer);
        items.into_iter().map(|(item, _)| item).collect()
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

fn built_in_transducer(name: &str) -> Arc<TransducerItem> {
    static ALL: LazyLock<Vec<Arc<TransducerItem>>> = LazyLock::new(|| {
        let items = analyze(built_in::SOURCE).program.transducers;
        items.into_iter().map(Arc::new).collect()
    });
    let found = ALL.iter().find(|item| item.transducer.name == name);
    Arc::clone(found.expect("the built-in source has each of its names"))
}

/// The generated Rust, formatted.
#[cfg(feature = "build")]
pub fn expand(program: &Program) -> String {
    crate::emit::file(program)
}
