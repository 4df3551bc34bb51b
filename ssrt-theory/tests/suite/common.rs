//! Shared machines, words written as text, and brute force that owes nothing to the library.

use ssrt_theory::random::Shape;
use ssrt_theory::{DataWord, Ssrt, Symbol};

pub const MACHINES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../machines");

pub fn machine(name: &str) -> Ssrt {
    Ssrt::read(format!("{MACHINES}/{name}.ssrt")).unwrap()
}

/// The example has a pattern, which this form spells out in states.
pub fn swap_columns() -> Ssrt {
    Ssrt::read(format!("{MACHINES}/../tests/frozen/swap_columns_v1.ssrt")).unwrap()
}

/// The examples that keep to the paper's model, with no patterns and no records.
pub fn plain_machines() -> Vec<Ssrt> {
    let names = [
        "committed_rows",
        "dedup",
        "escape_html",
        "failed_logins",
        "identity_or_reverse",
        "mask_quoted",
        "reverse",
        "reverse_lines",
        "reverse_runs",
        "squeeze",
        "swap_names",
        "third_or_fourth",
    ];
    names
        .into_iter()
        .map(machine)
        .chain([swap_columns()])
        .collect()
}

/// A transducer over the letters `A` and `B`.
pub fn data(body: &str) -> Ssrt {
    Ssrt::parse(&format!(
        "alphabet L {{ A, B }} transducer T: L -> L {{ {body} }}"
    ))
    .unwrap()
}

pub fn bytes(body: &str) -> Ssrt {
    Ssrt::parse(&format!("transducer T: bytes -> bytes {{ {body} }}")).unwrap()
}

/// `"A1 B2"`: letters counted from `A`, and values.
pub fn word(text: &str) -> DataWord {
    let symbol = |text: &str| {
        Symbol::new(
            (text.as_bytes()[0] - b'A').into(),
            text[1..].parse().unwrap(),
        )
    };
    text.split_whitespace().map(symbol).collect()
}

pub fn byte_word(text: &str) -> DataWord {
    text.bytes().map(Symbol::byte).collect()
}

/// The seeds of a property test. `SSRT_SEEDS=100` runs a hundred times as many.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SSRT_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

/// Small shapes of every kind in turn.
pub fn shape(seed: u64, bytes: bool) -> Shape {
    let seed = seed as usize;
    Shape {
        states: 1 + seed % 3,
        registers: [1, 2, 2, 0, 3][seed % 5],
        variables: 1 + seed / 3 % 3,
        letters: if seed.is_multiple_of(7) && !bytes {
            1
        } else {
            2
        },
        bytes,
        partial: seed.is_multiple_of(4),
    }
}

/// The words up to a length, shortest first. Values up to `known` may occur anywhere, and each
/// greater one only after the one before it.
pub fn words(letters: usize, known: u32, length: usize) -> Vec<DataWord> {
    extend(length, |word| {
        let most = word
            .iter()
            .map(|symbol| symbol.value.0)
            .fold(known, u32::max)
            + 1;
        (0..letters as u32)
            .flat_map(|letter| (1..=most).map(move |value| Symbol::new(letter, value)))
            .collect()
    })
}

pub fn byte_words(bytes: &str, length: usize) -> Vec<DataWord> {
    extend(length, |_| byte_word(bytes))
}

fn extend(length: usize, next: impl Fn(&[Symbol]) -> Vec<Symbol>) -> Vec<DataWord> {
    let mut words = vec![DataWord::new()];
    let mut index = 0;
    while let Some(word) = words.get(index).filter(|word| word.len() < length).cloned() {
        words.extend(
            next(&word)
                .into_iter()
                .map(|symbol| [&word[..], &[symbol]].concat()),
        );
        index += 1;
    }
    words
}
