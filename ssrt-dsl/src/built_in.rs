//! The transducers that any source can call.

pub const NAMES: [&str; 6] = ["Upper", "Lower", "Json", "Csv", "Html", "Url"];

/// It has no `regex(...)`, so that it compiles without the feature.
pub const SOURCE: &str = include_str!("built_in.ssrt");
