//! The names that one transducer can use.

use std::collections::{HashMap, HashSet};

use super::constants::Meaning;
use super::draft::{CalleeSite, RegisterReads};
use super::field_table::{FieldTable, Offer};
use super::items::Items;
use super::names::{Table, Unknown, quoted, spelled};

use super::sides::{Letters, Sides, Values};
use crate::diagnostic::{Diagnostic, Kind, Report, Span, brief};
use crate::lower::Interned;
use crate::model::{
    CalleeId, CaptureId, CounterId, FieldId, IdVec, LetterId, LetterSet, Needle, PatternId,
    RegisterId, StateId, Transducer, VariableId, byte_literal,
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

/// What is known of an alphabet's searches while its declarations and conditions are resolved.
#[derive(Default)]
pub struct Searches {
    /// The pattern of each `~`, by where it starts.
    pub needles: HashMap<usize, Option<Needle>>,
    /// The fields that a search up to here may have given.
    pub captured: HashSet<FieldId>,
    /// The captures that are read where none of those searches can have given them.
    pub early_reads: Vec<(FieldId, Span)>,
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
    /// In an alphabet only.
    pub searches: Option<Searches>,
    pub unknown: Unknown,
    pub register_reads: RegisterReads,
    pub counter_reads: HashSet<CounterId>,
    pub callees: IdVec<CalleeId, CalleeSite>,
    pub interned: Interned,
    pub callee_ids: HashMap<String, CalleeId>,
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
            searches: None,
            unknown: Unknown::default(),
            register_reads: RegisterReads::default(),
            counter_reads: HashSet::new(),
            callees: IdVec::default(),
            interned: Interned::default(),
            callee_ids: HashMap::new(),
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
            Term::Capture(_) => {
                "put the condition in the pattern, with one arm for each case".to_owned()
            }
            _ => "a value comes from the input; write `curr` or a register".to_owned(),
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
