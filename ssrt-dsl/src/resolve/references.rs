//! Warns of `$1` and its kin in a string, which other tools replace and this language does not.

use super::names::spelled;
use super::scope::Scope;
use crate::diagnostic::{Allowed, Diagnostic, Lint, brief};
use crate::syntax::tree::{Form, Literal, Right, Statement, nested};

impl Scope<'_, '_> {
    pub fn warn_of_references(&mut self, statements: &[Option<Statement<'_>>], allowed: Allowed) {
        if self.subject.groups == 0 {
            return;
        }
        let words = nested(statements)
            .into_iter()
            .filter_map(|statement| match statement {
                Statement::Emit(word) | Statement::Add(_, Right::Word(word)) => Some(word),
                _ => None,
            });
        for item in words.flat_map(|word| &word.items) {
            if let Form::Literal(Literal::String(bytes, span)) = &item.form
                && let Some((written, mend)) = self.reference_in(&String::from_utf8_lossy(bytes))
            {
                let message = format!("`{written}` in a string is written as it stands");
                let warning = Diagnostic::warning(Lint::LiteralReference, span, message, &mend);
                self.report.postpone(warning, allowed);
            }
        }
    }

    /// The first mention of one of the arm's groups, and what to write in its place.
    fn reference_in(&self, text: &str) -> Option<(String, String)> {
        text.match_indices(['$', '\\']).find_map(|(at, sign)| {
            let rest = &text[at + 1..];
            let braces = usize::from(sign == "$" && rest.starts_with('{'));
            let mut names = rest[braces..].split(|next: char| !next.is_alphanumeric() && next != '_');
            let name = names.next()?;
            let mend = match name.parse::<usize>() {
                Ok(group) if (1..=self.subject.groups).contains(&group) => {
                    "name the group, as in `(?<name>...)`, and write that as an item: `[\"<\", name, \">\"]`".to_owned()
                }
                _ if sign == "$" && self.subject.captures.contains_key(name) => {
                    format!("write the capture as an item of its own: `[\"<\", {}, \">\"]`", spelled(name))
                }
                _ => return None,
            };
            let written = text.get(at..at + 1 + name.len() + 2 * braces)?;
            Some((brief(written), mend))
        })
    }
}
