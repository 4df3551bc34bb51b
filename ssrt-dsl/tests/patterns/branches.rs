//! What the checks make of `if` and `goto`, and that many of them cost no more than their text.

use ssrt_dsl::compile::{analyze, expand};
use ssrt_dsl::fingerprint::fingerprint;
use ssrt_dsl::liveness::liveness;
use ssrt_dsl::model::{RegisterSet, StateId};

fn errors(members: &str) -> Vec<&'static str> {
    let analysis = analyze(&format!("transducer T: bytes -> bytes {{ {members} }}"));
    let errors = analysis.diagnostics.iter().filter(|found| found.is_error());
    errors.map(|found| found.kind.name()).collect()
}

#[test]
fn a_register_is_set_where_each_path_to_there_shows_it() {
    let source = |block: &str| {
        format!(
            "registers r; counters n; state S {{ _ => {{ {block} }} end => [] }} state Set {{ end => [r] }}"
        )
    };
    for block in [
        "if curr == r { emit [r]; }",
        "if curr != r {} else { emit [r]; }",
        "if curr != r { r = curr; } emit [r];",
        "if n == 0 { r = curr; } else { r = curr + 1; } goto Set;",
        "if n == 0 { r = curr; goto Set; } n += 1;",
        "if n == 0 { goto Set; } if n == 1 { r = curr; } else { goto S; } n += 1;",
    ] {
        assert_eq!(errors(&source(block)), [""; 0], "{block}");
        // So many statements are not copied into the branches, whose paths then meet.
        let long = format!("{block} {}", "n += 1; ".repeat(40));
        assert_eq!(errors(&source(&long)), [""; 0], "{block}");
    }
    for block in [
        "if curr != r { emit [r]; }",
        "if curr == r || n == 0 { emit [r]; }",
        "if n == 0 { r = curr; } else { goto Set; } n += 1;",
        "if n == 0 { goto Set; } if n == 1 { r = curr; } n += 1;",
    ] {
        assert_eq!(errors(&source(block)), ["unset"], "{block}");
    }
}

#[test]
fn goto_and_finally_are_still_names() {
    let members = "registers goto; variables finally;
        state goto { _ => goto { goto = curr; finally += [goto]; goto goto; } end => [finally] }";
    assert_eq!(errors(members), [""; 0]);
}

#[test]
fn ifs_in_a_row_grow_the_code_linearly() {
    let size = |count: usize| {
        let ifs = (0..count).map(|n| {
            format!(
                "if n == {n} {{ x += [curr]; r = curr; goto S{n}; }} else {{ emit [x]; x = []; }}"
            )
        });
        let states = (0..count).map(|n| format!("state S{n} {{ _ => S }}"));
        let (ifs, states) = (ifs.collect::<String>(), states.collect::<String>());
        let analysis = analyze(&format!(
            "transducer T: bytes -> bytes {{ registers r; variables x; counters n;
                state S {{ _ if curr != r => {{ {ifs} n += 1; }} end => [x] }} {states} }}"
        ));
        assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics);
        expand(&analysis.program).split_whitespace().count()
    };
    let [small, middle, large] = [4, 8, 16].map(size);
    assert!(
        large - middle <= (middle - small) * 5 / 2,
        "{small}, {middle}, {large}"
    );
}

#[test]
fn thousands_of_ifs_need_no_deep_stack() {
    for separator in [" ", " else "] {
        let ifs: Vec<_> = (0..2000)
            .map(|n| format!("if n == {n} {{ emit [curr]; }}"))
            .collect();
        let members = format!(
            "counters n; state S {{ _ => {{ {} }} end => [] }}",
            ifs.join(separator)
        );
        assert_eq!(errors(&members), [""; 0]);
    }
}

#[test]
fn each_part_of_a_branching_block_is_in_the_fingerprint() {
    let prints = [
        "_ => { if n == 0 { goto U; } n += 1; } end => []",
        "_ => { if n == 1 { goto U; } n += 1; } end => []",
        "_ => { if n == 0 { goto S; } n += 1; } end => []",
        "_ => U { if n == 0 { goto S; } n += 1; } end => []",
        "_ => { if n == 0 { goto U; n += 1; } } end => []",
        "_ => { if n == 0 { goto U; } else { n += 1; } } end => []",
        "_ => { n += 1; if n == 0 { goto U; } } end => []",
        "_ => {} end => { if n == 0 { emit [n]; } }",
        "_ => {} end => { if n == 0 {} emit [n]; }",
    ]
    .map(|arms| {
        let source = format!(
            "transducer T: bytes -> bytes {{ counters n; state S {{ {arms} }} state U {{}} }}"
        );
        let analysis = analyze(&source);
        assert!(!analysis.has_errors(), "{arms}");
        fingerprint(&analysis.program.transducers[0].transducer)
    });
    assert_eq!(
        std::collections::BTreeSet::from_iter(&prints).len(),
        prints.len()
    );
}

#[test]
fn a_register_that_is_stored_beside_a_goto_is_dead_before_it() {
    let analysis = analyze(
        "transducer T: bytes -> bytes { registers r; counters n;
            state Idle { _ => { if n == 0 { r = curr; goto Open; } emit [\".\"]; } end => [] }
            state Open { _ => Idle { emit [r]; } }
        }",
    );
    let live = liveness(&analysis.program.transducers[0].transducer);
    assert_eq!(live[StateId::INITIAL].registers, RegisterSet::default());
}
