//! The control characters of a source stay text in all that the command prints of it.

use std::path::Path;

use crate::{command, source};

/// One of each kind: C0, DEL, C1 and bidirectional. `@` stands for them in a source.
const CONTROLS: &str = "\x1b]0;\x07\x7f\u{9b}\u{202e}\u{2066}";

#[track_caller]
fn shown(name: &str, file: &Path, options: &[&str]) -> String {
    let mut command = command(name, file, options);
    let output = command.env("CLICOLOR_FORCE", "1").output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    // The command's own styles start with `ESC [`.
    let unstyled = text.replace("\x1b[", "");
    let is_raw = |c: char| !c.is_ascii_graphic() && CONTROLS.contains(c);
    assert!(!unstyled.contains(is_raw), "{name} {options:?}: {text:?}");
    text
}

#[test]
fn patterns_and_fields_are_escaped() {
    let input = source(format!("{CONTROLS}\n"));
    let input = input.to_str().unwrap();
    for text in [
        r#"transducer T: bytes -> bytes { state S { "@" | regex(r"x@") => { emit ["!"]; } end => [] } }"#,
        r#"alphabet L from lines { A if curr ~ regex(r"@"), B }
           transducer T: L -> bytes { state S { A if curr == "@" => { emit ["!"]; } end => [] } }"#,
    ] {
        let (file, other) = (
            source(text.replace('@', CONTROLS)),
            source(text.replace('@', CONTROLS).replace('!', "?")),
        );
        assert!(shown("explain", &file, &[]).contains("\\u{1b}"));
        assert!(shown("graph", &file, &[]).contains("]0;"));
        shown("graph", &file, &["--format", "mermaid"]);
        shown("expand", &file, &[]);
        assert!(shown("run", &file, &[input, "--trace"]).contains("]0;"));
        shown("equiv", &file, &[other.to_str().unwrap()]);
    }
}

#[test]
fn diagnostics_are_escaped() {
    let text = r#"transducer T: bytes -> bytes { state S { "@" => Nope, "@" => {} regex(r"(@") => {} } } // @"#;
    let file = source(text.replace('@', CONTROLS));
    assert!(shown("check", &file, &[]).contains("unknown state"));
    for line in shown("check", &file, &["--message-format", "json"]).lines() {
        serde_json::from_str::<serde_json::Value>(line).unwrap();
    }
}

#[test]
fn rust_tokens_keep_their_meaning_when_they_are_escaped() {
    let text = "/// Of @.\n#[cfg_attr(any(), note(r\"\\@\" /* @ */))]\nalphabet L { A }
        transducer T: L -> L { state S { A => { emit [curr]; } end => [] } }";
    let file = source(text.replace('@', CONTROLS));
    for name in ["expand", "minimize"] {
        let printed = shown(name, &file, &[]);
        assert!(
            printed.contains(&format!("{:?}", format!("\\{CONTROLS}"))),
            "{printed}"
        );
    }
    let text = r#"alphabet L for Row { A }
        transducer T: L -> L { state S { A if curr.name == "@" => {} end => [] } }"#;
    let printed = shown("expand", &source(text.replace('@', CONTROLS)), &[]);
    assert!(printed.contains(&format!("{CONTROLS:?}")));
}
