//! Each limit, from both sides, and sources that would make a naive compiler explode.

use ssrt_dsl::compile::{analyze, check_code_size};
use ssrt_dsl::diagnostic::Diagnostic;
use ssrt_dsl::plan::explain;

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn transducer(body: &str) -> String {
    format!("transducer T: bytes -> bytes {{ {body} }}")
}

/// A transducer with 64 registers, and these arms in its one state.
fn with_arms(arms: &str) -> String {
    let registers = list(64, ", ", |r| format!("r{r}"));
    transducer(&format!(
        "registers {registers}; variables x, y; state S {{ {arms} }}"
    ))
}

/// On a small stack, so that recursion which follows the input would show.
fn errors(source: &str) -> Vec<Diagnostic> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(1 << 20);
        let analysis = thread.spawn_scoped(scope, || analyze(source)).unwrap();
        let all = analysis.join().unwrap().diagnostics.into_iter();
        all.filter(Diagnostic::is_error).collect()
    })
}

#[track_caller]
fn accepted(source: &str) {
    let errors = errors(source);
    assert!(errors.is_empty(), "{errors:#?}");
}

#[track_caller]
fn refused(source: &str, kind: &str, words: &str) {
    let errors = errors(source);
    assert_eq!(errors.len(), 1, "{errors:#?}");
    assert_eq!(errors[0].kind.name(), kind, "{errors:#?}");
    assert!(errors[0].message.contains(words), "{errors:#?}");
}

#[track_caller]
fn limit_is(most: usize, words: &str, source: impl Fn(usize) -> String) {
    accepted(&source(most));
    refused(&source(most + 1), "limit", words);
}

#[test]
fn source_size() {
    refused(&" ".repeat((8 << 20) + 1), "limit", "8 MiB");
}

#[test]
fn states_registers_and_variables() {
    let names = |count| list(count, ", ", |i| format!("n{i}"));
    limit_is(10_000, "10,000 states", |count| {
        transducer(&format!(
            "state {} {{ _ => n{}, }}",
            names(count),
            count - 1
        ))
    });
    limit_is(64, "64 registers", |count| {
        let (all, last) = (names(count), count - 1);
        transducer(&format!(
            "registers {all}; state S {{ _ if curr == n{last} => {{}} }}"
        ))
    });
    limit_is(256, "256 variables", |count| {
        transducer(&format!(
            "variables {0}; state S {{ end => [{0}] }}",
            names(count)
        ))
    });
}

#[test]
fn guard_nesting() {
    for (open, close) in [("(", ")"), ("!", ""), ("!(", ")"), ("curr == r1 || (", ")")] {
        let nested = |depth: usize| {
            let (open, close) = (open.repeat(depth), close.repeat(depth));
            with_arms(&format!(
                "_ if {open}curr == r0{close} => {{}} else => {{}}"
            ))
        };
        limit_is(64, "64 levels", nested);
        refused(&nested(5000), "limit", "64 levels");
    }
    let unclosed = with_arms(&format!("_ if {}curr == r0 => {{}}", "(".repeat(30)));
    refused(&unclosed, "syntax", "`)`");
}

#[test]
fn nothing_else_nests_without_bound() {
    let deep = |open: &str, close: &str| open.repeat(5000) + &close.repeat(5000);
    accepted(&(deep("/* ", "*/ ") + &with_arms("")));
    refused(&"/* ".repeat(5000), "syntax", "never ends");
    refused(&"r#\" ".repeat(5000), "syntax", "never ends");
    refused(&format!("#[a{}]", deep("(", ")")), "limit", "nesting");
    refused(&deep("{", "}"), "limit", "nesting");
    refused(&deep("( ]", ""), "limit", "nesting");
}

#[test]
fn word_length() {
    let words = "4,096 items";
    limit_is(4096, words, |n| {
        with_arms(&format!("_ => {{ x = [{}]; }}", "curr,".repeat(n)))
    });
    limit_is(4095, words, |n| {
        with_arms(&format!("_ => {{ {} }}", "x += [0];".repeat(n)))
    });
    let doubled = |first, n| with_arms(&format!("_ => {{ {first} {} }}", "x = [x, x];".repeat(n)));
    limit_is(12, words, |n| doubled("x = [0];", n));
    refused(&doubled("", 100), "limit", words);
    accepted(&doubled("x = [];", 100));
    accepted(&with_arms(&format!("end => [\"{}\"]", "a".repeat(5000))));
}

#[test]
fn expanded_size() {
    let states = list(5000, ", ", |i| format!("S{i}"));
    let arms = list(256, " ", |byte| format!("{byte} => {{}}"));
    let text = "a".repeat(3000);
    let doubled = "x = [x, x];".repeat(12);
    for source in [
        transducer(&format!("state {states} {{ {arms} }}")),
        transducer(&format!("state {states} {{ end => [\"{text}\"] }}")),
        with_arms(&format!("_ => {{ x = [\"{text}\"]; {doubled} }}")),
    ] {
        refused(&source, "limit", "expanded size limit of 10,000,000");
    }
}

#[test]
fn regular_guards_over_all_registers_are_decided_within_the_budget() {
    let pairs = |inner: &str, outer, partner: fn(usize) -> (usize, usize)| {
        list(32, outer, |i| {
            let (a, b) = partner(i);
            format!("(curr == r{a} {inner} curr == r{b})")
        })
    };
    let (far, near) = (|i| (i, i + 32), |i| (2 * i, 2 * i + 1));
    let same = list(32, " && ", |i| {
        let j = 63 - i;
        format!("(curr == r{i} && curr == r{j} || curr != r{i} && curr != r{j})")
    });
    let exactly_one = list(64, " || ", |i| {
        list(64, " && ", |j| {
            format!("curr {} r{j}", if i == j { "==" } else { "!=" })
        })
    });
    let mixed = format!(
        "({}) && ({})",
        pairs("&&", "||", far),
        pairs("||", "&&", near)
    );
    for guard in [
        pairs("&&", "||", far),
        pairs("||", "&&", far),
        same,
        exactly_one,
        mixed,
    ] {
        accepted(&with_arms(&format!(
            "_ if {guard} => {{}} _ if !({guard}) => {{}} else => {{}}"
        )));
        let twice = format!("_ if {guard} => {{}} _ if curr == r0 && ({guard}) => {{}}");
        refused(&with_arms(&twice), "overlap", "curr == r0");
    }
    let first_equal = list(64, " ", |i| {
        let earlier = list(i, "", |j| format!("curr != r{j} && "));
        format!("_ if {earlier}curr == r{i} => {{ x += [r{i}]; }}")
    });
    accepted(&with_arms(&format!("{first_equal} else => {{}}")));
}

#[test]
fn a_guard_that_is_too_hard_is_refused() {
    // Random clauses of five tests, at the density where they are hardest to satisfy.
    let mut rng = fastrand::Rng::with_seed(1);
    let tests: Vec<_> = (0..5 * 1400)
        .map(|_| {
            format!(
                "curr {} r{}",
                if rng.bool() { "==" } else { "!=" },
                rng.usize(..64)
            )
        })
        .collect();
    let guard = list(1400, " && ", |i| {
        format!("({})", tests[5 * i..][..5].join(" || "))
    });
    refused(
        &with_arms(&format!("_ if {guard} => {{}}")),
        "limit",
        "2,000,000 steps",
    );
}

#[test]
fn a_long_path_is_shortened_and_many_errors_are_counted() {
    let chain = list(500, "\n", |i| {
        format!("state S{i} {{ b'x' => S{}, end => [r] }}", (i + 1) % 500)
    });
    let errors = errors(&transducer(&format!("registers r; {chain}")));
    assert_eq!(errors.len(), 100);
    assert!(errors[99].notes[0].contains("b'x' ... b'x'"), "{errors:#?}");
    assert!(errors[99].notes[0].contains("(99 long)"));
    assert_eq!(errors[99].notes[1], "400 more are not shown");
}

fn matching(expression: &str) -> String {
    transducer(&format!("state S {{ regex(r\"{expression}\") => {{}} }}"))
}

#[test]
fn counters_and_the_variable_of_emit() {
    let names = |count| list(count, ", ", |i| format!("n{i}"));
    limit_is(64, "64 counters", |count| {
        transducer(&format!("counters {}; state S {{}}", names(count)))
    });
    limit_is(255, "256 variables", |count| {
        transducer(&format!(
            "variables {}; state S {{ _ => {{ emit []; }} }}",
            names(count)
        ))
    });
    limit_is(63, "63 different guards", |count| {
        let arms = list(count, " ", |i| format!("\"ab\" if n == {i} => {{}}"));
        transducer(&format!("counters n; state S {{ {arms} }}"))
    });
}

#[test]
fn computed_bytes() {
    let sum = |count| with_arms(&format!("_ => {{ r0 = curr{}; }}", " + 1".repeat(count)));
    limit_is(256, "256 operations", sum);
    refused(&sum(20_000), "limit", "256 operations");
    let doubling = |count| {
        with_arms(&format!(
            "_ => {{ r0 = curr; {} }}",
            "r0 = r0 + r0;".repeat(count)
        ))
    };
    limit_is(8, "256 operations", doubling);
    let nested = format!("{}curr{}", "(1 + ".repeat(75), ")".repeat(75));
    accepted(&with_arms(&format!("_ => {{ x += [{nested}]; }}")));
}

#[test]
fn chains_of_constants_and_calls() {
    for (count, link) in [(5000, "@"), (200, "regex(\"a(?&@)\")")] {
        let item = |i| {
            format!(
                "const C{} = {};",
                i + 1,
                link.replace('@', &format!("C{i}"))
            )
        };
        let upwards = list(count, " ", item);
        let downwards = list(count, " ", |i| item(count - 1 - i));
        for chain in [upwards, downwards] {
            accepted(&format!("{chain} const C0 = \"a\";"));
            refused(
                &format!("{chain} const C0 = C{count};"),
                "name",
                "refers to itself",
            );
        }
    }
    let doubling = list(40, " ", |i| {
        format!("const C{} = regex(\"(?&C{i})(?&C{i})\");", i + 1)
    });
    refused(
        &format!("const C0 = \"a\"; {doubling}"),
        "limit",
        "pattern size",
    );
    limit_is(16, "16 calls", |count| {
        list(count + 1, " ", |i| {
            let text = if i < count {
                format!("T{}(curr)", i + 1)
            } else {
                "curr".to_owned()
            };
            format!(
                "transducer T{i}: bytes -> bytes {{ state S {{ _ => {{ emit [{text}]; }} end => [] }} }}"
            )
        })
    });
}

#[test]
fn patterns() {
    accepted(&matching(r"(?u)\w+@\w+"));
    let mut rng = fastrand::Rng::with_seed(1);
    let keywords: Vec<String> = (0..2000)
        .map(|_| (0..8).map(|_| rng.lowercase()).collect())
        .collect();
    accepted(&matching(&keywords.join("|")));
    accepted(&transducer(&format!(
        "state S {{ \"{}\" => {{}} }}",
        keywords.join("\" | \"")
    )));
    refused(&matching("a{1000}{1000}{1000}"), "limit", "pattern size");
    refused(&matching("a{4000000000}"), "limit", "pattern size");
    refused(&matching(&r"(?iu)\w".repeat(300)), "limit", "pattern size");
    refused(&matching("a{300000}"), "limit", "automaton size");
    let nested = |depth| matching(&format!("{}a{}", "(b|c".repeat(depth), ")+".repeat(depth)));
    accepted(&nested(60));
    refused(&nested(5000), "limit", "nesting limit");
}

#[test]
fn the_planner_gives_up_what_would_grow_faster_than_the_source() {
    let explained = |source: &str| explain(&analyze(source).program.transducers[0]);
    let repeated = |most| {
        let arms =
            format!("regex(\"[a-z]{{1,{most}}}[a-z.]\\\\s\") => {{}} else => {{}} end => []");
        explained(&transducer(&format!("state S {{ {arms} }}")))
    };
    assert!(repeated(20).contains("[resume]"));
    assert!(!repeated(2000).contains("[resume]"));

    let mut rng = fastrand::Rng::with_seed(1);
    let letters: String = (0..8 * 200).map(|_| rng.lowercase()).collect();
    let words = list(200, "|", |i| letters[8 * i..][..8].to_owned());
    let ring = list(300, " ", |i| {
        format!("state S{i} {{ '!' => S{}, }}", (i + 1) % 300)
    });
    let shared = format!("state _ {{ regex(\"{words}\") => {{}} else => {{}} end => [] }}");
    let text = explained(&transducer(&format!("{ring} {shared}")));
    assert_eq!(text.matches("[search]").count(), 256);
    assert!(!text.contains(&words));
}

#[test]
fn a_long_chain_of_nodes_is_still_merged() {
    let arms = "regex(\"x[a-z]{1500}!|y[a-z]{1500}!\") => {} end => []";
    let program = analyze(&transducer(&format!("state S {{ {arms} }}"))).program;
    let text = explain(&program.transducers[0]);
    assert!(text.contains("one automaton of 1503 nodes"), "{text}");
}

#[test]
fn code_size() {
    let fault = |source: String| {
        let analysis = analyze(&source);
        assert!(!analysis.has_errors(), "{:#?}", analysis.diagnostics);
        check_code_size(&analysis.program).map(|fault| fault.message)
    };
    let over_letters = |count| {
        let item = |i| format!("transducer T{i}: A -> A {{ state S {{ _ => {{}} end => [] }} }}");
        let letters = list(2000, ", ", |i| format!("L{i}"));
        format!("alphabet A {{ {letters} }} {}", list(count, " ", item))
    };
    assert_eq!(fault(over_letters(50)), None);
    assert!(
        fault(over_letters(150))
            .unwrap()
            .contains("code size limit of 8,000,000")
    );

    let item = |name: String, word: &str| {
        format!(
            "transducer {name}: bytes -> bytes {{ state S {{ _ => {{ emit [{word}]; }} end => [] }} }}"
        )
    };
    let callees = list(100, " ", |i| item(format!("C{i}"), "curr"));
    let hub = item("Hub".into(), &list(100, ", ", |i| format!("C{i}(curr)")));
    let callers = |count| list(count, " ", |i| item(format!("T{i}"), "Hub(curr)"));
    assert_eq!(fault(format!("{callees} {hub} {}", callers(20))), None);
    assert!(fault(format!("{callees} {hub} {}", callers(200))).is_some());

    // The states share the code of their `end` word.
    let variables = list(255, ", ", |i| format!("v{i}"));
    let ring = list(2500, " ", |i| {
        format!("state S{i} {{ _ => S{}, }}", (i + 1) % 2500)
    });
    let shared = format!("variables {variables}; {ring} state _ {{ end => [{variables}] }}");
    assert_eq!(fault(transducer(&shared)), None);
}
