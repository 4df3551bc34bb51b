//! Each kind of error points at the user's own token. `TRYBUILD=overwrite` accepts changes.

use std::process::Command;
use std::{env, fs};

/// The snapshots in `fail_in_rustc` have the wording of this release, and are left out for others.
const PINNED_RUSTC: &str = "rustc 1.95.";

#[test]
fn errors_are_as_pinned() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("fail/*.rs");
    let rustc = env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    let version = Command::new(rustc).arg("--version").output().unwrap();
    if version.stdout.starts_with(PINNED_RUSTC.as_bytes()) {
        cases.compile_fail("fail_in_rustc/*.rs");
    }
    drop(cases);
    the_snapshots_hold_only_our_messages();
}

/// rustc's own wording changes between releases. It would also mean that an error drew others.
fn the_snapshots_hold_only_our_messages() {
    let mut messages = 0;
    for entry in fs::read_dir("fail").unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|found| found == "stderr") {
            let text = fs::read_to_string(&path).unwrap();
            for line in text
                .lines()
                .filter(|line| line.starts_with(char::is_alphabetic))
            {
                assert!(line.starts_with("error: error["), "{path:?}: {line}");
                messages += 1;
            }
            assert!(!text.contains("= note:"), "{path:?}");
        }
    }
    assert!(messages > 0);
}
