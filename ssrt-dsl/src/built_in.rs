//! The transducers that any source can call.

pub const NAMES: [&str; 6] = ["Upper", "Lower", "Json", "Csv", "Html", "Url"];

/// It has no `regex(...)`, so that it compiles without the feature.
pub const SOURCE: &str = include_str!("built_in.ssrt");

/// What stands for `Csv` in the fingerprint of a caller, whatever its source is. Saved checkpoints
/// depend on this text, and hold nothing of a callee's state.
pub const CSV_FINGERPRINT: &str = "82d9c2e1f4450029c190084aef4689fd";
