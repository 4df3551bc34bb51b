//! The names that one transducer can use.

use std::collections::{HashMap, HashSet};

use super::constants::Meaning;
use super::draft::{CalleeSite, RegisterReads};
use super::field_table::{FieldTable, Offer};
use super::interned::Interned;
use super::items::Items;
use super::names::{Table, Unknown, listing, nearest, quoted, spelled};
use super::sides::{Letters, Sides, Values};
use crate::diagnostic::{Diagnostic, Kind, Report, Span, brief};
use crate::model::{
    CalleeId, CaptureId, CounterId, IdVec, LetterId, LetterSet, Needle, PatternId, RegisterId,
    StateId, Transducer, VariableId, byte_literal,
};
use crate::syntax::tree::{Expression, Form, Literal, Name};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Store {
    Register(RegisterId),
    Variable(VariableId),
    Counter(CounterId),
    /// Its declaration is at fault, so nothing is said of its uses.
    Faulty,
}

/// What an expression is, once its name is looked up.
pub enum Term {
    Curr,
    Register(RegisterId),
    Variable(VariableId),
    Counter(CounterId),
    Capture(CaptureId),
    /// Written in place, or as a constant.
    Literal(Literal),
    /// A constant that is a regular expression.
    Regex,
    /// A field, a call, an index or arithmetic.
    Compound,
    /// Its fault has been reported.
    Faulty,
}

/// What the place of a name calls for.
#[derive(Clone, Copy)]
pub enum Wanted {
    Register,
    Variable,
    Counter,
    Capture,
    Constant,
}

/// What the present arm has matched.
#[derive(Default)]
pub struct Subject {
    /// The bytes or letters that `curr` can be, if it is always exactly one.
    pub byte: Option<LetterSet>,
    pub pattern: Option<PatternId>,
    pub captures: HashMap<String, CaptureId>,
    /// The most groups, with a name or without, that an alternative has.
    pub groups: usize,
    /// Whether an alternative is missing, so that any name might be a capture.
    pub is_faulty: bool,
}

pub struct Scope<'a, 's> {
    pub source: &'a str,
    pub report: &'a mut Report,
    pub items: &'a mut Items<'s>,
    pub sides: Sides<'a, 's>,
    pub stores: Table<'s, Store>,
    pub states: Table<'s, StateId>,
    pub subject: Subject,
    pub fields: FieldTable,
    /// In an alphabet only: the pattern of each `~`, by where it starts.
    pub needles: Option<HashMap<usize, Option<Needle>>>,
    pub unknown: Unknown,
    pub register_reads: RegisterReads,
    pub counter_reads: HashSet<CounterId>,
    pub callees: IdVec<CalleeId, CalleeSite>,
    pub interned: Interned,
    /// The size of the computed bytes that the expanded size does not count yet.
    pub unpaid_operations: usize,
    /// Its states have no arms until all names are known.
    pub transducer: Transducer,
}

impl Term {
    pub fn description(&self) -> &'static str {
        match self {
            Self::Curr => "the value being read",
            Self::Register(_) => "a register",
            Self::Variable(_) => "a variable",
            Self::Counter(_) => "a counter",
            Self::Capture(_) => "a capture",
            Self::Literal(_) | Self::Regex => "a constant",
            Self::Compound | Self::Faulty => "an expression",
        }
    }
}

impl Subject {
    pub fn one_of(letters: LetterSet) -> Self {
        Self {
            byte: Some(letters),
            ..Self::default()
        }
    }
}

impl<'a, 's> Scope<'a, 's> {
    /// With no names yet. An alphabet's conditions have one too, whose transducer stays empty.
    pub fn new(
        source: &'a str,
        name: &str,
        sides: Sides<'a, 's>,
        items: &'a mut Items<'s>,
        report: &'a mut Report,
    ) -> Self {
        let offer = match sides.input().map(|input| &input.values) {
            None | Some(Values::Plain) => Offer::Nothing,
            Some(Values::Rust) => Offer::Rust,
            Some(Values::Text(..) | Values::Unknown) => Offer::Unknown,
        };
        Self {
            source,
            report,
            items,
            sides,
            stores: Table::new(true),
            states: Table::new(true),
            subject: Subject::default(),
            fields: FieldTable::new(offer),
            needles: None,
            unknown: Unknown::default(),
            register_reads: RegisterReads::default(),
            counter_reads: HashSet::new(),
            callees: IdVec::default(),
            interned: Interned::default(),
            unpaid_operations: 0,
            transducer: Transducer {
                name: name.to_owned(),
                sides: sides.model(),
                registers: IdVec::default(),
                variables: IdVec::default(),
                states: IdVec::default(),
                emitted: None,
                extensions: Default::default(),
            },
        }
    }

    pub fn misuse(&mut self, span: &Span, message: impl Into<String>, help: impl Into<String>) {
        let diagnostic = Diagnostic::new(Kind::Name, span, message);
        self.report.push(diagnostic.help(help));
    }

    /// For a form that the grammar lets pass, since only its names show that it is wrong.
    pub fn malformed(&mut self, span: &Span, message: impl Into<String>, help: impl Into<String>) {
        let diagnostic = Diagnostic::new(Kind::Syntax, span, message);
        self.report.push(diagnostic.help(help));
    }

    /// The source at `span`, to quote.
    pub fn text(&self, span: &Span) -> String {
        brief(&self.source[span.clone()])
    }

    pub fn term(&mut self, expression: &Expression<'s>, wanted: Wanted) -> Term {
        match &expression.form {
            Form::Curr => Term::Curr,
            Form::Named(name) => self.named(name, wanted),
            Form::Literal(literal) => Term::Literal(literal.clone()),
            Form::Field(..) if self.expect_fields(&expression.span, "a field").is_none() => {
                Term::Faulty
            }
            _ => Term::Compound,
        }
    }

    pub fn named(&mut self, name: &Name<'s>, wanted: Wanted) -> Term {
        match (
            self.stores.get(name.text),
            self.subject.captures.get(name.text),
        ) {
            (Some(Store::Register(register)), _) => Term::Register(register),
            (Some(Store::Variable(variable)), _) => Term::Variable(variable),
            (Some(Store::Counter(counter)), _) => Term::Counter(counter),
            (Some(Store::Faulty), _) => Term::Faulty,
            (None, Some(&capture)) => Term::Capture(capture),
            _ if self.items.constants.table.get(name.text).is_some() => {
                match self.items.constants.get(name, self.report) {
                    Some(Meaning::Literal(literal)) => Term::Literal(literal),
                    Some(Meaning::Regex(_)) => Term::Regex,
                    None => Term::Faulty,
                }
            }
            _ => {
                if !self.subject.is_faulty {
                    self.report_unknown(name, wanted);
                }
                Term::Faulty
            }
        }
    }

    fn report_unknown(&mut self, name: &Name<'s>, wanted: Wanted) {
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
            _ if has_fields && matches!(name.text, "null" | "NULL" | "None" | "nil") => (
                "name",
                "a field that is `null` or missing is absent; write `has(curr.name)` or `!has(curr.name)`".to_owned(),
            ),
            _ if has_fields && matches!(name.text, "NR" | "FNR") => (
                "name",
                "count records with `counters n;` and `n += 1;`; `ssrt run --origins` prints line numbers".to_owned(),
            ),
            Wanted::Constant => (
                "constant",
                format!("declare it outside the transducer: `const {text} = ...;`"),
            ),
            _ if self.needles.is_some() || self.fields.get(name.text).is_some() => (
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

    /// A register that a guard or a word reads. `help` is for a variable in its place.
    pub fn read_register(&mut self, name: &Expression<'s>, help: &str) -> Option<RegisterId> {
        let term = self.term(name, Wanted::Register);
        let text = self.text(&name.span);
        let help = match term {
            Term::Register(register) => {
                self.register_reads.direct.insert(register);
                return Some(register);
            }
            Term::Faulty => return None,
            Term::Variable(_) => help.to_owned(),
            Term::Counter(_) => format!("compare a counter with a number: `{text} < 5`"),
            _ => format!("to match a text, write it as the pattern: `{text} => ...`"),
        };
        let message = format!("`{text}` is {}, not a register", term.description());
        self.misuse(&name.span, message, help);
        None
    }

    /// Checks that `curr` is one byte in this arm, so that it can be `used` in some way.
    pub fn one_byte_curr(&mut self, span: &Span, used: &str) -> Option<()> {
        if self.subject.byte.is_none() {
            let message = format!("`curr` can be several bytes here, so it cannot be {used}");
            let help = "keep a longer text in a variable, with `text = [curr];`; for one of its bytes, \
                capture that, as in `(?<first>.)`; to change each, call a transducer, as in `Upper(curr)`";
            self.misuse(span, message, help);
        }
        self.subject.byte.as_ref().map(drop)
    }

    /// A literal that must be one byte.
    pub fn byte(&mut self, literal: &Literal, span: &Span) -> Option<u8> {
        let help = match literal {
            Literal::Byte(byte) => return Some(*byte),
            Literal::Integer(number) => match u8::try_from(*number) {
                Ok(byte) => return Some(byte),
                Err(_) => "write a number from 0 to 255, such as `97` or `0x61`".to_owned(),
            },
            Literal::String(bytes, _) => match bytes[..] {
                [only] => format!("write `{}`", byte_literal(only)),
                _ => "write one byte, such as `b'a'`; only a variable or the output takes a longer text".to_owned(),
            },
            _ => "write a number from 0 to 255, such as `97` or `0x61`".to_owned(),
        };
        self.malformed(span, format!("`{}` is not a byte", self.text(span)), help);
        None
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
