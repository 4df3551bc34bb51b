//! Resolves `TEXT ~ PATTERN`, whose named groups become fields.

use super::constants::{Meaning, describe};
use super::field_table::Offer;
use super::scope::{Scope, Wanted};
use crate::diagnostic::{Span, brief};
use crate::model::{FieldId, FieldSource, Needle, Search};
use crate::regex;
use crate::syntax::tree::{self, Literal};

impl<'s> Scope<'_, 's> {
    pub fn note_early_read(&mut self, field: Option<FieldId>, span: &Span) {
        if let (Some(searches), Some(field)) = (&mut self.searches, field)
            && self.fields.fields[field].source == FieldSource::Capture
            && !searches.captured.contains(&field)
        {
            searches.early_reads.push((field, span.clone()));
        }
    }

    /// Makes fields of a pattern's groups, and keeps the pattern for [`Self::search`].
    ///
    /// A capture is never a column, so all of them are declared before any name is looked up.
    pub fn declare_captures(&mut self, search: &tree::Search<'s>) {
        let needle = self.needle(&search.needle);
        if needle.is_none() {
            self.fields.offer = Offer::Unknown;
        }
        let searches = self.searches.get_or_insert_default();
        searches.needles.insert(search.needle.span.start, needle);
    }

    fn needle(&mut self, needle: &tree::Expression<'s>) -> Option<Needle> {
        let span = &needle.span;
        let expression = match self.items.constants.evaluate(needle, self.report)? {
            Meaning::Regex(expression) => expression,
            Meaning::Literal(Literal::String(bytes, _)) if str::from_utf8(&bytes).is_ok() => {
                self.items.constants.spend(bytes.len(), span, self.report)?;
                return String::from_utf8(bytes.to_vec()).ok().map(Needle::Text);
            }
            Meaning::Literal(_) => {
                let help = "write a string in double quotes, or `regex(r\"...\")`";
                self.malformed(
                    span,
                    "`~` looks for UTF-8 text or a regular expression",
                    help,
                );
                return None;
            }
        };
        self.items
            .constants
            .spend(expression.size, span, self.report)?;
        let groups = regex::named_groups(&expression.text);
        let groups = groups.map_err(|fault| self.report.push(describe(fault, span)));
        let mut captures = Vec::new();
        for (index, name) in groups.ok()? {
            let known = self.fields.get(&name);
            captures.push((
                index,
                known.or_else(|| self.add_field(&name, FieldSource::Capture, span))?,
            ));
        }
        Some(Needle::Regex {
            expression: expression.text.clone(),
            captures,
        })
    }

    pub fn search(&mut self, search: &tree::Search<'s>) -> Option<Search> {
        let span = search.subject.span.start..search.needle.span.end;
        let Some(searches) = &mut self.searches else {
            self.search_in_arm(&span);
            return None;
        };
        let needle = searches
            .needles
            .remove(&search.needle.span.start)
            .flatten()?;
        let term = self.term(&search.subject, Wanted::Register);
        let subject = self.access(&search.subject, &term)?.field;
        let found = Search { subject, needle };
        if let Some(field) = found.captured().find(|&field| Some(field) == subject) {
            let name = brief(&self.fields.fields[field].name);
            let message = format!("`{name}` is captured from itself");
            let help = format!(
                "rename the group: once `{name}` is a capture, it is never a column or member"
            );
            self.misuse(&span, message, help);
            return None;
        }
        self.searches.as_mut()?.captured.extend(found.captured());
        Some(found)
    }

    fn search_in_arm(&mut self, span: &Span) {
        let help = match (&self.fields.offer, self.sides.input()) {
            (_, None) => {
                "match the text with the arm's own pattern: `regex(r\"...\") => ...`".to_owned()
            }
            (Offer::Rust, _) => {
                "search the text in Rust, and give such values a letter of their own".to_owned()
            }
            (offer, _) => format!(
                "add the letter `Hit if {},` to the alphabet{}, above those that would take such \
                 records, and write the arm `Hit => ...`",
                self.text(span),
                if *offer == Offer::Nothing {
                    ", declared `from lines`"
                } else {
                    ""
                },
            ),
        };
        self.malformed(span, "only a letter's condition can search with `~`", help);
    }
}
