//! Tables of declared names, and the errors for unknown and repeated ones.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::diagnostic::{Diagnostic, Kind, Report, Span, brief};
use crate::model::source_name;
use crate::syntax::tree::Name;

pub struct Table<'s, T> {
    entries: HashMap<&'s str, (T, Span)>,
    /// In declared order, so that suggestions do not depend on hashing.
    names: Vec<&'s str>,
    /// Whether a name that is not in it is certainly unknown.
    pub complete: bool,
}

impl<'s, T: Copy> Table<'s, T> {
    pub fn new(complete: bool) -> Self {
        Self {
            entries: HashMap::new(),
            names: Vec::new(),
            complete,
        }
    }

    /// Fails with the earlier declaration's place.
    pub fn declare(&mut self, name: &Name<'s>, meaning: T) -> Result<(), Span> {
        match self.entries.entry(name.text) {
            Entry::Occupied(earlier) => Err(earlier.get().1.clone()),
            Entry::Vacant(entry) => {
                entry.insert((meaning, name.span.clone()));
                self.names.push(name.text);
                Ok(())
            }
        }
    }

    pub fn redefine(&mut self, name: &str, meaning: T) {
        if let Some(entry) = self.entries.get_mut(name) {
            entry.0 = meaning;
        }
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.entries.get(name).map(|entry| entry.0)
    }

    /// Where a name is declared.
    pub fn span_of(&self, name: &str) -> Option<&Span> {
        self.entries.get(name).map(|entry| &entry.1)
    }

    pub fn nearest(&self, wanted: &str) -> Option<&'s str> {
        nearest(wanted, self.names())
    }

    pub fn listing(&self) -> String {
        listing(self.names())
    }

    pub fn names(&self) -> impl Iterator<Item = &'s str> {
        self.names.iter().copied()
    }
}

/// The name that `wanted` is most likely a slip for.
pub fn nearest<'n>(wanted: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    const LONGEST: usize = 64;
    let lower = |name: &str| name.to_lowercase().chars().collect::<Vec<_>>();
    let wanted = Some(lower(wanted)).filter(|wanted| wanted.len() <= LONGEST)?;
    let most = (wanted.len() + 1) / 3;
    let scored = names.filter_map(|name| {
        let known = lower(name);
        let near = known.len().abs_diff(wanted.len()) <= most;
        let distance = near.then(|| edit_distance(&wanted, &known))?;
        (distance <= most).then_some((distance, name))
    });
    scored.min_by_key(|score| score.0).map(|score| score.1)
}

/// The first few names, quoted.
pub fn listing<'n>(mut names: impl Iterator<Item = &'n str>) -> String {
    const MOST: usize = 8;
    let mut shown: Vec<_> = names.by_ref().take(MOST).map(quoted).collect();
    shown.extend(names.next().map(|_| "...".to_owned()));
    shown.join(", ")
}

/// Insertions, deletions, replacements and swaps of neighbours.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut rows = vec![(0..=b.len()).collect::<Vec<_>>()];
    for i in 1..=a.len() {
        let mut row = vec![i];
        for j in 1..=b.len() {
            let replace = rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let mut best = replace.min(rows[i - 1][j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                best = best.min(rows[i - 2][j - 2] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}

/// A name as the source must spell it, cut short if it is very long.
pub fn spelled(name: &str) -> String {
    brief(&source_name(name))
}

/// Whether a name is spelled as Rust's constants are.
pub fn is_upper_case(name: &str) -> bool {
    name.len() > 1 && name.contains(char::is_uppercase) && !name.contains(char::is_lowercase)
}

pub fn quoted(name: &str) -> String {
    format!("`{}`", spelled(name))
}

pub fn repeated(name: &Name<'_>, earlier: &Span, help: &str) -> Diagnostic {
    let message = format!("{} is named twice", quoted(name.text));
    Diagnostic::new(Kind::Name, &name.span, message)
        .related(earlier, "first named here")
        .help(help)
}

/// Reports each unknown name once, since one missing declaration is one fault.
#[derive(Default)]
pub struct Unknown(HashMap<(&'static str, String), Span>);

impl Unknown {
    /// `explain` adds how to make the name known; a likely slip is suggested in its place.
    pub fn report<T: Copy>(
        &mut self,
        unknown: (&'static str, &Name<'_>),
        table: &Table<'_, T>,
        report: &mut Report,
        explain: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        self.report_among(unknown, table, |_| true, report, explain);
    }

    /// As [`Self::report`], where only the names that `fit` may be suggested.
    pub fn report_among<T: Copy>(
        &mut self,
        (what, name): (&'static str, &Name<'_>),
        table: &Table<'_, T>,
        fit: impl Fn(&&str) -> bool,
        report: &mut Report,
        explain: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        if !table.complete || name.faulty {
            return;
        }
        if let Some(first) = self.0.get(&(what, name.text.to_owned())) {
            return report.relate(first, &name.span, "also used here");
        }
        self.0
            .insert((what, name.text.to_owned()), name.span.clone());
        report.push_with(Kind::Name, &name.span, || {
            let message = format!("unknown {what} {}", quoted(name.text));
            let diagnostic = explain(Diagnostic::new(Kind::Name, &name.span, message));
            match nearest(name.text, table.names().filter(fit)) {
                Some(near) => diagnostic.help(format!("did you mean {}?", quoted(near))),
                None => diagnostic,
            }
        });
    }
}
