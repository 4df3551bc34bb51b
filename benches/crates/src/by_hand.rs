//! Some of the jobs as automata without patterns, as one would generate or write them.

use std::collections::BTreeSet;

const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

fn transducer(states: impl Iterator<Item = String>) -> String {
    format!(
        "pub transducer ByHand: bytes -> bytes {{\n{}}}\n",
        states.collect::<String>()
    )
}

fn state(name: &str, arm: impl Fn(usize) -> (String, String), end: &str) -> String {
    let arms = (0..256).map(|byte| {
        let (target, text) = arm(byte);
        format!("{byte} => {target} {{ emit [{text:?}]; }}\n")
    });
    format!(
        "state {name} {{\n{}end => [{end:?}] }}\n",
        arms.collect::<String>()
    )
}

pub fn hex_encode() -> String {
    transducer(
        [state(
            "Text",
            |byte| (String::new(), format!("{byte:02x}")),
            "",
        )]
        .into_iter(),
    )
}

/// A state holds the bits that are left over from the byte before.
pub fn base64_encode() -> String {
    let digit = |value: usize| char::from(DIGITS[value % 64]);
    let whole = state(
        "Whole",
        |byte| (format!("Two{}", byte % 4), digit(byte >> 2).into()),
        "",
    );
    let two = (0..4).map(|bits| {
        let arm = |byte| {
            (
                format!("Four{}", byte % 16),
                digit(bits << 4 | byte >> 4).into(),
            )
        };
        state(
            &format!("Two{bits}"),
            arm,
            &format!("{}==", digit(bits << 4)),
        )
    });
    let four = (0..16).map(|bits| {
        let arm = |byte| {
            (
                "Whole".to_owned(),
                format!("{}{}", digit(bits << 2 | byte >> 6), digit(byte)),
            )
        };
        state(
            &format!("Four{bits}"),
            arm,
            &format!("{}=", digit(bits << 2)),
        )
    });
    transducer([whole].into_iter().chain(two).chain(four))
}

/// A state is the text that has been read and may still become a word. No word is inside another.
pub fn keywords(words: &[&str]) -> String {
    let prefixes: BTreeSet<_> = words
        .iter()
        .flat_map(|word| (0..word.len()).map(|len| &word[..len]))
        .collect();
    transducer(prefixes.iter().map(|held| {
        let arms = ('a'..='z').filter_map(|letter| {
            let text = format!("{held}{letter}");
            let (before, rest) = (0..text.len())
                .map(|cut| text.split_at(cut))
                .find(|(_, rest)| prefixes.contains(rest) || words.contains(rest))?;
            Some(match words.contains(&rest) {
                true => format!(
                    "'{letter}' => S {{ emit [\"{before}<{}>\"]; }}\n",
                    rest.to_uppercase()
                ),
                false => format!("'{letter}' => S{rest} {{ emit [{before:?}]; }}\n"),
            })
        });
        let arms: String = arms.collect();
        format!(
            "state S{held} {{\n{arms}else => S {{ emit [{held:?}, curr]; }} end => [{held:?}] }}\n"
        )
    }))
}
