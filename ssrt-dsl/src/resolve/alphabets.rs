//! Resolves an alphabet: its letters, and what its values are.

use std::sync::Arc;

use super::items::Items;
use super::names::{Table, repeated};
use super::schema;
use super::sides::{Letters, Values};
use crate::diagnostic::{Diagnostic, Kind, Report};
use crate::model::{Alphabet, AlphabetItem, Fragment, Id, IdVec, LetterId, LetterItem};
use crate::syntax::{NO_CONDITIONS, is_name, tree};

/// There is no item if Rust could not name it, or if no letter is left.
pub fn resolve<'s>(
    source: &str,
    tree: &tree::Alphabet<'s>,
    items: &mut Items<'s>,
    report: &mut Report,
) -> (Option<AlphabetItem>, Letters<'s>) {
    let mut table = Table::new(!tree.damaged);
    let mut letters: IdVec<LetterId, &tree::LetterItem<'s>> = IdVec::default();
    for letter in &tree.letters {
        let name = &letter.name;
        if name.faulty {
            table.complete = false;
            continue;
        }
        match table.declare(name, LetterId::new(letters.len())) {
            Ok(()) => drop(letters.push(letter)),
            Err(_) if tree.damaged => {}
            Err(earlier) => report.push(repeated(name, &earlier, "remove one, or rename it")),
        }
    }
    let (values, value_type) = match &tree.values {
        tree::Values::Text(format) => {
            let (schema, fields) = schema::resolve(source, tree, format, &letters, items, report);
            (Values::Text(Arc::new(schema), Box::new(fields)), None)
        }
        tree::Values::Rust(written) => (Values::Rust, written.clone()),
        tree::Values::Plain => (Values::Plain, None),
    };
    let misplaced = needs_format(tree).filter(|_| !matches!(values, Values::Text(..)));
    let values = match misplaced {
        Some(diagnostic) => {
            report.push(diagnostic);
            Values::Unknown
        }
        None => values,
    };
    if !is_name(&tree.head.declaration.name.text) || letters.is_empty() {
        return (None, Letters::missing());
    }
    let alphabet = Arc::new(Alphabet::new(
        tree.head.name.text.to_owned(),
        letters.map(|letter| letter.name.text.to_owned()),
    ));
    let item = AlphabetItem {
        declaration: tree.head.declaration.clone(),
        existing: tree.existing.clone(),
        value_type,
        letters: letters.map(|letter| LetterItem {
            attributes: letter.attributes.clone(),
            name: Fragment::of(source, &letter.name.span),
        }),
        alphabet: Arc::clone(&alphabet),
    };
    let letters = Letters {
        alphabet,
        table,
        values,
    };
    (Some(item), letters)
}

/// The error for the first part that only an alphabet `from` a format can have.
fn needs_format(tree: &tree::Alphabet<'_>) -> Option<Diagnostic> {
    let extracts = tree.extracts.iter().map(|one| (one.0.clone(), "`extract`"));
    let fields = tree.fields.iter().map(|one| (one.path.span(), "`fields`"));
    let conditions = tree.letters.iter().filter_map(|one| one.condition.as_ref());
    let conditions = conditions.map(|one| (one.0.clone(), "a letter's condition"));
    let (span, what) = extracts.chain(fields).chain(conditions).next()?;
    let help = match tree.values {
        tree::Values::Rust(_) => NO_CONDITIONS.to_owned(),
        _ => format!(
            "say how the text is read: `alphabet {} from lines`, `from csv` or `from json`",
            tree.head.declaration.name.text
        ),
    };
    let message = format!("{what} needs an alphabet of records of text");
    Some(Diagnostic::new(Kind::Syntax, &span, message).help(help))
}
