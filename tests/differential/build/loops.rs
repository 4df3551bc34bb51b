//! Random sources over alphabets, of the shapes that a branch-free loop arranges in its own way.

use fastrand::Rng;

pub fn source(rng: &mut Rng) -> String {
    let side = |rng: &mut Rng, variable: &str, item: &str| match rng.bool() {
        true => format!("{variable}, {item}"),
        false => format!("{item}, {variable}"),
    };
    let grown = |rng: &mut Rng, variable| {
        let word = side(rng, variable, "curr");
        let words = [variable.to_owned(), side(rng, &word, "X(curr)"), word];
        words[rng.usize(..4).min(2)].clone()
    };
    let (shape, moved) = (rng.u8(..4), side(rng, "b", "a"));
    let compares = rng.u8(..3) == 0 || (shape != 3 && rng.bool());
    let mut block = || match (shape, rng.u8(..3)) {
        (0, 0) => "a += [curr];".to_owned(),
        (0, 1) => format!("b = [{moved}]; a = [curr]; r = curr;"),
        (0, _) => format!("b = [{moved}]; a = [];"),
        (1, 0) => format!("a = [{}];", grown(rng, "a")),
        (1, 1) if rng.bool() => "a = [b, curr, a]; b = [];".to_owned(),
        (1, 1) => "b = []; r = curr;".to_owned(),
        (1 | 2, _) => format!("(a, b) = ([{}], [{}]);", grown(rng, "b"), grown(rng, "a")),
        (_, place) => {
            ["a += [curr];", "b += [curr];", "emit [curr];"][usize::from(place)].to_owned()
        }
    };
    let arms: &[_] = match compares {
        true => &["A if curr == r", "A else", "B", "C"],
        false => &["A", "B", "C"],
    };
    let arms: String = (arms
        .iter()
        .map(|arm| format!("{arm} => {{ {} }}\n", block())))
    .collect();
    format!(
        "pub alphabet In {{ A, B, C }}
        pub alphabet Out {{ X, C, B, A }}
        pub transducer Seeded: In -> Out {{
            registers r;
            variables a, b;
            state Start {{ _ => Run {{ r = curr; a = [curr]; }} end => [] }}
            state Run {{ {arms} end => [b, X(r), a] }}
        }}\n"
    )
}
