//! One word for each pattern of letters and equal values.

use std::ops::RangeInclusive;

use crate::{Alphabet, DataWord, Symbol, Value};

/// The words of these lengths, shortest first, up to a renaming of the values outside `known`.
pub fn words<'a>(
    alphabet: &'a Alphabet,
    known: &'a [Value],
    lengths: RangeInclusive<usize>,
) -> impl Iterator<Item = DataWord> + 'a {
    lengths.flat_map(move |length| {
        let mut pending = vec![DataWord::new()];
        std::iter::from_fn(move || {
            loop {
                let word = pending.pop()?;
                if word.len() == length {
                    return Some(word);
                }
                let mut values = values(known, &word);
                values.push(unused(&values));
                let symbols = alphabet
                    .letters()
                    .flat_map(|letter| values.iter().map(move |&value| Symbol { letter, value }));
                let start = pending.len();
                pending.extend(symbols.map(|symbol| [&word[..], &[symbol]].concat()));
                pending[start..].reverse();
            }
        })
    })
}

/// `known`, then the other values of `word` in the order that they first occur.
pub fn values(known: &[Value], word: &[Symbol]) -> Vec<Value> {
    let mut values = known.to_vec();
    for symbol in word {
        if !values.contains(&symbol.value) {
            values.push(symbol.value);
        }
    }
    values
}

/// The least value from 1 on that is not in `used`.
pub fn unused(used: &[Value]) -> Value {
    let free = (1..).map(Value).find(|value| !used.contains(value));
    free.expect("a word has fewer values than there are")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_one_word_for_each_partition_of_the_positions() {
        let alphabet = Alphabet::new(["A", "B"]);
        for (length, bell) in [1, 1, 2, 5, 15, 52].into_iter().enumerate() {
            assert_eq!(
                words(&alphabet, &[], length..=length).count(),
                bell << length
            );
        }
    }
}
