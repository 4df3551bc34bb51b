//! Resolves the names of fields, and `curr` or a register with one.

use super::field_table::Offer;
use super::names::{listing, nearest, spelled};
use super::scope::{Scope, Term, Wanted};
use crate::diagnostic::{Diagnostic, Kind, Span, brief};
use crate::limits;
use crate::model::{Access, FieldId, FieldName, FieldSource, Fragment, Holder, Written};
use crate::syntax::is_name;
use crate::syntax::tree::{Expression, FieldPath, Form};

impl<'s> Scope<'_, 's> {
    pub fn tokens<'p>(&self, spans: impl IntoIterator<Item = &'p Span>) -> Written {
        let fragments = spans
            .into_iter()
            .map(|span| Fragment::of(self.source, span));
        Written(fragments.collect())
    }

    /// Checks that the input has fields, for something that is `needed` only then.
    pub fn expect_fields(&mut self, span: &Span, needed: &str) -> Option<()> {
        let help = match (&self.fields.offer, self.sides.input()) {
            (Offer::Unknown, _) => return None,
            (Offer::Nothing, None) => {
                "to read records in place of bytes, declare `alphabet Line from lines { ... }`, \
                 `from csv` or `from json`, and write `Line -> bytes`"
                    .to_owned()
            }
            (Offer::Nothing, Some(input)) => {
                let name = spelled(&input.alphabet.name);
                let text = format!(
                    "`alphabet {name} from lines`, `from csv` or `from json`, with `{name} -> bytes`"
                );
                match needed {
                    "`has`" => format!("read records of text: {text}"),
                    _ => format!(
                        "say what the values are: `alphabet {name} for Type`, to test the fields of \
                         Rust values; or, to test and write those of text, {text}"
                    ),
                }
            }
            _ => return Some(()),
        };
        let message = format!("{needed} needs an input alphabet with `for` or `from`");
        self.malformed(span, message, help);
        // One missing clause is one fault.
        self.fields.offer = Offer::Unknown;
        None
    }

    /// `curr`, a register, or a field of either. `term` is what the expression has been found to be.
    pub fn access(&mut self, expression: &Expression<'s>, term: &Term) -> Option<Access> {
        let (holder, field, spans) = match (&expression.form, term) {
            (_, Term::Faulty) => return None,
            (Form::Field(holder, path), _) => {
                let term = self.term(holder, Wanted::Register);
                let (found, field) = (self.holder(&holder.span, &term), self.field(path));
                self.note_early_read(field, &expression.span);
                let words = path.0.iter().map(|word| &word.span);
                let spans = [&holder.span].into_iter().chain(words).collect();
                (found?, Some(field?), spans)
            }
            _ => (
                self.holder(&expression.span, term)?,
                None,
                vec![&expression.span],
            ),
        };
        Some(Access {
            holder,
            field,
            written: self.tokens(spans),
        })
    }

    fn holder(&mut self, span: &Span, term: &Term) -> Option<Holder> {
        let help = match *term {
            Term::Curr => return Some(Holder::Curr),
            Term::Register(register) => {
                self.register_reads.direct.insert(register);
                return Some(Holder::Register(register));
            }
            Term::Faulty => return None,
            Term::Variable(_) => {
                "nothing is read back from a variable; keep the value in a register: \
                 `registers last;`, `last = curr;`, and then `last.name`"
            }
            _ => "write `curr`, a register, or a field such as `curr.name`",
        };
        let message = format!(
            "`{}` is {}, not `curr` or a register",
            self.text(span),
            term.description()
        );
        self.misuse(span, message, help);
        None
    }

    /// What `key` or `clock` names.
    pub fn field_name(&mut self, path: &FieldPath<'s>) -> Option<FieldName> {
        let (first, span) = (&path.0[0], path.span());
        if self.source[first.span.clone()] == *"curr" {
            let help = match path.0.get(1) {
                Some(next) => format!("write `{}` alone", self.text(&(next.span.start..span.end))),
                None if self.reads_rust() => {
                    "put the value in a struct or a tuple, and name its field".to_owned()
                }
                None => "make a field of the whole record in the alphabet, with \
                    `extract curr ~ regex(r\"(?s)(?<whole>.*)\");`, and write `whole` here"
                    .to_owned(),
            };
            self.malformed(&span, "here a field is named without `curr`", help);
            return None;
        }
        Some(FieldName {
            field: self.field(path)?,
            written: self.tokens(path.0.iter().map(|word| &word.span)),
        })
    }

    pub fn field(&mut self, path: &FieldPath<'s>) -> Option<FieldId> {
        let (name, span) = (path.name(), path.span());
        if let Some(known) = self.fields.get(&name) {
            return Some(known).filter(|known| !self.fields.faulty.contains(known));
        }
        let (source, fault) = match &self.fields.offer {
            Offer::Nothing | Offer::Unknown => return None,
            _ if path.0.len() > limits::FIELD_WORDS => (FieldSource::Named, Some(too_deep(&span))),
            Offer::Rust => (FieldSource::Rust, not_rust(path)),
            _ => (FieldSource::Named, self.not_offered(&name, &span)),
        };
        let field = self.add_field(&name, source, &span)?;
        let Some(fault) = fault else {
            return Some(field);
        };
        self.report.push(fault);
        self.fields.faulty.insert(field);
        None
    }

    pub fn add_field(&mut self, name: &str, source: FieldSource, span: &Span) -> Option<FieldId> {
        if self.fields.fields.len() < limits::FIELDS {
            return Some(self.fields.add(name, source));
        }
        if self.fields.offer != Offer::Unknown {
            let most = limits::grouped(limits::FIELDS);
            let message = format!("`{}` is past the limit of {most} fields", brief(name));
            let help = "name fewer; `curr` writes a whole record, whatever fields it has";
            (self.report).push(Diagnostic::new(Kind::Limit, span, message).help(help));
            self.fields.offer = Offer::Unknown;
        }
        None
    }

    /// The error for a column or member that no record of this format can have.
    pub fn not_offered(&self, name: &str, span: &Span) -> Option<Diagnostic> {
        let shown = brief(name);
        let captures = self.fields.captures();
        let (known, help): (Vec<_>, _) = match &self.fields.offer {
            Offer::Captures => (
                captures.collect(),
                format!(
                    "a line has only the fields that its alphabet captures; add one there: \
                     `extract curr ~ regex(r\"(?<{shown}>...)\");`"
                ),
            ),
            Offer::Columns(columns) if !columns.iter().any(|known| may_match(known, name)) => (
                columns.iter().map(String::as_str).chain(captures).collect(),
                "name one of the columns in `csv(...)`".to_owned(),
            ),
            _ => return None,
        };
        let mut diagnostic = Diagnostic::new(Kind::Name, span, format!("unknown field `{shown}`"));
        if !known.is_empty() {
            diagnostic =
                diagnostic.note(format!("the fields are {}", listing(known.iter().copied())));
        }
        Some(diagnostic.help(match nearest(name, known.into_iter()) {
            Some(near) => format!("did you mean `{}`?", brief(near)),
            None => help,
        }))
    }
}

/// Looser than the reader's matching of names, so that no name is refused which it would find.
fn may_match(column: &str, name: &str) -> bool {
    let letters = |text: &str| {
        let kept = text.chars().filter(|c| c.is_alphanumeric());
        kept.flat_map(char::to_lowercase).collect::<String>()
    };
    letters(column) == letters(name)
}

fn too_deep(span: &Span) -> Diagnostic {
    let message = format!(
        "this field is past the limit of {} words",
        limits::FIELD_WORDS
    );
    Diagnostic::new(Kind::Limit, span, message).help("name a field that lies less deep")
}

/// The error for a word that Rust allows after no dot.
fn not_rust(path: &FieldPath<'_>) -> Option<Diagnostic> {
    let is_index = |word: &str| {
        word.parse()
            .is_ok_and(|index: u16| index.to_string() == word)
    };
    let is_member = |word: &str| match word.starts_with(|c: char| c.is_ascii_digit()) {
        true => is_index(word),
        false => is_name(&format!("r#{word}")),
    };
    let word = path.0.iter().find(|word| !is_member(word.text))?;
    let message = format!("no Rust type has a field `{}`", brief(word.text));
    Some(
        Diagnostic::new(Kind::Name, &word.span, message)
            .help("write a field's name, or its place in a tuple"),
    )
}
