//! What each constant stands for, and regular expressions with their constants written out.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use super::names::{Table, Unknown, quoted, spelled};
use crate::diagnostic::{Diagnostic, Kind, Lint, Report, Span, brief};
use crate::limits::{self, Budget};
use crate::regex::{self, Dialect, Fault, Outline};
use crate::syntax::StringPlaces;
use crate::syntax::tree::{self, Form, Literal};

#[derive(Clone)]
pub enum Meaning {
    Literal(Literal),
    Regex(Rc<Expanded>),
}

/// A regular expression that stands alone.
pub struct Expanded {
    pub text: String,
    /// Each named group, with its place in the source.
    pub names: Vec<(String, Span)>,
    /// How many groups capture, with a name or without.
    pub groups: usize,
    /// What it counts towards [`limits::PATTERN_SIZE`].
    pub size: usize,
    /// The string in the source, if `text` is still its value.
    pub literal: Option<Span>,
}

#[derive(Clone)]
enum Progress {
    Started,
    Done(Option<Meaning>),
}

/// A regular expression whose constants are not written out yet.
struct Parsed {
    text: String,
    /// The string in the source.
    literal: Span,
    outline: Outline,
}

/// What is left to do for a constant, once the tasks above it on the stack are done.
enum Task {
    Start(usize),
    Evaluate(usize),
    Expand(usize, Box<Parsed>),
}

pub struct Constants<'s> {
    source: &'s str,
    items: &'s [tree::Constant<'s>],
    pub table: Table<'s, usize>,
    /// That of the place where a constant is now used.
    pub dialect: Dialect,
    progress: HashMap<(usize, Dialect), Progress>,
    used: Vec<bool>,
    unknown: Unknown,
    /// What the source's patterns may still take.
    size: Budget,
}

impl<'s> Constants<'s> {
    pub fn new(source: &'s str, items: &'s [tree::Constant<'s>]) -> Self {
        let mut constants = Self {
            source,
            items,
            table: Table::new(true),
            dialect: Dialect::Bytes,
            progress: HashMap::new(),
            used: vec![false; items.len()],
            unknown: Unknown::default(),
            size: Budget::new(limits::PATTERN_SIZE_A_SOURCE),
        };
        for (index, item) in items.iter().enumerate() {
            if constants.table.declare(&item.name, index).is_err()
                && let Some(first) = constants.table.get(item.name.text)
            {
                // Either of the two may be the one meant.
                for dialect in [Dialect::Bytes, Dialect::Text] {
                    constants
                        .progress
                        .insert((first, dialect), Progress::Done(None));
                }
            }
        }
        constants
    }

    /// Finds the faults of those that no alphabet has used.
    pub fn check_rest(&mut self, report: &mut Report) {
        for (index, item) in self.items.iter().enumerate() {
            if !self.used[index] {
                self.value(index, &item.name.span, report);
            }
        }
    }

    /// What a use of a name stands for. `None` if it is unknown or at fault, which is reported.
    pub fn get(&mut self, name: &tree::Name<'_>, report: &mut Report) -> Option<Meaning> {
        let Some(index) = self.table.get(name.text) else {
            let text = spelled(name.text);
            // `regex(NAME)` takes a string, and only `(?&NAME)` is sure to take an expression.
            let is_reference = self.source[name.span.clone()].starts_with("(?&");
            let value = if is_reference {
                "regex(r\"...\")"
            } else {
                "\"...\""
            };
            let help = format!(
                "declare it in this source, outside the transducer: `const {text} = {value};`"
            );
            let explain = |diagnostic: Diagnostic| diagnostic.help(help);
            self.unknown
                .report(("constant", name), &self.table, report, explain);
            return None;
        };
        self.used[index] = true;
        self.value(index, &name.span, report)
    }

    /// The meaning of a literal, a constant or a `regex(...)`.
    pub fn evaluate(
        &mut self,
        term: &tree::Expression<'_>,
        report: &mut Report,
    ) -> Option<Meaning> {
        match &term.form {
            Form::Literal(literal) => Some(Meaning::Literal(literal.clone())),
            Form::Named(name) => self.get(name, report),
            Form::Regex(text) => {
                let parsed = self.parse(text, report)?;
                self.expand(&parsed, report)
            }
            _ => unreachable!("the grammar allows nothing else here"),
        }
    }

    /// Pays for a pattern, or a use of one.
    pub fn spend(&mut self, size: usize, span: &Span, report: &mut Report) -> Option<()> {
        let (scope, most) = if size > limits::PATTERN_SIZE {
            ("pattern", limits::PATTERN_SIZE)
        } else if self.size.is_exhausted() {
            return None;
        } else if self.size.spend(size).is_err() {
            ("source", limits::PATTERN_SIZE_A_SOURCE)
        } else {
            return Some(());
        };
        let most = limits::grouped(most);
        let message = format!("this is past the pattern size limit of {most} for a {scope}");
        let diagnostic = Diagnostic::new(Kind::Limit, span, message)
            .note("a constant counts in full at each use")
            .help("use shorter patterns, or share an arm among states with `state A, B`");
        report.push(diagnostic);
        None
    }

    pub fn warn_of_unused(&self, report: &mut Report) {
        for (item, _) in self
            .items
            .iter()
            .zip(&self.used)
            .filter(|(_, used)| !**used)
        {
            let message = format!("constant {} is never used", quoted(item.name.text));
            let mend = "use it in a pattern or a word, or remove it";
            let warning = Diagnostic::warning(Lint::UnusedConstant, &item.name.span, message, mend);
            report.postpone(warning, item.allowed);
        }
    }

    fn value(&mut self, index: usize, used_at: &Span, report: &mut Report) -> Option<Meaning> {
        let key = (index, self.dialect);
        if !self.progress.contains_key(&key) {
            self.work_out(index, report);
        }
        if let Progress::Done(meaning) = &self.progress[&key] {
            return meaning.clone();
        }
        let name = quoted(self.items[index].name.text);
        let message = format!("constant {name} refers to itself");
        let help = "repeat with `*` or `+`; for nesting, use a state for each level";
        report.push(Diagnostic::new(Kind::Name, used_at, message).help(help));
        None
    }

    /// Works out a constant after all that it names. The stack is its own, as a chain of constants
    /// may be as long as the source.
    fn work_out(&mut self, index: usize, report: &mut Report) {
        let mut stack = vec![Task::Start(index)];
        while let Some(task) = stack.pop() {
            let (index, meaning) = match task {
                Task::Start(index) => {
                    if let Entry::Vacant(entry) = self.progress.entry((index, self.dialect)) {
                        entry.insert(Progress::Started);
                        stack.push(Task::Evaluate(index));
                        let name = self.items[index].value.as_ref().and_then(name_in);
                        stack.extend(name.and_then(|name| self.table.get(name)).map(Task::Start));
                    }
                    continue;
                }
                Task::Evaluate(index) => match &self.items[index].value {
                    Some(tree::Expression {
                        form: Form::Regex(argument),
                        ..
                    }) => match self.parse(argument, report) {
                        Some(parsed) => {
                            let names = parsed.outline.references.iter().rev();
                            let named: Vec<_> =
                                names.filter_map(|(name, _)| self.table.get(name)).collect();
                            stack.push(Task::Expand(index, Box::new(parsed)));
                            stack.extend(named.into_iter().map(Task::Start));
                            continue;
                        }
                        None => (index, None),
                    },
                    Some(value) => (index, self.evaluate(value, report)),
                    None => (index, None),
                },
                Task::Expand(index, parsed) => (index, self.expand(&parsed, report)),
            };
            self.progress
                .insert((index, self.dialect), Progress::Done(meaning));
        }
    }

    /// `argument` is what stands in `regex(...)`.
    fn parse(&mut self, argument: &tree::Expression<'_>, report: &mut Report) -> Option<Parsed> {
        let help = match self.evaluate(argument, report)? {
            Meaning::Literal(Literal::String(bytes, literal)) => match str::from_utf8(&bytes) {
                Ok(text) => {
                    let outline = self.outline(text, &literal, report)?;
                    let text = text.to_owned();
                    return Some(Parsed {
                        text,
                        literal,
                        outline,
                    });
                }
                Err(_) => "leave the bytes to the expression: `regex(r\"\\xff\")`".to_owned(),
            },
            Meaning::Literal(_) => "write a string, as in `regex(r\"\\d+\")`".to_owned(),
            Meaning::Regex(_) => format!(
                "write `{}` alone",
                brief(&self.source[argument.span.clone()])
            ),
        };
        let message = "`regex(...)` takes a string of UTF-8 text";
        report.push(Diagnostic::new(Kind::Syntax, &argument.span, message).help(help));
        None
    }

    fn outline(&mut self, text: &str, literal: &Span, report: &mut Report) -> Option<Outline> {
        let source = self.source;
        self.spend(text.len(), literal, report)?;
        let outline = regex::outline(text, self.dialect).map_err(|fault| {
            let place = fault
                .span
                .as_ref()
                .map(|part| StringPlaces::new(source, literal).of(part));
            report.push(describe(fault, place.as_ref().unwrap_or(literal)));
        });
        let outline = outline.ok()?;
        self.spend(outline.size - text.len(), literal, report)?;
        Some(outline)
    }

    fn expand(&mut self, parsed: &Parsed, report: &mut Report) -> Option<Meaning> {
        let Parsed {
            text,
            literal,
            outline,
        } = parsed;
        let mut places = StringPlaces::new(self.source, literal);
        let own_names = outline.names.iter();
        let mut whole = Expanded {
            text: String::new(),
            names: own_names
                .map(|(name, span)| (name.clone(), places.of(span)))
                .collect(),
            groups: outline.groups,
            size: outline.size,
            literal: outline.references.is_empty().then(|| literal.clone()),
        };
        let mut named: HashMap<_, _> = whole.names.iter().cloned().collect();
        let mut done = 0;
        for (name, span) in &outline.references {
            let name = tree::Name {
                text: name,
                span: places.of(span),
                faulty: false,
            };
            let part = match self.get(&name, report)? {
                Meaning::Regex(part) => part,
                Meaning::Literal(value) => {
                    Rc::new(Expanded::of_literal(&value, &name, self.dialect, report)?)
                }
            };
            self.spend(part.size, &name.span, report)?;
            whole.size += part.size;
            if whole.size > limits::PATTERN_SIZE {
                self.spend(whole.size, literal, report)?;
            }
            for (group, _) in &part.names {
                if let Some(earlier) = named.insert(group.clone(), name.span.clone()) {
                    report.push(captured_twice(group, &name, &earlier));
                    return None;
                }
            }
            whole.names.extend_from_slice(&part.names);
            whole.groups += part.groups;
            whole.text += &text[done..span.start];
            whole.text += &self.dialect.isolated(&part.text);
            done = span.end;
        }
        whole.text += &text[done..outline.end];
        Some(Meaning::Regex(Rc::new(whole)))
    }
}

impl Expanded {
    fn of_literal(
        literal: &Literal,
        name: &tree::Name<'_>,
        dialect: Dialect,
        report: &mut Report,
    ) -> Option<Self> {
        let text = match literal {
            Literal::String(bytes, _) => dialect.escaped(bytes),
            Literal::Byte(byte) => dialect.escaped(&[*byte]),
            _ => {
                let message = format!("{} is a number, not a text", quoted(name.text));
                let help = "for its digits, declare it as a string, in double quotes";
                report.push(Diagnostic::new(Kind::Name, &name.span, message).help(help));
                return None;
            }
        };
        Some(Self {
            size: text.len(),
            text,
            names: Vec::new(),
            groups: 0,
            literal: None,
        })
    }
}

/// The constant that a value is, or that it takes its expression from.
fn name_in<'s>(value: &tree::Expression<'s>) -> Option<&'s str> {
    match &value.form {
        Form::Named(name) => Some(name.text),
        Form::Regex(argument) => name_in(argument),
        _ => None,
    }
}

pub fn describe(fault: Fault, span: &Span) -> Diagnostic {
    Diagnostic::new(fault.kind, span, fault.message).help(fault.help)
}

fn captured_twice(group: &str, constant: &tree::Name<'_>, earlier: &Span) -> Diagnostic {
    let (group, name) = (quoted(group), spelled(constant.text));
    let message = format!("`{name}` brings the capture {group} into this expression a second time");
    Diagnostic::new(Kind::Name, &constant.span, message)
        .related(earlier, "it is also named here")
        .help(format!(
            "take the name out of the constant, and give one to each use: `(?<first>(?&{name}))`"
        ))
}
