//! Finding the name that someone meant.

use std::sync::OnceLock;

/// Names that are found as written, or else whatever their case, spaces, `_` and `-`.
#[derive(Debug, Clone)]
pub struct Names {
    names: Vec<String>,
    /// It is built at the first search, as most rows that are tried as a header need none.
    index: OnceLock<Index>,
}

#[derive(Debug, Clone)]
struct Index {
    folded: Vec<String>,
    /// The positions of the names, sorted by the names as written and by the folded ones.
    exact: Vec<usize>,
    loose: Vec<usize>,
}

impl Index {
    fn new(names: &[String]) -> Self {
        let sorted = |names: &[String]| {
            let mut positions = Vec::from_iter(0..names.len());
            positions.sort_by_key(|&at| &names[at]);
            positions
        };
        let folded: Vec<_> = names.iter().map(|name| fold(name)).collect();
        Self {
            exact: sorted(names),
            loose: sorted(&folded),
            folded,
        }
    }
}

/// Those of the `sorted` positions at which `names` has `wanted`.
fn positions<'a>(sorted: &'a [usize], names: &[String], wanted: &str) -> &'a [usize] {
    let rest = &sorted[sorted.partition_point(|&at| names[at].as_str() < wanted)..];
    &rest[..rest.partition_point(|&at| names[at] == wanted)]
}

impl Names {
    /// A list, in which a name may come twice.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            names: names.into_iter().map(Into::into).collect(),
            index: OnceLock::new(),
        }
    }

    /// The names, in their order.
    pub fn all(&self) -> &[String] {
        &self.names
    }

    /// The positions of the names that `wanted` may mean, in rising order.
    pub fn candidates(&self, wanted: &str) -> &[usize] {
        self.candidates_with(wanted, &mut String::new())
    }

    /// As [`Self::candidates`], with a buffer that saves an allocation.
    pub(crate) fn candidates_with(&self, wanted: &str, buffer: &mut String) -> &[usize] {
        let index = self.index.get_or_init(|| Index::new(&self.names));
        let exact = positions(&index.exact, &self.names, wanted);
        if !exact.is_empty() {
            return exact;
        }
        buffer.clear();
        buffer.extend(folded(wanted));
        match buffer.is_empty() {
            true => &[],
            false => positions(&index.loose, &index.folded, buffer),
        }
    }

    /// Whether `wanted` has any candidates. It builds no index.
    pub(crate) fn has(&self, wanted: &str) -> bool {
        let loose = fold(wanted);
        let fits = |name: &str| !loose.is_empty() && folded(name).eq(loose.chars());
        let mut names = self.names.iter();
        names.any(|name| name == wanted || !name.is_empty() && fits(name))
    }
}

/// What is left of a name without its case and word breaks.
pub fn fold(name: &str) -> String {
    folded(name).collect()
}

pub(crate) fn folded(name: &str) -> impl Iterator<Item = char> {
    let name = name.strip_prefix("r#").unwrap_or(name);
    let kept = name.chars().filter(|&c| !is_word_break(c));
    kept.flat_map(char::to_lowercase)
}

#[inline]
fn is_word_break(character: char) -> bool {
    character.is_whitespace() || matches!(character, '_' | '-')
}

/// What follows the folded `name` in `text`, if `text` starts with it.
#[inline]
pub(crate) fn strip_folded<'t>(text: &'t str, name: &str) -> Option<&'t str> {
    let mut length = 0;
    for byte in name.bytes() {
        if !byte.is_ascii() || byte == b'#' {
            return folded(name).try_fold(text, |rest, c| rest.strip_prefix(c));
        }
        if text.as_bytes().get(length) == Some(&byte.to_ascii_lowercase()) {
            length += 1;
        } else if !is_word_break(byte.into()) {
            return None;
        }
    }
    Some(&text[length..])
}
