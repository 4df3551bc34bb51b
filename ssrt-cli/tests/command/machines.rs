//! The examples in `machines/`, against their long forms in `tests/machines/`.
//!
//! The long forms have no `emit`, `state _` or patterns. Other tests, stored checkpoints and the
//! benchmark depend on their exact text.

use std::fs;

use crate::{ssrt, workspace};

/// Its pattern gives the comma another origin, so only the bytes can be compared.
const SAME_BYTES_ONLY: &str = "swap_columns.ssrt";

#[test]
fn each_example_gives_what_its_long_form_gives() {
    let mut random = fastrand::Rng::with_seed(1);
    for entry in fs::read_dir(workspace().join("tests/machines")).unwrap() {
        let entry = entry.unwrap();
        let long = entry.path();
        let short = workspace().join("machines").join(entry.file_name());
        if entry.file_name() != SAME_BYTES_ONLY {
            ssrt("equiv", &long, &[short.to_str().unwrap(), "--keyed"], "").success();
            continue;
        }
        for length in (0..8).chain(2000..2008) {
            let input: Vec<u8> = (0..length).map(|_| b"ab,\r\n"[random.usize(..5)]).collect();
            let [expected, found] = [&long, &short].map(|file| ssrt("run", file, &[], &input));
            assert_eq!(found.success(), expected.success());
        }
    }
}
