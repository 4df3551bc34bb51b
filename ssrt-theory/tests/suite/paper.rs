//! Each worked example of the paper, with the paper's answer.

use crate::common::{machine, word, words};
use ssrt_theory::{
    Bounded, Distinction, Evidence, Factored, Function, Influence, InfluenceType, Output, Part,
    Permutation, Piece, Search, Ssrt, Symbol, Transduction, Value, by_freshness, is_isomorphic,
    is_safe_replacement, replace,
};

/// The input itself if its value at `index` equals its last, else its reverse.
fn identity_or_reverse(index: usize, word: &[Symbol]) -> Output {
    let mut output: Output = (1..)
        .zip(word)
        .map(|(origin, symbol)| symbol.at(origin))
        .collect();
    if word
        .get(index)
        .is_some_and(|symbol| symbol.value != word[word.len() - 1].value)
    {
        output.reverse();
    }
    output
}

fn f1() -> impl Transduction {
    Function::new(["A", "B", "C"], ["A", "B", "C"], |word| {
        Some(identity_or_reverse(0, word))
    })
}

fn f1_f2() -> impl Transduction {
    Function::new(["A"], ["A"], |word| {
        Some([0, 1].map(|i| identity_or_reverse(i, word)).concat())
    })
}

fn third_or_fourth() -> impl Transduction {
    Function::new(["A"], ["A"], |word| match word {
        [first, _, third, _, fifth, ..] if first.value == fifth.value => Some(vec![third.at(3)]),
        [_, _, _, fourth, _, ..] => Some(vec![fourth.at(4)]),
        _ => Some(Vec::new()),
    })
}

/// The output on up to three parts, cut at `|`, with those that start with `_` hidden.
fn factored(f: &impl Transduction, text: &str) -> Factored {
    let mut parts: Vec<_> = text.split('|').map(str::trim).collect();
    if parts.len() == 2 {
        parts.insert(1, "");
    }
    let [left, middle, right] = [0, 1, 2].map(|i| word(parts[i].trim_start_matches('_')));
    let hidden = [Part::Left, Part::Middle, Part::Right]
        .into_iter()
        .zip(parts);
    let hidden = hidden
        .filter(|(_, text)| text.starts_with('_'))
        .map(|(part, _)| part);
    hidden.fold(f.factor3(&left, &middle, &right).unwrap(), Factored::hide)
}

fn shown(f: &impl Transduction, text: &str) -> String {
    factored(f, text).show(f.output())
}

fn types(influences: &[Influence]) -> Vec<(u32, InfluenceType)> {
    influences
        .iter()
        .map(|influence| (influence.value.0, influence.influence_type()))
        .collect()
}

/// The influencing values by the exact procedure, which the search over a closure must match.
fn influencing(
    machine: &Ssrt,
    closure: &impl Transduction,
    prefix: &str,
) -> Vec<(u32, InfluenceType)> {
    let exact = types(&Search::new().influencing(machine, &word(prefix)).unwrap());
    assert_eq!(
        types(&Bounded::new(closure, 3).influencing(&word(prefix)).found),
        exact
    );
    exact
}

#[test]
fn names_are_swapped_with_their_origins() {
    let swap = machine("swap_names");
    let output = swap.apply(&word("A1 B2 C3")).unwrap();
    assert_eq!(
        swap.output().show_output(&output),
        "SurName(3)@3 GivenName(2)@2"
    );
}

#[test]
fn a_safe_replacement_keeps_the_word_isomorphic() {
    for (text, is_safe) in [("A3 B2", true), ("A1 B2", false)] {
        assert_eq!(
            is_safe_replacement(&word(text), Value(2), Value(1)),
            is_safe
        );
        assert_eq!(
            is_isomorphic(&replace(&word(text), Value(2), Value(1)), &word(text)),
            is_safe
        );
    }
}

#[test]
fn permutations_form_a_group() {
    let (from, to) = (word("A1 B2 A1 C3"), word("A2 B4 A2 C1"));
    let there = Permutation::between(&from, &to).unwrap();
    assert_eq!(
        (there.word(&from), there.inverse().word(&to)),
        (to, from.clone())
    );
    assert_eq!(there.value(Value(4)), Value(3));
    assert_eq!(there.then(&there.inverse()), Permutation::default());
    assert_eq!(
        there
            .then(&Permutation::swap(Value(2), Value(9)))
            .value(Value(1)),
        Value(9)
    );
    assert_eq!(Permutation::between(&from, &word("A1 B2 B1 C3")), None);
}

#[test]
fn the_machines_compute_the_functions() {
    let machines = ["identity_or_reverse", "third_or_fourth"].map(machine);
    for input in words(1, 0, 6) {
        assert_eq!(machines[0].apply(&input), f1().apply(&input));
        assert_eq!(machines[1].apply(&input), third_or_fourth().apply(&input));
    }
}

#[test]
fn an_offset_makes_up_for_the_length_of_a_prefix() {
    // Copies each symbol, but a `B` twice after a `C`.
    let f = Function::new(["A", "B", "C"], ["A", "B", "C"], |word| {
        let times = |i: usize| 1 + usize::from(i > 0 && word[i - 1].letter.0 == 2);
        Some(
            (0..word.len())
                .flat_map(|i| vec![word[i].at(i + 1); times(i)])
                .collect(),
        )
    });
    assert_eq!(shown(&f, "_A1 | B1"), "<left> B(1)@2");
    assert_eq!(shown(&f, "_A1 A1 A1 | B1"), "<left> B(1)@4");
    assert_eq!(
        factored(&f, "_A1 A1 A1 | B1").offset(-2),
        factored(&f, "_A1 | B1")
    );
    assert_eq!(shown(&f, "_C1 | B1"), "<left> B(1)@2 B(1)@2");
    let search = Bounded::new(&f, 2);
    assert!(
        !search
            .separate_prefixes(&word("A1"), &word("A1 A1 A1"))
            .is_found()
    );
    assert!(
        search
            .separate_prefixes(&word("A1"), &word("C1"))
            .is_found()
    );
}

#[test]
fn factored_outputs_in_three_parts() {
    assert_eq!(
        shown(&f1(), "A1 A2 | B3 | C4"),
        "C(4)@4 B(3)@3 A(2)@2 A(1)@1"
    );
    assert_eq!(shown(&f1(), "_A1 A2 | B3 | C4"), "C(4)@4 B(3)@3 <left>");
}

#[test]
fn blocks_and_their_concretizations() {
    let f = f1();
    let triples = |block: &[Piece]| {
        block
            .iter()
            .filter_map(|piece| piece.triple())
            .collect::<Output>()
    };
    let only = |blocks: Vec<&[Piece]>| {
        assert_eq!(blocks.len(), 1);
        f.output().show_output(&triples(blocks[0]))
    };
    assert_eq!(
        only(factored(&f, "A1 B2 | _C3").blocks(Part::Left).collect()),
        "B(2)@2 A(1)@1"
    );
    assert_eq!(
        only(
            factored(&f, "_A1 | B2 | _C3")
                .blocks(Part::Middle)
                .collect()
        ),
        "B(2)@2"
    );
    let hidden = factored(&f, "_A1 | _B2 | _C3");
    let non_right: Vec<_> = hidden.non_right_blocks().collect();
    assert_eq!(
        non_right,
        [[Piece::Hidden(Part::Middle), Piece::Hidden(Part::Left)]]
    );
    assert_eq!(
        only(factored(&f, "A1 | B2 | _C3").non_right_blocks().collect()),
        "B(2)@2 A(1)@1"
    );
}

#[test]
fn prefixes_that_differ_in_their_first_value_are_equivalent_by_a_permutation() {
    assert_ne!(factored(&f1(), "_A1 | A1"), factored(&f1(), "_A2 | A1"));
    assert_eq!(
        Bounded::new(&f1(), 2).separate_prefixes(&word("A1"), &word("A2")),
        Evidence::NoneUpTo(2)
    );
}

#[test]
fn the_first_value_is_memorable_for_the_language_where_it_equals_the_last() {
    let language = Function::new(["A"], ["A"], |word| {
        (word.first() == word.last()).then(Vec::new)
    });
    let found = Bounded::new(&language, 2)
        .influencing(&word("A1 A2 A3"))
        .found;
    assert_eq!(found.len(), 1);
    assert_eq!(
        (found[0].value, &found[0].memorable.as_ref().unwrap().suffix),
        (Value(1), &word("A1"))
    );
}

#[test]
fn only_the_first_value_influences_identity_or_reverse() {
    assert_eq!(shown(&f1(), "_A1 A2 A3 | A1"), "<left> A(1)@4");
    assert_eq!(shown(&f1(), "_A9 A2 A3 | A1"), "A(1)@4 <left>");
    for prefix in ["A1", "A1 A2 A3", "B1 C2 A1 A3"] {
        assert_eq!(
            influencing(&machine("identity_or_reverse"), &f1(), prefix),
            [(1, InfluenceType::Both)]
        );
    }
}

#[test]
fn the_first_value_is_vulnerable_but_not_memorable_for_third_or_fourth() {
    let f = third_or_fourth();
    for suffix in ["A1", "A5", "A9 A1"] {
        assert_eq!(shown(&f, &format!("_A1 A2 A3 A4 | {suffix}")), "<left>");
        assert_eq!(shown(&f, &format!("_A9 A2 A3 A4 | {suffix}")), "<left>");
    }
    assert_eq!(shown(&f, "_A1 A2 A3 A4 |"), "(empty)");
    assert_eq!(shown(&f, "A1 A2 A3 A4 | _A1"), "A(3)@3");
    assert_eq!(shown(&f, "A1 A2 A3 A4 | _A5"), "A(4)@4");
    let machine = machine("third_or_fourth");
    assert_eq!(
        influencing(&machine, &f, "A1 A2 A3 A4"),
        [(1, InfluenceType::Vulnerable)]
    );
    assert_eq!(influencing(&machine, &f, "A1 A2 A3 A4 A5"), []);

    // After two values it takes a middle part to see it.
    let found = Search::new().influencing(&machine, &word("A1 A2")).unwrap();
    let proof = found[0].vulnerable.as_ref().unwrap();
    assert_eq!(
        (found[0].value, proof.middle.len(), &proof.suffix),
        (Value(1), 2, &word("A1"))
    );
    assert!(
        Bounded::new(&f, 3)
            .vulnerable(&word("A1 A2"), Value(1))
            .is_found()
    );
    assert_eq!(
        Bounded::new(&f, 2).vulnerable(&word("A1 A2"), Value(1)),
        Evidence::NoneUpTo(2)
    );
}

/// The paper shows only that the first value is not memorable in the longer prefix. In this one it
/// is, since the third and fourth symbols are then the suffix's own.
#[test]
fn the_first_value_is_also_memorable_after_two() {
    let found = influencing(&machine("third_or_fourth"), &third_or_fourth(), "A1 A2");
    assert_eq!(found, [(1, InfluenceType::Both)]);
}

#[test]
fn the_order_of_freshness_separates_prefixes_for_f1_f2() {
    let f = f1_f2();
    let (first, second) = (word("A1 A2 A3 A1 A2 A3"), word("A1 A2 A3 A2 A1 A3"));
    let search = Bounded::new(&f, 2);
    let memorable = |prefix| {
        let found = search.influencing(prefix).found.into_iter();
        found
            .map(|influence| (influence.value.0, influence.memorable.is_some()))
            .collect::<Vec<_>>()
    };
    assert_eq!(memorable(&first), [(1, true), (2, true)]);
    assert_eq!(memorable(&second), [(2, true), (1, true)]);
    assert_eq!(by_freshness(&second), [2, 1, 3].map(Value));
    for suffix in words(1, 3, 3) {
        let seen_from = |prefix| f.factor(prefix, &suffix).unwrap().hide(Part::Left);
        assert_eq!(seen_from(&first), seen_from(&second));
    }
    let separation = search.separate_prefixes(&first, &second).witness().unwrap();
    assert!(separation.contains(&(
        Permutation::default(),
        Distinction::Order([Value(1), Value(2)])
    )));
}

#[test]
fn equalized_prefixes_sort_suffixes_by_whether_they_end_in_the_first_value() {
    let f = f1();
    let search = Bounded::new(&f, 2);
    assert!(
        !search
            .separate_suffixes(&word("A1"), &word("B7 C1"))
            .is_found()
    );
    assert!(
        !search
            .separate_suffixes(&word("A2"), &word("A1 C3"))
            .is_found()
    );
    assert_eq!(
        search.separate_suffixes(&word("A1"), &word("A2")),
        Evidence::Found(word("A1"))
    );
}

#[test]
fn the_third_condition_separates_prefixes_that_suffixes_affect_differently() {
    // No suffix writes anything, but after an `A` the next letter picks which symbol is kept.
    let f = Function::new(["A", "B"], ["A", "B"], |word| match word {
        [first, second, third, ..] if first.letter.0 == 0 && third.letter.0 == 0 => {
            Some(vec![first.at(1), second.at(2)])
        }
        [first, ..] => Some(vec![first.at(1)]),
        [] => Some(Vec::new()),
    });
    let separation = Bounded::new(&f, 2).separate_prefixes(&word("A1 A1"), &word("B1 A1"));
    let separation = separation.witness().unwrap();
    assert_eq!(separation.len(), 2);
    assert!(
        separation
            .iter()
            .all(|(_, why)| matches!(why, Distinction::Vulnerability { .. }))
    );
}

#[test]
fn what_an_ssrt_computes_meets_the_four_conditions() {
    let f = machine("reverse_runs");
    let search = Bounded::new(&f, 3);
    assert_eq!(search.variance(), Evidence::NoneUpTo(3));
    assert_eq!(search.peek(), Evidence::NoneUpTo(3));
    assert_eq!(search.blow_up(1), Evidence::NoneUpTo(3));
    // The empty prefix, one run, and more: the last run then has others to pass.
    assert_eq!(
        [2, 3].map(|length| search.prefix_classes(length).found.len()),
        [3, 3]
    );
}

fn over_values(pick: impl Fn(&[Symbol]) -> Vec<(usize, usize)>) -> impl Transduction {
    Function::new(["A"], ["A"], move |word| {
        Some(
            pick(word)
                .into_iter()
                .map(|(i, origin)| word[i].at(origin))
                .collect(),
        )
    })
}

#[test]
fn each_condition_can_fail() {
    let sort = over_values(|word| {
        let mut order: Vec<_> = (0..word.len()).map(|i| (i, i + 1)).collect();
        order.sort_by_key(|&(i, _)| word[i].value);
        order
    });
    assert_eq!(
        Bounded::new(&sort, 3).variance().witness().unwrap().input,
        word("A1 A2")
    );

    let last_first = over_values(|word| {
        word.len()
            .checked_sub(1)
            .map(|last| (last, 1))
            .into_iter()
            .collect()
    });
    let peek = Bounded::new(&last_first, 3).peek().witness().unwrap();
    assert_eq!(
        (peek.input, peek.written),
        (word("A1 A2"), Symbol::new(0, 2).at(1))
    );

    let prefixes = over_values(|word| {
        (1..=word.len())
            .flat_map(|end| (0..end).map(move |i| (i, end)))
            .collect()
    });
    let blow_up = Bounded::new(&prefixes, 4).blow_up(3).witness().unwrap();
    assert_eq!((blow_up.origin, blow_up.count), (4, 4));

    let distinct = over_values(|word| {
        (0..word.len())
            .filter(|&i| !word[..i].contains(&word[i]))
            .map(|i| (i, i + 1))
            .collect()
    });
    assert_eq!(
        [1, 2, 3].map(|length| Bounded::new(&distinct, 1)
            .prefix_classes(length)
            .found
            .len()),
        [2, 3, 4]
    );
}
