//! Finding the name that someone meant.

use std::collections::HashMap;

/// Names that are found as written, or else whatever their case, spaces, `_` and `-`.
#[derive(Debug, Clone)]
pub struct Names {
    names: Vec<String>,
    exact: HashMap<String, Vec<usize>>,
    loose: HashMap<String, Vec<usize>>,
}

impl Names {
    /// A list, in which a name may come twice.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let (mut exact, mut loose) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        for (index, name) in names.iter().enumerate() {
            exact.entry(name.clone()).or_default().push(index);
            loose.entry(fold(name)).or_default().push(index);
        }
        loose.remove("");
        Self {
            names,
            exact,
            loose,
        }
    }

    /// The names, in their order.
    pub fn all(&self) -> &[String] {
        &self.names
    }

    /// The positions of the names that `wanted` may mean.
    pub fn candidates(&self, wanted: &str) -> &[usize] {
        self.candidates_with(wanted, &mut String::new())
    }

    /// As [`Self::candidates`], with a buffer that saves an allocation.
    pub(crate) fn candidates_with(&self, wanted: &str, buffer: &mut String) -> &[usize] {
        let found = self.exact.get(wanted).or_else(|| {
            buffer.clear();
            buffer.extend(folded(wanted));
            self.loose.get(buffer)
        });
        found.map_or(&[], Vec::as_slice)
    }
}

/// What is left of a name without its case and word breaks.
pub fn fold(name: &str) -> String {
    folded(name).collect()
}

fn folded(name: &str) -> impl Iterator<Item = char> {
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
