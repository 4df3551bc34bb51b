//! Each kind of error points at the user's own token. `TRYBUILD=overwrite` accepts changes.

use std::fs;

#[test]
fn errors_are_as_pinned() {
    trybuild::TestCases::new().compile_fail("fail/*.rs");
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
