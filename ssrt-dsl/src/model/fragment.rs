//! The user's own Rust tokens, which pass through to generated code.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Range;

/// Rust tokens of the source. The macro uses `span` to find the user's own tokens again.
#[derive(Debug, Clone)]
pub struct Fragment {
    pub text: String,
    /// Byte offsets in the source.
    pub span: Range<usize>,
}

impl Fragment {
    pub fn of(source: &str, span: &Range<usize>) -> Self {
        let (text, span) = (source[span.clone()].to_owned(), span.clone());
        Self { text, span }
    }
}

/// Where a part of the model was written, so that rustc's errors about it land there.
///
/// It is no part of the meaning: any two are equal.
#[derive(Debug, Clone, Default)]
pub struct Written(pub Vec<Fragment>);

impl PartialEq for Written {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Written {}

impl PartialOrd for Written {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Written {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

impl Hash for Written {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
