//! Words the error for a name that stands for nothing, by what its place calls for.

use super::field_table::Offer;
use super::names::{is_upper_case, listing, nearest, quoted, spelled};
use super::scope::{Scope, Wanted};
use super::sides::Sides;
use crate::diagnostic::{Diagnostic, brief};
use crate::syntax::tree::Name;

impl<'s> Scope<'_, 's> {
    pub fn report_unknown(&mut self, name: &Name<'s>, wanted: Wanted) {
        let text = spelled(name.text);
        let is_letter = matches!(self.sides, Sides::Alphabets { output, .. }
            if output.table.get(name.text).is_some());
        let declare = |keyword| format!("declare it above the first state: `{keyword} {text};`");
        let patterns = &self.transducer.extensions.patterns;
        let captures = self
            .subject
            .pattern
            .map_or(&[][..], |id| &patterns[id].captures);
        let has_fields = !matches!(self.fields.offer, Offer::Nothing | Offer::Unknown);
        let (what, help) = match wanted {
            _ if self.reads_rust() && matches!(name.text, "null" | "NULL" | "None" | "nil") => (
                "name",
                "test for `None` in Rust before the value is fed, and feed it with a letter of its own".to_owned(),
            ),
            _ if has_fields && matches!(name.text, "null" | "NULL" | "None" | "nil") => (
                "name",
                "a field that is `null` or missing is absent; write `has(curr.name)` or `!has(curr.name)`".to_owned(),
            ),
            _ if has_fields && matches!(name.text, "NR" | "FNR") => (
                "name",
                "count records with `counters n;` and `n += 1;`; `ssrt run --origins` prints line numbers".to_owned(),
            ),
            _ if has_fields && !self.reads_rust() && self.follows_hyphen(name) => (
                "name",
                "for a name with a hyphen, write `_` in its place, or declare `fields name = \"a-b\";` in the alphabet".to_owned(),
            ),
            Wanted::Constant => (
                "constant",
                format!("declare it in this source, outside the transducer: `const {text} = ...;`"),
            ),
            _ if (self.searches.is_some() || self.fields.get(name.text).is_some())
                && !(self.reads_rust() && matches!(wanted, Wanted::Variable)) => (
                "name",
                format!("for the field, write `curr.{}`", brief(name.text)),
            ),
            Wanted::Variable if matches!(self.sides, Sides::Records { .. }) => (
                "variable",
                format!("for a field, write `curr.{}`; or {}", brief(name.text), declare("variables")),
            ),
            Wanted::Register if has_fields => (
                "register",
                format!("for a field, write `curr.{}`; or {}", brief(name.text), declare("registers")),
            ),
            Wanted::Variable if is_letter => (
                "variable",
                format!("a letter is written with a value: `{text}(curr)`"),
            ),
            Wanted::Variable if self.subject.groups > 0 => (
                "variable or capture",
                format!(
                    "name a group in the pattern, as `(?<{}>...)`; or {}",
                    brief(name.text),
                    declare("variables")
                ),
            ),
            Wanted::Variable => ("variable", declare("variables")),
            Wanted::Register => ("register", declare("registers")),
            Wanted::Counter => ("counter", declare("counters")),
            Wanted::Capture => (
                "capture",
                format!(
                    "name a group in this arm's pattern: `(?<{}>...)`",
                    brief(name.text)
                ),
            ),
        };
        let takes_constant = match wanted {
            Wanted::Counter => true,
            Wanted::Variable => !matches!(self.sides, Sides::Alphabets { .. }),
            Wanted::Register => has_fields || self.sides.input().is_none(),
            Wanted::Capture | Wanted::Constant => false,
        };
        let has_own_help = matches!(name.text, "NULL" | "NR" | "FNR");
        let help = match takes_constant && is_upper_case(name.text) && !has_own_help {
            true => format!(
                "for a constant, write `const {text} = ...;` in this source, which does not see Rust's; \
                 otherwise, {help}"
            ),
            false => help,
        };
        let explain = |mut diagnostic: Diagnostic| {
            let captures = captures.iter().map(String::as_str);
            if captures.len() > 0 {
                diagnostic =
                    diagnostic.note(format!("this arm captures {}", listing(captures.clone())));
            }
            let near = nearest(name.text, captures)
                .or_else(|| self.items.constants.table.nearest(name.text));
            diagnostic.help(match (name.text, near) {
                (_, Some(near)) => format!("did you mean {}?", quoted(near)),
                ("current" | "cur" | "value" | "input" | "Curr" | "it", _) => {
                    "the value being read is called `curr`".to_owned()
                }
                ("yytext" | "slice" | "matched" | "lex", _) => {
                    "the matched text is called `curr`".to_owned()
                }
                _ => help,
            })
        };
        self.unknown
            .report((what, name), &self.stores, self.report, explain);
    }

    /// Whether it seems to be the second half of a field's name, as in `curr.user-agent`.
    fn follows_hyphen(&self, name: &Name<'s>) -> bool {
        let before = self.source[..name.span.start].strip_suffix('-');
        before.is_some_and(|before| before.ends_with(char::is_alphanumeric))
    }
}
