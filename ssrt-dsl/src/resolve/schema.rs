//! Resolves an alphabet `from` a format: how text becomes records with letters and fields.

use std::collections::HashSet;

use super::field_table::{FieldTable, Offer};
use super::items::Items;
use super::names::quoted;
use super::scope::Scope;
use super::sides::{Letters, Sides};
use crate::diagnostic::{Allowed, Diagnostic, Lint, Report, brief};
use crate::model::{Condition, Format, Guard, IdVec, LetterId, Schema, Search};
use crate::regex::Dialect;
use crate::syntax::tree;

pub fn resolve<'s>(
    source: &str,
    tree: &tree::Alphabet<'s>,
    format: &tree::Description<'s>,
    letters: &IdVec<LetterId, &tree::LetterItem<'s>>,
    items: &mut Items<'s>,
    report: &mut Report,
) -> (Schema, FieldTable) {
    let outer = std::mem::replace(&mut items.constants.dialect, Dialect::Text);
    let input = &Letters::missing();
    let mut scope = Scope::new(
        source,
        tree.head.name.text,
        Sides::Records { input },
        items,
        report,
    );
    scope.searches = Some(Default::default());
    let format = scope.format(format);
    scope.fields.offer = match &format {
        Some(_) if tree.damaged => Offer::Unknown,
        Some(Format::Lines) => Offer::Captures,
        Some(Format::Csv(Some(columns))) => Offer::Columns(columns.clone()),
        Some(_) => Offer::Any,
        None => Offer::Unknown,
    };
    scope.declare_all(tree);
    let extracts = tree
        .extracts
        .iter()
        .filter_map(|(_, search)| scope.extract(search.as_ref()?));
    let extracts = extracts.collect();
    let conditions = letters.map(|letter| {
        // What a letter's condition captures is undone before the next is tried.
        let extracted = scope.searches.get_or_insert_default().captured.clone();
        let condition = scope.condition(letter, format.as_ref());
        scope.searches.get_or_insert_default().captured = extracted;
        condition
    });
    for (field, span) in scope.searches.take().unwrap_or_default().early_reads {
        let name = brief(&scope.fields.fields[field].name);
        let message = format!("`{name}` is always absent here, as nothing has captured it yet");
        let mend = "capture it with an `extract` above; or, if a column or member is meant, rename the group";
        let warning = Diagnostic::warning(Lint::UncapturedField, &span, message, mend);
        scope.report.postpone(warning, tree.head.allowed);
    }
    scope.warn_of_times(tree.head.allowed);
    warn_of_shadowed(letters, tree.head.allowed, scope.report);
    let schema = Schema {
        format: format.unwrap_or(Format::Lines),
        extracts,
        conditions,
    };
    let fields = scope.fields;
    items.constants.dialect = outer;
    (schema, fields)
}

impl<'s> Scope<'_, 's> {
    fn format(&mut self, format: &tree::Description<'s>) -> Option<Format> {
        let help = match (format.word.text, &format.arguments[..]) {
            ("lines", []) => return Some(Format::Lines),
            ("json", []) => return Some(Format::Json),
            ("csv", []) => return Some(Format::Csv(None)),
            ("csv", columns) => return self.columns(columns).map(|names| Format::Csv(Some(names))),
            (word, _) => match word.to_lowercase().as_str() {
                "tsv" | "psv" | "table" | "csv" => {
                    "write `csv`, which finds tabs, semicolons and bars too"
                }
                "jsonl" | "ndjson" | "json" => "write `json`, which reads an object from each line",
                _ => "write `lines`, `csv`, `csv(\"a\", \"b\")` or `json`",
            },
        };
        let message = format!("`{}` is not a format", self.text(&format.span));
        self.misuse(&format.span, message, help);
        None
    }

    fn columns(&mut self, columns: &[Option<tree::Expression<'s>>]) -> Option<Vec<String>> {
        const HELP: &str = "list the columns' names, as in `csv(\"user\", \"size\")`; \
            the separator is found by itself";
        let (mut names, mut seen) = (Vec::new(), HashSet::new());
        for column in columns {
            let column = column.as_ref()?;
            let name = self.utf8_string(column, HELP)?;
            if matches!(name.as_str(), "," | ";" | "\t" | "|") {
                self.malformed(
                    &column.span,
                    "this is a separator, not a column's name",
                    HELP,
                );
                return None;
            }
            if !seen.insert(name.clone()) {
                let message = format!("the column `{}` is named twice", brief(&name));
                self.misuse(&column.span, message, "rename one");
                return None;
            }
            names.push(name);
        }
        Some(names)
    }

    fn declare_all(&mut self, tree: &tree::Alphabet<'s>) {
        let mut searches: Vec<_> = tree.extracts.iter().map(|one| one.1.as_ref()).collect();
        for (_, condition) in tree.letters.iter().filter_map(|one| one.condition.as_ref()) {
            match condition {
                tree::Condition::Guard(Some(guard)) => {
                    searches.extend(guard.searches().into_iter().map(Some))
                }
                tree::Condition::Guard(None) => searches.push(None),
                _ => {}
            }
        }
        for search in searches {
            match search {
                Some(search) => self.declare_captures(search),
                None => self.fields.offer = Offer::Unknown,
            }
        }
        for item in &tree.fields {
            self.declare_field(item);
        }
    }

    fn extract(&mut self, written: &tree::Search<'s>) -> Option<Search> {
        let search = self.search(written)?;
        if search.captured().next().is_none() {
            let help = "name what to keep, as in `regex(r\"user=(?<user>\\S+)\")`";
            self.misuse(
                &written.needle.span,
                "this pattern has no named group to extract",
                help,
            );
            self.fields.offer = Offer::Unknown;
        }
        Some(search)
    }

    fn condition(&mut self, letter: &tree::LetterItem<'s>, format: Option<&Format>) -> Condition {
        match &letter.condition {
            None => Condition::Guard(Guard::TRUE),
            Some((_, tree::Condition::Malformed)) => Condition::Malformed,
            Some((span, tree::Condition::Header)) => {
                if format.is_some_and(|format| *format != Format::Csv(None)) {
                    let help = "remove this letter, or read a table with `from csv` and no list of columns";
                    self.misuse(span, "this format has no header row", help);
                }
                Condition::Header
            }
            Some((_, tree::Condition::Guard(guard))) => {
                let guard = guard.as_ref().and_then(|guard| self.guard(guard));
                Condition::Guard(guard.unwrap_or(Guard::Constant(false)))
            }
        }
    }
}

/// Warns of the letters whose records an earlier letter always takes.
fn warn_of_shadowed(letters: &[&tree::LetterItem<'_>], allowed: Allowed, report: &mut Report) {
    let (mut header, mut malformed, mut any) = (None, None, None);
    for letter in letters {
        let (taker, takes_all): (&mut Option<&tree::Name<'_>>, _) = match &letter.condition {
            Some((_, tree::Condition::Header)) => (&mut header, true),
            Some((_, tree::Condition::Malformed)) => (&mut malformed, true),
            condition => (&mut any, condition.is_none()),
        };
        match taker {
            Some(earlier) => {
                report.postpone(shadowed(&letter.name, earlier), allowed.and(letter.allowed))
            }
            None => *taker = takes_all.then_some(&letter.name),
        }
    }
}

fn shadowed(letter: &tree::Name<'_>, earlier: &tree::Name<'_>) -> Diagnostic {
    let (name, other) = (quoted(letter.text), quoted(earlier.text));
    let message = format!("no record gets the letter {name}, since {other} takes it first");
    let mend = format!("give {other} a condition, or put it last");
    Diagnostic::warning(Lint::UnreachableLetter, &letter.span, message, &mend)
        .related(&earlier.span, "a record gets the first letter that fits")
}
