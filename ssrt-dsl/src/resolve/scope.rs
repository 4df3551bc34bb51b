//! The names that one transducer can use.

use super::draft::RegisterReads;
use super::names::{Table, Unknown, quoted, spelled};
use super::{Letters, Sides};
use crate::diagnostic::{Diagnostic, Kind, Report, Span, brief};
use crate::model::{LetterId, RegisterId, StateId, Transducer, VariableId};
use crate::syntax::tree::Name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Store {
    Register(RegisterId),
    Variable(VariableId),
    /// Its declaration is at fault, so nothing is said of its uses.
    Faulty,
}

/// What the place of a name calls for.
#[derive(Clone, Copy)]
pub enum Wanted {
    Register,
    Variable,
}

pub struct Scope<'a, 's> {
    pub source: &'a str,
    pub report: &'a mut Report,
    pub sides: Sides<'a, 's>,
    pub stores: Table<'s, Store>,
    pub states: Table<'s, StateId>,
    pub unknown: Unknown<'s>,
    pub register_reads: RegisterReads,
    /// Its states have no arms until all names are known.
    pub transducer: Transducer,
}

impl<'s> Scope<'_, 's> {
    pub fn misuse(&mut self, span: &Span, message: impl Into<String>, help: impl Into<String>) {
        let diagnostic = Diagnostic::new(Kind::Name, span, message);
        self.report.push(diagnostic.help(help));
    }

    /// The source at `span`, to quote.
    pub fn text(&self, span: &Span) -> String {
        brief(&self.source[span.clone()])
    }

    pub fn store(&mut self, name: &Name<'s>, wanted: Wanted) -> Store {
        self.stores.get(name.text).unwrap_or_else(|| {
            let text = spelled(name.text);
            let is_letter = matches!(self.sides, Sides::Alphabets { output, .. }
                if output.table.get(name.text).is_some());
            let (what, help) = match wanted {
                Wanted::Variable if is_letter => (
                    "variable",
                    format!("a letter is written with a value: `{text}(curr)`"),
                ),
                Wanted::Variable => (
                    "variable",
                    format!("declare it above the first state: `variables {text};`"),
                ),
                Wanted::Register => (
                    "register",
                    format!("declare it above the first state: `registers {text};`"),
                ),
            };
            let explain = |diagnostic: Diagnostic| match name.text {
                "current" | "cur" | "value" | "input" | "Curr" | "it" => {
                    diagnostic.help("the value being read is called `curr`")
                }
                _ => diagnostic.help(help),
            };
            self.unknown
                .report((what, name), &self.stores, self.report, explain);
            Store::Faulty
        })
    }

    /// A register that a guard or a word reads. `help` is for a variable in its place.
    pub fn read_register(&mut self, name: &Name<'s>, help: &str) -> Option<RegisterId> {
        match self.store(name, Wanted::Register) {
            Store::Register(register) => {
                self.register_reads.direct.insert(register);
                Some(register)
            }
            Store::Variable(_) => {
                let message = format!("{} is a variable, not a register", quoted(name.text));
                self.misuse(&name.span, message, help);
                None
            }
            Store::Faulty => None,
        }
    }

    pub fn state(&mut self, name: &Name<'s>) -> Option<StateId> {
        let found = self.states.get(name.text);
        if found.is_none() {
            let explain = |diagnostic: Diagnostic| {
                let text = spelled(name.text);
                diagnostic
                    .note(format!("the states are {}", self.states.listing()))
                    .help(format!(
                        "add `state {text} {{ ... }}`, or write `=> {{}}` to stay in this state"
                    ))
            };
            self.unknown
                .report(("state", name), &self.states, self.report, explain);
        }
        found
    }

    /// `what` is "input letter" or "output letter".
    pub fn letter(
        &mut self,
        what: &'static str,
        name: &Name<'s>,
        letters: &Letters<'s>,
    ) -> Option<LetterId> {
        let found = letters.table.get(name.text);
        if found.is_none() {
            let explain = |diagnostic: Diagnostic| {
                let (text, alphabet) = (quoted(name.text), spelled(&letters.alphabet.name));
                let listing = letters.table.listing();
                diagnostic
                    .note(format!("the letters of `{alphabet}` are {listing}"))
                    .help(match name.text {
                        "End" | "EOF" | "eof" => {
                            "for the end of the input, write `end => [...]`".to_owned()
                        }
                        "default" | "otherwise" => "for all that is left, write `else`".to_owned(),
                        _ => format!("use one of them, or add {text} to `alphabet {alphabet}`"),
                    })
            };
            self.unknown
                .report((what, name), &letters.table, self.report, explain);
        }
        found
    }
}
