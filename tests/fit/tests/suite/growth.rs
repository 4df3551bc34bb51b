//! Code, and with it compile time, grows in step with the source.

use ssrt_dsl::compile::analyze;
use ssrt_dsl::emit::emit;

/// `arms` gives a state's body from two other states' names.
fn code_size(states: usize, sides: &str, arms: fn(&str, &str) -> String) -> usize {
    let name = |index: usize| format!("S{:04}", index % states);
    let blocks: String = (0..states)
        .map(|i| {
            format!(
                "state {} {{ {} }}",
                name(i),
                arms(&name(i + 1), &name(7 * i + 3))
            )
        })
        .collect();
    let analysis = analyze(&format!(
        "alphabet L {{ A, B }} transducer T: {sides} {{ registers r; variables x, y; {blocks} }}"
    ));
    assert!(
        analysis.diagnostics.is_empty(),
        "{:#?}",
        analysis.diagnostics
    );
    let code = emit(&analysis.program, &|fragment| {
        fragment.text.parse().unwrap()
    });
    code.to_string().len()
}

fn grows_linearly(sides: &str, arms: fn(&str, &str) -> String) {
    let (small, large) = (code_size(100, sides, arms), code_size(1000, sides, arms));
    assert!(large <= 12 * small, "{small} bytes became {large}");
}

#[test]
fn with_bytes() {
    grows_linearly("bytes -> bytes", |next, far| {
        format!(
            "0 => {next} {{ r = curr; y += [x]; x = []; }} 1 if curr == r => {far},
            else => {{ x += [curr]; }} end => [y, x]"
        )
    });
}

#[test]
fn with_alphabets() {
    grows_linearly("L -> L", |next, far| {
        format!(
            "A if curr != r => {next} {{ r = curr; (x, y) = ([y, curr], [x]); }}
            else => {far} {{ x = [curr, x]; }} end => [y, x]"
        )
    });
}
