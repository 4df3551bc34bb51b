//! Errors and warnings as data. The renderer and the macro each present them in their own way.

use std::collections::HashSet;
use std::ops::Range;

use crate::limits;
use crate::source::inert;

/// Byte offsets in the source.
pub type Span = Range<usize>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Syntax,
    Name,
    Type,
    Copy,
    Overlap,
    Unset,
    Range,
    Partial,
    Feature,
    Limit,
    Warning(Lint),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Lint {
    UnreachableState,
    UnreachableArm,
    UnreachablePattern,
    UnusedRegister,
    UnusedVariable,
    UnusedCounter,
    UnusedConstant,
    LiteralReference,
    AcceptsNothing,
    UnreachableLetter,
    UncapturedField,
    KeylessLetter,
    AmbiguousTime,
    HeldOutput,
    RepeatedEnd,
}

impl Kind {
    /// What stands in brackets, as in `error[copy]`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Name => "name",
            Self::Type => "type",
            Self::Copy => "copy",
            Self::Overlap => "overlap",
            Self::Unset => "unset",
            Self::Range => "range",
            Self::Partial => "partial",
            Self::Feature => "feature",
            Self::Limit => "limit",
            Self::Warning(lint) => lint.name(),
        }
    }
}

impl Lint {
    pub const ALL: [Self; 15] = [
        Self::UnreachableState,
        Self::UnreachableArm,
        Self::UnreachablePattern,
        Self::UnusedRegister,
        Self::UnusedVariable,
        Self::UnusedCounter,
        Self::UnusedConstant,
        Self::LiteralReference,
        Self::AcceptsNothing,
        Self::UnreachableLetter,
        Self::UncapturedField,
        Self::KeylessLetter,
        Self::AmbiguousTime,
        Self::HeldOutput,
        Self::RepeatedEnd,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::UnreachableState => "unreachable_state",
            Self::UnreachableArm => "unreachable_arm",
            Self::UnusedRegister => "unused_register",
            Self::UnusedVariable => "unused_variable",
            Self::UnreachablePattern => "unreachable_pattern",
            Self::UnusedCounter => "unused_counter",
            Self::UnusedConstant => "unused_constant",
            Self::LiteralReference => "literal_reference",
            Self::AcceptsNothing => "accepts_nothing",
            Self::UnreachableLetter => "unreachable_letter",
            Self::UncapturedField => "uncaptured_field",
            Self::KeylessLetter => "keyless_letter",
            Self::AmbiguousTime => "ambiguous_time",
            Self::HeldOutput => "held_output",
            Self::RepeatedEnd => "repeated_end",
        }
    }
}

/// The warnings that attributes allow at one place.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Allowed(u16);

impl Allowed {
    pub const ALL: Self = Self(u16::MAX);

    pub fn only(lint: Lint) -> Self {
        Self(1 << lint as u16)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn contains(self, lint: Lint) -> bool {
        self.0 & Self::only(lint).0 != 0
    }
}

#[derive(Debug, Clone)]
pub struct Diagnostic {
    pub kind: Kind,
    /// One line that makes sense without an excerpt.
    pub message: String,
    pub span: Span,
    /// What to write beside `span`; may be empty.
    pub label: String,
    /// Other places that have a part in it.
    pub related: Vec<Label>,
    /// Examples and reasons.
    pub notes: Vec<String>,
    /// The mend.
    pub help: Option<String>,
}

#[derive(Debug, Clone)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    pub(crate) fn new(kind: Kind, span: &Span, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            span: span.clone(),
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
        }
    }

    pub(crate) fn warning(lint: Lint, span: &Span, message: String, mend: &str) -> Self {
        let help = format!("{mend}; or allow it with `#[ssrt(allow({}))]`", lint.name());
        Self::new(Kind::Warning(lint), span, message).help(help)
    }

    pub fn is_error(&self) -> bool {
        !matches!(self.kind, Kind::Warning(_))
    }

    /// `"error"` or `"warning"`.
    pub fn severity(&self) -> &'static str {
        if self.is_error() { "error" } else { "warning" }
    }

    pub(crate) fn label(mut self, text: impl Into<String>) -> Self {
        self.label = text.into();
        self
    }

    pub(crate) fn related(mut self, span: &Span, text: impl Into<String>) -> Self {
        let (span, text) = (span.clone(), text.into());
        self.related.push(Label { span, text });
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    /// Any of its texts may quote the source.
    fn made_inert(mut self) -> Self {
        let related = self.related.iter_mut().map(|label| &mut label.text);
        let texts = [&mut self.message, &mut self.label].into_iter();
        for text in texts
            .chain(related)
            .chain(&mut self.notes)
            .chain(&mut self.help)
        {
            *text = inert(text).into_owned();
        }
        self
    }
}

/// Collects diagnostics: one of each kind at a place, however many states share that place.
#[derive(Default)]
pub(crate) struct Report {
    shown: Vec<Diagnostic>,
    seen: HashSet<(Kind, usize)>,
    errors: usize,
    warnings: usize,
    postponed: Vec<Diagnostic>,
}

impl Report {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.push_with(diagnostic.kind, &diagnostic.span.clone(), || diagnostic);
    }

    /// For a diagnostic that is costly to word: `make` runs only if it will be shown.
    pub fn push_with(&mut self, kind: Kind, span: &Span, make: impl FnOnce() -> Diagnostic) {
        if !self.seen.insert((kind, span.start)) {
            return;
        }
        let count = match kind {
            Kind::Warning(_) => &mut self.warnings,
            _ => &mut self.errors,
        };
        *count += 1;
        if *count <= limits::DIAGNOSTICS {
            self.shown.push(make().made_inert());
        }
    }

    /// For a warning that is found early. It is shown only if the source has no error.
    pub fn postpone(&mut self, warning: Diagnostic, allowed: Allowed) {
        if !matches!(warning.kind, Kind::Warning(lint) if allowed.contains(lint)) {
            self.postponed.push(warning);
        }
    }

    /// Adds a place to the diagnostic that was reported at `first`, up to a handful.
    pub fn relate(&mut self, first: &Span, span: &Span, text: &str) {
        let diagnostic = self.shown.iter_mut().find(|shown| shown.span == *first);
        if let Some(diagnostic) =
            diagnostic.filter(|found| found.related.len() < 4 && first != span)
        {
            let (span, text) = (span.clone(), text.to_owned());
            diagnostic.related.push(Label { span, text });
        }
    }

    pub fn errors(&self) -> usize {
        self.errors
    }

    pub fn keep_only_first(&mut self) -> Option<&mut Diagnostic> {
        self.shown.sort_by_key(|diagnostic| diagnostic.span.start);
        self.shown.truncate(1);
        self.errors = self.shown.len();
        self.shown.first_mut()
    }

    /// In source order.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        if self.errors == 0 {
            for warning in std::mem::take(&mut self.postponed) {
                self.push(warning);
            }
        }
        self.shown.sort_by_key(|diagnostic| diagnostic.span.start);
        let hidden = self.errors + self.warnings - self.shown.len();
        if let Some(last) = self.shown.last_mut().filter(|_| hidden > 0) {
            let hidden = limits::grouped(hidden);
            last.notes.push(format!("{hidden} more are not shown"));
        }
        self.shown
    }
}

/// "a, b or c".
pub(crate) fn either(options: &[impl AsRef<str>]) -> String {
    let options: Vec<_> = options.iter().map(AsRef::as_ref).collect();
    match options.split_last() {
        None => String::new(),
        Some((&only, [])) => only.to_owned(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
    }
}

/// The start of a piece of source, on one line, to quote in a message.
pub(crate) fn brief(text: &str) -> String {
    const MOST: usize = 60;
    let line = text.lines().next().unwrap_or_default();
    let mut shown = String::new();
    for character in line.chars().take(MOST) {
        match character {
            '\t' => shown.push(' '),
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    if line.len() < text.len() || line.chars().nth(MOST).is_some() {
        shown.push_str("...");
    }
    shown
}
