//! Declares a transducer's registers, variables and counters.

use super::draft::{Site, StoreSites};
use super::names::{quoted, repeated};
use super::scope::{Scope, Store};
use crate::diagnostic::{Allowed, Diagnostic, Kind, Span};
use crate::limits;
use crate::model::Id;
use crate::syntax::tree::{self, Statement, StoreKind};

impl<'s> Scope<'_, 's> {
    pub fn declare_stores(&mut self, tree: &tree::Transducer<'s>) -> StoreSites {
        let mut sites = StoreSites::default();
        let first_emit = first_emit(tree);
        let mut full = Vec::new();
        for store in &tree.stores {
            let (name, allowed) = (&store.name, store.allowed);
            let (meaning, count, most, what) = match store.kind {
                StoreKind::Register => {
                    let count = sites.registers.len();
                    (
                        Store::Register(Id::new(count)),
                        count,
                        limits::REGISTERS,
                        "registers",
                    )
                }
                StoreKind::Variable => {
                    let count = sites.variables.len();
                    let with_output = count + usize::from(first_emit.is_some());
                    (
                        Store::Variable(Id::new(count)),
                        with_output,
                        limits::VARIABLES,
                        "variables",
                    )
                }
                StoreKind::Counter => {
                    let count = sites.counters.len();
                    (
                        Store::Counter(Id::new(count)),
                        count,
                        limits::COUNTERS,
                        "counters",
                    )
                }
            };
            let meaning = if count < most { meaning } else { Store::Faulty };
            let declared = self.stores.declare(name, meaning);
            let constant = self.items.constants.table.span_of(name.text).cloned();
            if let Some(earlier) = declared.err().or(constant) {
                let help =
                    "rename one: registers, variables, counters and constants share their names";
                self.report.push(repeated(name, &earlier, help));
                self.stores.redefine(name.text, Store::Faulty);
                continue;
            }
            let (span, text) = (name.span.clone(), name.text.to_owned());
            match meaning {
                Store::Register(_) => {
                    sites.registers.push(Site { span, allowed });
                    self.transducer.registers.push(text);
                }
                Store::Variable(_) => {
                    sites.variables.push(Site { span, allowed });
                    self.transducer.variables.push(text);
                }
                Store::Counter(_) => {
                    sites.counters.push(Site { span, allowed });
                    self.transducer.extensions.counters.push(text);
                }
                Store::Faulty if full.contains(&store.kind) => {}
                Store::Faulty => {
                    full.push(store.kind);
                    self.report.push(too_many(name, most, what));
                }
            }
        }
        if let Some(span) = first_emit {
            let allowed = Allowed::ALL;
            sites.variables.push(Site { span, allowed });
            self.declare_emitted();
        }
        sites
    }

    /// No source can name this variable, but checkpoints and printed transducers do.
    fn declare_emitted(&mut self) {
        let mut name = "emitted".to_owned();
        while self.stores.get(&name).is_some() {
            name.push('_');
        }
        self.transducer.emitted = Some(self.transducer.variables.push(name));
    }
}

/// The first `emit`, or else what needs the hidden variable as one does.
fn first_emit(tree: &tree::Transducer<'_>) -> Option<Span> {
    let ends = tree.blocks.iter().flat_map(|block| &block.ends);
    let ends = ends.filter_map(|end| match &end.output {
        tree::Output::Block(statements) => Some(statements),
        tree::Output::Word(_) => None,
    });
    let arms = tree.blocks.iter().flat_map(|block| &block.arms);
    let blocks = arms.map(|arm| &arm.statements).chain(ends.clone());
    let emit = blocks
        .flat_map(|block| tree::nested(block))
        .find_map(|statement| match statement {
            Statement::Emit(word) => Some(word),
            _ => None,
        });
    // An `end` block emits the text of `finally`.
    let finally = tree.finally.as_ref().filter(|_| ends.count() > 0);
    emit.or(finally).map(|word| word.span.clone())
}

pub fn too_many(name: &tree::Name<'_>, most: usize, what: &str) -> Diagnostic {
    let (text, most) = (quoted(name.text), limits::grouped(most));
    let message = format!("{text} is past the limit of {most} {what} in a transducer");
    Diagnostic::new(Kind::Limit, &name.span, message)
        .help("use fewer, or split the work between two transducers that run in turn")
}
