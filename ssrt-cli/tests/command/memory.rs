//! Runs that use up the memory which the system grants.

use std::process::Command;

use crate::source;

#[test]
fn running_out_of_memory_names_the_cap_to_set() {
    let text = "x".repeat(60_000);
    let held = format!("variables v; state S {{ _ => {{ v = [\"{text}\", v]; }} end => [v] }}");
    let keyed = format!("key a; {held}");
    for (text, input, cap) in [
        (
            format!("alphabet L from lines {{ A }} transducer T: L -> bytes {{ {held} }}"),
            "yes",
            "`--max-held`",
        ),
        (
            format!("transducer T: bytes -> bytes {{ {held} }}"),
            "yes",
            "`--max-held`",
        ),
        (
            format!(
                "alphabet L from lines {{ extract curr ~ regex(\"^(?<a>[0-9]+)\"); A }} transducer T: L -> bytes {{ {keyed} }}"
            ),
            "seq 999999",
            "`--max-keys`",
        ),
    ] {
        let file = source(text);
        let script = format!("{input} | head -c 500000000 | (ulimit -v 100000; \"$0\" run \"$1\")");
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_ssrt")])
            .arg(&file);
        let output = shell.output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{stderr}");
        assert!(
            stderr.contains("error: out of memory") && stderr.contains(cap),
            "{stderr}"
        );
    }
}
