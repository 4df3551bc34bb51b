//! What stands in for regex-syntax in a build without the feature `regex`.

use super::parts::{Dialect, Fault, Outline};
use crate::diagnostic::{Kind, Span};
use crate::limits::Budget;
use crate::model::{CaptureId, Regex};

pub fn named_groups(_: &str) -> Result<Vec<(usize, String)>, Fault> {
    Err(missing_feature())
}

pub fn outline(_: &str, _: Dialect) -> Result<Outline, Fault> {
    Err(missing_feature())
}

pub fn lower(_: &str, _: &dyn Fn(&str) -> Option<CaptureId>) -> Result<Regex, Fault> {
    Err(missing_feature())
}

pub fn dead_branch(_: &str, _: &mut Budget) -> Option<(Span, Span)> {
    None
}

fn missing_feature() -> Fault {
    Fault {
        kind: Kind::Feature,
        span: None,
        message: "`regex(...)` needs the feature `regex`, which this build leaves out".to_owned(),
        help: "in Cargo.toml, add `features = [\"regex\"]` to `ssrt` for the macro, \
            or to `ssrt-dsl` for a build script"
            .to_owned(),
    }
}
