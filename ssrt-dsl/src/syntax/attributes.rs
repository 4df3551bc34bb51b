//! Reads the Rust that passes through: attributes, visibilities and paths.

use proc_macro2::TokenStream;

use super::text_hints::{as_pattern, logos_rule};
use super::tokens::is_name;
use super::{Pair, Reader, Rule, child, children, span};
use crate::diagnostic::{Allowed, Diagnostic, Kind, Lint, Span, brief, either};
use crate::model::Fragment;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Item,
    /// `alphabet Name = path`.
    Alias,
    Letter,
    /// Something that generates no Rust item of its own.
    Inner,
}

#[derive(Default)]
pub struct Attributes {
    pub passed: Vec<Fragment>,
    pub runtime: Option<Fragment>,
    pub allowed: Allowed,
    pub conditional: bool,
}

impl<'s> Reader<'s, '_> {
    /// The attributes and doc comments that `owner` begins with.
    pub fn attributes(&mut self, owner: &Pair<'s>, place: Place) -> Attributes {
        let mut found = Attributes::default();
        for pair in owner.clone().into_inner() {
            let whole = span(&pair);
            match pair.as_rule() {
                Rule::doc => self.pass(&whole, place, &mut found),
                Rule::attribute => {
                    for part in pair.into_inner() {
                        match part.as_rule() {
                            Rule::meta => self.meta(part, &whole, place, &mut found),
                            Rule::runtime => self.runtime(&part, place, &mut found),
                            Rule::allow => self.allow(part, &mut found),
                            _ => {}
                        }
                    }
                }
                _ => break,
            }
        }
        found
    }

    fn pass(&mut self, whole: &Span, place: Place, found: &mut Attributes) {
        if place == Place::Inner {
            return;
        }
        let mut fragment = self.fragment(whole);
        if let Ok(tokens) = fragment.text.parse::<TokenStream>() {
            if fragment.text.starts_with('#') {
                // Without its comments, whose words would pass for the names of derives.
                fragment.text = tokens.to_string();
            }
            found.passed.push(fragment);
        } else {
            let help = "check its quotes, escapes and special characters";
            self.error(whole, "this attribute is not made of Rust tokens", help);
        }
    }

    fn meta(&mut self, meta: Pair<'s>, whole: &Span, place: Place, found: &mut Attributes) {
        let paths = children(meta.clone(), Rule::path).map(|path| self.path(&path));
        let Some(paths) = paths.collect::<Option<Vec<_>>>() else {
            return;
        };
        let name = paths[0].text.as_str();
        if matches!(name, "regex" | "token") && place == Place::Inner {
            let text = children(meta, Rule::lexeme)
                .next()
                .map_or("...", |text| text.as_str());
            return self.error(
                whole,
                format!("`#[{name}]` is not a pattern here"),
                as_pattern(self.input, logos_rule(name, text)),
            );
        }
        if let Some((problem, help)) = misplaced(name, place) {
            return self.error(whole, format!("`#[{}]` {problem}", brief(name)), help);
        }
        let mut words = children(meta, Rule::lexeme).map(|word| word.as_str());
        if name == "allow" && words.any(|w| matches!(w, "unused" | "dead_code" | "warnings")) {
            found.allowed = Allowed::ALL;
        }
        found.conditional |= name == "cfg";
        self.pass(whole, place, found);
    }

    fn runtime(&mut self, option: &Pair<'s>, place: Place, found: &mut Attributes) {
        if matches!(place, Place::Letter | Place::Inner) {
            let help = "move it above the `transducer` or `alphabet`";
            self.error(&span(option), "`crate = ...` belongs on an item", help);
        } else if found.runtime.is_some() {
            self.error(&span(option), "`crate = ...` is given twice", "remove one");
        } else {
            found.runtime = self.path(&child(option, Rule::path));
        }
    }

    fn allow(&mut self, option: Pair<'s>, found: &mut Attributes) {
        for name in children(option, Rule::name) {
            let text = name.as_str();
            match Lint::ALL.into_iter().find(|lint| lint.name() == text) {
                Some(lint) => found.allowed = found.allowed.and(Allowed::only(lint)),
                None if matches!(text, "unused" | "warnings") => found.allowed = Allowed::ALL,
                None => {
                    let message = format!("no warning is called `{}`", brief(text));
                    let known = Lint::ALL.map(|lint| format!("`{}`", lint.name()));
                    let help = format!("write {}; `unused` allows all", either(&known));
                    let diagnostic = Diagnostic::new(Kind::Name, &span(&name), message);
                    self.report.push(diagnostic.help(help));
                }
            }
        }
    }

    pub fn visibility(&mut self, visibility: &Pair<'s>) -> Option<Fragment> {
        for path in children(visibility.clone(), Rule::path) {
            self.path(&path)?;
        }
        Some(self.fragment(&span(visibility)))
    }

    pub fn path(&mut self, path: &Pair<'s>) -> Option<Fragment> {
        let mut at_start = !path.as_str().starts_with("::");
        let mut only_modules = at_start;
        for segment in children(path.clone(), Rule::segment) {
            let text = segment.as_str();
            let valid = match text {
                "crate" | "self" => at_start,
                "super" => only_modules,
                "curr" | "end" | "bytes" => true,
                _ => is_name(text),
            };
            if !valid {
                let message = format!("`{}` cannot stand here in a path", brief(text));
                let help = "write a path such as `crate::events::Kind`, with `r#` before a keyword";
                self.error(&span(&segment), message, help);
                return None;
            }
            at_start = false;
            only_modules &= matches!(text, "self" | "super");
        }
        Some(self.fragment(&span(path)))
    }
}

/// Why an attribute cannot stand at a place, and the mend.
fn misplaced(name: &str, place: Place) -> Option<(&'static str, &'static str)> {
    match (name, place) {
        ("doc" | "allow", _) => None,
        ("cfg", Place::Letter | Place::Inner) => Some((
            "cannot remove a part of an item, since the checks cover the whole",
            "put it on the whole `alphabet` or `transducer`",
        )),
        (_, Place::Inner) => Some((
            "has no generated item to pass to",
            "remove it; only doc comments and `#[ssrt(allow(...))]` can stand here",
        )),
        ("derive" | "repr" | "non_exhaustive", Place::Alias) => Some((
            "cannot change an enum that is declared elsewhere",
            "move it to the enum's own declaration",
        )),
        _ => None,
    }
}
