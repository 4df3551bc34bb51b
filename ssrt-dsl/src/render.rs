//! Diagnostics as text, with excerpts of the source.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::diagnostic::{Diagnostic, Span};
use crate::source::{Cause, Source, SourceError, is_control, shown_name};
pub use crate::syntax::inert_tokens;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    Colored,
}

/// One diagnostic, with no line end after it.
pub fn diagnostic(source: &Source, diagnostic: &Diagnostic, style: Style) -> String {
    let related = diagnostic.related.iter();
    let spans = related.clone().map(|label| &label.span);
    let window = window(&source.text, &diagnostic.span, spans);
    let annotate = |kind: AnnotationKind, span: &Span, text| {
        let span = span.start - window.start..span.end - window.start;
        kind.span(span)
            .label(Some(text).filter(|text: &&str| !text.is_empty()))
    };
    let primary = annotate(AnnotationKind::Primary, &diagnostic.span, &diagnostic.label);
    let snippet = Snippet::source(&source.text[window.clone()])
        .path(shown_name(&source.name))
        .line_start(source.position(window.start).0)
        .annotation(primary)
        .annotations(related.map(|l| annotate(AnnotationKind::Context, &l.span, &l.text)));

    let level = if diagnostic.is_error() {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let group = level
        .primary_title(&diagnostic.message)
        .id(diagnostic.kind.name())
        .element(snippet)
        .elements(diagnostic.notes.iter().map(|n| Level::NOTE.message(n)))
        .elements(diagnostic.help.iter().map(|h| Level::HELP.message(h)));
    // The renderer replaces only some controls. The rest get a mark of the same width, and an
    // escape character that is left belongs to a style.
    let is_active = |character| is_control(character) && !matches!(character, '\n' | '\x1b');
    renderer(style)
        .render(&[group])
        .replace(is_active, "\u{fffd}")
}

/// All of them, each followed by an empty line.
pub fn diagnostics(source: &Source, all: &[Diagnostic], style: Style) -> String {
    all.iter()
        .map(|one| diagnostic(source, one, style) + "\n\n")
        .collect()
}

/// Why a file could not be read, with no line end after it.
pub fn source_error(error: &SourceError, style: Style) -> String {
    let title = Level::ERROR.primary_title(error.to_string());
    let title = match error.cause {
        Cause::Io(_) => title,
        Cause::TooLarge => title.id("limit"),
        Cause::Encoding { .. } => title.id("syntax"),
    };
    renderer(style).render(&[annotate_snippets::Group::with_title(title)])
}

fn renderer(style: Style) -> Renderer {
    match style {
        Style::Plain => Renderer::plain(),
        Style::Colored => Renderer::styled(),
    }
}

/// The whole lines that hold the spans, so that a long source is not laid out for each message.
fn window<'a>(text: &str, first: &Span, others: impl Iterator<Item = &'a Span>) -> Span {
    let all = others.fold(first.clone(), |all, span| {
        all.start.min(span.start)..all.end.max(span.end)
    });
    let start = text[..all.start].rfind('\n').map_or(0, |at| at + 1);
    let end = text[all.end..].find('\n');
    start..end.map_or(text.len(), |at| all.end + at)
}
