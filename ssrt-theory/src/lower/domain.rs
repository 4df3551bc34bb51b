//! A few bytes that stand for all, so that a register has a few values and not 256.

use ssrt_dsl::model::{Item, Transducer};

use super::byte_set::ByteSet;
use super::steps::automata;
use crate::error::Result;
use crate::search::Meter;

/// Bytes such that, if some input makes the `models` differ or a claim fail, one of these does.
/// `classes` are the sets of bytes that the claim tells apart.
///
/// Take the bytes that no pattern tells apart and no word has as a constant. Unless bytes are
/// computed, it only matters which of them are equal: to a register, or to the one byte at which
/// two outputs differ. So each such class needs two more members than there are registers.
pub fn representatives(
    models: &[&Transducer],
    classes: impl IntoIterator<Item = ByteSet>,
    meter: &mut Meter,
) -> Result<ByteSet> {
    let registers: usize = models.iter().map(|model| model.registers.len()).sum();
    let computes = |model: &&Transducer| {
        !model.extensions.computed.is_empty() || !model.extensions.calls.is_empty()
    };
    if registers == 0 || models.iter().any(computes) {
        return Ok(ByteSet::ALL);
    }
    let mut sets: Vec<ByteSet> = classes.into_iter().collect();
    for model in models {
        for automaton in automata(model, meter)?.iter() {
            let columns = ByteSet::ALL.split(|byte| automaton.columns.of(byte));
            sets.extend(columns.into_iter().map(|column| column.1));
        }
        let constants = model.items().filter_map(|item| match item {
            Item::Byte(byte) => Some(byte),
            _ => None,
        });
        let digits = (b'0'..=b'9').filter(|_| model.items().any(|i| matches!(i, Item::Count(..))));
        let constants = constants
            .chain(digits)
            .chain(model.extensions.begin.iter().copied());
        sets.extend(constants.map(|byte| ByteSet::from_iter([byte])));
    }
    sets.sort_unstable();
    sets.dedup();
    let classes = ByteSet::ALL.split(|byte| Vec::from_iter(sets.iter().map(|s| s.contains(byte))));
    let chosen = |(_, class): (_, ByteSet)| class.by_readability().into_iter().take(registers + 2);
    Ok(classes.into_iter().flat_map(chosen).collect())
}
