//! Resolves `fields` declarations, and checks that what is compared or subtracted has one type.

use super::field_table::Offer;
use super::scope::{Scope, Term, Wanted};
use super::times::FORMAT_HELP;
use crate::diagnostic::{Diagnostic, Kind, Span, brief};
use crate::model::{Access, FieldId, FieldKind, FieldSource};
use crate::syntax::tree::{self, Description, Expression, Literal};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Text,
    Number,
    Time,
}

impl Type {
    /// As `fields` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Number => "number",
            Self::Time => "time",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Number => "a number",
            Self::Time => "a time",
        }
    }
}

impl<'s> Scope<'_, 's> {
    /// All captures are known by now.
    pub fn declare_field(&mut self, item: &tree::FieldItem<'s>) -> Option<()> {
        let (name, span) = (item.path.name(), item.path.span());
        let known = self.fields.get(&name);
        if let Some(earlier) = known.and_then(|field| self.fields.declared.get(&field)) {
            let message = format!("the field `{}` is declared twice", brief(&name));
            let diagnostic = Diagnostic::new(Kind::Name, &span, message)
                .related(earlier, "first declared here")
                .help("remove one");
            self.report.push(diagnostic);
            self.fields.faulty.extend(known);
            return None;
        }
        let field = match (&item.column, known) {
            (None, _) => self.field(&item.path)?,
            (Some(_), Some(capture)) => capture,
            (Some(_), None) => self.add_field(&name, FieldSource::Named, &span)?,
        };
        self.fields.declared.insert(field, span.clone());
        let renamed = item
            .column
            .as_ref()
            .map(|column| self.rename(field, column.as_ref()?));
        let kind = item.kind.as_ref().map(|kind| self.field_kind(kind));
        if let Some(Some(kind)) = &kind {
            self.fields.fields[field].kind = kind.clone();
        }
        if renamed == Some(None) || kind == Some(None) {
            self.fields.faulty.insert(field);
        }
        Some(())
    }

    fn rename(&mut self, field: FieldId, column: &Expression<'s>) -> Option<()> {
        let text = self.utf8_string(
            column,
            "write the column's name as a string: `who = \"User Name\"`",
        )?;
        let name = brief(&self.fields.fields[field].name);
        if self.fields.fields[field].source == FieldSource::Capture {
            let message = format!("`{name}` is a capture, so it cannot also be a column or member");
            self.misuse(&column.span, message, "rename the field or the group");
            return None;
        }
        if let Some(fault) = self.not_offered(&text, &column.span) {
            self.report.push(fault);
            return None;
        }
        self.fields.fields[field].source = FieldSource::Renamed(text);
        Some(())
    }

    pub fn utf8_string(&mut self, text: &Expression<'s>, help: &str) -> Option<String> {
        match self.term(text, Wanted::Constant) {
            Term::Literal(Literal::String(bytes, _)) if str::from_utf8(&bytes).is_ok() => {
                return String::from_utf8(bytes.to_vec()).ok();
            }
            Term::Faulty => {}
            _ => {
                let message = format!("`{}` is not a string of UTF-8 text", self.text(&text.span));
                self.malformed(&text.span, message, help);
            }
        }
        None
    }

    fn field_kind(&mut self, kind: &Description<'s>) -> Option<FieldKind> {
        let help = match (kind.word.text, &kind.arguments[..]) {
            (_, [None]) => return None,
            ("text", []) => return Some(FieldKind::Text),
            ("number", []) => return Some(FieldKind::Number(b'.')),
            ("time", []) => return Some(FieldKind::Time(None)),
            ("number", [Some(mark)]) => match self.term(mark, Wanted::Constant) {
                Term::Literal(Literal::Byte(mark @ (b'.' | b','))) => {
                    return Some(FieldKind::Number(mark));
                }
                Term::Faulty => return None,
                _ => "write `number`, or `number(',')` for a decimal comma".to_owned(),
            },
            ("time", [Some(format)]) => {
                let text = self.utf8_string(format, FORMAT_HELP)?;
                self.check_time_format(&text, &format.span)?;
                return Some(FieldKind::Time(Some(text)));
            }
            (word, _) => match word.to_lowercase().as_str() {
                "int" | "integer" | "float" | "double" | "real" | "decimal" | "numeric" | "num"
                | "bigint" | "u16" | "u32" | "u64" | "i32" | "i64" | "f32" | "f64" | "usize" => {
                    "write `number`, which is exact for integers and decimals".to_owned()
                }
                "string" | "str" | "varchar" | "char" => "write `text`".to_owned(),
                "bool" | "boolean" => {
                    "leave it as text, and compare it with `true` or `false`".to_owned()
                }
                "date" | "datetime" | "timestamp" => {
                    "write `time` for RFC 3339, or `time(\"%s\")` and the like for another format"
                        .to_owned()
                }
                _ => {
                    "write `text`, `number`, `number(',')`, `time` or `time(\"FORMAT\")`".to_owned()
                }
            },
        };
        let message = format!("`{}` is not a type of field", self.text(&kind.span));
        self.mistyped(&kind.span, message, help);
        None
    }

    pub fn mistyped(&mut self, span: &Span, message: impl Into<String>, help: impl Into<String>) {
        (self.report).push(Diagnostic::new(Kind::Type, span, message).help(help));
    }

    /// Whether types are left to rustc.
    pub fn reads_rust(&self) -> bool {
        self.fields.offer == Offer::Rust
    }

    pub fn type_of(&self, field: Option<FieldId>) -> Type {
        match field.map(|field| &self.fields.fields[field].kind) {
            Some(FieldKind::Number(_)) => Type::Number,
            Some(FieldKind::Time(_)) => Type::Time,
            _ => Type::Text,
        }
    }

    pub fn is_undeclared(&self, field: Option<FieldId>) -> bool {
        field.is_some_and(|field| self.fields.fields[field].kind == FieldKind::Undeclared)
    }

    pub fn show_access(&self, access: &Access) -> String {
        let words: Vec<_> = access
            .written
            .0
            .iter()
            .map(|word| word.text.as_str())
            .collect();
        brief(&words.join("."))
    }

    /// How to give a field a type.
    pub fn to_declare(&self, field: Option<FieldId>, wanted: Type) -> String {
        let kind = wanted.name();
        let Some(field) = field else {
            return format!(
                "a whole record is text; in the alphabet, capture the value with \
                 `extract curr ~ regex(r\"(?<value>.*)\");`, and add `fields value: {kind};`"
            );
        };
        let name = brief(&self.fields.fields[field].name);
        match self.fields.declared.contains_key(&field) {
            true => format!("in the alphabet's `fields`, give `{name}` the type `{kind}`"),
            false => format!("add `fields {name}: {kind};` to the alphabet, above its letters"),
        }
    }

    /// The type that both have.
    pub fn common_type(&mut self, left: &Access, right: &Access, span: &Span) -> Option<Type> {
        let (first, second) = (self.type_of(left.field), self.type_of(right.field));
        if first == second {
            self.check_clock_dated([left, right], span);
            return Some(first);
        }
        let message = format!(
            "`{}` is {}, but `{}` is {}",
            self.show_access(left),
            first.description(),
            self.show_access(right),
            second.description()
        );
        let help = match first {
            Type::Text => self.to_declare(left.field, second),
            _ => self.to_declare(right.field, first),
        };
        self.mistyped(span, message, help);
        None
    }

    /// The type of both sides of a `-`, which is a number or a time. `likely` is for the mend.
    pub fn subtracted(&mut self, sides: [&Access; 2], likely: Type, span: &Span) -> Option<Type> {
        let common = self.common_type(sides[0], sides[1], span)?;
        if common == Type::Text {
            let message = format!(
                "`{}` is text, which cannot be subtracted",
                self.show_access(sides[0])
            );
            self.mistyped(span, message, self.to_declare(sides[0].field, likely));
            return None;
        }
        Some(common)
    }
}
